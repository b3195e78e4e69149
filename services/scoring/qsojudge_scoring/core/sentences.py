"""What an entrant is told of each verdict, or of a more exact case of it. `explanations` fills them in."""

from qsojudge_domain.text import Text

SENTENCES = {
    "ok": Text("Confirmed by {partner}.", "Подтверждена отчётом {partner}."),
    "ok/no_log": Text(
        "{call} sent no log, but stands in enough other logs to be credited.",
        "Отчёта {call} нет, но позывной встречается в достаточном числе других отчётов.",
    ),
    "ok/alone": Text(
        "Credited; this contest's logs are not cross-checked.", "Засчитана; в этом соревновании отчёты не сверяются."
    ),
    "ok/any_call": Text("{call} sent no log, and such QSOs count.", "Отчёта {call} нет; такие связи засчитываются."),
    "no_log/refused": Text(
        "{call} sent a log, but it could not be read.", "Отчёт {call} получен, но прочитать его не удалось."
    ),
    "ok/ruling": Text(
        "Credited by the judges (it was: {overruled}). {reason}", "Засчитана судьями (было: {overruled}). {reason}"
    ),
    "ruled_out": Text("Struck by the judges. {reason}", "Снята судьями. {reason}"),
    "ruled_out/mend": Text(
        "The judges have mended this line. It confirms the other station, and does not count for you. {reason}",
        "Строка исправлена судьями. Она подтверждает связь корреспонденту, но вам не засчитывается. {reason}",
    ),
    "systematic_error": Text(
        "One of several QSOs running with a wrong time or band: you logged {time}, {band}; "
        "{partner} logged {partner_time}, {partner_band}.",
        "Одна из нескольких связей подряд с неверным временем или диапазоном: у вас {time}, {band}; "
        "у {partner} — {partner_time}, {partner_band}.",
    ),
    "unreadable": Text("{fault}", "{fault}"),
    "excluded": Text(
        "You marked this line X-QSO: it confirms the other station and is not claimed.",
        "Строка помечена X-QSO: она подтверждает связь корреспонденту и не заявлена в зачёт.",
    ),
    "out_of_period": Text("{time} is outside the contest's time.", "Время {time} не входит в зачётное."),
    "out_of_period/other_day": Text(
        "{time} is another day. The line gives nothing, and does not count against you.",
        "{time} — другой день. Строка не даёт очков и не считается ошибкой.",
    ),
    "wrong_band": Text("{band} is not a contest band at that time.", "{band} — не зачётный диапазон в это время."),
    "wrong_mode": Text(
        "The mode ({mode}) does not count at that time.", "Вид работы ({mode}) в это время не зачётный."
    ),
    "forbidden_frequency": Text("QSOs on {khz} kHz are not allowed.", "Связи на частоте {khz} кГц не разрешены."),
    "mobile_station": Text(
        "{call} is a mobile station, and QSOs with those do not count.",
        "{call} — подвижная станция; связи с такими станциями не засчитываются.",
    ),
    "outside_category": Text(
        "Your category leaves out {mode} on {band}.", "В вашу зачётную группу не входит вид работы «{mode}» на {band}."
    ),
    "outside_category/only": Text(
        "Your category counts only these QSOs: {category_qsos}.",
        "В вашей зачётной группе учитываются только такие связи: {category_qsos}.",
    ),
    "band_change_limit": Text(
        "Made after more band changes than the {most} allowed{per}. One too many was made at {earlier_time}, on line {earlier}.",
        "Проведена после того, как число переходов между диапазонами{per} превысило {most}. "
        "Лишний переход сделан в {earlier_time}, в строке {earlier}.",
    ),
    "band_stay_limit": Text(
        "Made on {band} at {time}. This signal came to {earlier_band} at {earlier_time}, on line {earlier}, "
        "and had to stay {most}.",
        "Проведена на {band} в {time}. Этот сигнал перешёл на {earlier_band} в {earlier_time} (строка {earlier}) "
        "и должен был оставаться там {most}.",
    ),
    "band_stay_limit/same_band": Text(
        "At {time} the second signal was on {band}, where the first had been since {earlier_time}, on line {earlier}.",
        "В {time} второй сигнал работал на {band}, где с {earlier_time} (строка {earlier}) находился первый.",
    ),
    "band_stay_limit/no_multiplier": Text(
        "Made at {time} by the second signal, which may work only new multipliers, and {call} on {band} is none.",
        "Проведена в {time} вторым сигналом, которому разрешены только новые множители, а {call} на {band} его не даёт.",
    ),
    "time_limit": Text(
        "By {time} you had operated for {spent}, and only the first {most} count. The last QSO within them is on line "
        "{earlier}, at {earlier_time}. A break is {least_break} or more.",
        "К {time} вы отработали {spent}, а в зачёт идут только первые {most}. Последняя связь в зачётное время — в строке "
        "{earlier}, в {earlier_time}. Перерывом считается пауза от {least_break}.",
    ),
    "dupe": Text(
        "Repeats your credited QSO with {call} on line {earlier}.",
        "Повторяет засчитанную связь с {call} в строке {earlier}.",
    ),
    "too_soon": Text(
        "Less than {interval} min after your credited QSO with {call} on line {earlier}.",
        "Прошло меньше {interval} мин после засчитанной связи с {call} в строке {earlier}.",
    ),
    "no_log": Text("{call} sent no log.", "Отчёт {call} не получен."),
    "no_log/band": Text("{call} sent no file for {band}.", "Файл {call} для диапазона {band} не получен."),
    "not_in_log": Text("The log of {call} has no such QSO.", "В отчёте {call} такой связи нет."),
    "not_in_log/own_call": Text(
        "You logged your own call as the other station's.", "Вместо позывного корреспондента записан ваш собственный."
    ),
    "busted_call": Text(
        "You logged {call}; the station was {partner}.", "У вас записан позывной {call}, а связь была с {partner}."
    ),
    "partner_busted_call": Text(
        "{partner} logged your call as {partner_call}.", "У {partner} ваш позывной записан как {partner_call}."
    ),
    "band_mismatch": Text(
        "You logged {band}; {partner} logged {partner_band}.", "У вас диапазон {band}, у {partner} — {partner_band}."
    ),
    "mode_mismatch": Text(
        "You logged {mode}; {partner} logged {partner_mode}.", "У вас вид работы {mode}, у {partner} — {partner_mode}."
    ),
    "time_mismatch": Text(
        "You logged {time}; {partner} logged {partner_time}. At most {tolerance} min may lie between them.",
        "У вас время {time}, у {partner} — {partner_time}. Допустимое расхождение — {tolerance} мин.",
    ),
    "busted_exchange": Text(
        "You logged {received}; {partner} sent {partner_sent}.",
        "У вас принято {received}, а у {partner} передано {partner_sent}.",
    ),
    "partner_busted_exchange": Text(
        "You sent {sent}; {partner} logged {partner_received}.",
        "У вас передано {sent}, а у {partner} принято {partner_received}.",
    ),
    "ok/both": Text("Both {own} and {call} score.", "Засчитаны обе станции: {own} и {call}."),
    "ok/first": Text("Only {own} scores.", "Засчитана только станция {own}."),
    "ok/second": Text("Only {call} scores.", "Засчитана только станция {call}."),
    "dupe/heard": Text(
        "What the logs confirm of {own} and {call} has already scored in this tour on this band.",
        "За подтверждённые радионаблюдения {own} и {call} очки в этом туре на этом диапазоне уже начислены.",
    ),
    "no_log/heard": Text("Neither {own} nor {call} sent a log.", "Не получены отчёты ни {own}, ни {call}."),
    "not_in_log/heard": Text(
        "The logs of {own} and {call} do not show these numbers at that time.",
        "Отчёты {own} и {call} не подтверждают эти номера в это время.",
    ),
    "idle_call_limit": Text(
        "The call that gives no points here has already stood in {idle_limit} one-sided lines of this tour.",
        "Позывной, не дающий здесь очков, уже встречался в этом туре в односторонних радионаблюдениях; "
        "предел — {idle_limit}.",
    ),
}
