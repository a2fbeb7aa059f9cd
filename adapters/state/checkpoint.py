"""A checkpoint: all that the service knows of one plant, as gzipped JSON.

Users keep these across upgrades. A change that an older version would misread needs a new FORMAT, and
`load_checkpoint` must go on reading every earlier one; the tests keep a sample of each.
"""

import gzip
import json
import zlib
from collections import OrderedDict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date as Date
from typing import Any

from adapters.schemas import SCHEMAS, dump_plan, dump_plant, load_plan, load_plant
from domain.changes import PlantPart, ReplacePlant
from domain.faults import BadInput
from domain.live_plant import LivePlant
from domain.memory import Groups, SeenEvents, Versions
from domain.plan import Plan
from domain.tables import TABLES, Key

FORMAT = 1
PLAIN = ("offset", "newest", "input_offset", "stale_since", "requested", "time_limit", "planned_at", "withdrawn")


class Unreadable(Exception):
    """The message goes on from "its stored state"."""


@dataclass
class Checkpoint:
    live: LivePlant
    offset: int = -1  # of the last input record that was read, applied or not
    newest: float = 0.0  # the latest timestamp of those records
    input_offset: int = -1  # of the last record that calls for a plan
    stale_since: float | None = None  # the time of the oldest such record that no plan reflects
    requested: int | None = None  # the offset of a request to solve again that is not yet met
    time_limit: float | None = None  # of that request
    plan: Plan | None = None
    planned_at: float = 0.0
    withdrawn: bool = False  # the plant was deleted after this plan

    def copy(self) -> "Checkpoint":
        return replace(self, live=self.live.copy())


def dump_checkpoint(checkpoint: Checkpoint) -> bytes:
    live = checkpoint.live
    document = {name: getattr(checkpoint, name) for name in PLAIN} | {
        "plant": live.plant and dump_plant(live.plant),
        "plan": checkpoint.plan and dump_plan(checkpoint.plan),
        "seen": list(live.seen),
        "versions": _dump_versions(live.versions.live),
        "deleted": _dump_versions(live.versions.deleted),
        "groups": {table: list(groups.group_of.items()) for table, groups in live.groups.items() if groups.group_of},
        "parts": [
            [part.batch, part.part, part.parts, dump_plant(part.share.plant), _dump_versions(part.share.versions)]
            for parts in live.batches.waiting.values()
            for part in parts.values()
        ],
    }
    return gzip.compress(json.dumps(document, separators=(",", ":"), default=_iso).encode(), 1, mtime=0)


def load_checkpoint(id: str, blob: bytes) -> Checkpoint:
    try:
        document = json.loads(gzip.decompress(blob))
        live = LivePlant(id, document["plant"] and load_plant(document["plant"])[0], SeenEvents(document["seen"]))
        live.versions = Versions(_load_versions(document["versions"]), OrderedDict(_load_versions(document["deleted"])))
        for table, pairs in document["groups"].items():
            live.groups[table] = Groups((_load_key(table, key), group) for key, group in pairs)
        for batch, part, parts, plant, versions in document["parts"]:
            share = ReplacePlant(load_plant(plant)[0], _load_versions(versions))
            live.batches.waiting.setdefault(batch, {})[part] = PlantPart(batch, part, parts, share)
        plan = document["plan"] and load_plan(document["plan"])
        return Checkpoint(live, plan=plan, **{name: document[name] for name in PLAIN})
    except (OSError, EOFError, zlib.error, ValueError, LookupError, TypeError, AttributeError, BadInput) as error:
        raise Unreadable(f"is damaged ({type(error).__name__}: {error})") from error


def _iso(moment: Date) -> str:
    return moment.isoformat()


def _dump_versions(versions: Mapping[Any, int]) -> list[Any]:
    """Each is [table, key or group, version]. A key is a list, a group is text, and the whole table is null."""
    return [(table, name, version) for (table, name), version in versions.items()]


def _load_versions(rows: Iterable[Any]) -> dict[Any, int]:
    return {
        (table, _load_key(table, name) if isinstance(name, list) else name): version for table, name, version in rows
    }


def _load_key(table: str, values: Iterable[Any]) -> Key:
    pairs = zip(TABLES[table].KEY, values, strict=True)
    return tuple(None if value is None else SCHEMAS[table].columns[name].read(value) for name, value in pairs)
