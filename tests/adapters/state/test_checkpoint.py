"""format-1.json holds real records of the state topic. Never rewrite it: a new format gets a sample of its own."""

import json
from base64 import b64decode
from datetime import date
from pathlib import Path

from adapters.events.inputs import decode
from adapters.events.record import Message, Record
from adapters.state.checkpoint import FORMAT
from adapters.state.contents import Contents
from tests.live.client import cloud_event
from tests.live.plants import order, small_plant

HERE = Path(__file__).parent


def test_the_current_format_has_a_sample():
    assert (HERE / f"format-{FORMAT}.json").exists()


def test_format_1_opens_with_all_that_it_remembers():
    contents = Contents()
    for offset, (key, value) in enumerate(json.loads((HERE / "format-1.json").read_text())):
        contents.add(Record("state", 0, offset, 0, key.encode(), value and b64decode(value)))
    _, state = contents.latest("leeds")
    live = state.live

    def applied(type, data, id=None):
        return live.apply(*decode("leeds", Message(b"leeds", cloud_event(type, data, id)))[:2]).applied

    assert (state.offset, state.plan.revision, contents.published, state.time_limit) == (5, 1, {"leeds": 1}, 60)
    assert [(lot.id, lot.due) for lot in state.plan.lots if lot.item == "pump"] == [("L2", date(2027, 1, 4))]
    assert not applied("demand.changed", {"rows": []}, id="a-plant")
    assert not applied("demand.changed", {"rows": [order("gone", 1, version=9)]})
    assert not applied("calendar.changed", {"rows": [{"date": "2027-01-06", "hours": 1, "version": 3}]})
    assert not applied("demand.replaced", {"group": "SO-1", "version": 4, "rows": []})
    assert list(live.plant.demand) == [("first",), ("SO-1/1",)]
    assert applied("demand.replaced", {"group": "SO-1", "version": 5, "rows": []})
    assert list(live.plant.demand) == [("first",)]
    assert applied("plant.replaced", small_plant() | {"batch": "b", "part": 2, "parts": 2})
    assert list(live.plant.items) == [("early",), ("pump",), ("motor",)]
