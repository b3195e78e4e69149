"""Settings, each from an environment variable: `data` is `QSOJUDGE_DATA`."""

from pathlib import Path
from typing import Literal, Self, get_args
from urllib.parse import urlsplit

from pydantic import Field, FilePath, field_validator, model_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from qsojudge_api.mail import Address, Credential, Host, Security, SiteUrl
from qsojudge_chassis.platforms import user_cache_folder

ServiceName = Literal["ingest", "crosscheck", "scoring", "audio"]
SERVICES: tuple[ServiceName, ...] = get_args(ServiceName)


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="QSOJUDGE_", env_ignore_empty=True, use_attribute_docstrings=True, hide_input_in_errors=True
    )

    data: Path = Path("qsojudge-data")
    """The folder for SQLite databases and the embedded broker's store."""
    database_url: str | None = None
    """A PostgreSQL URL. Each service keeps its tables in a schema of its own. Without it: SQLite."""
    nats_url: str | None = None
    """NATS servers with JetStream, separated by commas. Without it, `serve` starts its own."""
    nats_server: Path | None = None
    """The program that `serve` starts as its own broker. By default the system's, or else the one that was installed with it."""
    nats_replicas: int = Field(1, ge=1, le=5)
    """How many copies of each stream a NATS cluster keeps."""
    namespace: str = Field("qsojudge", pattern=r"^[a-z][a-z0-9_]{0,30}$")
    """Prefixes streams and schemas, so that several installations can share servers."""
    admin_token: str | None = None
    """The organiser's token."""
    internal_token: str | None = None
    """The secret by which the services know the gateway."""
    ingest_url: str = "http://127.0.0.1:8001"
    """Where the gateway finds the service; replicas are separated by commas."""
    crosscheck_url: str = "http://127.0.0.1:8002"
    """Where the gateway finds the service; replicas are separated by commas."""
    scoring_url: str = "http://127.0.0.1:8003"
    """Where the gateway finds the service; replicas are separated by commas."""
    audio_url: str = "http://127.0.0.1:8004"
    """Where the gateway finds the service; replicas are separated by commas."""
    recordings: Path | None = None
    """The folder for recordings, which replicas of the audio service must share. By default it is in `data`."""
    s3_url: str | None = None
    """An S3-compatible store for recordings, in place of the folder. It needs the extra `s3`, and both keys."""
    s3_bucket: str = "qsojudge"
    """It must exist."""
    s3_region: str = "us-east-1"
    """The store's region."""
    s3_access_key: str | None = None
    """The store's access key."""
    s3_secret_key: str | None = None
    """The store's secret key."""
    speech_model: str = "openai/whisper-base"
    """A Whisper model on the Hugging Face hub, or a folder with one. `none` turns speech recognition off."""
    model_cache: Path = Field(default_factory=user_cache_folder)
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
    public_url: SiteUrl | None = None
    """Where entrants find the site, for the links in letters."""
    smtp_host: Host | None = None
    """Sends the letters of every contest that has no SMTP server of its own. It needs `mail_from` and `public_url`."""
    smtp_port: int | None = Field(None, ge=1, le=65535)
    """By default, the usual one for `smtp_security`."""
    smtp_security: Security = "tls"
    """`tls`, `starttls` or `plain`."""
    smtp_user: Credential | None = None
    """By default, `mail_from`."""
    smtp_password: Credential | None = None
    """Without it, there is no signing in."""
    mail_from: Address | None = None
    """The sender of the letters that go through `smtp_host`."""
    mail_per_hour: int = Field(300, ge=1)
    """How many letters the installation sends in an hour. The rest wait."""
    mail_poll_seconds: float = Field(60, gt=0, le=86_400)
    """How often each mailbox is read."""
    mail_private_hosts: bool = False
    """Lets a contest's mail servers be at loopback, private and link-local addresses."""
    mail_ca_file: FilePath | None = None
    """Certificate authorities to trust for mail servers, beside the usual ones."""
    metrics_token: str | None = None
    """Lets Prometheus read /metrics without the organiser's token."""
    log_level: Literal["DEBUG", "INFO", "WARNING", "ERROR"] = "INFO"
    """How much is logged."""
    log_file: Path | None = None
    """A file to log to in place of stderr; it is rotated. `serve` gives each of its processes one."""

    @model_validator(mode="after")
    def _s3_has_its_keys(self) -> Self:
        if self.s3_url and not (self.s3_access_key and self.s3_secret_key):
            raise ValueError("QSOJUDGE_S3_URL needs QSOJUDGE_S3_ACCESS_KEY and QSOJUDGE_S3_SECRET_KEY")
        return self

    @model_validator(mode="after")
    def _smtp_has_its_addresses(self) -> Self:
        if self.smtp_host and not (self.mail_from and self.public_url):
            raise ValueError("QSOJUDGE_SMTP_HOST needs QSOJUDGE_MAIL_FROM and QSOJUDGE_PUBLIC_URL")
        return self

    @property
    def former_broker_store(self) -> Path:
        """Where `serve` sets aside a store that its broker cannot be trusted to read."""
        return self.data / "broker-set-aside"

    @field_validator("database_url", "nats_url")
    @classmethod
    def _is_a_url(cls, written: str | None) -> str | None:
        try:
            for each in written.split(",") if written else ():
                _ = urlsplit(each).port
        except ValueError:
            raise ValueError("this is no URL; its port must be a number") from None
        return written

    def urls_of(self, service: ServiceName) -> list[str]:
        return [each.strip().rstrip("/") for each in getattr(self, f"{service}_url").split(",")]
