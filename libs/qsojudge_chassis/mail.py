"""What ingest and the gateway tell each other of mail. None of it is for anybody else."""

from typing import Literal

from pydantic import BaseModel

from qsojudge_api.mail import Letter
from qsojudge_domain.text import Language

MAIL = "mail"
"""The actor of what is done by mail with no token."""
OWN_HEADER = "X-QSO-Judge"
"""On each letter that is sent, so that none is ever read as an entrant's."""
MAX_LETTER_BYTES = 25_000_000

Unread = Literal["too_large", "letter_unread"]
"""Why only a letter's header is handed over."""


class Contact(BaseModel):
    """Whom to write to about an entry, or about one of its files."""

    call: str
    submission: int
    entrys_owner: str
    owner: str | None
    """Whose link may go to the address: only if the file is judged, and is from the entry's present owner."""
    address: str | None
    language: Language
    answered_at: str | None = None
    """The address that gets the receipt of the letter which brought the file."""


class TakenLetter(BaseModel):
    letter: Letter
    message_id: str | None
    language: Language
    is_answered: bool
    claimed: list[Contact]
    """The entries that the letter began, and that are still its sender's."""
