"""Faust's consumer, changed where it could lose a record. Every use of its private parts is in this file."""

import asyncio
from collections.abc import Coroutine, Mapping
from typing import Any, TypeVar

import faust
import structlog
from aiokafka import AIOKafkaConsumer, TopicPartition
from aiokafka.errors import InvalidSessionTimeoutError, KafkaError
from faust.transport.drivers import aiokafka as driver
from faust.types import TP

from adapters.kafka.ports import KafkaProblem

T = TypeVar("T")
log = structlog.get_logger()


class DisklessApp(faust.App):
    def _create_directories(self) -> None:
        """There are no tables, and the root may be read-only."""

    def _new_transport(self) -> Any:
        transport: Any = super()._new_transport()
        transport.Consumer = CarefulConsumer
        return transport

    def share_out(self, partitions: set[TP]) -> None:
        """Hear what this replica holds from now on, before any record of it arrives."""
        raise NotImplementedError


class CommittedReader(driver.AIOKafkaConsumerThread):
    def _create_worker_consumer(self, transport: Any) -> AIOKafkaConsumer:
        """Faust reads a sender's aborted transactions too, unless it runs transactions itself."""
        consumer = super()._create_worker_consumer(transport)
        consumer._isolation_level = "read_committed"
        consumer._fetch_max_wait_ms = 500  # Kafka's default. The local broker sits out half of Faust's 1,500.
        return consumer


class CarefulConsumer(driver.Consumer):
    """Commits only what it is told to.

    Faust acknowledges the records that it skips in a rebalance, and may then commit past earlier ones that are
    not yet acknowledged. So our topics have acknowledgements turned off, and each partition's owner commits.
    """

    app: DisklessApp

    def _new_consumer_thread(self) -> driver.AIOKafkaConsumerThread:
        return CommittedReader(self, loop=self.loop, beacon=self.beacon)

    async def on_partitions_revoked(self, revoked: set[TP]) -> None:
        self.app.share_out(set())
        await super().on_partitions_revoked(revoked)

    async def on_partitions_assigned(self, assigned: set[TP], generation_id: int = 0) -> None:
        self.app.share_out(assigned)
        # Faust drops records of an earlier generation, but a member can rejoin within one. So count our own.
        self.app.consumer_generation_id = turn = -self.app.rebalancing_count
        await super().on_partitions_assigned(assigned, turn)

    async def seek_to_committed(self) -> Mapping[TP, int]:
        """Faust comes here after it has dropped records, but leaves a partition with no commit where it stands."""
        return await self._in_thread(self._rewind(self._thread._ensure_consumer()))

    def verify_event_path(self, now: float, tp: TP) -> None:
        """Faust would take a quiet topic for a stuck one, and log errors."""

    async def commit_offset(self, tp: TP, offset: int) -> bool:
        try:
            await self._in_thread(self._thread._ensure_consumer().commit({TopicPartition(*tp): offset}))
        except KafkaError as error:
            log.warning("the commit failed, and will be tried again", partition=tp.partition, error=str(error))
            return False
        return True

    async def check(self) -> None:
        """Raise what has stopped the group's coordination. Faust never asks, and would idle for ever."""

        async def errors() -> None:
            self._thread._ensure_consumer()._coordinator.check_errors()

        if not self._thread._consumer or not self._thread._consumer._coordinator:  # still connecting
            return
        if not self._thread.thread_loop.is_running():
            raise KafkaProblem("the consumer's thread has ended")
        try:
            await self._in_thread(errors())
        except KafkaError as error:
            if not error.retriable:
                hint = "; change --session-timeout" if isinstance(error, InvalidSessionTimeoutError) else ""
                raise KafkaProblem(f"the consumer group {self.app.conf.id} can't go on: {error}{hint}") from error

    def rejoin(self) -> None:
        self._thread.thread_loop.call_soon_threadsafe(self._thread._ensure_consumer()._coordinator.request_rejoin)

    async def _in_thread(self, work: Coroutine[Any, Any, T]) -> T:
        return await asyncio.wrap_future(asyncio.run_coroutine_threadsafe(work, self._thread.thread_loop))

    @staticmethod
    async def _rewind(consumer: AIOKafkaConsumer) -> Mapping[TP, int]:
        places = list(consumer.assignment())
        offsets = await asyncio.gather(*(consumer.committed(place) for place in places))
        for place, offset in zip(places, offsets, strict=True):
            if place in consumer.assignment():
                consumer.seek(place, offset or 0)  # one that retention has passed resets to the earliest
        return dict(zip(places, offsets, strict=True))
