"""Quantities in another unit than their item's."""

import re
from functools import cache, lru_cache
from typing import Any

NAME = re.compile(r"(?P<name>[^\W\d²³]+(?: [^\W\d²³]+)?) ?(?:\*\*|\^)? ?(?P<power>[23²³])?")
MEASURES = ({"[mass]": 1}, {"[length]": 1}, {"[length]": 2}, {"[length]": 3})
PIECES = {"pc", "pcs"}  # to pint, parsecs


@lru_cache(maxsize=1024)
def factor(unit: str | None, item_unit: str | None) -> float | None:
    """How many of the item's unit one `unit` is; None where they don't convert."""
    if not unit or not item_unit or unit == item_unit:
        return 1.0
    source, target = _measure(unit), _measure(item_unit)
    if source is None or target is None:
        return 1.0 if unit.casefold() == item_unit.casefold() else None
    if source.dimensionality != target.dimensionality:
        return None
    return float(f"{_registry().convert(1.0, source, target):.14g}")


def _measure(unit: str) -> Any:
    """A mass, length, area or volume. Only a name and a power reach pint, which would work out any formula."""
    match = NAME.fullmatch(unit)
    if not match or unit in PIECES:
        return None
    from pint import PintError

    power = {"²": "2", "³": "3"}.get(match["power"], match["power"] or "1")
    for name in (match["name"].replace(" ", "_"), match["name"]):
        try:
            parsed = _registry().parse_units(name) ** int(power)
        except (PintError, ValueError, TypeError, AssertionError):
            continue
        if dict(parsed.dimensionality) in MEASURES:
            return parsed
    return None


@cache
def _registry() -> Any:
    from pint import UnitRegistry

    return UnitRegistry()
