"""A broker that enforces 1 MB a record, and a proxy that can cut a broker off or put TLS and SASL in front."""

import asyncio
import os
import signal
import struct
import subprocess
import sys
import threading
from contextlib import contextmanager, suppress
from pathlib import Path

from adapters.kafka.local import HOST, free_port, listening, local_broker
from tests.live.waiting import until

SASL_HANDSHAKE, API_VERSIONS, SASL_AUTHENTICATE = 17, 18, 36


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
    def __init__(self, port, target, tls, login):
        self._login = login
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
        await asyncio.gather(
            self._copy(reader, far_writer, gate=self._login and writer), self._copy(far_reader, writer)
        )

    async def _logged_in(self, reader, writer, far_writer):
        """Play the broker's part in SASL PLAIN. Before it, only the question for API versions gets through."""
        while True:
            size = await reader.readexactly(4)
            request = await reader.readexactly(int.from_bytes(size))
            api, version = struct.unpack(">hh", request[:4])
            if api == API_VERSIONS:
                far_writer.write(size + request)
                continue
            if api == SASL_HANDSHAKE:
                body = struct.pack(">hih5s", 0, 1, 5, b"PLAIN")
            elif api == SASL_AUTHENTICATE and request.endswith("\0{}\0{}".format(*self._login).encode()):
                body = struct.pack(">hhi", 0, -1, 0) + bytes(8 * version)
            else:
                return False
            writer.write((4 + len(body)).to_bytes(4) + request[4:8] + body)
            if api == SASL_AUTHENTICATE:
                return True

    async def _copy(self, reader, writer, gate=None):
        with suppress(OSError, EOFError):
            admitted = not gate or await self._logged_in(reader, gate, writer)
            while admitted and self._open and (data := await reader.read(2**16)):
                writer.write(data)
                await writer.drain()
        writer.close()
        self._writers.discard(writer)


@contextmanager
def proxied_broker(tls=None, login=None):
    port, front = free_port(), free_port()
    proxy = Proxy(front, port, tls, login)
    try:
        with local_broker(port, advertised=front):
            yield proxy
    finally:
        proxy.close()
