"""One JSON object a line, with the id of the request that set the work off."""

import json
import logging
from contextlib import suppress
from contextvars import ContextVar
from datetime import UTC, datetime
from logging.handlers import RotatingFileHandler
from pathlib import Path

MAX_FILE_BYTES = 5_000_000

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)


class _JsonFormatter(logging.Formatter):
    def __init__(self, service: str) -> None:
        super().__init__()
        self._service = service

    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "service": self._service,
            "request_id": request_id.get(),
            "message": record.getMessage(),
            **getattr(record, "fields", {}),
        }
        if record.exc_info:
            line["error"] = self.formatException(record.exc_info)
        return json.dumps(line, ensure_ascii=False, default=str)


class _RotatingFile(RotatingFileHandler):
    def doRollover(self) -> None:
        """Windows renames no file that somebody is reading, so it grows until they have closed it."""
        with suppress(PermissionError):
            super().doRollover()


def configure_logging(service: str, level: str, file: Path | None = None) -> None:
    handler: logging.Handler = logging.StreamHandler()
    if file:
        handler = _RotatingFile(file, maxBytes=MAX_FILE_BYTES, backupCount=1, encoding="utf-8")
    handler.setFormatter(_JsonFormatter(service))
    logging.basicConfig(level=level, handlers=[handler], force=True)
    for chatty in ("httpx", "httpcore", "alembic", "imapclient", "uvicorn"):
        logging.getLogger(chatty).setLevel(logging.WARNING)
