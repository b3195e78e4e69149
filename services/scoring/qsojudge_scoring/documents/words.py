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
COLUMN_NAMES = {
    "place": Text("Place", "Место"),
    "call": Text("Call", "Позывной"),
    "subject": Text("Subject", "Субъект"),
    "claimed": Text("QSOs claimed", "Заявлено связей"),
    "credited": Text("QSOs credited", "Засчитано связей"),
    "multiplier": Text("Multiplier", "Множитель"),
    "score": Text("Score", "Результат"),
    "standing": Text("Standing", "Зачёт"),
    "awards": Text("Awards", "Награды"),
    "rank": Text("Rank earned", "Выполнен разряд"),
}
