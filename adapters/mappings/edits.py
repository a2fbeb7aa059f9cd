"""What a source record's change does to the rows of each plant."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any, NamedTuple

from adapters.mappings.change import Change
from adapters.mappings.expressions import Expression
from adapters.mappings.mapping import Mapping
from adapters.mappings.rows import Document, group_of, key_of, lines_of, matches, plant_of, row_of
from domain.faults import BadInput, Fault
from domain.tables import TABLES, Key

Rows = dict[str, dict[Key, Document]]  # by plant


class Edit(NamedTuple):
    plant: str
    verb: str
    rows: list[Document]
    group: str | None = None


def edits_of(mapping: Mapping, change: Change) -> list[Edit]:
    kept, refused = _sort(mapping, change.after)
    if mapping.group:
        return _replacements(mapping, mapping.group, change, kept)
    gone: Rows = defaultdict(dict)
    for line in [] if change.created else refused:
        # With no plant or key, the row was never sent. If the old row shows whether it was, that decides.
        with suppress(BadInput):
            if change.before is None or change.before.lacking:
                _add_key(mapping, gone, line)
    with _unless_updated(change):
        for line in [] if change.before is None else lines_of(mapping, change.before):
            _add_old_key(mapping, gone, line)
    left = {plant: [row for key, row in rows.items() if key not in kept.get(plant, ())] for plant, rows in gone.items()}
    deleted = [Edit(plant, "deleted", keys) for plant, keys in left.items() if keys]
    return deleted + [Edit(plant, "changed", list(rows.values())) for plant, rows in kept.items()]


def _sort(mapping: Mapping, record: Any) -> tuple[Rows, list[Any]]:
    """The rows that pass `where`, and the lines that don't."""
    kept: Rows = {}
    refused = []
    names = TABLES[mapping.table].KEY
    for number, line in enumerate([] if record is None else lines_of(mapping, record), 1):
        try:
            if not matches(mapping, line):
                refused.append(line)
                continue
            rows, row = kept.setdefault(plant_of(mapping, line), {}), row_of(mapping, line)
            if rows.setdefault(tuple(map(row.get, names)), row) is not row:
                raise BadInput([Fault("duplicate key: an earlier row has it too", field=" + ".join(names))])
        except BadInput as error:
            raise BadInput(replace(f, row=str(number) if mapping.each else None) for f in error.faults) from None
    return kept, refused


def _add_key(mapping: Mapping, gone: Rows, line: Any) -> None:
    plant, key = plant_of(mapping, line), key_of(mapping, line)
    gone[plant][tuple(map(key.get, TABLES[mapping.table].KEY))] = key


def _add_old_key(mapping: Mapping, gone: Rows, line: Any) -> None:
    try:
        was_sent = matches(mapping, line)
    except BadInput:
        was_sent = True
    if was_sent:
        _add_key(mapping, gone, line)
    elif TABLES[mapping.table].KEY == ("id",):  # any other key may be a live row's too, as in a draft of a BOM
        with suppress(BadInput):
            _add_key(mapping, gone, line)


def _replacements(mapping: Mapping, group: Expression, change: Change, kept: Rows) -> list[Edit]:
    places: list[tuple[str, str]] = []
    name = None
    with _unless_updated(change):
        if change.before is not None:
            places += [(plant, group_of(group, change.before)) for plant in _plants(mapping, change.before)]
    if change.after is not None:
        name = group_of(group, change.after)
        places += [(plant, name) for plant in _plants(mapping, change.after)]
    return [
        Edit(plant, "replaced", list(kept.get(plant, {}).values()) if its_name == name else [], its_name)
        for plant, its_name in dict.fromkeys(places)
    ]


def _plants(mapping: Mapping, record: Any) -> list[str]:
    """Those that the record's lines name, also the lines that fail `where`; with no lines, the record's own."""
    lines, plants = [], []
    with suppress(BadInput):
        lines = lines_of(mapping, record)
    for line in lines:
        with suppress(BadInput):
            plants.append(plant_of(mapping, line))
    return plants if lines else [plant_of(mapping, {"parent": record})]


@contextmanager
def _unless_updated(change: Change) -> Iterator[None]:
    """A delete needs its old row. An update goes on without, or it could never mend a row."""
    try:
        yield
    except BadInput:
        if change.after is None:
            raise
