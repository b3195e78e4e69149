"""Log files on disk."""

import io
import os
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path

from qsojudge_ingest.formats.bundles import unpacked
from qsojudge_ingest.formats.log import MAX_LOG_BYTES, LogFile


def files_under(paths: Iterable[Path], but: Collection[Path] = ()) -> list[Path]:
    """The files named, and all but hidden ones in the folders named, each once. `but` are resolved files and folders."""
    found: dict[str, Path] = {}
    for path in paths:
        for file, real in _inside(path, path.resolve(), but) if path.is_dir() else [(path, path.resolve())]:
            if real not in but:
                found.setdefault(str(real), file)
    return list(found.values())


def _inside(folder: Path, real: Path, but: Collection[Path]) -> Iterator[tuple[Path, Path]]:
    for each in sorted(os.scandir(folder), key=lambda each: each.name) if real not in but else ():
        if each.name.startswith("."):
            continue
        if each.is_dir(follow_symlinks=False):
            yield from _inside(folder / each.name, real / each.name, but)
        elif each.is_file():
            yield folder / each.name, (real / each.name).resolve() if each.is_symlink() else real / each.name


def printable_name(path: Path) -> str:
    """A name from an old archive may be in no valid encoding."""
    return "".join(each if each.isprintable() else "?" for each in path.name)


def log_files(paths: Iterable[Path]) -> Iterator[LogFile]:
    """Each file, or the files inside it if it is a ZIP, a message or a mailbox."""
    for path in paths:
        with path.open("rb") as file:
            yield from unpacked(
                printable_name(path), file if file.seekable() else io.BytesIO(file.read(MAX_LOG_BYTES + 1))
            )
