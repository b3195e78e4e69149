"""The protocol as a PDF."""

from dataclasses import asdict

from qsojudge_domain.text import Language
from qsojudge_scoring.documents.captions import made_at
from qsojudge_scoring.documents.content import Protocol
from qsojudge_scoring.documents.protocol import laid_out
from qsojudge_scoring.documents.typesetting import typeset


def protocol_pdf(protocol: Protocol, language: Language) -> bytes:
    return typeset("protocol.typ", asdict(laid_out(protocol, language)), language, made_at(protocol))
