"""`qsojudge serve` and `qsojudge demo`"""

import gc
import signal
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from functools import partial
from importlib import import_module
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from qsojudge.cli.common import LanguageOption, chosen, fail
from qsojudge_chassis import platforms
from qsojudge_domain.text import Language, Text

if TYPE_CHECKING:
    from qsojudge.launcher import Stack
    from qsojudge_chassis.settings import Settings

Part = Literal["gateway", "ingest", "crosscheck", "scoring", "audio"]
DataOption = Annotated[
    Path | None, typer.Option(file_okay=False, help="The data folder.", show_default="qsojudge-data")
]
HostOption = Annotated[str, typer.Option(help="The address to listen on. 0.0.0.0 is every network.")]
_STOPPED = Text("Stopped.", "Остановлено.")
_RESTARTED = Text("{name} had stopped, and was started again", "Служба {name} остановилась и запущена снова")


def serve(
    service: Annotated[Part | None, typer.Argument(help="Run only this one, set up by QSOJUDGE_ variables.")] = None,
    data: DataOption = None,
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, help="0 takes any free one.", show_default="8000")
    ] = None,
    host: HostOption = "127.0.0.1",
    until_input_ends: Annotated[bool, typer.Option("--until-input-ends", hidden=True)] = False,
) -> None:
    """Run the broker, the services and the gateway until Ctrl-C."""
    if until_input_ends:
        platforms.when_input_ends(partial(signal.raise_signal, signal.SIGTERM))
    settings = load_settings(data)
    if service:
        _run_one(service, settings, host, port)
    else:
        with stopped_by_signals(chosen(None)):
            run_all(settings.data, host, 8000 if port is None else port, partial(_introduce, not settings.admin_token))


def demo(
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free one.")] = 8000,
    host: HostOption = "127.0.0.1",
    logs: Annotated[int, typer.Option(min=10, max=5000, help="How many logs the published contest has.")] = 40,
    speech: Annotated[
        bool, typer.Option("--speech", help="Recognise the recording; this downloads a model of 0.3 GB.")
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

        def once_up(stack: "Stack") -> None:
            stage(stack, chosen(lang), logs)
            _introduce(True, stack)

        with stopped_by_signals(chosen(lang)):
            run_all(Path(folder), host, port, once_up, embedded, chosen(lang))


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


def settings_in_use(data: Path | None) -> "Settings":
    """With the folder of `open`, where none is named and `serve` has made none here."""
    settings = load_settings(data)
    if "data" not in settings.model_fields_set and not settings.data.exists() and platforms.user_data_folder().exists():
        return load_settings(platforms.user_data_folder())
    return settings


def _run_one(service: Part, settings: "Settings", host: str, port: int | None) -> None:
    import uvicorn

    from qsojudge_chassis.database import Database, DatabaseUnusable, explaining_failures
    from qsojudge_chassis.logs import configure_logging
    from qsojudge_chassis.settings import SERVICES

    needed = ["nats_url", "internal_token", *(["admin_token"] if service == "gateway" else [])]
    if missing := [f"QSOJUDGE_{name.upper()}" for name in needed if not getattr(settings, name)]:
        fail(f"To run {service} by itself, set {' and '.join(missing)}")
    configure_logging(service, settings.log_level, settings.log_file)
    app = import_module(f"qsojudge_{service}.app").create_app(settings)
    try:
        with explaining_failures(), closing(Database(settings, service)) as database:
            database.migrate(f"qsojudge_{service}")
    except DatabaseUnusable as error:
        fail(error.text(chosen(None)), 1, chosen(None))
    gc.freeze()
    uvicorn.run(
        app,
        host=host,
        port=8000 + ("gateway", *SERVICES).index(service) if port is None else port,
        log_config=None,
        access_log=False,
        server_header=False,
        timeout_keep_alive=65,  # longer than the gateway keeps a connection, so that it never meets a closed one
        timeout_graceful_shutdown=3,
    )


def _introduce(show_token: bool, stack: "Stack") -> None:
    typer.echo(f"QSO Judge is at {stack.url} (API: {stack.url}/docs)")
    if show_token:
        typer.echo(f"The organiser's token: {stack.admin_token}")
    typer.echo(f"Data and logs are in {stack.data}. Ctrl-C stops everything.")


@contextmanager
def stopped_by_signals(language: Language) -> Iterator[None]:
    from qsojudge.data_folder import LaunchError

    signals = platforms.stop_signals()

    def interrupt(*_: object) -> None:
        for each in signals:
            signal.signal(each, signal.SIG_IGN)  # a second Ctrl-C must not cut the stopping short
        raise KeyboardInterrupt

    for each in signals:
        signal.signal(each, interrupt)
    try:
        yield
    except LaunchError as error:
        fail(error.text(language), 1, language)
    except KeyboardInterrupt:
        typer.echo(_STOPPED(language))


def run_all(
    data: Path,
    host: str,
    port: int,
    once_up: "Callable[[Stack], None]",
    settings: Mapping[str, object] | None = None,
    language: Language = "en",
) -> None:
    """Until it is interrupted."""
    from qsojudge.launcher import Stack

    with Stack(data, port, host, settings) as stack:
        once_up(stack)
        told = set[Text]()
        for turn in count(1):
            time.sleep(0.3)
            with suppress(OSError):  # the disk is full, or nobody reads the output
                if turn % 10 == 0:
                    stack.end_stuck_broker(faults := stack.faults())
                    before, told = told, {each.advice for each in faults}
                    for advice in told - before:
                        typer.echo(advice(language), err=True)
                for name in stack.restart_stopped():
                    typer.echo(_RESTARTED(language, name=name), err=True)
