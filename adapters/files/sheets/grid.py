"""A sheet or a CSV file as rows of cells, and the names that people give its parts."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

from adapters.schemas import SCHEMAS
from adapters.schemas.fields import Described
from adapters.schemas.plant import ABOUT, PLANT_ID
from adapters.schemas.records import ignored
from adapters.schemas.settings import SETTINGS
from domain.faults import BadInput, Fault

COLUMNS: dict[str, dict[str, Described]] = {
    "settings": {"plant": PLANT_ID, **SETTINGS.columns},
    **{table: schema.columns for table, schema in SCHEMAS.items()},
}
HEADER_WITHIN = 50  # filled rows, which leaves room for any title

Line = tuple[int, list[Any]]  # a row's number, and its cells with None for the empty ones


@dataclass
class Grid:
    place: str  # the file, and the sheet in it
    lines: list[Line]  # without the empty ones
    delimiter: str | None = None  # of a CSV file


@dataclass(frozen=True)
class Unreadable:
    """A cell with no usable value. It is a fault only in a column that is read."""

    cause: str


class Percentage(float):
    """A share that its cell shows with a percent sign."""


def known_name(written: Any, known: Iterable[str]) -> str | None:
    """The known name that this stands for, whatever its letter case, spaces and punctuation."""
    if not isinstance(written, str) or len(written) > 100:
        return None
    letters = re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", written).casefold())
    return next((name for name in known if name.replace("_", "") == letters), None)


def match_tables(names: Iterable[tuple[str, str]], source: str, what: str) -> tuple[dict[str, str], list[str]]:
    """Which sheet or file holds each table, and warnings. Each of `names` is its full name and its name proper."""
    found: dict[str, str] = {}
    strangers, faults = {}, []
    for full, name in names:
        table = known_name(name, [*COLUMNS, ABOUT])
        if table is None:
            strangers[full] = name
        elif found.setdefault(table, full) != full:
            faults.append(Fault(f"the {what}s {found[table]!r} and {full!r} both hold {table}", source))
    # Planning without a table that is there under a misspelt name would give a wrong plan.
    for full, name in strangers.items():
        for table in get_close_matches(name.lower(), [table for table in COLUMNS if table not in found], 1, 0.8):
            faults.append(Fault(f"unknown {what} {full!r} (nearest known: {table}); rename or remove it", source))
    warnings = ignored(strangers, COLUMNS, source, what)
    if "items" not in found and not faults:
        faults = [Fault(f"has no {what} named items", source), *map(Fault, warnings)]
    if faults:
        raise BadInput(faults)
    found.pop(ABOUT, None)
    return found, warnings
