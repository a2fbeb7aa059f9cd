"""The Faust app: one agent a topic, and one owner for each partition that the group gives this replica."""

import asyncio
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, cast

import faust
import mode
import structlog
from faust.types import TP, StreamT

from adapters.events.record import Record
from adapters.kafka.connection import Connection
from adapters.kafka.consumer import CarefulConsumer, DisklessApp
from adapters.kafka.ports import Lease, Owner

log = structlog.get_logger()


@dataclass
class GroupLease:
    app: "GroupApp"
    place: TP
    ended: bool = False

    @property
    def partition(self) -> int:
        return self.place.partition

    def held(self) -> bool:
        return not self.ended and not self.app.rebalancing

    async def commit(self, offset: int) -> bool:
        return self.held() and await cast(CarefulConsumer, self.app.consumer).commit_offset(self.place, offset)

    def give_up(self) -> None:
        if not self.ended:
            cast(CarefulConsumer, self.app.consumer).rejoin()


class GroupApp(DisklessApp):
    """`feeds` says, for each topic to read, how to make the owner of one of its partitions."""

    def __init__(
        self, connection: Connection, group: str, session_timeout: float, feeds: Mapping[str, Callable[[Lease], Owner]]
    ) -> None:
        super().__init__(
            group,
            broker=[f"kafka://{broker}" for broker in connection.brokers],
            broker_credentials=_credentials(connection),
            broker_client_id="lothive",
            broker_session_timeout=session_timeout,
            broker_heartbeat_interval=min(3.0, session_timeout / 4),
            broker_rebalance_timeout=1.5 * session_timeout,
            broker_request_timeout=2 * session_timeout + 15,
            broker_max_poll_records=500,
            stream_buffer_maxsize=512,
            stream_recovery_delay=0,
            stream_wait_empty=False,
            table_standby_replicas=0,
            topic_allow_declare=False,
            topic_disable_leader=True,
            web_enabled=False,
        )
        self.owners: dict[TP, Owner] = {}
        self._feeds = feeds
        self._leases: list[tuple[GroupLease, asyncio.Task[None]]] = []
        self._joined = False
        self._failure: BaseException | None = None
        for topic in feeds:
            raw = self.topic(topic, key_serializer="raw", value_serializer="raw", allow_empty=True, acks=False)
            self.agent(raw, name=topic, supervisor_strategy=mode.CrashingSupervisor)(self._hand_on)

    @property
    def ready(self) -> bool:
        return self._joined and not self.rebalancing and all(owner.ready for owner in self.owners.values())

    async def work(self) -> None:
        """Run until something fails, and raise that."""
        self._starting = asyncio.create_task(self.start())  # it lasts until the group is joined, which may be never
        self._starting.add_done_callback(self._note_failure)
        while not (failure := self._failure or self.crash_reason):
            await cast(CarefulConsumer, self.consumer).check()
            await asyncio.sleep(0.2)
        raise failure

    def share_out(self, partitions: set[TP]) -> None:
        for lease, task in self._leases:
            lease.ended = True
            task.cancel()
        self.owners, self._leases = {}, []
        for place in partitions:
            lease = GroupLease(self, place)
            self.owners[place] = owner = self._feeds[place.topic](lease)
            task = asyncio.create_task(owner.run())
            task.add_done_callback(self._note_failure)
            self._leases.append((lease, task))
        if partitions:
            log.info("took partitions", partitions=[f"{topic}:{number}" for topic, number in sorted(partitions)])

    def on_rebalance_end(self) -> None:
        super().on_rebalance_end()
        self._joined = True

    async def _hand_on(self, stream: StreamT[Any]) -> None:
        async for event in stream.events():
            got = event.message
            if owner := self.owners.get(got.tp):
                headers = cast(Any, got.headers) or ()
                record = Record(got.topic, got.partition, got.offset, got.timestamp or 0, got.key, got.value, headers)
                try:
                    await owner.take(record)
                except Exception as error:  # no later record may be taken, or its commit would pass this one
                    self._failure = error
                    await asyncio.Event().wait()

    def _note_failure(self, task: asyncio.Task[None]) -> None:
        if not task.cancelled():
            self._failure = self._failure or task.exception()


def _credentials(connection: Connection) -> Any:
    if connection.sasl_mechanism:
        return faust.SASLCredentials(
            username=connection.sasl_username,
            password=connection.sasl_password,
            ssl_context=connection.ssl_context,
            mechanism=connection.sasl_mechanism,
        )
    return connection.ssl_context and faust.SSLCredentials(connection.ssl_context)
