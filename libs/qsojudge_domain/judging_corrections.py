"""What has been corrected in judging since release 0.1. An archive lists those under which it was made."""

from typing import Literal

from qsojudge_domain.text import Text

JudgingCorrection = Literal["other_days", "band_without_file", "station_known_to_others", "portable_calls"]

JUDGING_CORRECTIONS: dict[JudgingCorrection, Text] = {
    "other_days": Text(
        "A log's QSOs of other days do not count against it.", "Связи других дней в отчёте не идут ему во вред."
    ),
    "band_without_file": Text(
        "Each file of an entry stands for its band alone, and a band with no file counts as a log not sent.",
        "Каждый файл участника относится только к своему диапазону; если файла нет, отчёт считается неприсланным.",
    ),
    "station_known_to_others": Text(
        "With no serial, a call that others logged with the same exchange is no miscopy of a similar one.",
        "Если порядковых номеров нет, позывной, принятый другими с тем же номером, не считается искажением похожего.",
    ),
    "portable_calls": Text(
        "A station at sea is in no country, and of two parts of a call, the shorter names its country.",
        "Станция в море не относится ни к одной стране; из двух частей позывного страну определяет более короткая.",
    ),
}
