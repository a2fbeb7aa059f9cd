"""Grids into the document that a JSON file would hold, so that the same schemas check both."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any

from adapters.files.notation import Notation
from adapters.files.sheets.cells import convert, date_orders, is_dotted
from adapters.files.sheets.grid import COLUMNS, Grid, Unreadable
from adapters.files.sheets.layout import Table, find_table
from adapters.files.sheets.settings import find_settings
from adapters.schemas.fields import DECIMAL, Moment
from adapters.schemas.rows import ENOUGH, Origin
from domain import limits
from domain.faults import BadInput, Fault

Rows = list[dict[str, Any]]
REFERENCES = {"items": ("item", "parent", "component", "set_up_for"), "resources": ("resource",)}


def to_document(grids: Mapping[str, Grid], notation: Notation) -> tuple[dict[str, Any], dict[str, Origin], list[str]]:
    """The document, where each of its tables came from, and warnings."""
    tables: dict[str, Table] = {}
    document: dict[str, Any] = {}
    faults: list[Fault] = []
    for name in sorted(grids, key=lambda name: name == "settings"):
        try:
            tables[name] = find_settings(grids[name]) if name == "settings" else find_table(name, grids[name])
            document[name] = _rows(name, tables[name], _borrow(notation, tables) if name == "settings" else notation)
        except BadInput as error:
            faults += error.faults
    if faults:
        raise BadInput(faults)
    if "demand" in tables:
        document["demand"] = _name_demands(document["demand"], tables["demand"])
    settings: dict[str, Any] = next(iter(document.pop("settings", [])), {})
    warnings = [warning for table in tables.values() for warning in table.warnings] + _restore_ids(document)
    origins = {name: Origin(table.grid.place, table.numbers) for name, table in tables.items()}
    return {"plant": settings.pop("plant", None), "settings": settings, **document}, origins, warnings


def _rows(name: str, table: Table, notation: Notation) -> Rows:
    values = {column: convert(table, column, COLUMNS[name][column], notation) for column in table.columns}
    spoilt = ((column, at, cell) for column in values for at, cell in enumerate(values[column]))
    faults = {table.fault(cell.cause, column, at): 0 for column, at, cell in spoilt if isinstance(cell, Unreadable)}
    if faults:
        raise BadInput(list(faults)[:ENOUGH])
    rows = zip(*values.values(), strict=True)
    return [{column: cell for column, cell in zip(values, row, strict=True) if cell is not None} for row in rows]


def _borrow(notation: Notation, tables: Mapping[str, Table]) -> Notation:
    """The start date has no column of its own to decide it, so the plant's other dates serve as one."""
    cells = (
        cell
        for name, table in tables.items()
        for column in table.columns
        if isinstance(COLUMNS[name][column], Moment)
        for cell in table.dates or table.columns[column].cells
    )
    start = tables["settings"].columns.get("start")
    shown = date_orders(cells, dotted=start is not None and any(map(is_dotted, start.cells)))
    return replace(notation, date_order=notation.date_order or (shown.pop() if len(shown) == 1 else None))


def _name_demands(rows: Rows, table: Table) -> Rows:
    """Give demand with no id one made of its item and date, which stays the same when other rows come and go."""
    if table.dates:
        kept = [at for at, row in enumerate(rows) if row["quantity"] != 0]
        rows, table.numbers = [rows[at] for at in kept], [table.numbers[at] for at in kept]
    used = Counter(row.get("id") for row in rows)
    for row in rows:
        if table.dates or "id" not in row:
            stem = str(row.get("id") or row.get("item", ""))[: limits.TEXT_LENGTH.most - 50]
            name = f"{stem}@{row.get('date', '')[:32]}"
            used[name] += 1
            row["id"] = name if used[name] == 1 else f"{name}#{used[name]}"
    return rows


def _restore_ids(document: Mapping[str, Rows]) -> list[str]:
    """Where a spreadsheet made 7 of a reference to 007, and no other id is that number, put the id back."""
    restored = {}
    for target, columns in REFERENCES.items():
        ids = {row.get("id", "") for row in document.get(target, [])}
        by_number = defaultdict(list)
        for name in filter(_is_number, ids):
            by_number[Decimal(name)].append(name)
        for row in (row for rows in document.values() for row in rows) if by_number else ():
            for column in columns:
                name = row.get(column, "")
                if name not in ids and _is_number(name) and len(meant := by_number[Decimal(name)]) == 1:
                    row[column] = restored[name] = meant[0]
    listed = ", ".join(f"{name} as {meant}" for name, meant in list(restored.items())[:5])
    return [f"read ids that a spreadsheet made numbers: {listed}"] if restored else []


def _is_number(name: str) -> bool:
    return "e" not in name.lower() and len(name) < 30 and bool(DECIMAL.fullmatch(name))
