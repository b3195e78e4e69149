"""What can be decided about a line."""

from enum import StrEnum

from qsojudge_domain.text import Text


class Verdict(StrEnum):
    """A line gets the first verdict that applies, in this order. A ruling overrides any of them."""

    SYSTEMATIC_ERROR = "systematic_error"
    UNREADABLE = "unreadable"
    EXCLUDED = "excluded"
    OUT_OF_PERIOD = "out_of_period"
    WRONG_BAND = "wrong_band"
    WRONG_MODE = "wrong_mode"
    FORBIDDEN_FREQUENCY = "forbidden_frequency"
    MOBILE_STATION = "mobile_station"
    OUTSIDE_CATEGORY = "outside_category"
    BAND_CHANGE_LIMIT = "band_change_limit"
    BAND_STAY_LIMIT = "band_stay_limit"
    TIME_LIMIT = "time_limit"
    DUPE = "dupe"
    TOO_SOON = "too_soon"
    NO_LOG = "no_log"
    NOT_IN_LOG = "not_in_log"
    BUSTED_CALL = "busted_call"
    PARTNER_BUSTED_CALL = "partner_busted_call"
    BAND_MISMATCH = "band_mismatch"
    MODE_MISMATCH = "mode_mismatch"
    TIME_MISMATCH = "time_mismatch"
    BUSTED_EXCHANGE = "busted_exchange"
    PARTNER_BUSTED_EXCHANGE = "partner_busted_exchange"
    IDLE_CALL_LIMIT = "idle_call_limit"
    OK = "ok"
    RULED_OUT = "ruled_out"


OF_THE_CROSS_CHECK = list(Verdict)[list(Verdict).index(Verdict.NO_LOG) : list(Verdict).index(Verdict.IDLE_CALL_LIMIT)]
OF_LIMITS = (Verdict.BAND_CHANGE_LIMIT, Verdict.BAND_STAY_LIMIT, Verdict.TIME_LIMIT)
NOT_REMOVALS = (Verdict.OK, Verdict.DUPE, Verdict.EXCLUDED, Verdict.OUTSIDE_CATEGORY, *OF_LIMITS)
"""A line with any other verdict is a removed QSO, unless its station sent no log."""

VERDICT_NAMES = {
    Verdict.SYSTEMATIC_ERROR: Text("systematic error", "систематическая ошибка"),
    Verdict.UNREADABLE: Text("unreadable", "строка не прочитана"),
    Verdict.EXCLUDED: Text("not claimed", "не заявлена"),
    Verdict.OUT_OF_PERIOD: Text("outside the period", "вне времени соревнования"),
    Verdict.WRONG_BAND: Text("wrong band", "недопустимый диапазон"),
    Verdict.WRONG_MODE: Text("wrong mode", "недопустимый вид работы"),
    Verdict.FORBIDDEN_FREQUENCY: Text("forbidden frequency", "запрещённая частота"),
    Verdict.MOBILE_STATION: Text("mobile station", "подвижная станция"),
    Verdict.OUTSIDE_CATEGORY: Text("outside the category", "вне зачётной группы"),
    Verdict.BAND_CHANGE_LIMIT: Text("too many band changes", "превышено число переходов"),
    Verdict.BAND_STAY_LIMIT: Text("against the band rule", "нарушено правило смены диапазона"),
    Verdict.TIME_LIMIT: Text("past the operating time", "превышено время работы"),
    Verdict.DUPE: Text("dupe", "повтор"),
    Verdict.TOO_SOON: Text("too soon", "слишком ранний повтор"),
    Verdict.NO_LOG: Text("no log", "нет отчёта"),
    Verdict.NOT_IN_LOG: Text("not in log", "нет в отчёте корреспондента"),
    Verdict.BUSTED_CALL: Text("miscopied call", "ошибка в позывном"),
    Verdict.PARTNER_BUSTED_CALL: Text("partner miscopied the call", "ошибка корреспондента в позывном"),
    Verdict.BAND_MISMATCH: Text("bands differ", "разные диапазоны"),
    Verdict.MODE_MISMATCH: Text("modes differ", "разные виды работы"),
    Verdict.TIME_MISMATCH: Text("times differ", "расхождение времени"),
    Verdict.BUSTED_EXCHANGE: Text("miscopied exchange", "ошибка в номере"),
    Verdict.PARTNER_BUSTED_EXCHANGE: Text("partner miscopied the exchange", "ошибка корреспондента в номере"),
    Verdict.IDLE_CALL_LIMIT: Text("idle call used too often", "позывной без очков повторён слишком часто"),
    Verdict.OK: Text("credited", "засчитана"),
    Verdict.RULED_OUT: Text("struck by the judges", "снята судьями"),
}
