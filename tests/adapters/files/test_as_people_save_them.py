from dataclasses import replace

import pytest

from adapters.files import example_plant, read_plant
from adapters.schemas import dump_plant, load_plant
from tests.adapters.files.saving import IN_ANY_FORM, IN_CSV, grids, save_folder, save_workbook


@pytest.fixture(scope="module")
def plant():
    """The example with a shorter forecast, and with ids that are easy to spoil."""
    written = dump_plant(example_plant())
    written["demand"] = written["demand"][:60]
    written["items"] += [{"id": name, "holding_cost": 1250.125} for name in ("007", 'Rohr 1", grün; kurz', "NA")]
    return replace(load_plant(written)[0], id="Zürich")


@pytest.mark.parametrize("habits", (IN_ANY_FORM | IN_CSV).values(), ids=IN_ANY_FORM | IN_CSV)
def test_a_folder_gives_the_same_plant(plant, habits, tmp_path):
    read, warnings = read_plant(save_folder(plant, habits, tmp_path / "export"))
    assert read == plant
    assert len(warnings) == (habits.encoding == "cp1252")


@pytest.mark.parametrize("habits", IN_ANY_FORM.values(), ids=IN_ANY_FORM)
def test_a_workbook_gives_the_same_plant(plant, habits, tmp_path):
    assert read_plant(save_workbook(grids(plant, habits), tmp_path / "export.xlsx")) == (plant, [])
