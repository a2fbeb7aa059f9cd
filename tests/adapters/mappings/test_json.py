from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from domain.faults import BadInput
from tests.adapters.mappings.records import (
    FIELDS,
    change,
    demand_after,
    events,
    line,
    mapping,
    only_row,
    record,
    refusal,
)

ROWS = mapping(format="json", plant="site", where="state == `1`")
ORDERS = mapping(format="json", each="lines", group="number", plant="parent.site", where="parent.open")


def order(number, *lines, **fields):
    return {"number": number, "site": "leeds", "open": True, "lines": lines} | fields


def after(mapping, *values):
    return demand_after([mapping], [record(value, offset=offset) for offset, value in enumerate(values)])


def test_a_row_that_stops_matching_is_deleted():
    assert after(ROWS, line("a"), line("b"), {"name": "a", "site": "leeds"}) == {("leeds", "b"): 10}


def test_a_deletion_that_names_no_plant_is_refused_but_another_kind_of_record_is_passed_over():
    assert refusal(ROWS, {"name": "a", "state": 2}).field == "plant"
    assert events(ROWS, {"ping": True}) == []


@pytest.mark.parametrize(
    ("last", "left"),
    [(order(1, line("b", 5)), {("leeds", "b"): 5}), (order(1), {}), (order(1, line("a"), open=False), {})],
    ids=["one line gone", "all gone", "closed"],
)
def test_a_line_that_has_gone_from_its_document_is_deleted(last, left):
    assert after(ORDERS, order(1, line("a"), line("b")), order(2, line("c")), last) == left | {("leeds", "c"): 10}


def test_the_lines_of_one_document_go_to_their_own_plants():
    split = mapping(format="json", each="lines", group="number", plant="site", where="state == `1`")
    first = order(1, line("a"), line("b", site="york"))
    assert after(split, first) == {("leeds", "a"): 10, ("york", "b"): 10}
    assert after(split, first, order(1, line("a"), line("b", site="york", state=2))) == {("leeds", "a"): 10}


def test_without_a_group_lines_are_only_changed():
    batch = mapping(format="json", each="@")
    assert after(batch, [line("a")], [line("b")]) == {("leeds", "a"): 10, ("leeds", "b"): 10}


@pytest.mark.parametrize(
    ("value", "words"),
    [
        (order(1, lines=None), "each: 'lines' must give a list, not null"),
        (order(1, 7), "each: must give a list of objects"),
        (order(None, line()), "group: is required"),
        (order(1, line(), line("b", -1)), "row 2, quantity: must be 0 or more"),
        (order(1, line(), line()), "row 2, id: duplicate key"),
        (order(1, line(due=20836)), "row 1, date: must be a date"),
        (order(1, line(), site=" "), "row 1, plant: is required"),
        ([order(1)], "the record must be one object, not a list"),
        (b"{", "not JSON"),
        (None, "the record has no value"),
    ],
)
def test_a_fault_names_its_line_and_field(value, words):
    assert str(refusal(ORDERS, value)).startswith(words)


@pytest.mark.parametrize(
    ("field", "expression", "value"),
    [
        ("item", "lookup(state, {\"1\": 'valve'})", "valve"),
        ("item", 'lookup(site, `{"york": "valve", "*": "seal"}`)', "seal"),
        ("quantity", "multiply(`0.1`, '3')", 0.3),
        ("item", "lookup('LDS  ',\xa0{LDS: 'valve'})", "valve"),
        ("quantity", "divide(qty, `4`)", 2.5),
        ("shipped", "multiply(absent, `4`)", None),
        ("id", "join_keys('/', name, qty, `2.0`, '007')", "a/10/2/007"),
        ("date", "parse_date('18.01.27', '%d.%m.%y')", "2027-01-18"),
        ("date", "parse_date(`20270118`, '%Y%m%d')", "2027-01-18"),
        ("date", "utc('2027-01-18 23:30:00')", "2027-01-18T23:30:00+00:00"),
        ("date", "utc(`1800284400000`)", "2027-01-18T15:00:00+00:00"),
    ],
)
def test_functions(field, expression, value):
    assert only_row(mapping(FIELDS | {field: expression}, format="json"), line()).get(field) == value


@pytest.mark.parametrize(
    ("expression", "words"),
    [
        ("lookup(site, {york: `1`})", "no entry for 'leeds'"),
        ("divide(qty, `0`)", "by zero"),
        ("multiply(site, `2`)", "must be a number, not 'leeds'"),
        ("multiply(`1e308`, `10`)", "finite"),
        ("join_keys('/', name, absent)", "not null"),
        ("join_keys('/', name, `NaN`)", "not NaN"),
        ("parse_date(due, '%d.%m.%Y')", "not a date in the format"),
        ("abs(site)", "abs() takes number, not 'leeds'"),
        ("site > `1`", "compares text with a number"),
    ],
)
def test_a_function_that_cannot_take_its_value_names_the_field(expression, words):
    fault = refusal(mapping(FIELDS | {"shipped": expression}, format="json"), line())
    assert (fault.field, words in fault.cause) == ("shipped", True)


NAMES = st.sampled_from([*line(), "number", "lines", "open", "scale", "value", "op", "after", "payload"])
SCALARS = st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5)
VALUES = st.recursive(SCALARS, lambda inner: st.lists(inner) | st.dictionaries(NAMES, inner), max_leaves=6)
DAMAGED = st.dictionaries(NAMES, VALUES, max_size=3).map(lambda damage: line() | damage)
CHANGES = mapping(FIELDS | {"shipped": "divide(qty, state)", "date": "utc(due)"}, plant="site", where="qty > `0`")


@settings(derandomize=True, deadline=None, max_examples=200)
@given(DAMAGED, DAMAGED, st.sampled_from("crud"))
def test_any_record_gives_valid_input_or_a_fault(old, new, op):
    tries = [(ROWS, new), (ORDERS, order(1, new) | old), (CHANGES, change(op, old, new)), (CHANGES, new)]
    for each, value in tries:
        found = []
        with suppress(BadInput):
            found = events(each, value)
        if found:
            rows = sum(len(rows) for _, verb, rows in found if verb != "deleted")
            assert len(after(each, value)) == rows
