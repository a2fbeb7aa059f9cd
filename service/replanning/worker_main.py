"""What runs inside a worker process."""

import errno
import multiprocessing
import os
import resource
import sys
import tempfile
import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path

from adapters.schemas import dump_plan, load_plan
from domain.faults import BadInput
from domain.plan import Plan
from service.planning import plan_plant
from service.replanning.job import Job, SolveFailed
from solvers.options import Options
from solvers.processes import die_with_parent


def work(jobs: Connection, hurry: Connection, scratch: str, defaults: Options, memory_mb: int | None) -> None:
    die_with_parent()
    os.setsid()
    os.environ["TMPDIR"] = tempfile.tempdir = scratch
    with suppress(OSError):  # when memory runs out, the kernel is to end a solve and not the service
        Path("/proc/self/oom_score_adj").write_text("1000")
    _prepare(defaults)
    if memory_mb and sys.platform == "linux":
        for process in (multiprocessing.current_process(), *multiprocessing.active_children()):
            resource.prlimit(process.pid or 0, resource.RLIMIT_DATA, (memory_mb * 2**20, memory_mb * 2**20))
    last_hurried = 0

    def hurried(number: int) -> bool:
        """By the job's number, so that a call that came just too late doesn't cut the next solve short."""
        nonlocal last_hurried
        while hurry.poll():
            last_hurried = hurry.recv()
        return last_hurried == number

    try:
        while True:
            match jobs.recv():
                case Options() as options:
                    _prepare(options)
                    jobs.send(None)
                case number, job:
                    jobs.send(_solve(job, partial(hurried, number)))
    except MemoryError:
        os._exit(errno.ENOMEM)
    except (EOFError, OSError):  # the service has ended
        os._exit(0)


def _prepare(options: Options) -> None:
    from solvers.solve import prepare

    with suppress(Exception):  # the solve will say what is wrong
        prepare(options)


def _solve(job: Job, interrupted: Callable[[], bool]) -> tuple[Plan | SolveFailed, Sequence[str]]:
    try:
        planned = plan_plant(
            job.plant, job.options, now=job.now, previous=job.start, force=job.force, interrupted=interrupted
        )
        # As it will be after a recovery. A plan that could not be read back must fail here, and not be stored.
        return load_plan(dump_plan(planned.plan)), planned.warnings
    except BadInput as error:
        return SolveFailed(str(error), retry=False), []
    except MemoryError:
        raise
    except Exception as error:
        return SolveFailed(f"the solve crashed: {type(error).__name__}: {error}", retry=True), [traceback.format_exc()]
