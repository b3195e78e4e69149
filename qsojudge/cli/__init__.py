"""The `qsojudge` command. Each command imports what it needs when it runs, to keep start-up short."""

import sys

import typer

from qsojudge import surroundings
from qsojudge.cli import audio, backup, doctor, judge, opening, rules, serve, simulate, submit, validate, verify
from qsojudge.cli.common import ERROR, chosen

app = typer.Typer(
    help="Judges amateur radio contests.", no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False
)
app.command("open")(opening.open_site)
for command in (
    judge.judge,
    validate.validate,
    submit.submit,
    verify.verify,
    audio.audio,
    simulate.simulate,
    serve.serve,
    serve.demo,
    backup.backup,
    backup.restore,
    doctor.doctor,
):
    app.command()(command)
app.add_typer(rules.contests, name="contests")
app.add_typer(rules.app, name="rules")


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"qsojudge {version('qsojudge')}")
        raise typer.Exit


@app.callback()
def _options(
    version: bool = typer.Option(False, "--version", help="Print the version.", callback=_print_version, is_eager=True),
) -> None:
    pass


def main() -> None:
    surroundings.prepare_process()
    try:
        app(prog_name="qsojudge")
    except Exception as error:
        if (text := surroundings.explained(error)) is None:
            raise
        print(f"{ERROR(chosen(None))}: {text(chosen(None))}", file=sys.stderr)
        sys.exit(2)
