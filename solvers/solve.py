"""The one way into every method: whatever happens inside, a valid plan comes out."""

from collections.abc import Callable
from contextlib import suppress
from importlib import import_module

import numpy as np

from domain.instance import Instance
from domain.plan import StoppedBy
from domain.schedule import Schedule
from solvers.fallback import fallback
from solvers.methods import METHODS, load, validate
from solvers.options import Options, Result
from solvers.run import Run
from solvers.stop import Stop, Stopped


def prepare(options: Options, say: Callable[[str], None] | None = None) -> None:
    """Load and compile what the method needs, so that none of it counts against the time limit."""
    validate(options)
    method = METHODS[options.method]
    method.load()
    if method.warm_up:
        load(method.warm_up)(options, say)
    elif method.formulation:
        import_module("solvers.mip")


def solve(
    instance: Instance,
    options: Options,
    start: Schedule | None = None,
    watch: Callable[[float, float], None] | None = None,
    interrupted: Callable[[], bool] | None = None,
) -> Result:
    """The method's best plan, never worse than the fallback or than `start` repaired.

    `start` is the previous plan on this horizon, valid or not. `watch` hears the seconds and cost of each better plan.
    """
    validate(options)
    search = METHODS[options.method].load()
    stop = Stop(options.time_limit, options.iterations, interrupted)
    run = Run(instance, options, stop, fallback(instance), fallback(instance, start) if start else None, watch)
    if start and run.start:
        run.touched = np.argwhere(~np.isclose(run.start.schedule.made, start.made) & instance.plannable)
    stopped_by: StoppedBy
    warnings = []
    try:
        with suppress(Stopped):
            search(run)
        stopped_by = "optimal" if run.optimal else stop.reason or "finished"
        if not run.found and stopped_by not in ("optimal", "interrupt"):
            stopped_by = "fallback"
            warnings.append(f"{options.method} found nothing better{_in_time(stop)}")
    except Exception as error:
        stopped_by = "finished" if run.found else "fallback"
        warnings.append(f"{options.method} failed with {type(error).__name__}: {error}")
    if warnings:
        given = "the previous plan, repaired" if run.best is run.start else "lot-for-lot, cut to what is possible"
        warnings[0] += f"; the plan is {'its best until then' if run.found else given}"
    bound = None if run.lower_bound is None else min(run.lower_bound, run.best.cost.total)
    return Result(run.best, stopped_by, bound, tuple(run.history), run.moves, (*run.warnings, *warnings))


def _in_time(stop: Stop) -> str:
    return " within the time limit" if stop.reason == "time_limit" else ""
