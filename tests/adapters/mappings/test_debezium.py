import json

import pytest

from tests.adapters.mappings.records import (
    FIELDS,
    change,
    decimal,
    events,
    line,
    mapping,
    only_row,
    refusal,
    time,
    unscaled,
)

LEEDS, BY_SITE = mapping(where="state == `1`"), mapping(where="state == `1`", plant="site")
STOCK = mapping({"item": "item_code", "location": "bin", "quantity": "qty"}, table="stock", where="state == `1`")
ROW, KEY = {"id": "a", "item": "pump", "date": "2027-01-18", "quantity": 10}, {"id": "a"}
DAYS, SECONDS = 20_836, 1_800_284_400  # 2027-01-18, and 15:00 on it
either_envelope = pytest.mark.parametrize("columns", [None, {}], ids=["bare", "with schema"])


@either_envelope
@pytest.mark.parametrize(("op", "before"), [("c", None), ("r", None), ("u", None), ("u", line(qty=3))])
def test_a_create_snapshot_or_update_changes_the_row(op, before, columns):
    assert events(LEEDS, change(op, before, line(), columns)) == [("leeds", "changed", [ROW])]


@either_envelope
@pytest.mark.parametrize(
    "before",
    [line(), line(state=2), {"name": "a"}, {"name": "a", "item_code": "", "due": 0, "qty": None, "state": 0}],
    ids=["whole", "cancelled", "key alone", "with fillers"],
)
def test_a_delete_deletes_the_row(before, columns):
    assert events(LEEDS, change("d", before, None, columns)) == [("leeds", "deleted", [KEY])]


@pytest.mark.parametrize("key", [{"name": "a"}, {"schema": {"type": "struct"}, "payload": {"name": "a"}}])
def test_a_delete_with_no_old_row_goes_by_the_records_key(key):
    assert events(LEEDS, change("d"), key) == [("leeds", "deleted", [KEY])]


def test_a_plant_in_the_primary_key_or_the_source_needs_no_old_row():
    key = {"name": "a", "site": "york"}
    assert events(BY_SITE, change("d", key | {"qty": None}), key) == [("york", "deleted", [KEY])]
    assert events(mapping(plant="__source.db"), change("d", {"name": "a"})) == [("erp", "deleted", [KEY])]


@pytest.mark.parametrize("filler", [{}, {"site": None}, {"site": ""}, {"site": 0}, {"site": None, "state": 7}])
def test_a_delete_whose_plant_is_not_told_names_the_setting(filler):
    fault = refusal(BY_SITE, change("d", {"name": "a"} | filler), {"name": "a"})
    assert fault.field == "plant"
    assert "REPLICA IDENTITY FULL" in fault.cause


def test_a_columns_default_does_not_pass_for_the_old_plant():
    value = change("d", {"name": "a", "site": "leeds"}, columns={"site": {"default": "leeds"}})
    assert "REPLICA IDENTITY FULL" in refusal(BY_SITE, value, {"name": "a"}).cause


def test_a_delete_never_guesses_an_optional_part_of_the_key():
    fault = refusal(STOCK, change("d", {"item_code": "pump", "bin": None}), {"item_code": "pump"})
    assert fault.field == "location"


@pytest.mark.parametrize("value", [None, b"null", {"schema": None, "payload": None}, change("m")])
def test_a_tombstone_or_message_changes_nothing(value):
    assert events(BY_SITE, value, {"name": "a"}) == []


def test_an_update_of_the_key_deletes_the_old_row():
    assert events(LEEDS, change("u", line("b"), line())) == [
        ("leeds", "deleted", [{"id": "b"}]),
        ("leeds", "changed", [ROW]),
    ]


def test_an_update_of_the_plant_moves_the_row():
    moved = change("u", line(), line(site="york"))
    assert events(BY_SITE, moved) == [("leeds", "deleted", [KEY]), ("york", "changed", [ROW])]


def test_a_row_that_moves_to_a_plant_outside_the_mapping_leaves_its_old_one():
    ours = mapping(where="site == 'leeds'", plant="lookup(site, {leeds: 'leeds'})")
    assert events(ours, change("u", line(), line(site="hull"))) == [("leeds", "deleted", [KEY])]
    assert events(ours, change("r", None, line(site="hull"))) == []


@pytest.mark.parametrize(("op", "before"), [("u", line()), ("u", None), ("u", {"name": "a"}), ("r", None)])
def test_a_row_that_stops_matching_is_deleted_whatever_its_other_fields(op, before):
    assert events(LEEDS, change(op, before, line(state=2, due=None))) == [("leeds", "deleted", [KEY])]


def test_a_draft_does_not_delete_the_live_row_that_has_its_key():
    draft = line(state=0, bin="A")
    for value in (change("c", None, draft), change("u", draft, draft), change("d", draft)):
        assert events(STOCK, value) == []


def test_an_update_mends_a_row_whose_old_state_could_not_be_mapped():
    assert events(BY_SITE, change("u", line(site=None), line())) == [("leeds", "changed", [ROW])]


