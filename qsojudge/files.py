"""Log files on disk."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from qsojudge_ingest.formats.log import LogFile
from qsojudge_ingest.formats.reading import MAX_LOG_BYTES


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
    """Of a file past the limit, only enough is read to tell so."""
    for path in paths:
        with path.open("rb") as file:
            size = path.stat().st_size if path.is_file() else MAX_LOG_BYTES
            yield LogFile(printable_name(path), file.read(min(size, MAX_LOG_BYTES) + 1))
