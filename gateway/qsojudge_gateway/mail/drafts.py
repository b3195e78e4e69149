"""A letter as it goes out."""

import email.policy
from dataclasses import dataclass
from email.headerregistry import Address
from email.message import EmailMessage

from qsojudge_chassis.mail import OWN_HEADER
from qsojudge_domain.events import now
from qsojudge_gateway.mail.accounts import Sender

_POLICY = email.policy.SMTP.clone(cte_type="7bit")


@dataclass(frozen=True)
class Draft:
    to: str
    signed: str
    subject: str
    paragraphs: list[str]
    is_reply: bool = False
    replies_to: str | None = None
    attachment: tuple[str, str] | None = None
    """A text file's name, and its text."""


def _one_line(text: str) -> str:
    """Python would decode an encoded word in it, which could hold a line break."""
    return "".join(filter(str.isprintable, " ".join(text.split()))).replace("=?", "= ?")[:200]


def as_message(draft: Draft, sender: Sender, unique: str) -> EmailMessage:
    """`unique` is the same when a letter is sent again after a crash, so that mail programs show it once."""
    message = EmailMessage(_POLICY)
    headers = {
        "From": Address(_one_line(draft.signed)[:70], addr_spec=sender.address),
        "To": Address(addr_spec=draft.to),
        "Reply-To": sender.mailbox if sender.mailbox != sender.address else None,
        "Subject": _one_line(draft.subject),
        "Date": now(),
        "Message-ID": f"<{unique}@{sender.address.rpartition('@')[2]}>",
        "In-Reply-To": draft.replies_to,
        "References": draft.replies_to,
        "Auto-Submitted": "auto-replied" if draft.is_reply else "auto-generated",
        "X-Auto-Response-Suppress": "All",
        OWN_HEADER: "1",
    }
    for name, value in headers.items():
        if name in ("In-Reply-To", "References") and value:
            message.set_raw(name, value)  # folding would encode a long one, and break the thread
        elif value:
            message[name] = value
    message.set_content("\n\n".join(filter(None, draft.paragraphs)), charset="utf-8")
    if draft.attachment:
        name, text = draft.attachment
        data = text.replace("\n", "\r\n").encode("utf-8-sig")  # for Notepad
        message.add_attachment(data, "text", "plain", filename=name, params={"charset": "utf-8"})
    return message
