"""A file sent as the multipart field `file` or as the raw body, cut off at a limit."""

import re
from collections.abc import AsyncGenerator, AsyncIterator
from contextlib import asynccontextmanager
from datetime import datetime
from tempfile import SpooledTemporaryFile
from typing import Annotated, Any, BinaryIO, cast

from fastapi import Depends, Query, Request
from pydantic import AwareDatetime
from python_multipart.exceptions import FormParserError
from starlette.datastructures import UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser

from qsojudge_chassis.callers import WhoCalls
from qsojudge_chassis.problems import ApiError
from qsojudge_domain.limits import YEARS
from qsojudge_domain.text import Text

FORM_OVERHEAD = 16_384
_BINARY = {"type": "string", "format": "binary"}
FILE_BODY: dict[str, Any] = {
    "requestBody": {
        "required": True,
        "content": {
            "multipart/form-data": {
                "schema": {"type": "object", "properties": {"file": _BINARY}, "required": ["file"]}
            },
            "application/octet-stream": {"schema": _BINARY},
        },
    }
}
"""For a route's `openapi_extra`."""


def too_large(limit: int) -> ApiError:
    text = Text("The request is larger than {mb} MB.", "Размер запроса больше {mb} МБ.")
    return ApiError(413, "too_large", text.fill(mb=limit // 1_000_000))


async def limited(request: Request, limit: int) -> AsyncGenerator[bytes, None]:
    """The body, refused as soon as it is known to pass the limit."""
    declared = request.headers.get("content-length", "")
    if declared.isdecimal() and int(declared[:18]) > limit:
        raise too_large(limit)
    size = 0
    async for chunk in request.stream():
        size += len(chunk)
        if size > limit:
            raise too_large(limit)
        yield chunk


def plain_name(name: str | None, otherwise: str) -> str:
    """A sender's file name, with no folders and no control characters."""
    return "".join(filter(str.isprintable, re.split(r"[/\\]", name or "")[-1]))[-120:].strip() or otherwise


@asynccontextmanager
async def uploaded(request: Request, limit: int) -> AsyncIterator[UploadFile]:
    """Past a megabyte the file waits on disk, not in memory."""
    if request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        file = await _from_form(request, limit)
    else:
        file = UploadFile(cast(BinaryIO, SpooledTemporaryFile(1_000_000)), size=0)  # noqa: SIM115
        async for chunk in limited(request, limit):
            await file.write(chunk)
        await file.seek(0)
    try:
        if (file.size or 0) > limit:
            raise too_large(limit)
        yield file
    finally:
        await file.close()


async def _from_form(request: Request, limit: int) -> UploadFile:
    no_file = Text("The form must hold one file, in the field `file`.", "В форме должен быть один файл, в поле `file`.")
    try:
        form = await MultiPartParser(
            request.headers, limited(request, limit + FORM_OVERHEAD), max_files=1, max_fields=10
        ).parse()
    except (MultiPartException, FormParserError, LookupError) as error:
        raise ApiError(422, "no_file", no_file) from error
    file = form.get("file")
    if not isinstance(file, UploadFile):
        await form.close()
        raise ApiError(422, "no_file", no_file)
    return file


async def _received_at(
    caller: WhoCalls,
    received_at: Annotated[AwareDatetime | None, Query(description="For judges: when it really came.")] = None,
) -> datetime | None:
    if received_at and not caller.judges:
        raise ApiError(
            403, "forbidden", Text("Only a judge may set received_at.", "Время получения может задать только судья.")
        )
    if received_at and received_at.year not in YEARS:
        raise ApiError(
            422, "invalid_request", Text("received_at is out of range.", "Недопустимое значение received_at.")
        )
    return received_at


ReceivedAt = Annotated[datetime | None, Depends(_received_at)]
FileName = Annotated[str | None, Query(max_length=300, description="The file's name, when it is sent as the raw body.")]
