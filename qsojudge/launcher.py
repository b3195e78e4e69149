"""Starts the broker, the services and the gateway as processes, watches them, and leaves none behind."""

import math
import os
import secrets
import socket
import subprocess
import sys
import time
from collections.abc import Iterable, Mapping
from contextlib import ExitStack, suppress
from datetime import timedelta
from pathlib import Path
from types import TracebackType
from typing import Self

import httpx

from qsojudge import broker, watchdog
from qsojudge.data_folder import ADDRESS, ADMIN_TOKEN, UNUSABLE, kept_secret, read_line
from qsojudge.data_folder import LaunchError as LaunchError
from qsojudge.data_folder import hold_data_folder as hold_data_folder
from qsojudge_api.operations import Fault, Health
from qsojudge_chassis.platforms import start_child
from qsojudge_chassis.settings import SERVICES, Settings
from qsojudge_domain.events import now
from qsojudge_domain.text import Text

SELF_CONTAINED: dict[str, object] = dict.fromkeys(("database_url", "nats_url", "recordings", "s3_url")) | {
    "nats_replicas": 1
}
"""Settings that keep an installation to its own folder, whatever the environment says."""
_SECONDS_BETWEEN_RESTARTS = 2
_SECONDS_STUCK = 8
_PYTHON = (sys.executable, "-P", "-X", "utf8", "-m")

_STOPPED = Text(
    "{name} stopped while starting. The end of {log}:\n{tail}",
    "Служба {name} остановилась при запуске. Конец файла {log}:\n{tail}",
)
_NOT_UP = Text(
    "Not everything was up after {seconds:g} s; see {url}/healthz and {logs}",
    "За {seconds:g} с запустилось не всё; см. {url}/healthz и {logs}",
)
_NO_PORT = Text(
    "Cannot listen on {host}:{port}: {cause}. Try another --port",
    "Не удаётся занять адрес {host}:{port}: {cause}. Укажите другой --port",
)


class PortTaken(LaunchError):
    pass


