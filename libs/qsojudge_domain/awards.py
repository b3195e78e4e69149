"""The kinds of award."""

from typing import Literal

from qsojudge_domain.text import Text

AwardKind = Literal["title", "medal", "prize", "diploma", "certificate"]


AWARD_NAMES: dict[AwardKind, Text] = {
    "title": Text("title", "звание"),
    "medal": Text("medal", "медаль"),
    "prize": Text("prize", "приз"),
    "diploma": Text("diploma", "диплом"),
    "certificate": Text("certificate", "сертификат"),
}
