import json

import pytest

from tests.plants import document, due, item
from tests.service.cli.commands import lothive, save


@pytest.fixture
def plant(tmp_path):
    return save(document(items=[item("A", order_cost=30, min_lot=10)], demand=[due("A", 21, 10)]), tmp_path / "p.json")


@pytest.fixture
def plan(plant):
    return json.loads(lothive("solve", plant, "--method", "lot-for-lot", "--output", "-").stdout)


@pytest.mark.parametrize("wrap", [lambda plan: plan, lambda plan: {"specversion": "1.0", "data": plan}])
def test_a_plan_passes_as_written_and_as_published(plant, plan, wrap, tmp_path):
    run = lothive("check", plant, save(wrap(plan), tmp_path / "plan.json"))
    assert (run.exit_code, run.stdout) == (0, "The plan is valid, and costs 30.00.\n")


def test_a_plan_that_breaks_a_rule_fails_with_the_rule(plant, plan, tmp_path):
    plan["lots"][0]["quantity"] = 4
    run = lothive("check", plant, save(plan, tmp_path / "plan.json"))
    assert run.exit_code == 1
    assert "below the smallest lot" in run.stdout


def test_a_plant_can_be_checked_alone(plant):
    run = lothive("check", plant)
    assert (run.exit_code, "items 1, bom 0" in run.stdout) == (0, True)


def test_a_plant_in_place_of_the_plan_is_bad_input(plant):
    run = lothive("check", plant, plant)
    assert (run.exit_code, "a plan must be" in run.stderr) == (2, True)


def test_the_option_that_a_message_names_settles_it(tmp_path):
    (tmp_path / "items.csv").write_text("id;holding_cost\nA;1,250")
    run = lothive("check", tmp_path)
    assert (run.exit_code, "--decimal comma" in run.stderr) == (2, True)
    assert lothive("check", tmp_path, "--decimal", "comma").exit_code == 0
