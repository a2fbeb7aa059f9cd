"""One plant in a replica's hands: its checkpoint, and when it next needs a solve."""

import math
from dataclasses import dataclass, replace
from datetime import UTC, datetime

from adapters.events.inputs import Input
from adapters.events.record import Record
from adapters.metrics import PlantStatus
from adapters.state.checkpoint import Checkpoint
from domain.calendar import next_roll
from domain.changes import DeletePlant, RequestPlan
from domain.faults import BadInput
from domain.live_plant import Effect, Vet
from domain.plan import Plan
from domain.plant import Plant
from service.planning import options_for
from service.replanning.job import Job, SolveFailed
from service.replanning.policy import Policy
from solvers.options import Options


@dataclass
class HeldPlant:
    state: Checkpoint
    policy: Policy
    published: Plan | None = None
    revision: int = 0  # the highest so far
    unsaved: bool = False  # no checkpoint by this owner holds the state as it is
    unpublished_since: float | None = None  # set while the last plan waits to be stored and published
    error: str | None = None
    job: Job | None = None  # being solved; a deletion disowns it

    _planned: Plant | None = None  # as the plan of `revision` saw it; not stored, so unknown after a recovery
    _first_change: float | None = None  # since the last solve began
    _last_change: float = 0.0
    _stale_during_solve: float | None = None
    _not_before: float = 0.0
    _failures: int = 0
    _roll: float = math.inf

    def recovered(self, published: int, now: float) -> None:
        state = self.state
        self.revision = max(published, (state.plan and state.plan.revision) or 0)
        if state.plan and self.revision > published:
            self.unsaved, self.unpublished_since = True, state.planned_at
        else:
            self.published = state.plan
        if state.stale_since is not None:
            self._first_change = now
        elif state.plan:
            self._set_roll(state.planned_at)

    def apply(self, record: Record, event: Input, vet: Vet, now: float) -> Effect:
        state, change = self.state, event.change
        effect = state.live.apply(event.digest, change, vet)
        if effect.wants_plan:
            state.input_offset = record.offset
            self._changed(min(now, record.timestamp) if record.timestamp > 0 else now, now)
            if isinstance(change, RequestPlan):
                state.requested, state.time_limit = record.offset, change.time_limit
        elif effect.applied and isinstance(change, DeletePlant):
            state.withdrawn, state.stale_since, state.requested, state.time_limit = True, None, None, None
            self.job = self.error = self._planned = self._first_change = self._stale_during_solve = None
            self._roll, self._not_before, self._failures = math.inf, 0.0, 0
        return effect

    def due(self) -> float:
        """When it may be solved next. Never earlier than its last solve's end, so busy plants take turns."""
        if self.job or self.unpublished_since is not None or self.state.live.plant is None:
            return math.inf
        due = self._roll
        if self._first_change is not None:
            due = min(self._last_change + self.policy.quiet, self._first_change + self.policy.longest_wait)
        return max(due, self._not_before)

    def begin(self, defaults: Options, now: float) -> Job:
        state, plant = self.state, self.state.live.plant
        assert plant is not None
        if state.stale_since is None:  # the horizon has turned
            state.stale_since = min(now, self._roll)
        options = options_for(plant, defaults)
        options = replace(options, time_limit=state.time_limit or options.time_limit)
        force, today = state.requested is not None, datetime.fromtimestamp(now, UTC)
        self._first_change = self._stale_during_solve = None
        plant = plant.copy()
        if state.withdrawn:  # there are no lots to keep frozen
            plant.settings = replace(plant.settings, frozen_periods=0)
        self.job = Job(plant, options, today, state.plan, state.withdrawn, force, state.input_offset)
        return self.job

    def solved(self, job: Job, plan: Plan, now: float) -> None:
        state = self.state
        self.revision += 1
        state.plan, state.withdrawn = replace(job.completed(plan), revision=self.revision), False
        state.planned_at, self._planned = job.now.timestamp(), job.plant
        self.unpublished_since, state.stale_since = state.stale_since or now, self._stale_during_solve
        if state.requested is not None and state.requested <= job.input_offset:
            state.requested = state.time_limit = None
        self.job, self.error, self.unsaved, self._failures, self._not_before = None, None, True, 0, now
        self._set_roll(state.planned_at)

    def failed(self, failure: SolveFailed, now: float) -> None:
        self.job, self.error, self._not_before = None, failure.reason, now
        self._set_roll(now)
        if failure.retry:
            self._failures += 1
            self._not_before += self.policy.retry_after(self._failures)
            self._first_change = self._first_change or now

    def status(self, partition: int, now: float) -> PlantStatus:
        since = min(filter(None, [self.unpublished_since, self.state.stale_since, now]), default=now)
        plan = None if self.state.withdrawn else self.published
        return PlantStatus(self.state.live.id, partition, plan, now - since, self.error)

    def plant_behind(self, plan: Plan) -> Plant | None:
        if self._planned and plan.revision == self.revision:
            return self._planned
        return self.state.live.plant and self.state.live.plant.copy()

    def _changed(self, sent: float, now: float) -> None:
        self.state.stale_since = self.state.stale_since or sent
        self._stale_during_solve = self._stale_during_solve or (sent if self.job else None)
        self._first_change, self._last_change = self._first_change or now, now

    def _set_roll(self, since: float) -> None:
        plant = self.state.live.plant
        try:
            roll = plant and next_roll(plant, datetime.fromtimestamp(since, UTC))
        except BadInput:  # its solve says what is wrong
            roll = None
        self._roll = roll.timestamp() if roll else math.inf
