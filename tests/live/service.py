"""`lothive` in a process of its own."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

from prometheus_client.parser import text_string_to_metric_families

from adapters.kafka.local import free_port
from tests.live.waiting import PATIENCE, until

LOTHIVE = [sys.executable, "-c", "from service.cli import main; main(prog_name='lothive')"]
QUICK = {
    "LOTHIVE_METHOD": "lot-for-lot",
    "LOTHIVE_SOLVES": "1",
    "LOTHIVE_QUIET_TIME": "0.05",
    "LOTHIVE_CHECKPOINT_INTERVAL": "0.3",
}


def process_environment(environment):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("LOTHIVE_")}
    return inherited | {"PYTHONPATH": str(Path(__file__).parents[2])} | environment


def lothive(*arguments, environment=None):
    command, environment = [*LOTHIVE, *map(str, arguments)], process_environment(environment or {})
    return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=PATIENCE)


class Service:
    def __init__(self, folder, environment, *arguments):
        self.address = f"127.0.0.1:{free_port()}"
        self.log_file = folder / f"serve-{self.address.split(':')[1]}.log"
        environment = process_environment(QUICK | {"LOTHIVE_HTTP": self.address} | environment)
        with self.log_file.open("w") as log:
            command = [*LOTHIVE, "serve", *map(str, arguments)]
            self.process = subprocess.Popen(command, env=environment, stdout=log, stderr=log, cwd=folder)

    @property
    def log(self):
        return self.log_file.read_text()

    def get(self, path, **headers):
        """The status and the body; 0 if nothing answers."""
        try:
            request = Request(f"http://{self.address}{path}", headers=headers)
            with build_opener(ProxyHandler({})).open(request, timeout=PATIENCE) as response:
                return response.status, response.read().decode()
        except HTTPError as error:
            return error.code, error.read().decode()
        except OSError:
            return 0, ""

    def wait_ready(self):
        until(lambda: self.process.poll() is not None or self.get("/readyz")[0] == 200, lambda: f"/readyz\n{self.log}")
        assert self.process.poll() is None, self.log
        return self

    def plants(self):
        status, body = self.get("/plants")
        return {row["plant"]: row for row in json.loads(body)["plants"]} if status == 200 else {}

    def metric(self, name, **labels):
        """The sum of the samples that have these labels, or None if there are none."""
        families = text_string_to_metric_families(self.get("/metrics")[1])
        samples = (sample for family in families for sample in family.samples if sample.name == name)
        values = [sample.value for sample in samples if labels.items() <= sample.labels.items()]
        return sum(values) if values else None

    def stop(self, number=signal.SIGTERM):
        self.process.send_signal(number)
        return self.process.wait(PATIENCE)

    def kill(self):
        self.stop(signal.SIGKILL)
