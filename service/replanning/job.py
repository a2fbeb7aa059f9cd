"""One solve, as it goes to a worker."""

from dataclasses import dataclass, replace
from datetime import datetime

from domain.plan import LotChange, Plan
from domain.plant import Plant
from solvers.options import Options


class SolveFailed(Exception):
    def __init__(self, reason: str, retry: bool) -> None:
        super().__init__(reason, retry)
        self.reason = reason
        self.retry = retry  # False where the plant is at fault, and only a change can mend it


@dataclass(frozen=True)
class Job:
    plant: Plant
    options: Options
    now: datetime
    previous: Plan | None
    withdrawn: bool  # the previous plan is from before the plant was deleted
    force: bool
    input_offset: int

    @property
    def start(self) -> Plan | None:
        """A plant that returns starts afresh, but uses no lot id twice."""
        if self.previous and self.withdrawn:
            return replace(self.previous, periods=(), lots=(), setups=(), fingerprint=None)
        return self.previous

    def completed(self, plan: Plan) -> Plan:
        """`changes` must lead on from the last revision, even across a deletion."""
        ended = self.previous.lots if self.previous and self.withdrawn else ()
        cancelled = tuple(LotChange("cancel", lot.id, lot, None) for lot in ended)
        return replace(plan, changes=cancelled + plan.changes, input_offset=self.input_offset)
