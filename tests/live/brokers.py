"""A broker that enforces 1 MB a record and compacts, and a proxy that can cut a broker off or put TLS in front."""

import asyncio
import os
import signal
import subprocess
import sys
import threading
from contextlib import contextmanager, suppress
from pathlib import Path

from adapters.kafka.local import HOST, free_port, listening, local_broker
from tests.live.waiting import until


@contextmanager
def noida(folder):
    """Its consumer groups never recover from a killed member, so stop services cleanly."""
    port = free_port()
    command = [Path(sys.executable).with_name("noida-db"), "start", "--only", "kafka", "--host", HOST]
    command += ["--kafka-port", str(port), "--data-dir", folder]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, start_new_session=True, **quiet) as launcher:
        try:
            until(lambda: listening(port), "noida-db")
            yield f"{HOST}:{port}"
        finally:
            os.killpg(launcher.pid, signal.SIGKILL)


class Proxy:
    def __init__(self, port, target, tls):
        self.address, self._target, self._open, self._writers = f"{HOST}:{port}", target, True, set()
        self._loop = asyncio.new_event_loop()
        self._server = self._loop.run_until_complete(asyncio.start_server(self._relay, HOST, port, ssl=tls))
        threading.Thread(target=self._loop.run_forever, daemon=True).start()

    def cut(self):
        async def abort():
            self._open = False
            for writer in list(self._writers):
                writer.transport.abort()

        asyncio.run_coroutine_threadsafe(abort(), self._loop).result()

    def mend(self):
        self._open = True

    def close(self):
        self.cut()
        self._loop.call_soon_threadsafe(self._server.close)

    async def _relay(self, reader, writer):
        far_reader, far_writer = await asyncio.open_connection(HOST, self._target)
        self._writers |= {writer, far_writer}
        await asyncio.gather(self._copy(reader, far_writer), self._copy(far_reader, writer))

    async def _copy(self, reader, writer):
        with suppress(OSError):
            while self._open and (data := await reader.read(2**16)):
                writer.write(data)
                await writer.drain()
        writer.close()
        self._writers.discard(writer)


@contextmanager
def proxied_broker(tls=None):
    port, front = free_port(), free_port()
    proxy = Proxy(front, port, tls)
    try:
        with local_broker(port, advertised=front):
            yield proxy
    finally:
        proxy.close()
