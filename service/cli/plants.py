"""The PLANT argument, shared by every command that takes one."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click

from service.cli.terminal import warn


def plant_argument(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add PLANT and the options that say how it is written. The command gets `plant`, read and checked."""

    @click.argument("plant", type=click.Path(path_type=Path))
    @wraps(command)
    def with_plant(*args: Any, plant: Path, **values: Any) -> Any:
        from adapters.files import read_plant

        loaded, warnings = read_plant(plant)
        warn(warnings)
        return command(*args, plant=loaded, **values)

    return with_plant
