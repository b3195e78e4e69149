"""Names that several documents share."""

from qsojudge_domain.text import Text

COLUMN_NAMES = {
    "place": Text("Place", "Место"),
    "call": Text("Call", "Позывной"),
    "name": Text("Name", "Фамилия, имя, отчество"),
    "subject": Text("Subject", "Субъект"),
    "home": Text("Subject or country", "Субъект РФ, страна"),
    "claimed": Text("QSOs claimed", "Заявлено связей"),
    "credited": Text("QSOs credited", "Засчитано связей"),
    "multiplier": Text("Multiplier", "Множитель"),
    "score": Text("Score", "Результат"),
    "standing": Text("Standing", "Зачёт"),
    "awards": Text("Awards", "Награды"),
    "rank": Text("Rank earned", "Выполнен разряд"),
}
