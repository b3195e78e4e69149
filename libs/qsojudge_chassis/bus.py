"""NATS JetStream: one stream of events, and an object store for the tables that they refer to."""

import asyncio
import io
import logging
import uuid
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import suppress
from typing import Any

import nats.errors
from nats.aio.client import Client
from nats.aio.msg import Msg
from nats.js import api
from nats.js.errors import APIError, NotFoundError
from nats.js.object_store import ObjectStore

from qsojudge_api.operations import FaultKind
from qsojudge_chassis.faults import Faults
from qsojudge_chassis.settings import Settings
from qsojudge_domain.erasure import PROSE_KEYS, Erasure
from qsojudge_domain.events import Event, is_work

log = logging.getLogger(__name__)

BrokerError = (nats.errors.Error, ConnectionError, TimeoutError)
"""The broker is away. Waiting is the cure, so this never counts against an event."""
ACK_WAIT_SECONDS = 8
_STREAMS = {"events": api.RetentionPolicy.LIMITS, "work.": api.RetentionPolicy.WORK_QUEUE}
_KEPT_SECONDS = 30 * 24 * 3600
_NOT_FOR_THIS_ACCOUNT = 10039


class ParcelLost(Exception):
    pass


def fault_of(error: Exception) -> FaultKind:
    """Of an error in connecting."""
    return "broker_token" if "authorization" in str(error).lower() else "broker_away"