class Stack:
    """A whole installation on one machine. Use it as a context manager."""

    def __init__(
        self,
        data: Path,
        port: int = 0,
        host: str = "127.0.0.1",
        settings: Mapping[str, object] | None = None,
        replicas: int = 1,
    ) -> None:
        """Port 0 takes any free one. `settings` go before the environment's. Further replicas are `ingest-2` and so on."""
        self._replicas = replicas
        self.data, self._host, self._port = data.resolve(), host, port
        self._given = dict(settings or {})
        self.processes: dict[str, subprocess.Popen[bytes]] = {}
        self._commands: dict[str, list[str]] = {}
        self._started_at: dict[str, float] = {}
        self._records: dict[str, str] = {}
        self._watchdog: subprocess.Popen[bytes] | None = None
        self._held = ExitStack()

    def __enter__(self) -> Self:
        try:
            self._prepare()
            for name in self._commands:
                self.start(name)
            self.wait_until_ready()
            (self.data / ADDRESS).write_text(self.url, encoding="utf-8")
        except OSError as error:
            self.stop()
            raise LaunchError(UNUSABLE.fill(data=self.data, cause=error)) from error
        except BaseException:
            self.stop()
            raise
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self.stop()

    @property
    def url(self) -> str:
        host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(self._host, self._host)
        return f"http://[{host}]:{self._port}" if ":" in host else f"http://{host}:{self._port}"

    @property
    def admin_token(self) -> str:
        return self.settings.admin_token or ""

    def start(self, name: str) -> None:
        if (former := self.processes.get(name)) and former.stdin:
            former.stdin.close()
        self.processes[name] = process = self._start(name, self._commands[name])
        self._started_at[name], self._records[name] = time.monotonic(), watchdog.record_of(name, process.pid)
        with suppress(OSError):  # the watchdog was killed, or the disk is full
            if self._watchdog and self._watchdog.stdin:
                self._watchdog.stdin.write(self._records[name].encode())
            (self.data / "processes").write_text("".join(self._records.values()), encoding="utf-8")

    def _start(self, name: str, command: list[str]) -> subprocess.Popen[bytes]:
        logs = self.data / "logs"
        with (logs / f"{name}.out").open("ab") as log:
            return start_child(command, self._environment | {"QSOJUDGE_LOG_FILE": str(logs / f"{name}.log")}, log)

    def kill(self, name: str) -> None:
        """As a crash would, for trying out recovery."""
        self.processes[name].kill()
        self.processes[name].wait()

    def faults(self) -> list[Fault]:
        """None are known while the gateway does not answer."""
        try:
            return Health.model_validate_json(self._http.get(f"{self.url}/healthz").content).faults
        except (httpx.TransportError, ValueError):
            return []

    def wait_until_ready(self, seconds: float = 120) -> None:
        deadline, faults = time.monotonic() + seconds, list[Fault]()
        urls = [self.url, *(f"http://127.0.0.1:{port}" for name, port in self.ports.items() if "-" in name)]
        while time.monotonic() < deadline:
            for name, process in self.processes.items():
                if process.poll() is not None:
                    log = max(
                        (self.data / "logs").glob(f"{name}.*"),
                        key=lambda each: (each.stat().st_size > 0, each.stat().st_mtime),
                    )
                    raise LaunchError(
                        _STOPPED.fill(name=name, log=log, tail="\n".join(read_line(log).splitlines()[-3:]))
                    )
            with suppress(httpx.TransportError):
                if all(self._http.get(f"{url}/healthz").is_success for url in urls):
                    return
            if hopeless := [each for each in faults if each.kind in ("broker_token", "no_jetstream")]:
                raise LaunchError(hopeless[0].advice)
            time.sleep(0.1)
            faults = self.faults()
        raise LaunchError(
            faults[0].advice if faults else _NOT_UP.fill(seconds=seconds, url=self.url, logs=self.data / "logs")
        )

    def end_stuck_broker(self, faults: list[Fault]) -> None:
        """Since NATS 2.14, a stream that has met one write error takes nothing more until the server is started again."""
        long_ago = now() - timedelta(seconds=_SECONDS_STUCK)
        stuck = any(each.kind in ("broker_stuck", "broker_away") and each.since < long_ago for each in faults)
        if stuck and self._started_at.get("broker", math.inf) < time.monotonic() - 2 * _SECONDS_STUCK:
            watchdog.end([self._records["broker"]])

    def restart_stopped(self) -> list[str]:
        """Gives the names of the processes that were started again."""
        rested = time.monotonic() - _SECONDS_BETWEEN_RESTARTS
        dead = [
            name for name, each in self.processes.items() if each.poll() is not None and self._started_at[name] < rested
        ]
        for name in dead:
            self.start(name)
        return dead

    restart_the_dead = restart_stopped  # its name in release 0.1

    def stop(self) -> None:
        _release(self.processes.values())
        watchdog.end(self._records.values())
        last = [self._watchdog] if self._watchdog else []
        _release(last)
        for process in (*self.processes.values(), *last):
            process.kill()
            process.wait()
        self.processes.clear()
        self._records.clear()
        self._held.close()

    def _prepare(self) -> None:
        self._held.enter_context(hold_data_folder(self.data))
        self._held.callback((self.data / ADDRESS).unlink, missing_ok=True)
        watchdog.end(read_line(self.data / "processes").splitlines())  # of a run that was killed a moment ago
        self._http = self._held.enter_context(httpx.Client(trust_env=False, timeout=10))
        (self.data / "logs").mkdir(exist_ok=True)
        settings = Settings(**self._given | {"data": self.data})  # type: ignore[arg-type]
        names = {
            service + (f"-{number}" if number > 1 else ""): service
            for service in ("gateway", *SERVICES)
            for number in range(1, self._replicas + 1)
        }
        *free, broker_port = _free_ports([(self._host, self._port)] + [("127.0.0.1", 0)] * len(names))
        self.ports = dict(zip(names, free, strict=True))
        self._port = self.ports["gateway"]
        chosen: dict[str, object] = {
            f"{service}_url": ",".join(
                f"http://127.0.0.1:{self.ports[name]}" for name in names if names[name] == service
            )
            for service in SERVICES
        }
        chosen["admin_token"] = settings.admin_token or kept_secret(self.data / ADMIN_TOKEN)
        chosen["internal_token"] = settings.internal_token or secrets.token_urlsafe(32)
        if not settings.nats_url:
            self._commands["broker"], chosen["nats_url"] = broker.prepare(settings, broker_port)
        self.settings = settings.model_copy(update=chosen)
        values = {name: value for name, value in self.settings.model_dump(mode="json").items() if value is not None}
        self._environment = os.environ | {f"QSOJUDGE_{name.upper()}": str(value) for name, value in values.items()}
        for name, service in names.items():
            address = ["--host", self._host if name == "gateway" else "127.0.0.1", "--port", str(self.ports[name])]
            self._commands[name] = [*_PYTHON, "qsojudge", "serve", service, *address, "--until-input-ends"]
        self._watchdog = self._start("watchdog", [*_PYTHON, "qsojudge.watchdog"])


def nats_server() -> str:
    """The program that the embedded broker is."""
    return str(broker.find_broker(Settings().nats_server).path)


def _release(processes: Iterable[subprocess.Popen[bytes]]) -> None:
    """A byte is sent too, since a fork of this process would hold the pipe open."""
    for process in processes:
        if process.stdin and not process.stdin.closed:
            with suppress(OSError), process.stdin:
                process.stdin.write(b"\n")


def _free_ports(wanted: list[tuple[str, int]]) -> list[int]:
    ports = []
    with ExitStack() as sockets:
        for host, port in wanted:
            try:
                family = socket.AF_INET6 if ":" in host else socket.AF_INET
                ports.append(sockets.enter_context(socket.create_server((host, port), family=family)).getsockname()[1])
            except OSError as error:
                cause = str(error.strerror).partition(" (")[0]
                raise PortTaken(_NO_PORT.fill(host=host, port=port, cause=cause)) from error
    return ports
