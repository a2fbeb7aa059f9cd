"""A long-lived process that solves one job at a time, so that no solve can block or end the service."""

import asyncio
import errno
import multiprocessing
import os
import shutil
import signal
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any

import structlog

from domain.plan import Plan
from service.replanning.job import Job, SolveFailed
from service.replanning.worker_main import work
from solvers.options import Options

log = structlog.get_logger()
# Python's tracker cleans up after a killed worker. It need not say so, in a line that is not JSON.
sys.warnoptions.append("ignore:resource_tracker")


class Worker:
    def __init__(self, defaults: Options, memory_mb: int | None) -> None:
        self._arguments = defaults, memory_mb
        self._process: BaseProcess | None = None
        self._thread = ThreadPoolExecutor(1)  # pickling a large plant takes a while
        self._number = self._hurried = 0

    def start(self) -> BaseProcess:
        if self._process is None or not self._process.is_alive():
            self.end()
            context = multiprocessing.get_context("spawn")
            (self._jobs, jobs), (hurry, self._hurry) = context.Pipe(), context.Pipe(duplex=False)
            self._scratch = tempfile.mkdtemp(prefix="lothive-solver-")  # a killed process can't remove its files
            arguments = jobs, hurry, self._scratch, *self._arguments
            # Not a daemon, which could have no children of its own.
            self._process = context.Process(target=work, args=arguments, name="lothive-solver")
            self._process.start()
            jobs.close()
            hurry.close()
        return self._process

    async def prepare(self, options: Options) -> None:
        await self._ask(options)

    async def solve(self, job: Job) -> Plan:
        self._number += 1
        outcome, warnings = await self._ask((self._number, job))
        for warning in warnings:
            log.warning(warning, plant=job.plant.id, offset=job.input_offset)
        if isinstance(outcome, SolveFailed):
            if outcome.retry:  # it may be in any state
                self.end()
            raise outcome
        return outcome

    def hurry(self) -> None:
        if self._hurried != self._number:
            self._hurried = self._number
            with suppress(OSError):
                self._hurry.send(self._number)

    def end(self) -> None:
        """End it with the processes that it started, which share its group."""
        if (process := self._process) and process.pid:
            self._process = None
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)
            process.kill()
            process.join(2)
            shutil.rmtree(self._scratch, ignore_errors=True)

    async def _ask(self, request: Options | tuple[int, Job]) -> Any:
        process = self.start()
        try:
            return await asyncio.wrap_future(self._thread.submit(_exchange, self._jobs, request))
        except (EOFError, OSError):
            await asyncio.to_thread(process.join, 1)
            reason = _death(process.exitcode)
            self.end()
            raise SolveFailed(reason, retry=True) from None
        except asyncio.CancelledError:
            self.end()
            raise


def _exchange(pipe: Connection, request: object) -> Any:
    pipe.send(request)
    return pipe.recv()


def _death(code: int | None) -> str:
    if code == errno.ENOMEM:
        return "the solve ran out of memory"
    if code == -signal.SIGKILL:
        return "the solver process was killed, most likely for lack of memory"
    return f"the solver process crashed (exit status {code})"
