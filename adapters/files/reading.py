"""Plants and plans from files."""

from importlib.resources import files
from pathlib import Path

from adapters.files.json_text import parse_json
from adapters.schemas import load_plan, load_plant
from domain.plan import Plan
from domain.plant import Plant


def read_plant(path: Path | str) -> tuple[Plant, list[str]]:
    return load_plant(parse_json(Path(path).read_bytes()))


def read_plan(path: Path | str) -> Plan:
    return load_plan(parse_json(Path(path).read_bytes()))


def example_plant() -> Plant:
    return load_plant(parse_json(files("adapters.files").joinpath("example.json").read_bytes()))[0]
