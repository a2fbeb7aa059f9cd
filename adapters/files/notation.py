"""What a user can say about how a file is written, where the file itself doesn't tell."""

from dataclasses import dataclass

DECIMAL_MARKS = ("point", "comma")
DATE_ORDERS = ("dmy", "mdy")


@dataclass(frozen=True)
class Notation:
    encoding: str | None = None
    decimal: str | None = None
    date_order: str | None = None
