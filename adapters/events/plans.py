"""Reading the plans topic."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from adapters.events.envelope import read_event
from adapters.events.parts import Joiner
from adapters.events.record import Record
from adapters.events.schemas import FAILED, PUBLISHED
from domain.faults import BadInput


class Outcome(NamedTuple):
    type: str  # PUBLISHED or FAILED
    data: dict[str, Any]


class PlanReader:
    """Joins parts, and passes over a repeated revision and whatever is not ours."""

    def __init__(self) -> None:
        self._joiner = Joiner()
        self._revisions: dict[str, int] = {}

    def read(self, records: Iterable[Record]) -> Iterator[Outcome]:
        for record in records:
            try:
                event = read_event(record)
            except BadInput:
                continue
            if event.type == FAILED:
                yield Outcome(FAILED, event.data)
            plan = self._joiner.add(event.data) if event.type == PUBLISHED else None
            if plan and plan["revision"] > self._revisions.get(plan["plant"], 0):
                self._revisions[plan["plant"]] = plan["revision"]
                yield Outcome(PUBLISHED, plan)
