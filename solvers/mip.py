"""Subproblems of one instance: some decisions are free, the rest stay as they are."""

import math
import time
from dataclasses import replace

import numpy as np

from domain.check import Verdict, check
from domain.instance import Flags, Floats, Instance
from solvers.highs import Answer, Highs, Request
from solvers.matrix import Matrix
from solvers.model.slack import Slack
from solvers.partition import Partition
from solvers.stop import Stop

NODES_A_SECOND = 200  # turns a subproblem's seconds into a budget that repeats exactly


class Mip:
    def __init__(self, instance: Instance, stop: Stop) -> None:
        self.instance, self.stop = instance, stop
        self._programs: dict[Slack, Program] = {}

    def program(self, incumbent: Verdict) -> "Program":
        """The tightest compiled model that holds every plan as good as the incumbent."""
        slack = Slack.to_beat(incumbent.score)
        if slack not in self._programs:
            self._programs[slack] = Program(Matrix(self.instance, slack), self)
        return self._programs[slack]

    def resolve(self, incumbent: Verdict, free: Partition, seconds: float = math.inf) -> Verdict:
        """The best plan found with only `free` open to change; the incumbent if none was."""
        program = self.program(incumbent)
        decisions = program.matrix.decisions(incumbent)
        lower, upper = program.fix(decisions, program.matrix.integer & ~program.matrix.columns_of(free))
        answer = program.optimise(lower, upper, program.matrix.integer, program.price(decisions), seconds)
        return program.verdict(answer.values) or incumbent

    def requantify(self, incumbent: Verdict) -> Verdict:
        """The best quantities for the incumbent's setups."""
        program = self.program(incumbent)
        return program.verdict(program.matrix.decisions(incumbent)) or incumbent


class Program:
    """A compiled model and its solver."""

    def __init__(self, matrix: Matrix, mip: Mip) -> None:
        self.matrix, self._mip = matrix, mip
        self._solver = Highs(matrix, mip.stop.interrupted)

    def fix(self, values: Floats, columns: Flags) -> tuple[Floats, Floats]:
        """Bounds that hold these columns at their values."""
        return np.where(columns, values, self.matrix.lower), np.where(columns, values, self.matrix.upper)

    def price(self, values: Floats) -> Floats | None:
        """Round the integers and solve the LP again, so that no lot rides on a setup of 1e-6."""
        return self.optimise(*self.fix(np.round(values), self.matrix.integer)).values

    def verdict(self, values: Floats | None) -> Verdict | None:
        """The checked plan that a solution's integers give, if it is valid."""
        priced = None if values is None else self.price(values)
        verdict = None if priced is None else check(self.matrix.instance, self.matrix.schedule(priced))
        return verdict if verdict and verdict.valid else None

    def optimise(
        self,
        lower: Floats,
        upper: Floats,
        integer: Flags | None = None,
        start: Floats | None = None,
        seconds: float = math.inf,
        whole_model: bool = False,
    ) -> Answer:
        """Minimise the goals in their order, each within what the earlier ones reached. The bound is the cost's."""
        stop, goals = self._mip.stop, self.matrix.goals
        counted = stop.iterations is not None
        nodes = math.ceil(seconds * NODES_A_SECOND) if counted and math.isfinite(seconds) else None
        # An LP may run a little past the limit: it turns the last MIP's answer into a plan.
        grace = 0.0 if integer is not None else 0.03 * stop.seconds
        deadline = time.monotonic() + (math.inf if counted else min(seconds, stop.remaining + grace))
        caps: dict[str, float] = {}
        best = Answer(start, True, -math.inf)
        for goal, weights in goals.items():
            if goal == "cost" or best.values is None or weights @ best.values > 1e-9:
                share = 1.0 if goal == list(goals)[-1] or integer is None else 0.8 if goal == "cost" else 0.5
                left = share * (deadline - time.monotonic())
                request = Request(goal, lower, upper, integer, caps, best.values, left, nodes, whole_model)
                answer = self._solver.run(request)
                bound = answer.bound if goal == "cost" else best.bound
                if answer.values is None:
                    return replace(best, proven=False, bound=bound)
                best = Answer(answer.values, best.proven and answer.proven, bound)
            assert best.values is not None
            caps[goal] = float(weights @ best.values)
        return best
