"""`qsojudge backup` and `qsojudge restore`"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from qsojudge.cli.common import fail
from qsojudge.cli.progress import progress_bar
from qsojudge.cli.serve import DataOption, load_settings, settings_in_use


@contextmanager
def _explained(doing: str) -> Iterator[None]:
    from qsojudge.backups import BackupError
    from qsojudge.data_folder import LaunchError
    from qsojudge_chassis.database import DatabaseUnusable, explaining_failures
    from qsojudge_chassis.problems import StorageError

    try:
        with progress_bar(doing), explaining_failures():
            yield
    except (BackupError, DatabaseUnusable, LaunchError, StorageError) as error:
        fail(error, 1)


def backup(
    file: Annotated[Path, typer.Argument(dir_okay=False, help="The ZIP to write.")], data: DataOption = None
) -> None:
    """Write everything that an installation stores into one file. It may be running."""
    from qsojudge.backups import back_up

    if file.exists():
        fail(f"{file} exists, and nothing is overwritten")
    with _explained("Backing up"):
        back_up(settings_in_use(data), file)
    typer.echo(
        f"Wrote {file}, {file.stat().st_size / 1e6:.1f} MB. It holds personal data and secrets: keep it private."
    )


def restore(
    file: Annotated[Path, typer.Argument(exists=True, dir_okay=False, help="A backup.")], data: DataOption = None
) -> None:
    """Bring a backup back, into a new data folder or an empty database. The installation must be stopped."""
    from qsojudge import backups

    with _explained("Restoring"):
        manifest = backups.restore(load_settings(data), file)
    typer.echo(f"Restored the backup of {manifest.made_at:%Y-%m-%d %H:%M} UTC. Start the installation now.")
