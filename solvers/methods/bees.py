"""The bees algorithm: a site is all plans within `ngh` setups of a scout's (Furlan 2011, Algorithm 4.5)."""

import math

from domain.check import Verdict
from solvers.methods.colony import recruit
from solvers.methods.rounding import first_plans
from solvers.run import Run

FIRST_GENERATION = 0.3  # of the time limit, at most; the later ones are scaled alike


def search(run: Run) -> None:
    colony = run.parameters
    scouts = sorted(first_plans(run, colony["nb"]), key=lambda plan: plan.score)
    unscaled = min(len(scouts), colony["mb"]) * colony["nep"] * colony["bee_seconds"]
    scale = min(1.0, FIRST_GENERATION * run.stop.seconds / unscaled)
    for generation in range(colony["lmax"]):
        leader, seconds = scouts[0], scale * (colony["bee_seconds"] + generation * colony["bee_growth"])
        for site, bees in recruit(run, range(len(scouts))):
            if run.stop():
                return
            scouts[site] = search_site(run, scouts[site], bees * seconds)
        # Each search gets longer, so fewer are made: the better half of the scouts goes on.
        scouts = sorted(scouts, key=lambda plan: plan.score)[: math.ceil(len(scouts) / 2)]
        if not scouts[0].score.improves_on(leader.score._replace(cost=leader.score.cost * (1 - colony["epsilon"]))):
            return


def search_site(run: Run, scout: Verdict, seconds: float) -> Verdict:
    plan = run.mip.search_near(scout, run.parameters["ngh"], seconds)
    run.stop.count()
    if plan is not scout:
        run.offer(plan)
    return plan if plan.improves_on(scout) else scout
