"""A Kafka record, as read and as written."""

from collections.abc import Sequence
from typing import NamedTuple

Headers = Sequence[tuple[str, bytes | None]]

ORIGIN_HEADER = "lothive-origin"  # on a mapped record that is sent again: where and when it was first written


class Message(NamedTuple):
    """A record yet to be written. A value of None deletes its key from a compacted topic."""

    key: bytes | None
    value: bytes | None
    headers: Headers = ()


class Record(NamedTuple):
    topic: str
    partition: int
    offset: int
    timestamp: float  # seconds, by the sender's or the broker's clock
    key: bytes | None
    value: bytes | None
    headers: Headers = ()

    @property
    def message(self) -> Message:
        return Message(self.key, self.value, self.headers)
