"""Who is solved next: the plant that has waited longest, and never one plant on two workers."""

import asyncio
from collections.abc import Callable, Iterable, Sequence
from typing import Protocol

from domain.plan import Plan
from service.replanning.context import Context
from service.replanning.held import HeldPlant
from service.replanning.job import Job, SolveFailed
from service.replanning.partition import Partition
from solvers.options import Options

TICK = 0.05  # seconds between looks at who is due


class Solver(Protocol):
    async def prepare(self, options: Options) -> None:
        """Load and compile what the method needs. Raises SolveFailed."""

    async def solve(self, job: Job) -> Plan:
        """Raises SolveFailed. Cancelling it ends the solve."""

    def hurry(self) -> None:
        """Ask the running solve for its best plan so far."""


class Scheduler:
    def __init__(
        self, context: Context, partitions: Callable[[], Iterable[Partition]], solvers: Sequence[Solver]
    ) -> None:
        self._context, self._partitions = context, partitions
        self._idle = list(reversed(solvers))  # a stack, so that further workers start only when needed
        self._busy: dict[Solver, tuple[Partition, HeldPlant, Job]] = {}
        self._began: dict[Solver, float] = {}  # of the busy ones that are prepared
        self._freed = asyncio.Event()

    async def run(self) -> None:
        async with asyncio.TaskGroup() as solves:
            while True:
                now = self._context.clock()
                waiting = self._waiting(now)
                while waiting and self._idle:
                    solver, (partition, held) = self._idle.pop(), waiting.pop(0)
                    self._busy[solver] = partition, held, held.begin(self._context.defaults, now)
                    solves.create_task(self._solve(solver))
                self._hurry(now, len(waiting))
                timer = asyncio.get_running_loop().call_later(TICK, self._freed.set)
                await self._freed.wait()
                self._freed.clear()
                timer.cancel()

    def _waiting(self, now: float) -> list[tuple[Partition, HeldPlant]]:
        due = [(part, held) for part in self._partitions() for held in part.plants.values() if held.due() <= now]
        return sorted(due, key=lambda pair: pair[1].due())

    def _hurry(self, now: float, waiting: int) -> None:
        """Cut short a solve whose plan nobody wants, and one overlong solve for each plant that waits."""
        turn = max(self._context.policy.longest_turn, self._context.defaults.time_limit)
        for place, (solver, (partition, held, job)) in enumerate(self._busy.items()):
            overlong = now - self._began.get(solver, now) > turn
            if not partition.ready or held.job is not job or (place < waiting and overlong):
                solver.hurry()

    async def _solve(self, solver: Solver) -> None:
        partition, held, job = self._busy[solver]
        patience = self._context.policy.longest_start
        outcome: Plan | SolveFailed
        try:
            async with asyncio.timeout(patience):
                await solver.prepare(job.options)
            self._began[solver] = self._context.clock()
            patience = 2 * job.options.time_limit + self._context.policy.hang_margin
            async with asyncio.timeout(patience):
                outcome = await solver.solve(job)
            self._context.metrics.solve_seconds.labels(outcome.solver.method).observe(outcome.solver.seconds)
        except SolveFailed as failure:
            outcome = failure
        except TimeoutError:
            outcome = SolveFailed(f"the solve hung, and was ended after {patience:g} s", retry=True)
        del self._busy[solver]
        self._began.pop(solver, None)
        self._idle.append(solver)
        self._freed.set()
        if partition.ready and held.job is job:
            partition.finished(held, job, outcome)
