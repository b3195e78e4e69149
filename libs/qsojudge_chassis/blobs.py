"""Large files, kept by their hash outside the database: in a folder, or in an S3-compatible store."""

import hashlib
import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import IO, Any

from qsojudge_chassis.platforms import sync_file, sync_folder
from qsojudge_chassis.problems import StorageError
from qsojudge_chassis.settings import Settings

_STALE_SECONDS = 24 * 3600


@dataclass(frozen=True)
class Staged:
    path: Path
    sha256: str
    size: int


class Blobs:
    """With S3, the folder only holds copies of the files that were used in the last day."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._folder = (
            settings.data / "s3-cache" if settings.s3_url else settings.recordings or settings.data / "recordings"
        )

    @contextmanager
    def staged(self, source: IO[bytes]) -> Iterator[Staged]:
        """A copy on disk to look at. Unless it is kept, it is gone afterwards."""
        with self._scratch() as path:
            digest = hashlib.sha256()
            with path.open("wb") as file:
                while chunk := source.read(1 << 20):
                    digest.update(chunk)
                    file.write(chunk)
                file.flush()
                sync_file(file.fileno())
            yield Staged(path, digest.hexdigest(), path.stat().st_size)

    def keep(self, staged: Staged) -> None:
        if self._settings.s3_url:
            self._call("upload_file", staged.sha256, Filename=str(staged.path))
        _put_in_place(staged.path, self._folder / staged.sha256)
        sync_folder(self._folder)

    def delete(self, sha256: str) -> None:
        if self._settings.s3_url:
            self._call("delete_object", sha256)
        (self._folder / sha256).unlink(missing_ok=True)

    def path(self, sha256: str) -> Path:
        path = self._folder / sha256
        if not path.exists():
            if not self._settings.s3_url:
                raise StorageError(f"{path} is missing; replicas must share the folder of recordings")
            with self._scratch() as fetched:
                self._call("download_file", sha256, Filename=str(fetched))
                _put_in_place(fetched, path)
        if self._settings.s3_url:
            os.utime(path)
        return path

    @contextmanager
    def _scratch(self) -> Iterator[Path]:
        self._folder.mkdir(parents=True, exist_ok=True, mode=0o700)
        for each in self._folder.glob("*" if self._settings.s3_url else ".incoming-*"):  # also what a crash left
            with suppress(OSError):
                if each.stat().st_mtime < time.time() - _STALE_SECONDS:
                    each.unlink()
        handle, name = tempfile.mkstemp(prefix=".incoming-", dir=self._folder)
        os.close(handle)
        try:
            yield Path(name)
        finally:
            Path(name).unlink(missing_ok=True)

    def _call(self, how: str, sha256: str, **more: str) -> None:
        settings = self._settings
        try:
            client = _s3(settings.s3_url, settings.s3_region, settings.s3_access_key, settings.s3_secret_key)
            getattr(client, how)(Bucket=settings.s3_bucket, Key=f"{settings.namespace}/{sha256}", **more)
        except Exception as error:  # boto3's errors have no common base
            raise StorageError(f"The S3 store failed: {error}") from error


def _put_in_place(new: Path, path: Path) -> None:
    """Windows replaces no file that is open. One of that name has the same bytes."""
    try:
        new.replace(path)
    except PermissionError:
        if not path.is_file():
            raise


@cache
def _s3(url: str, region: str, access_key: str, secret_key: str) -> Any:
    import boto3
    from botocore.config import Config

    # Stores other than Amazon's often lack its newer checksums and its buckets as host names.
    config = Config(
        s3={"addressing_style": "path"},
        request_checksum_calculation="when_required",
        response_checksum_validation="when_required",
        connect_timeout=5,
        retries={"max_attempts": 2},
    )
    session = boto3.Session(aws_access_key_id=access_key, aws_secret_access_key=secret_key, region_name=region)
    return session.client("s3", endpoint_url=url, config=config)
