"""The keys of the state topic. They are plain text, and end with the plant's id, which may hold anything."""

import re
from typing import NamedTuple


class Marker(NamedTuple):
    """A replica has taken the partition. From here on, nothing that an earlier owner writes is acted on."""

    owner: str

    def __bytes__(self) -> bytes:
        return f"marker/{self.owner}".encode()


class Generation(NamedTuple):
    """One checkpoint of a plant. The greater one wins, wherever it stands in the partition."""

    epoch: int  # of the owner that wrote it
    number: int  # one more than that of the checkpoint it grew from
    format: int
    parts: int


class Piece(NamedTuple):
    plant: str
    generation: Generation
    part: int

    def __bytes__(self) -> bytes:
        epoch, number, format, parts = self.generation
        return f"checkpoint/{format}/{epoch}/{number}/{self.part}/{parts}/{self.plant}".encode()


class Published(NamedTuple):
    """Its value is the plant's last revision to reach the plans topic."""

    plant: str

    def __bytes__(self) -> bytes:
        return f"published/{self.plant}".encode()


def parse_key(key: bytes | None) -> Marker | Piece | Published | None:
    kind, _, rest = (key or b"").decode(errors="replace").partition("/")
    if kind == "marker":
        return Marker(rest)
    if kind == "published":
        return Published(rest)
    if kind == "checkpoint" and (match := re.fullmatch(r"(\d{1,18})/" * 5 + "(.+)", rest, re.DOTALL)):
        format, epoch, number, part, parts = map(int, match.groups()[:5])
        return Piece(match[6], Generation(epoch, number, format, parts), part)
    return None
