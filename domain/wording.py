"""Figures and lists as messages give them."""

from collections.abc import Sequence

import numpy as np


def figure(value: float) -> str:
    """Two decimals at most, but three significant digits at least."""
    if abs(value) < 1:
        return np.format_float_positional(value, precision=3, fractional=False, trim="-")
    return f"{value:,.2f}".rstrip("0").rstrip(".")


def clean(value: float) -> float:
    """A single quantity, free of rounding noise."""
    return float(f"{value:.9g}")


def working_days(count: int) -> str:
    return f"{count} working day{'' if count == 1 else 's'}"


def some(names: Sequence[str], shown: int = 5) -> str:
    more = f" and {len(names) - shown} more" if len(names) > shown else ""
    return ", ".join(names[:shown]) + more
