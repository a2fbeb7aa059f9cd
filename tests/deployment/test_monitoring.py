import json
import math
import re
import subprocess
import sys
from contextlib import closing
from string import Template

import pytest

from tests.deployment.files import DASHBOARD, ROOT, run
from tests.deployment.prometheus import scraping
from tests.live.brokers import proxied_broker
from tests.live.client import Kafka
from tests.live.plants import small_plant
from tests.live.waiting import until
from tests.programs import require_program

BOARD = json.loads(DASHBOARD.read_text())
VARIABLES = {each["name"]: each for each in BOARD["templating"]["list"]}
AS_OPENED = {name: each.get("allValue") or each.get("current", {}).get("value") for name, each in VARIABLES.items()}


def queries(**chosen):
    return {
        (panel["title"], target["refId"]): Template(target["expr"]).substitute(AS_OPENED | chosen)
        for panel in BOARD["panels"]
        for target in panel.get("targets", [])
    }


def choices(prometheus, variable):
    query = Template(VARIABLES[variable]["query"]).substitute(AS_OPENED)
    series, label = re.fullmatch(r"label_values\((.*), (\w+)\)", query).groups()
    return prometheus.get(f"label/{label}/values", **{"match[]": series})


def alerts(prometheus):
    return {each["labels"]["alertname"]: each["state"] for each in prometheus.get("alerts")["alerts"]}


def test_the_committed_dashboard_is_not_stale():
    fresh = run(sys.executable, ROOT / "monitoring/dashboard.py") == DASHBOARD.read_text()
    assert fresh, "run `make dashboard`"


def test_every_query_returns_data_and_the_alerts_see_real_trouble(serve, tmp_path):
    with proxied_broker() as broker, closing(Kafka(broker.address)) as kafka:
        service = serve(kafka, LOTHIVE_METHOD="mip").wait_ready()
        with scraping(service.address, tmp_path) as prometheus:
            plan = kafka.plan("leeds", kafka.send("leeds", "plant.replaced", small_plant()))
            cycle = {"bom": [{"parent": "pump", "component": "pump", "quantity": 1}]}
            kafka.send("york", "plant.replaced", small_plant("york") | cycle)
            kafka.send_raw(b"leeds", b"no event")

            def empty():
                every = [*queries().values(), *queries(plant="leeds", job="lothive").values()]
                return [query for query in every if not any(map(math.isfinite, prometheus.values(query)))]

            until(lambda: not empty(), lambda: f"data for {empty()}")
            shown = {panel: prometheus.values(query) for panel, query in queries(plant="leeds").items()}
            assert (shown["How much overtime?", "A"], shown["Is demand late?", "A"]) == ([10], [0])
            assert shown["Cost beside plain MRP's", "B"] == [plan["cost"]["lot_for_lot"]]
            gap = 1 - plan["solver"]["lower_bound"] / plan["cost"]["total"]
            assert shown["Gap to the bound", "A"] == [pytest.approx(gap)]
            until(lambda: choices(prometheus, "plant") == ["leeds", "york"], "both plants")
            assert (choices(prometheus, "job"), choices(prometheus, "namespace")) == (["lothive"], [])

            lint = [require_program("promtool"), "check", "metrics"]
            linted = subprocess.run(lint, input=service.get("/metrics")[1], capture_output=True, text=True)
            # Its one objection. The name is public, and planners count overtime in hours.
            assert linted.stderr == 'lothive_plan_overtime_hours use base unit "seconds" instead of "hours"\n'

            trouble = {"LothivePlansFailing": "firing", "LothiveDeadLetters": "firing"}
            trouble["LothiveLastingOvertime"] = "pending"
            until(lambda: alerts(prometheus) == trouble, lambda: f"{trouble}, not {alerts(prometheus)}")
            broker.cut()
            until(lambda: prometheus.values("lothive_ready") == [0] and "LothiveDown" in alerts(prometheus), "down")
            broker.mend()
            until(lambda: "LothiveDown" not in alerts(prometheus), "the service to be ready again")
