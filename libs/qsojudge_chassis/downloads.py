"""Answers that are files."""

import re
from typing import Any
from urllib.parse import quote

from fastapi import Response
from pydantic import BaseModel

from qsojudge_chassis.platforms import file_name


def download(content: bytes, media_type: str, name: str) -> Response:
    name = file_name(name)
    plain = re.sub(r"[^A-Za-z0-9._-]", "_", name)
    disposition = f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(name, safe='')}"
    return Response(content, media_type=media_type, headers={"Content-Disposition": disposition})


def serves(*media_types: str, json: type[BaseModel] | None = None) -> dict[str, Any]:
    """Arguments for a route's decorator, which document the files that it answers with."""
    content = {each: {"schema": {"type": "string", "format": "binary"}} for each in media_types}
    found: dict[str, Any] = {"description": "The file.", "content": content}
    return (
        {"responses": {200: found | {"model": json}}}
        if json
        else {"responses": {200: found}, "response_class": Response}
    )
