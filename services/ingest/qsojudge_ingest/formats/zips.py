"""Opens a ZIP and its members within limits."""

import io
import struct
import zipfile
import zlib
from typing import IO

from qsojudge_ingest.formats.log import MAX_LOG_BYTES
from qsojudge_ingest.formats.notes import Refused

MARK = b"PK\x03\x04"
MAX_FILES = 20_000
_BROKEN_ZIP = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    NotImplementedError,
    RuntimeError,
    ValueError,
    OSError,
    struct.error,
)


def opened(file: IO[bytes]) -> zipfile.ZipFile:
    _refuse_a_long_directory(file)
    try:
        return zipfile.ZipFile(file)
    except _BROKEN_ZIP as error:
        raise Refused("broken_archive", reason=str(error)[:100]) from error


def _refuse_a_long_directory(file: IO[bytes]) -> None:
    """Opening an archive reads its whole directory, so the directory's size is looked at first."""
    file.seek(max(0, file.seek(0, io.SEEK_END) - 66_000))
    _, found, record = file.read().rpartition(b"PK\x05\x06")
    if found and len(record) >= 18:
        count, size = struct.unpack_from("<HL", record, 6)
        if count > 2 * MAX_FILES or size > 500 * MAX_FILES:
            raise Refused("too_many_files", limit=MAX_FILES)


def member_data(archive: zipfile.ZipFile, member: zipfile.ZipInfo, limit: int) -> bytes:
    if member.file_size > limit:
        raise Refused("too_large", limit=MAX_LOG_BYTES // 1_000_000)
    # Python unpacks other methods with no bound on the output.
    if member.flag_bits & 1 or member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise Refused("broken_archive", "unusual_archive")
    try:
        with archive.open(member) as content:
            return content.read(member.file_size + 1)
    except _BROKEN_ZIP as error:
        raise Refused("broken_archive", reason=str(error)[:100]) from error
