"""Log files on disk."""

import io
from collections.abc import Iterable, Iterator
from pathlib import Path

from qsojudge_ingest.formats.bundles import unpacked
from qsojudge_ingest.formats.log import MAX_LOG_BYTES, LogFile


def files_under(paths: Iterable[Path]) -> list[Path]:
    """The files named, and all but hidden ones in the folders named, each once."""
    found: dict[Path, Path] = {}
    for path in paths:
        inside = sorted(path.rglob("*")) if path.is_dir() else []
        visible = [each for each in inside if not any(part.startswith(".") for part in each.relative_to(path).parts)]
        for file in [each for each in visible if each.is_file()] if path.is_dir() else [path]:
            found.setdefault(file.resolve(), file)
    return list(found.values())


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
