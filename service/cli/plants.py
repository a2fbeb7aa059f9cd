"""The PLANT argument, shared by every command that takes one."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click

from adapters.files import read_plant
from adapters.files.notation import DATE_ORDERS, DECIMAL_MARKS, Notation
from service.cli.terminal import warn


def _encoding(ctx: click.Context, param: click.Parameter, name: str | None) -> str | None:
    try:
        b"a".decode(name or "utf-8", errors="ignore")
    except (LookupError, ValueError):
        raise click.BadParameter(f"unknown encoding {name!r}; try cp1252, cp1250 or cp932") from None
    return name


def notation_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the options that settle what a file leaves ambiguous. The command gets them as one argument, `notation`."""

    @click.option("--encoding", metavar="NAME", callback=_encoding, help="Code page of files that aren't Unicode.")
    @click.option("--decimal", type=click.Choice(DECIMAL_MARKS), help="The decimal mark, where 1,250 is ambiguous.")
    @click.option("--date-order", type=click.Choice(DATE_ORDERS), help="Day or month first, for such as 03/04/2027.")
    @wraps(command)
    def with_notation(*args: Any, encoding: str, decimal: str, date_order: str, **values: Any) -> Any:
        return command(*args, notation=Notation(encoding, decimal, date_order), **values)

    return with_notation


def plant_argument(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add PLANT and the options that say how it is written. The command gets `plant`, read and checked."""

    @click.argument("plant", type=click.Path(path_type=Path))
    @notation_options
    @wraps(command)
    def with_plant(*args: Any, plant: Path, notation: Notation, **values: Any) -> Any:
        loaded, warnings = read_plant(plant, notation)
        warn(warnings)
        return command(*args, plant=loaded, **values)

    return with_plant