class Bus:
    def __init__(self, settings: Settings, service: str) -> None:
        self._settings, self._service = settings, service
        self.namespace = settings.namespace
        self.faults = Faults()
        self._client = Client()
        self.jetstream = self._client.jetstream(timeout=5)
        self._parcels: asyncio.Future[ObjectStore] = asyncio.get_running_loop().create_future()

    @property
    def connected(self) -> bool:
        return self._parcels.done() and self._client.is_connected

    def note_failure(self, error: Exception) -> None:
        """Of a request. With no connection, the attempts to make one tell more."""
        if self._client.is_connected:
            no_jetstream = not self._server.get("jetstream") and "cluster" not in self._server
            no_jetstream |= getattr(error, "err_code", None) == _NOT_FOR_THIS_ACCOUNT
            self.faults.note("no_jetstream" if no_jetstream else "broker_stuck", repr(error))

    @property
    def _server(self) -> dict[str, Any]:
        return self._client._server_info  # the client has no public way to it

    async def connect(self) -> None:
        """Keeps trying. The service takes requests meanwhile, and its events wait in the outbox."""

        async def on_error(error: Exception) -> None:
            log.debug("Broker: %r", error)
            if not self._client.is_connected:
                self.faults.note(fault_of(error), repr(error))

        async def on_disconnect() -> None:
            if not self._client.is_closed:
                log.warning("The broker is away; events will wait")

        if not self._client.is_connected:
            await self._client.connect(
                (self._settings.nats_url or "").split(","),
                name=self._service,
                max_reconnect_attempts=-1,
                reconnect_time_wait=0.3,  # type: ignore[arg-type]
                ping_interval=10,
                error_cb=on_error,
                disconnected_cb=on_disconnect,
            )
        await self.ensure_streams()

    async def ensure_streams(self) -> None:
        replicas = self._settings.nats_replicas
        for kind, retention in _STREAMS.items():
            stream, prefix = self._place_of(kind)
            try:
                await self.jetstream.stream_info(stream)
            except NotFoundError:
                await self.jetstream.add_stream(
                    name=stream,
                    description=uuid.uuid4().hex,
                    subjects=[f"{prefix}>"],
                    retention=retention,
                    max_age=_KEPT_SECONDS,
                    num_replicas=replicas,
                )
        try:
            parcels = await self.jetstream.object_store(self.namespace)
        except NotFoundError:
            config = api.ObjectStoreConfig(ttl=_KEPT_SECONDS, replicas=replicas)
            parcels = await self.jetstream.create_object_store(self.namespace, config)
        if not self._parcels.done():
            self._parcels.set_result(parcels)

    def _place_of(self, kind: str) -> tuple[str, str]:
        """The stream, and what its subjects begin with."""
        if is_work(kind):
            return f"{self.namespace}-work", f"{self.namespace}.queue."
        return self.namespace, f"{self.namespace}.events."

    async def store_id(self) -> str:
        await self.ready()
        return (await self.jetstream.stream_info(self.namespace)).config.description or ""

    async def life_id(self) -> str:
        """Changes whenever the broker may have lost what it took: with its store, and with each start of a lone server."""
        store = await self.store_id()
        return store if "cluster" in self._server else f"{store}/{self._server['server_id']}"

    async def lag(self) -> dict[str, int]:
        """By consumer."""
        streams = [self._place_of(kind)[0] for kind in _STREAMS]
        consumers = [each for stream in streams for each in await self.jetstream.consumers_info(stream)]
        return {each.name: (each.num_pending or 0) + (each.num_ack_pending or 0) for each in consumers}

    async def delete_streams(self) -> None:
        for kind in _STREAMS:
            await self.jetstream.delete_stream(self._place_of(kind)[0])
        await self.jetstream.delete_object_store(self.namespace)

    async def ready(self) -> ObjectStore:
        return await asyncio.shield(self._parcels)

    async def close(self) -> None:
        if self._client.is_connected or self._client.is_reconnecting:
            with suppress(*BrokerError):
                await asyncio.wait_for(self._client.close(), 2)

    async def publish(self, event: Event) -> None:
        await self.ready()
        subject = self._place_of(event.type)[1] + event.type
        await self.jetstream.publish(subject, event.model_dump_json().encode(), headers={"Nats-Msg-Id": event.id})

    async def deliveries(self, durable: str, types: Sequence[str], batch: int = 100) -> AsyncIterator[list[Msg]]:
        """Events for a durable consumer, which replicas of a service share."""
        await self.ready()
        await self.ensure_streams()
        stream, prefix = self._place_of(types[0])
        subjects = [prefix + each for each in types]
        # Servers before 2.10 take only one filter, so a consumer of several types is given everything.
        subject = subjects[0] if len(subjects) == 1 else f"{prefix}>"
        config = api.ConsumerConfig(durable_name=durable, filter_subject=subject, ack_wait=ACK_WAIT_SECONDS)
        await self.jetstream.add_consumer(stream, config)
        subscription = await self.jetstream.pull_subscribe_bind(durable, stream)
        try:
            while True:
                try:
                    messages = await subscription.fetch(1, timeout=2)
                except TimeoutError:
                    await subscription.consumer_info()  # fails if the broker has lost the consumer
                    continue
                if waiting := min(batch - 1, messages[0].metadata.num_pending):
                    with suppress(TimeoutError):
                        messages += await subscription.fetch(waiting, timeout=0.5)
                for message in messages:
                    if message.subject not in subjects:
                        await message.ack()
                if wanted := [message for message in messages if message.subject in subjects]:
                    yield wanted
        finally:
            with suppress(*BrokerError):
                await subscription.unsubscribe()

    async def put(self, parcel: bytes, contest: str, revision: int) -> str:
        name = f"{contest}/{revision}/{self._service}-{uuid.uuid4().hex}"
        meta = api.ObjectMeta(options=api.ObjectMetaOptions(max_chunk_size=512 * 1024))
        await (await self.ready()).put(name, parcel, meta)
        return name

    async def get(self, name: str) -> bytes:
        parcels, file = await self.ready(), io.BytesIO()
        try:
            info = await parcels.get_info(name)
            # The client waits for ever if the broker goes away in the middle.
            await asyncio.wait_for(parcels.get(name, writeinto=file), 10 + (info.size or 0) / 2e6)
        except NotFoundError as error:
            raise ParcelLost(f"The broker no longer holds the parcel {name}") from error
        return file.getvalue()

    async def delete(self, name: str) -> None:
        """A parcel holds personal data, so it is overwritten. One that cannot be deleted now expires later."""
        with suppress(*BrokerError):
            parcels = await self.ready()
            chunks = f"$O.{self.namespace}.C.{(await parcels.get_info(name)).nuid}"
            await self._overwrite(f"OBJ_{self.namespace}", chunks)
            await parcels.delete(name)

    async def erase(self, erasure: Erasure) -> None:
        """Takes out the contest's earlier parcels, and the events in which somebody's words name the people."""
        with suppress(NotFoundError):  # there is no parcel
            for each in await (await self.ready()).list(ignore_deletes=True):
                contest, revision, *_ = [*each.name.split("/"), ""]
                if contest == erasure.contest and int(revision) < erasure.revision:
                    await self.delete(each.name)

        def is_to_go(message: bytes) -> bool:
            if f'"contest":"{erasure.contest}"'.encode() not in message:
                return False
            event = Event.model_validate_json(message)
            if erasure.whole:
                return event.at <= erasure.made_at and any(event.data.get(key) for key in (*PROSE_KEYS, "name"))
            return bool(erasure.scrubbed(event.data) != event.data)

        stream, prefix = self._place_of("events")
        await self._overwrite(stream, f"{prefix}>", is_to_go)

    async def _overwrite(self, stream: str, subject: str, is_to_go: Callable[[bytes], bool] | None = None) -> None:
        """Deleting one message overwrites it on the broker's disk; a purge or an expiry leaves its bytes there."""
        subscription = await self.jetstream.subscribe(
            subject, stream=stream, ordered_consumer=True, headers_only=is_to_go is None
        )
        numbers = []
        try:
            info = await subscription.consumer_info()
            left = (info.num_pending or 0) + (info.delivered.consumer_seq if info.delivered else 0)
            for _ in range(left):
                message = await subscription.next_msg(timeout=5)
                numbers += [message.metadata.sequence.stream] if is_to_go is None or is_to_go(message.data) else []
        finally:
            await subscription.unsubscribe()
        for number in numbers:
            with suppress(APIError):  # another replica was quicker
                await self.jetstream.delete_msg(stream, number)
