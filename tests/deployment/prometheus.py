"""A real Prometheus, with the configuration that compose.yaml gives it."""

import json
import shutil
import subprocess
from contextlib import contextmanager
from urllib.parse import urlencode
from urllib.request import ProxyHandler, build_opener

import yaml

from adapters.kafka.local import free_port
from tests.deployment.files import ALERTS, ROOT
from tests.live.waiting import PATIENCE, until
from tests.programs import require_program


class Prometheus:
    def __init__(self):
        self.address = f"127.0.0.1:{free_port()}"

    def get(self, path, **parameters):
        url = f"http://{self.address}/api/v1/{path}?{urlencode(parameters)}"
        with build_opener(ProxyHandler({})).open(url, timeout=PATIENCE) as response:
            return json.load(response)["data"]

    def values(self, query):
        return [float(each["value"][1]) for each in self.get("query", query=query)["result"]]

    def has_scraped(self):
        try:
            return self.values("up") == [1]
        except OSError:
            return False


@contextmanager
def scraping(target, folder):
    config = yaml.safe_load((ROOT / "monitoring/prometheus.yml").read_text())
    config["global"] = {"scrape_interval": "1s", "evaluation_interval": "1s"}
    [job] = config["scrape_configs"]
    job["static_configs"] = [{"targets": [target]}]
    (folder / "prometheus.yml").write_text(yaml.safe_dump(config))
    shutil.copy(ALERTS, folder)
    prometheus = Prometheus()
    command = [require_program("prometheus"), f"--web.listen-address={prometheus.address}"]
    command += [f"--config.file={folder}/prometheus.yml", f"--storage.tsdb.path={folder}/data"]
    with subprocess.Popen(command) as server:
        try:
            until(lambda: server.poll() is not None or prometheus.has_scraped(), "the first scrape")
            assert server.poll() is None
            yield prometheus
        finally:
            server.kill()
