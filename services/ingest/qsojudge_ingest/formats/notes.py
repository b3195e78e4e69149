"""What a reader noticed. The words for each code are in `messages`."""

from dataclasses import dataclass, field

from qsojudge_api.logs import Severity
from qsojudge_domain.text import Text
from qsojudge_ingest.formats.messages import MESSAGES


@dataclass(frozen=True)
class Note:
    code: str
    line: int | None = None
    values: dict[str, object] = field(default_factory=dict)
    clause: str | None = None

    @property
    def text(self) -> Text:
        return MESSAGES[self.code].text.fill(**self.values)

    @property
    def severity(self) -> Severity:
        return MESSAGES[self.code].severity


class Unreadable(Exception):
    """One line cannot be read."""

    def __init__(self, code: str, **values: object) -> None:
        self.code = code
        self.values = {name: value[:60] if isinstance(value, str) else value for name, value in values.items()}


class Refused(Exception):
    """A whole file cannot be taken. `cause` picks the message where one code has several causes."""

    def __init__(self, code: str, cause: str | None = None, **values: object) -> None:
        self.code = code
        self.note = Note(cause or code, None, values)
        self.notes: list[Note] = []
        self.call: str | None = None
        """The station whose log it seems to be, if the file could not be read."""
        super().__init__(self.note.text.en)
