"""Reading a record twice changes nothing, and an older record never overwrites a newer one."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from adapters.mappings.origin import stamped
from adapters.mappings.translation import translate
from tests.adapters.mappings.records import NOW, change, demand_after, line, mapping, record, refusal

CHANGES = mapping(plant="site", where="state == `1`")
ROWS = mapping(format="json", where="state == `1`")
ORDERS = mapping(format="json", each="lines", group="number")
A = ("leeds", "a")


def ids(each):
    return [json.loads(message.value)["id"] for message in translate(CHANGES, each)]


def test_a_record_always_gives_the_same_ids_and_each_event_its_own():
    moved = record(change("u", line("a"), line("b")))
    assert ids(moved) == ids(moved)
    assert len({*ids(moved), *ids(moved._replace(offset=1)), *ids(moved._replace(partition=1))}) == 6


STATES = st.none() | st.fixed_dictionaries({"site": st.sampled_from(["leeds", "york"]), "state": st.integers(0, 1)})


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.lists(st.tuples(st.sampled_from("ab"), STATES, st.integers(0, 1)), max_size=10), st.randoms())
def test_changes_in_any_order_and_repeated_leave_the_tables_last_state(steps, random):
    table, records, ms = {}, [], NOW * 1000
    for offset, (name, state, pause) in enumerate(steps):
        before, after = table.pop(name, None), state and line(name, offset + 1, **state)
        ms += pause
        if before or after:
            op = "u" if before and after else "c" if after else "d"
            records.append(record(change(op, before, after, ms=ms), {"name": name}, offset))
        if after:
            table[name] = after
    records *= 2
    random.shuffle(records)
    expected = {(row["site"], name): row["qty"] for name, row in table.items() if row["state"]}
    assert demand_after([CHANGES], records, remember_ids=False) == expected


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.lists(st.sets(st.sampled_from("abc")), min_size=1, max_size=6), st.randoms())
def test_a_document_in_any_order_and_repeated_leaves_its_last_lines(versions, random):
    documents = [{"number": 1, "lines": [line(name, n) for name in sorted(names)]} for n, names in enumerate(versions)]
    records = [record(document, offset=offset) for offset, document in enumerate(documents)] * 2
    random.shuffle(records)
    expected = {("leeds", name): len(versions) - 1 for name in versions[-1]}
    assert demand_after([ORDERS], records, remember_ids=False) == expected


@pytest.mark.parametrize("place", [{"offset": 0}, {"offset": 900}, {"offset": 3, "partition": 1}])
def test_a_new_topic_or_another_partition_goes_on_from_the_old(place):
    old, new = record(line(qty=1), offset=900), record(line(qty=2), seconds=NOW + 1, **place)
    assert demand_after([ROWS], [old, new]) == demand_after([ROWS], [new, old]) == {A: 2}


def test_a_dead_letter_that_is_sent_again_keeps_its_age():
    old, new = record(line(qty=1)), record(line(qty=2), offset=1, seconds=NOW + 1)
    again = stamped(old)._replace(offset=2, timestamp=NOW + 60)
    assert demand_after([ROWS], [new, again]) == {A: 2}
    assert demand_after([ROWS], [again]) == {A: 1}


def test_a_row_made_again_survives_the_tombstone_of_its_delete():
    values = [change("d", line()), None, change("c", None, line(qty=2))]
    records = [record(value, {"name": "a"}, offset, seconds=NOW + 5) for offset, value in enumerate(values)]
    assert demand_after([mapping()], [*records, records[1]], remember_ids=False) == {A: 2}


@pytest.mark.parametrize(
    ("older", "newer"),
    [
        (9, 10),
        ("9", "10"),
        ("2027-01-05T10:00:00+02:00", "2027-01-05T09:00:00Z"),
        ("2027-01-05", "2027-01-05 00:00:01"),
    ],
)
def test_a_stated_version_beats_the_order_of_arrival(older, newer):
    records = [record(line(qty=2, v=newer)), record(line(qty=1, v=older), offset=1, seconds=NOW + 1)]
    assert demand_after([mapping(format="json", version="v")], records) == {A: 2}


def test_with_the_logs_position_a_connectors_replay_is_ignored():
    new, replayed = change("u", None, line(qty=2), lsn=20), change("c", None, line(qty=1), ms=NOW * 1000 + 9, lsn=10)
    assert demand_after([mapping(version="__source.lsn")], [record(new), record(replayed, offset=1)]) == {A: 2}


@pytest.mark.parametrize("version", [None, -1, 1.5, "soon", 10**24])
def test_a_bad_version_is_refused(version):
    assert refusal(mapping(format="json", version="v"), line(v=version)).field == "version"


def test_a_row_that_one_mapping_drops_and_another_takes_stays():
    both = [ROWS, mapping(format="json", where="state == `2`")]
    assert demand_after(both, [record(line(state=2))]) == demand_after(both, [record(line(state=1))]) == {A: 10}
