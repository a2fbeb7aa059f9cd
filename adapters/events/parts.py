"""A plant or plan too large for one record travels in parts: each has a share of each list, and all the rest."""

import json
from typing import Any

from adapters.events.envelope import Event, write_event
from adapters.events.record import Message

PART_BYTES = 500_000  # half of a broker's usual limit, so that a part also fits in a dead letter
NUMBERING = ("batch", "part", "parts")

Document = dict[str, Any]


def write_in_parts(plant: str, event: Event) -> list[Message]:
    """The same event always gives the same parts with the same ids, so a repeat can be told by them."""
    whole = write_event(plant, event)
    if len(whole.value or b"") <= PART_BYTES:
        return [whole]
    shares = _shares(event.data)
    numbered = [share | {"batch": event.id, "part": n, "parts": len(shares)} for n, share in enumerate(shares, 1)]
    return [write_event(plant, event._replace(id=f"{event.id}/{data['part']}", data=data)) for data in numbered]


def _shares(data: Document) -> list[Document]:
    lists = [name for name, value in data.items() if isinstance(value, list)]
    shares: list[Document] = []
    room = 0
    for name in lists:
        for row in data[name]:
            size = len(json.dumps(row)) + 2
            if size > room:
                shares.append(data | {name: [] for name in lists})
                room = PART_BYTES
            shares[-1][name].append(row)
            room -= size
    return shares or [data]


class Joiner:
    """Puts plans together again. It keeps one unfinished plan a plant, as a later one follows it whole."""

    def __init__(self) -> None:
        self._waiting: dict[str, tuple[str, dict[int, Document]]] = {}

    def add(self, data: Document) -> Document | None:
        if "batch" not in data:
            return data
        batch, parts = self._waiting.get(data["plant"], (None, {}))
        parts = (parts if batch == data["batch"] else {}) | {data["part"]: data}
        self._waiting[data["plant"]] = data["batch"], parts
        if len(parts) < data["parts"]:
            return None
        del self._waiting[data["plant"]]
        return {
            name: [row for part in sorted(parts) for row in parts[part][name]] if isinstance(value, list) else value
            for name, value in data.items()
            if name not in NUMBERING
        }
