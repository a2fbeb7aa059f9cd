from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from adapters.files import read_plant
from adapters.files.notation import Notation
from domain.faults import BadInput


def read(folder, notation=None, **files):
    for name, text in ({"items": "id,holding_cost\nA,1\nB,1"} | files).items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return read_plant(folder, notation)


def demand(folder, *cells, notation=None):
    rows = "".join(f"\nA;{day};{quantity}" for day, quantity in cells)
    plant, _ = read(folder, notation, demand="item;date;quantity" + rows)
    return [(row.date, row.quantity) for row in plant.demand.values()]


@pytest.mark.parametrize(
    ("column", "notation", "first"),
    [
        (["1,250", "0,5"], None, 1.25),
        (["1,250", "2.5"], None, 1250),
        (["1.250", "1.000.000"], None, 1250),
        (["1.250", "2.5"], Notation(decimal="comma"), 1.25),
        (["1,250"], Notation(decimal="comma"), 1.25),
        (["1,250"], Notation(decimal="point"), 1250),
        (["1 250,500"], None, 1250.5),
        (["0,125"], None, 0.125),
        (["1'250.5"], None, 1250.5),
        (["1,25,000.5"], None, 125000.5),
        (["€ 1 250,50"], None, 1250.5),
        (["1,5E-05"], None, 1.5e-5),
    ],
)
def test_a_number_is_read_by_its_column_or_the_option(tmp_path, column, notation, first):
    assert demand(tmp_path, *[("2027-01-04", text) for text in column], notation=notation)[0][1] == first


@pytest.mark.parametrize(
    ("column", "notation", "first"),
    [
        (["03/04/2027", "13/04/2027"], None, date(2027, 4, 3)),
        (["03/04/2027", "04/13/2027"], None, date(2027, 3, 4)),
        (["03/04/2027"], Notation(date_order="mdy"), date(2027, 3, 4)),
        (["04/04/2027"], None, date(2027, 4, 4)),
        (["03.04.2027", "04/13/2027"], None, date(2027, 4, 3)),
        (["03.04.2027", "04.13.2027"], None, date(2027, 3, 4)),
        (["4 Sept 2027"], None, date(2027, 9, 4)),
        (["27-01-27", "27-02-27"], None, date(2027, 1, 27)),
        (["31/12/27", "31/12/28"], None, date(2027, 12, 31)),
        (["3.4.27"], None, date(2027, 4, 3)),
        (["2027/04/03 08:30"], None, date(2027, 4, 3)),
        (["20270403"], None, date(2027, 4, 3)),
        (["April 3rd, 2027"], None, date(2027, 4, 3)),
    ],
)
def test_a_date_is_read_by_its_column_or_the_option(tmp_path, column, notation, first):
    assert demand(tmp_path, *[(text, 1) for text in column], notation=notation)[0][0] == first


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ([("03/04/2027", 1)], r"column B \(date\): .*2027-04-03 \(--date-order dmy\) or 2027-03-04 \(--date-order mdy"),
        ([("03/04/2027", 1), ("13/04/2027", 1), ("04/13/2027", 1)], "column B .*ambiguous"),
        ([("27-01-04", 1), ("27-01-11", 1)], "column B .*year first or last"),
        ([("2027-01-04", "1,250")], r"column C \(quantity\): .*1250 \(--decimal point\) or 1.25 \(--decimal comma"),
        ([("2027-01-04", "1.250"), ("2027-01-04", 7)], "column C .*ambiguous"),
    ],
)
def test_what_is_ambiguous_is_never_guessed(tmp_path, cells, message):
    with pytest.raises(BadInput, match=rf"demand\.csv, row 2, {message}"):
        demand(tmp_path, *cells)


def test_an_id_with_a_point_does_not_decide_a_quantity(tmp_path):
    with pytest.raises(BadInput, match=r"'1\.250' is ambiguous"):
        read(tmp_path, items="id;holding_cost\n4711.01;1", stock="item;quantity\n4711.01;1.250")


@pytest.mark.parametrize(("written", "start"), [("03/04/2027", date(2027, 3, 4)), ("03.04.2027", date(2027, 4, 3))])
def test_the_start_follows_the_other_dates_unless_it_alone_is_dotted(tmp_path, written, start):
    plant, _ = read(tmp_path, settings=f"start,{written}", demand="item,date,quantity\nA,04/13/2027,1")
    assert plant.settings.start == start


def test_a_point_among_commas_that_separate_is_a_decimal_point(tmp_path):
    assert read(tmp_path, items="id,holding_cost\nA,2.125")[0].items["A",].holding_cost == 2.125


@pytest.mark.parametrize("written", ["-8", "8-", "(8)", "\u22128"])
def test_negative_stock_is_read_as_accountants_write_it(tmp_path, written):
    assert read(tmp_path, stock=f"item,quantity\nA,{written}")[0].stock["A", None].quantity == -8


@pytest.mark.parametrize(("heading", "cell"), [("scrap", "7%"), ("Scrap %", "7"), ("Scrap (%)", "7 %")])
def test_scrap_may_be_in_percent(tmp_path, heading, cell):
    (line,) = read(tmp_path, bom=f"parent,component,quantity,{heading}\nA,B,1,{cell}")[0].bom.values()
    assert line.scrap == 0.07


def test_demand_with_no_id_gets_ids_of_its_own(tmp_path):
    plant, _ = read(tmp_path, demand="item,date,quantity\nA,2027-01-04,5\nA,2027-01-04,5")
    assert list(plant.demand) == [("A@2027-01-04",), ("A@2027-01-04#2",)]


