"""Cells into the values that the schemas take. What can be read in two ways is settled by its column, or refused."""

import re
from collections.abc import Callable, Iterable
from datetime import date as Date
from datetime import datetime
from functools import cache
from typing import Any

from adapters.files.json_text import parse_json
from adapters.files.notation import Notation
from adapters.files.parameters import parse_parameters
from adapters.files.sheets.grid import Percentage, Unreadable
from adapters.files.sheets.layout import Table
from adapters.files.sheets.readings import Readings, date_readings, number_readings
from adapters.schemas import fields
from adapters.schemas.settings import Parameters
from domain.faults import BadInput

SHARES = ("scrap", "stability")
NULLS = ("NULL", "\\N")  # as databases export an empty value
FLAGS = dict.fromkeys(["x", "ja", "oui", "si", "sí", "sim", "wahr", "vrai", "verdadero", "verdadeiro", "vero"], True)
FLAGS |= dict.fromkeys(["nein", "non", "não", "falsch", "faux", "falso"], False)
FLAGS |= {"t": True, "f": False, "1.0": True, "0.0": False}
SHORTENED = re.compile(r"\d[.,]\d+E\+\d\d")
DOTTED = re.compile(r"\d+\. ?\d+\.")


def convert(table: Table, name: str, field: fields.Described, notation: Notation) -> list[Any]:
    """A column's values, with an Unreadable for each cell that has none."""
    read: Callable[[Any], Any]
    if isinstance(field, fields.Numeric):
        read = _numbers(table, name, notation)
    elif isinstance(field, fields.Moment):
        read = _dates(table, name, notation)
    elif isinstance(field, Parameters):
        read = _parameters
    else:
        read = _flag if isinstance(field, fields.Flag) else _text
    cells = (None if cell in NULLS and not field.required else cell for cell in table.columns[name].cells)
    return [cell if cell is None or isinstance(cell, Unreadable) else read(cell) for cell in cells]


def conventions(cells: Iterable[Any], readings: Callable[[str], Readings]) -> set[str]:
    """Those that some cell can only be read by."""
    texts = {cell for cell in cells if isinstance(cell, str)}
    return {name for found in map(readings, texts) if len(found) == 1 for name in found}


def _settle(text: str, readings: Readings, shown: set[str], otherwise: str | None, option: str) -> Any:
    if convention := (next(iter(shown)) if len(shown) == 1 else otherwise):
        return readings[convention]
    ways = " or ".join(f"{str(value).removesuffix('.0')} ({option} {name})" for name, value in readings.items())
    return Unreadable(f"{text!r} is ambiguous, and nothing else in its column decides it: say if it is {ways}")


def _numbers(table: Table, name: str, notation: Notation) -> Callable[[Any], Any]:
    column = table.columns[name]
    in_percent = column.in_percent and name in SHARES
    shown = conventions(column.cells, lambda text: number_readings(text.removesuffix("%")))

    def read(cell: Any) -> Any:
        if isinstance(cell, Percentage):
            return float(cell)
        if isinstance(cell, int | float) and not in_percent:
            return cell
        cell = f"{cell:.14e}" if isinstance(cell, float) else str(cell)
        signed = name in SHARES and cell.endswith("%")
        readings = number_readings(cell[:-1] if signed else cell, signed or in_percent)
        if len(set(readings.values())) < 2:
            return next(iter(readings.values()), cell)
        usual = "point" if "," not in cell and points_are_decimal() else None
        return _settle(cell, readings, shown, notation.decimal or usual, "--decimal")

    @cache
    def points_are_decimal() -> bool:
        """2.125 is what any program writes for a fraction, so it is in doubt only where decimal commas may be."""
        in_sheet = conventions((cell for each in table.columns.values() for cell in each.cells), number_readings)
        return in_sheet == {"point"} or (table.grid.delimiter == "," and not in_sheet)

    return read


def _dates(table: Table, name: str, notation: Notation) -> Callable[[Any], Any]:
    shown = conventions(table.dates or table.columns[name].cells, date_readings)

    def read(cell: Any) -> Any:
        if isinstance(cell, Date):
            return (cell.date() if isinstance(cell, datetime) else cell).isoformat()
        text = str(cell)
        readings = date_readings(text)
        if len(set(readings.values())) < 2:
            return next(iter(readings.values()), text)
        usual = "dmy" if DOTTED.match(text) and not shown else None  # no country writes month.day.year
        return _settle(text, readings, shown, notation.date_order or usual, "--date-order")

    return read


def _text(cell: Any) -> Any:
    if isinstance(cell, Date):
        return Unreadable(f"a spreadsheet has made the date {cell:%Y-%m-%d} of this; format the column as text")
    if abs(cell) >= 1e15 if isinstance(cell, int | float) else SHORTENED.fullmatch(str(cell)):
        return Unreadable(f"a spreadsheet has rounded this to {cell}; format the column as text")
    if isinstance(cell, bool):
        return str(cell).upper()
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def _flag(cell: Any) -> Any:
    return FLAGS.get(str(cell).lower(), str(cell))


def _parameters(cell: Any) -> Any:
    text = str(cell)
    try:
        if text.startswith("{"):
            return parse_json(text)
        return parse_parameters(re.split(r"[,;\s]+(?=[A-Za-z_][\w-]*\s*=)", re.sub(r"(?<=\d),(?=\d)", ".", text)))
    except (ValueError, BadInput) as error:
        return Unreadable(str(error))
