"""Settings, each from an environment variable: `data` is `QSOJUDGE_DATA`."""

import os
from pathlib import Path
from typing import Literal, get_args

from pydantic import Field
from pydantic_settings import BaseSettings, SettingsConfigDict

ServiceName = Literal["ingest", "crosscheck", "scoring", "audio"]
SERVICES: tuple[ServiceName, ...] = get_args(ServiceName)


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="QSOJUDGE_", env_ignore_empty=True, use_attribute_docstrings=True)

    data: Path = Path("qsojudge-data")
    """The folder for SQLite databases and the embedded broker's store."""
    database_url: str | None = None
    """A PostgreSQL URL. Each service keeps its tables in a schema of its own. Without it: SQLite."""
    nats_url: str | None = None
    """NATS servers with JetStream, separated by commas. Without it, `serve` starts its own."""
    nats_replicas: int = Field(1, ge=1, le=5)
    """How many copies of each stream a NATS cluster keeps."""
    namespace: str = Field("qsojudge", pattern=r"^[a-z][a-z0-9_]{0,30}$")
    """Prefixes streams and schemas, so that several installations can share servers."""
    admin_token: str | None = None
    """The organiser's token."""
    internal_token: str | None = None
    """The secret by which the services know the gateway."""
    ingest_url: str = "http://127.0.0.1:8001"
    """Where the gateway finds the service."""
    crosscheck_url: str = "http://127.0.0.1:8002"
    """Where the gateway finds the service."""
    scoring_url: str = "http://127.0.0.1:8003"
    """Where the gateway finds the service."""
    audio_url: str = "http://127.0.0.1:8004"
    """Where the gateway finds the service."""
    recordings: Path | None = None
    """The folder for recordings, which replicas of the audio service must share. By default it is in `data`."""
    speech_model: str = "openai/whisper-small"
    """A Whisper model on the Hugging Face hub, or a folder with one. `none` turns speech recognition off."""
    model_cache: Path = Field(default_factory=lambda: Path(os.environ.get("XDG_CACHE_HOME") or "~/.cache") / "qsojudge")
    """Where converted speech models are kept."""
    audio_workers: int = Field(1, ge=0, le=64)
    """How many recordings one audio process transcribes at once. With 0 it leaves all analysis to other replicas."""
    requests_per_minute: int = Field(60_000, ge=0)
    """What one client may ask of one gateway process. 0: no limit."""
    uploads_per_minute: int = Field(1200, ge=0)
    """The same for requests that send or change something. 0: no limit."""
    cors_origins: str = ""
    """Origins whose pages may call the API, separated by commas; `*` for any."""
    webhook_private_targets: bool = False
    """Lets webhooks go to loopback, private and link-local addresses."""
    log_level: Literal["DEBUG", "INFO", "WARNING", "ERROR"] = "INFO"
    """How much is logged."""

    def url_of(self, service: ServiceName) -> str:
        return str(getattr(self, f"{service}_url")).rstrip("/")