def test_demand_with_a_column_for_each_date_equals_a_row_for_each(tmp_path):
    wide = "Date:,today,Item:,all\nItem,Kind,04/01/2027,11/01/2027,18/01/2027\nA,forecast,5,7,\nB,,0,2,-\nTotal,,5,9,0"
    long = "item,kind,date,quantity\nA,forecast,2027-01-04,5\nA,forecast,2027-01-11,7\nB,,2027-01-11,2"
    plant, warnings = read(tmp_path, demand=wide)
    assert plant == read(tmp_path, demand=long)[0]
    assert [warning.partition(".csv, ")[2] for warning in warnings] == ["row 5: ignored this row of totals"]


@pytest.mark.parametrize(
    "written",
    [
        "periods,workdays\n8,mon-wed",
        "periods,8\nworkdays,mon,tue,wed",
        "sep=;\nSetting;Value;Note\nPeriods;8;two months\nWork days;Mon Tue Wed;",
        "value,name\n8,periods\nmon-wed,workdays",
        "Group,Values\nname,value\nperiods,8\nworkdays,mon-wed",
    ],
)
def test_settings_may_be_a_row_or_pairs(tmp_path, written):
    plant, warnings = read(tmp_path, settings=written)
    assert (plant.settings.periods, plant.settings.workdays, warnings) == (8, ("mon", "tue", "wed"), [])


@pytest.mark.parametrize("written", ["periods\n8", "periods,8"])
def test_a_single_setting_is_read_in_either_layout(tmp_path, written):
    assert read(tmp_path, settings=written)[0].settings.periods == 8


def test_parameters_are_read_from_one_cell(tmp_path):
    plant, _ = read(tmp_path, settings='parameters;"bees=5, share=0,5; greedy=true"')
    assert plant.settings.parameters == {"bees": 5, "share": 0.5, "greedy": True}


def test_a_reference_that_lost_its_zeros_finds_its_item_unless_two_fit(tmp_path):
    plant, warnings = read(tmp_path, items="id,holding_cost\n007,1", stock="item,quantity\n7,1")
    assert (list(plant.stock), warnings) == ([("007", None)], ["read ids that a spreadsheet made numbers: 7 as 007"])
    with pytest.raises(BadInput, match="unknown item '7'"):
        read(tmp_path, items="id,holding_cost\n007,1\n07,1")


@pytest.mark.parametrize(
    "written", ["item,quantity,\nA,1,counted twice", "item,quantity\nA,1,", ",item,quantity\n0,A,1"]
)
def test_notes_row_numbers_and_trailing_delimiters_do_no_harm(tmp_path, written):
    rows = read(tmp_path, stock=written)[0].stock.values()
    assert [(row.item, row.quantity) for row in rows] == [("A", 1)]


def test_a_misspelt_column_and_a_stranger_file_are_warned_of(tmp_path):
    _, warnings = read(tmp_path, items="id,holding_cost,Lead tiem\nA,1,5", customers="name\nx")
    assert "unknown file 'customers.csv'" in warnings[0]
    assert "unknown column 'Lead tiem' (nearest known: lead_time)" in warnings[1]


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"demnad": "item"}, r"unknown file 'demnad.csv' \(nearest known: demand\)"),
        ({"stock": "item,quantiy\nA,1"}, r"no column quantity; unknown: 'quantiy' \(nearest known: quantity\)"),
        ({"stock": "item,quantity\nA,1,250"}, "row 2: has more cells than the header"),
        ({"stock": "item,quantity,location\nA,1,\nB,1,250,"}, "row 3: has more cells than the header"),
        ({"demand": "item,date,quantity\nA,202704,1"}, "date: .*'202704'"),
        ({"demand": "item,date,quantity\nA,040127,1"}, "date: .*'040127'"),
        ({"stock": "item,quantity\nA,10²"}, "must be a number, not '10²'"),
        ({"stock": "item,quantity\nA,1€50"}, "must be a number, not '1€50'"),
        ({"settings": "periods,8\nstability,0,5"}, "row 2: has more cells than the header"),
        ({"settings": "periods,8\nperiods,9"}, "row 2: duplicate key"),
        ({"settings": "periods,bucket\n8,day\n9,day"}, "one row only"),
        ({"stock": "item,quantity,Quantity\nA,1,2"}, "columns B and C are both named quantity"),
        ({"stock": 'item,location,quantity\nA,"north,1\nB,south,2'}, "row 2: not CSV"),
        ({"stock": "A,1\nB,2"}, "no header row"),
        ({"stock": "Stock\n\nitem,quantity\nA,1\n\nB,lots"}, r"stock.csv, row 6 \(B\), quantity: must be a number"),
        ({"stock": "Stock\nitem,quantity\nC,1"}, r"stock.csv, row 3 \(C\), item: unknown item"),
        ({"items": "id,holding_cost\n1.23457E+11,1"}, "rounded this.*format the column as text"),
        ({"demand": "item,2027-02-28,2027-02-30\nA,1,2"}, "date: .*'2027-02-30'"),
    ],
)
def test_a_fault_names_the_file_and_the_row_in_it(tmp_path, files, message):
    with pytest.raises(BadInput, match=message):
        read(tmp_path, **files)


WORDS = ["item", "date", "quantity", "id", "periods", "value", "start", "A", "1", "1,250", "03/04/2027", "5%", "total"]


@settings(derandomize=True, deadline=None, max_examples=200)
@given(
    table=st.sampled_from(["demand", "settings", "stock"]),
    rows=st.lists(st.lists(st.sampled_from([*WORDS, "", '"']) | st.text(max_size=3), max_size=5), max_size=5),
)
def test_any_file_gives_a_plant_or_faults(tmp_path_factory, table, rows):
    try:
        outcome = read(tmp_path_factory.mktemp("any"), **{table: "\n".join(map(";".join, rows))})[0].items
    except BadInput as error:
        outcome = error.faults
    assert outcome
