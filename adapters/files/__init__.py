"""Plants and plans as files: JSON, workbooks and folders of CSV files."""

from adapters.files.json_text import format_json, parse_json
from adapters.files.reading import example_plant, read_plan, read_plant

__all__ = ["example_plant", "format_json", "parse_json", "read_plan", "read_plant"]
