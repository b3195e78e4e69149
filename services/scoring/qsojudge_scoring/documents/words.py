"""Names that several documents share."""

from qsojudge_domain.rules.standings import AwardKind
from qsojudge_domain.text import Text

AWARD_NAMES: dict[AwardKind, Text] = {
    "title": Text("title", "звание"),
    "medal": Text("medal", "медаль"),
    "prize": Text("prize", "приз"),
    "diploma": Text("diploma", "диплом"),
    "certificate": Text("certificate", "сертификат"),
}
