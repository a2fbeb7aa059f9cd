"""What a source record says, whatever its format."""

from typing import Any, NamedTuple


class SourceRow(dict[str, Any]):
    """A value that can't be had is kept as its exception, and fails only the expressions that read it."""

    def __init__(self, values: dict[str, Any], lacking: ValueError | None = None) -> None:
        super().__init__(values)
        self.lacking = lacking  # stands for each column that is not here

    def get(self, name: str, default: Any = None) -> Any:
        value = super().get(name, self.lacking or default)
        if isinstance(value, ValueError):
            raise value.with_traceback(None)
        return value


class Change(NamedTuple):
    after: Any  # None for a delete
    before: SourceRow | None = None
    created: bool = False
    microseconds: int | None = None  # since 1970, if the value itself says when it was made
