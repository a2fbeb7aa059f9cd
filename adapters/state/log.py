"""Writing to one partition of the state topic, as its only owner.

A replica that was frozen goes on writing after the group has given its partition away. So each owner first writes
a marker and loads what stands before it, and after each write reads the partition back. If no other marker
precedes the write, every later owner will load it, and it is safe to act on. If one does, the owner is fenced.
"""

import json
from collections.abc import Mapping
from uuid import uuid4

from adapters.events.record import Message
from adapters.kafka.ports import Bus
from adapters.state.checkpoint import FORMAT
from adapters.state.contents import Contents
from adapters.state.keys import Generation, Marker, Piece, Published, parse_key

PIECE_BYTES = 500_000


class Fenced(Exception):
    """Another replica has taken the partition."""


class StateLog:
    def __init__(self, bus: Bus, topic: str, partition: int) -> None:
        self._bus, self._topic, self._partition = bus, topic, partition
        self._marker = Marker(uuid4().hex)
        self._epoch = 0
        self._read_through = -1
        self._pieces: dict[str, list[Piece]] = {}
        self._numbers: dict[str, int] = {}

    async def claim(self) -> Contents:
        note = json.dumps({"partitions": self._bus.partitions(self._topic)}).encode()
        self._read_through = await self._write([Message(bytes(self._marker), note)])
        contents = await Contents.read(self._bus, self._topic, self._partition, until=self._read_through)
        self._epoch = contents.epoch
        self._pieces = {plant: list(contents.pieces(plant)) for plant in contents.plants}
        return contents

    def continue_from(self, plant: str, generation: Generation) -> None:
        self._numbers[plant] = generation.number

    async def store(self, checkpoints: Mapping[str, bytes]) -> None:
        """Return once these are safe. Only then are the older ones deleted, so compaction always leaves a whole one."""
        pieces = {plant: self._cut(plant, blob) for plant, blob in checkpoints.items()}
        messages = [Message(bytes(piece), blob) for cut in pieces.values() for piece, blob in cut.items()]
        last = await self._write(messages)
        async for record in self._bus.read(self._topic, self._partition, self._read_through + 1, last):
            if isinstance(key := parse_key(record.key), Marker) and key != self._marker:
                raise Fenced
        self._read_through = last
        await self._write([Message(bytes(older), None) for plant in pieces for older in self._pieces.get(plant, [])])
        self._pieces |= {plant: list(cut) for plant, cut in pieces.items()}

    async def note_published(self, plant: str, revision: int) -> None:
        await self._write([Message(bytes(Published(plant)), str(revision).encode())])

    def _cut(self, plant: str, blob: bytes) -> dict[Piece, bytes]:
        starts = range(0, len(blob), PIECE_BYTES)
        self._numbers[plant] = number = self._numbers.get(plant, 0) + 1
        generation = Generation(self._epoch, number, FORMAT, len(starts))
        return {Piece(plant, generation, part): blob[at : at + PIECE_BYTES] for part, at in enumerate(starts, 1)}

    async def _write(self, messages: list[Message]) -> int:
        return await self._bus.write(self._topic, self._partition, messages)
