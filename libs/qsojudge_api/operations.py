"""The health of an installation."""

from datetime import datetime
from typing import Literal

from pydantic import Field

from qsojudge_domain.model import Model
from qsojudge_domain.text import Text

FaultKind = Literal["broker_away", "broker_token", "no_jetstream", "broker_stuck", "storage", "no_progress"]

FAULTS: dict[FaultKind, Text] = {
    "broker_away": Text(
        "The message broker cannot be reached, so nothing is judged. Start it, or correct QSOJUDGE_NATS_URL.",
        "Нет связи с брокером сообщений, поэтому проверка стоит. Запустите его или исправьте QSOJUDGE_NATS_URL.",
    ),
    "broker_token": Text(
        "The message broker refuses the token or password. Correct it in QSOJUDGE_NATS_URL.",
        "Брокер сообщений не принимает ключ или пароль. Исправьте его в QSOJUDGE_NATS_URL.",
    ),
    "no_jetstream": Text(
        "The message broker has no JetStream. Start nats-server with -js, or enable JetStream for this account.",
        "У брокера сообщений выключен JetStream. Запустите nats-server с ключом -js или включите JetStream для этой учётной записи.",
    ),
    "broker_stuck": Text(
        "The message broker takes no events, so nothing is judged. Free space on its disk. "
        "The built-in broker then recovers by itself; restart any other.",
        "Брокер сообщений не принимает события, поэтому проверка стоит. Освободите место на диске. "
        "Встроенный брокер после этого восстановится сам, внешний нужно перезапустить.",
    ),
    "storage": Text(
        "The database cannot be reached or written to. Free space on its disk, or start its server.",
        "База данных недоступна или в неё нельзя писать. Освободите место на диске или запустите сервер базы данных.",
    ),
    "no_progress": Text(
        "Some work keeps failing, or does not end. Restart the program; if that does not help, see its logs.",
        "Часть работы раз за разом срывается или не заканчивается. Перезапустите программу; если не поможет, посмотрите её журналы.",
    ),
}


class Fault(Model):
    """Something that has kept work from going on for a while, and still does."""

    kind: FaultKind
    since: datetime
    advice: Text


class ServiceHealth(Model):
    up: bool
    broker: bool = Field(description="Whether the service is connected to NATS.")
    parked: int = Field(description="Events that kept failing.")
    faults: list[Fault] = []

    @property
    def ok(self) -> bool:
        return self.up and self.broker and not self.faults


class ParkedEvent(Model):
    service: str = Field(examples=["scoring"])
    event: str = Field(description="The event as it came.")
    error: str
    parked_at: datetime


class Health(Model):
    ok: bool = Field(description="Whether every service is up, connected to the broker, and free of faults.")
    services: dict[str, ServiceHealth]

    @property
    def faults(self) -> list[Fault]:
        """Each kind once, as the service that met it first has it."""
        met = sorted(
            (each for service in self.services.values() for each in service.faults), key=lambda each: each.since
        )
        return list({each.kind: each for each in reversed(met)}.values())
