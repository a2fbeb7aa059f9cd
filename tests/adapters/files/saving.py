"""A plant saved in the many ways that people and their programs save it. None of this uses the product's writers."""

import csv
import io
from dataclasses import dataclass, replace
from datetime import date

from openpyxl import Workbook

from adapters.schemas import dump_plant

DATES = ("start", "date", "valid_from", "valid_to")


@dataclass(frozen=True)
class Habits:
    encoding: str = "utf-8"
    delimiter: str = ","
    newline: str = "\r\n"
    name: object = str
    number: object = lambda value: value
    day: object = lambda value: value
    flags: tuple = (False, True)
    percent: bool = False
    title: bool = False
    gaps: bool = False
    pairs: bool = False


def continental(value):
    return grouped(value).translate(str.maketrans(",.", ".,"))


def grouped(value):
    """With no three digits after the last separator, which would be ambiguous."""
    text = f"{float(value):,}"
    return text + "0" if text[-4:-3] == "." else text


IN_ANY_FORM = {
    "clean": Habits(),
    "upper case with spaces": Habits(name=lambda name: name.replace("_", " ").upper()),
    "title case": Habits(name=lambda name: name.title().replace("_", "")),
    "a title above the header": Habits(title=True),
    "empty rows and columns": Habits(gaps=True, title=True),
    "settings as pairs": Habits(pairs=True),
    "pairs among gaps": Habits(pairs=True, gaps=True, title=True),
    "decimal commas": Habits(delimiter=";", number=continental),
    "thousands commas": Habits(number=grouped),
    "thousands spaces": Habits(delimiter="\t", number=lambda value: continental(value).replace(".", "\u202f")),
    "dotted dates": Habits(day=lambda day: f"{day:%d.%m.%Y}"),
    "day first": Habits(day=lambda day: f"{day:%d/%m/%Y}"),
    "month first": Habits(day=lambda day: f"{day.month}/{day.day}/{day:%y} 12:00:00 AM"),
    "month names": Habits(day=lambda day: f"{day:%d-%b-%y}"),
    "serial dates": Habits(day=lambda day: (day - date(1899, 12, 30)).days),
    "yes and no": Habits(flags=("no", "Yes")),
    "ones and zeros": Habits(flags=(0, 1)),
    "percent signs": Habits(percent=True),
}
IN_CSV = {
    **{encoding: Habits(encoding=encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "semicolons": Habits(delimiter=";"),
    "tabs": Habits(delimiter="\t", encoding="utf-16"),
    "old line ends": Habits(newline="\r"),
    "all at once": replace(IN_ANY_FORM["decimal commas"], encoding="cp1252", title=True, pairs=True, percent=True),
}


def grids(plant, habits):
    tables = dump_plant(plant)
    settings = {"plant": tables.pop("plant"), **tables["settings"], "parameters": None}
    tables["settings"] = [settings | {"workdays": ", ".join(day.title() for day in settings["workdays"])}]
    for table, rows in tables.items():
        columns = list(dict.fromkeys(column for row in rows for column in row))
        grid = [[habits.name(column) for column in columns]]
        grid += [[_cell(column, row.get(column), habits) for column in columns] for row in rows]
        if table == "settings" and habits.pairs:
            grid = [list(pair) for pair in zip(*grid, strict=True)]
        if habits.gaps:
            grid = [line for row in grid for line in ([], [None, row[0], None, *row[1:], None])] if rows else []
        if rows:
            yield habits.name(table), [[f"Export of {table}, Zürich; page 1"], []] * habits.title + grid


def _cell(column, value, habits):
    if value is None:
        return None
    if column in DATES:
        return habits.day(date.fromisoformat(value))
    if column == "scrap" and habits.percent:
        return f"{habits.number(round(value * 100, 9))} %"
    if isinstance(value, bool):
        return habits.flags[value]
    return value if isinstance(value, str) else habits.number(value)


def save_folder(plant, habits, folder):
    folder.mkdir()
    for name, grid in grids(plant, habits):
        text = io.StringIO()
        csv.writer(text, delimiter=habits.delimiter, lineterminator=habits.newline).writerows(grid)
        (folder / f"{name}.{habits.name('csv')}").write_bytes(text.getvalue().encode(habits.encoding))
    return folder


def save_workbook(sheets, path):
    book = Workbook()
    book.remove(book.active)
    for name, grid in dict(sheets).items():
        sheet = book.create_sheet(name)
        for row in grid:
            sheet.append(row)
    book.save(path)
    return path
