"""The words for every refusal, problem and repair. The codes are stable; programs may rely on them."""

import tomllib
from dataclasses import dataclass
from importlib.resources import files

from qsojudge_api.logs import Severity
from qsojudge_domain.text import Text


@dataclass(frozen=True)
class Message:
    severity: Severity
    text: Text
    advice: Text | None


def _load() -> dict[str, Message]:
    catalogue = tomllib.loads(files("qsojudge_ingest.formats").joinpath("messages.toml").read_text(encoding="utf-8"))
    return {
        code: Message(
            severity, Text(each["en"][0], each["ru"][0]), Text(each["en"][1], each["ru"][1]) if each["en"][1:] else None
        )
        for severity in ("error", "warning", "repair")
        for code, each in catalogue[severity].items()
    }


MESSAGES = _load()
