"""`qsojudge serve` and `qsojudge demo`"""

import os
import signal
import time
from collections.abc import Callable, Mapping
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from qsojudge.cli.common import LanguageOption, chosen, fail

if TYPE_CHECKING:
    from qsojudge.launcher import Stack
    from qsojudge_chassis.settings import Settings

Part = Literal["gateway", "ingest", "crosscheck", "scoring", "audio"]
DataOption = Annotated[
    Path | None, typer.Option(file_okay=False, help="The data folder.", show_default="qsojudge-data")
]
HostOption = Annotated[str, typer.Option(help="The address to listen on. 0.0.0.0 is every network.")]


def serve(
    service: Annotated[Part | None, typer.Argument(help="Run only this one, set up by QSOJUDGE_ variables.")] = None,
    data: DataOption = None,
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, help="0 takes any free one.", show_default="8000")
    ] = None,
    host: HostOption = "127.0.0.1",
) -> None:
    """Run the broker, the services and the gateway until Ctrl-C."""
    settings = load_settings(data)
    if service:
        _run_one(service, settings, host, port)
    else:
        _run_all(settings.data, host, 8000 if port is None else port, show_token=not settings.admin_token)


def demo(
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free one.")] = 8000,
    host: HostOption = "127.0.0.1",
    logs: Annotated[int, typer.Option(min=10, max=5000, help="How many logs the published contest has.")] = 40,
    speech: Annotated[
        bool, typer.Option("--speech", help="Recognise the recording; this downloads a model of 1 GB.")
    ] = False,
    lang: LanguageOption = None,
) -> None:
    """Serve three synthetic contests: one published, one with a recording, one open for logs. Nothing is kept afterwards."""
    from tempfile import TemporaryDirectory

    from qsojudge.demo import stage
    from qsojudge.launcher import SELF_CONTAINED

    load_settings(None)
    with TemporaryDirectory(prefix="qsojudge-demo-") as folder:
        embedded = SELF_CONTAINED | ({} if speech else {"speech_model": "none"})
        _run_all(Path(folder), host, port, True, embedded, lambda stack: stage(stack, chosen(lang), logs))


def load_settings(data: Path | None) -> "Settings":
    from pydantic import ValidationError

    from qsojudge_chassis.settings import Settings

    try:
        return Settings(data=data) if data else Settings()
    except ValidationError as error:
        fail(
            "; ".join(
                "".join(f"QSOJUDGE_{str(key).upper()}: " for key in each["loc"]) + each["msg"]
                for each in error.errors()
            )
        )


def _run_one(service: Part, settings: "Settings", host: str, port: int | None) -> None:
    import uvicorn

    from qsojudge_chassis.logs import configure_logging
    from qsojudge_chassis.settings import SERVICES

    needed = ["nats_url", "internal_token", *(["admin_token"] if service == "gateway" else [])]
    if missing := [f"QSOJUDGE_{name.upper()}" for name in needed if not getattr(settings, name)]:
        fail(f"To run {service} by itself, set {' and '.join(missing)}")
    # Services share the cores, and on a single log, handing work between threads costs more than the work.
    os.environ.setdefault("POLARS_MAX_THREADS", str(max(1, (os.cpu_count() or 1) // 2)))
    configure_logging(service, settings.log_level, settings.log_file)
    uvicorn.run(
        import_module(f"qsojudge_{service}.app").create_app(settings),
        host=host,
        port=8000 + ("gateway", *SERVICES).index(service) if port is None else port,
        log_config=None,
        access_log=False,
        server_header=False,
        timeout_keep_alive=65,  # longer than the gateway keeps a connection, so that it never meets a closed one
        timeout_graceful_shutdown=3,
    )


def _run_all(
    data: Path,
    host: str,
    port: int,
    show_token: bool,
    settings: Mapping[str, object] | None = None,
    once_up: "Callable[[Stack], None]" = lambda _: None,
) -> None:
    from qsojudge.launcher import LaunchError, Stack

    signals = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)

    def interrupt(*_: object) -> None:
        for each in signals:
            signal.signal(each, signal.SIG_IGN)  # a second Ctrl-C must not cut the stopping short
        raise KeyboardInterrupt

    for each in signals:
        if each != signal.SIGHUP or signal.getsignal(each) != signal.SIG_IGN:  # leave nohup be
            signal.signal(each, interrupt)
    try:
        with Stack(data, port, host, settings) as stack:
            once_up(stack)
            typer.echo(f"QSO Judge is at {stack.url} (API: {stack.url}/docs)")
            if show_token:
                typer.echo(f"The organiser's token: {stack.admin_token}")
            typer.echo(f"Data and logs are in {stack.data}. Ctrl-C stops everything.")
            while True:
                time.sleep(0.3)
                for name in stack.restart_stopped():
                    typer.echo(f"{name} had stopped, and was started again", err=True)
    except LaunchError as error:
        fail(error, 1)
    except KeyboardInterrupt:
        typer.echo("Stopped.")