@pytest.mark.parametrize("with_schema", [True, False])
@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("io.debezium.time.Date", DAYS),
        ("org.apache.kafka.connect.data.Date", DAYS),
        ("io.debezium.time.Timestamp", SECONDS * 10**3),
        ("org.apache.kafka.connect.data.Timestamp", SECONDS * 10**3),
        ("io.debezium.time.MicroTimestamp", SECONDS * 10**6),
        ("io.debezium.time.NanoTimestamp", SECONDS * 10**9),
        ("io.debezium.time.IsoDate", "2027-01-18Z"),
    ],
)
def test_each_encoding_of_a_date(name, value, with_schema):
    columns = {"due": {"name": name}} if with_schema else None
    assert only_row(LEEDS, change("c", None, line(due=value), columns)) == ROW


@pytest.mark.parametrize(
    ("name", "value", "date"),
    [
        ("ZonedTimestamp", "2027-01-18T23:30:00.000000Z", "2027-01-18T23:30:00+00:00"),
        ("IsoTimestamp", "2027-01-18T23:30:00.123456789Z", "2027-01-18"),
        ("MicroTimestamp", 9223372036825200000, "9999-12-31"),
        ("MicroTimestamp", -9223372036832400000, "0001-01-01"),
        ("Timestamp", DAYS, "1970-01-01"),
    ],
)
def test_the_schema_says_which_timestamps_have_a_zone_and_in_which_unit(name, value, date):
    assert only_row(LEEDS, change("c", None, line(due=value), {"due": time(name)}))["date"] == date


@pytest.mark.parametrize("count", [20270118, SECONDS, 253402214400000])
def test_a_count_in_an_unknown_unit_names_the_setting(count):
    fault = refusal(LEEDS, change("c", None, line(due=count)))
    assert fault.field == "date"
    assert "value.converter.schemas.enable=true" in fault.cause


@pytest.mark.parametrize(
    ("value", "schema", "quantity"),
    [
        ("BOI=", decimal(2), 12.5),
        ("+x4=", decimal(2), -12.5),
        ("AIA=", decimal(0), 128),
        ("DA==", decimal(-2), 1200),
        (12.5, decimal(2), 12.5),  # the converter's decimal.format=NUMERIC
        ({"scale": 3, "value": "MNQ="}, {"name": "io.debezium.data.VariableScaleDecimal"}, 12.5),
        ({"scale": 3, "value": "MNQ="}, None, 12.5),
        (12.5, None, 12.5),
        ("12.500", None, 12.5),
    ],
)
def test_each_encoding_of_a_decimal(value, schema, quantity):
    assert only_row(STOCK, change("c", None, line(qty=value), schema and {"qty": schema}))["quantity"] == quantity


def test_a_decimal_id_stays_exact():
    value = change("c", None, line(unscaled(2**70 + 1)), {"name": decimal(0)})
    assert only_row(LEEDS, value)["id"] == str(2**70 + 1)


@pytest.mark.parametrize("expression", ["qty", "multiply(qty, `2`)"])
def test_a_decimal_with_no_scale_names_the_setting(expression):
    fault = refusal(mapping(FIELDS | {"quantity": expression}), change("c", None, line(qty="BOI=")))
    assert fault.field == "quantity"
    assert "decimal.handling.mode=double" in fault.cause


def test_a_value_that_cannot_be_had_fails_only_where_it_is_read():
    columns = {"price": decimal(2)}
    assert only_row(LEEDS, change("u", None, line(note="__debezium_unavailable_value", price="?"), columns)) == ROW
    fault = refusal(LEEDS, change("u", None, line(item_code="__debezium_unavailable_value")))
    assert (fault.field, "REPLICA IDENTITY FULL" in fault.cause) == ("item", True)


def test_a_json_column_holds_a_groups_lines():
    grouped = mapping(each="lines", group="number")
    columns = {"lines": {"name": "io.debezium.data.Json"}}
    order = {"number": 17, "lines": json.dumps([line()])}
    assert events(grouped, change("c", None, order, columns)) == [("leeds", "replaced", [ROW])]
    assert events(grouped, change("d", {"number": 17})) == [("leeds", "replaced", [])]
    assert [rows for *_, rows in events(grouped, change("u", order, order | {"number": 18}, columns))] == [[], [ROW]]


@pytest.mark.parametrize(
    ("value", "words"),
    [
        (change("t"), "truncated"),
        (change("x"), "must be c, r, u or d"),
        (change("c"), "after: must be the new row"),
        (change("u", "a", line()), "before: must be the old row"),
        (line(), 'format = "json"'),
        (b"\0\0\0\0\1\2a", "JsonConverter"),
        ({"schema": 3, "payload": change("c", None, line())}, "not a Kafka Connect schema"),
    ],
)
def test_what_is_no_change_of_a_row_is_refused(value, words):
    assert words in str(refusal(LEEDS, value))
