import json
import re
from pathlib import Path

from adapters.files.sheets.contents import about
from adapters.schemas import load_plant

PAGE = (Path(__file__).parents[3] / "docs/plant-format.md").read_text(encoding="utf-8")


def test_the_format_page_explains_each_column_as_the_schemas_do():
    sections = {text.split()[0]: text.replace("**", "") for text in PAGE.split("### ")}
    rows = [row for row in about() if row["column"] != "plant"]
    assert [row for row in rows if f"| `{row['column']}` | {row['meaning']} |" not in sections[row["table"]]] == []


def test_the_format_pages_example_loads():
    plant, warnings = load_plant(json.loads(re.search("```json(.*?)```", PAGE, re.DOTALL)[1]))
    assert (len(plant.items), warnings) == (2, [])
