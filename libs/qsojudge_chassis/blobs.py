"""Large files, kept by their hash outside the database."""

import hashlib
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from qsojudge_chassis.settings import Settings


@dataclass(frozen=True)
class Staged:
    path: Path
    sha256: str
    size: int


class Blobs:
    def __init__(self, settings: Settings) -> None:
        self.folder = settings.recordings or settings.data / "recordings"

    @contextmanager
    def staged(self, source: IO[bytes]) -> Iterator[Staged]:
        """A copy on disk to look at. Unless it is kept, it is gone afterwards."""
        self.folder.mkdir(parents=True, exist_ok=True, mode=0o700)
        with tempfile.TemporaryDirectory(prefix=".incoming-", dir=self.folder) as scratch:
            digest, path = hashlib.sha256(), Path(scratch) / "file"
            with path.open("wb") as file:
                while chunk := source.read(1 << 20):
                    digest.update(chunk)
                    file.write(chunk)
                file.flush()
                os.fsync(file.fileno())
            yield Staged(path, digest.hexdigest(), path.stat().st_size)

    def keep(self, staged: Staged) -> None:
        staged.path.replace(self.folder / staged.sha256)
        folder = os.open(self.folder, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)

    def path(self, sha256: str) -> Path:
        return self.folder / sha256
