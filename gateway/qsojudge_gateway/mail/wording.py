"""What the letters say. Most give a subject and paragraphs."""

from qsojudge_api.editions import EditionInfo
from qsojudge_api.logs import LogProblem
from qsojudge_api.mail import Letter, MailedFile
from qsojudge_api.results import EntryResult
from qsojudge_domain.entries import STATUS_NAMES
from qsojudge_domain.text import Language, Text, cited, listed
from qsojudge_domain.times import moment_in_words
from qsojudge_gateway.mail.words import CHECKLOG_BECAUSE

Said = tuple[Text, list[Text]]

RECEIPT = Text("Receipt", "Квитанция")
FOOTER = Text(
    "This letter was sent automatically. The contest's page:\n{home}",
    "Это письмо отправлено автоматически. Страница соревнования:\n{home}",
)
_RECEIVED = Text("Your letter was received on {when}.", "Ваше письмо получено {when}.")
_FILE = Text("File {name}", "Файл {name}")
_REFUSED = Text("Not accepted. {why}", "Не принят. {why}")
_FACTS = Text("{call}, receipt no. {number}. QSOs: {qsos}.", "{call}, квитанция № {number}. Связей: {qsos}.")
_CATEGORY, _SCORE = (
    Text("Category: {value}.", "Группа: {value}."),
    Text("Claimed score: {value}.", "Заявленный результат: {value}."),
)
_AGAIN = Text("This very file had come before.", "Этот же файл уже был получен раньше.")
_REPLACES = Text("It replaces the file with receipt no. {number}.", "Он заменил файл с квитанцией № {number}.")
_LINES = Text(" Lines: {lines}.", " Строки: {lines}.")
_SEVERITIES = {"error": Text("Error", "Ошибка"), "warning": Text("Check", "Проверьте")}
_NO_LINK = Text(
    "This letter had no private link in it. To replace a log without the judges, reply to the receipt of your first log, "
    "leave its text in, and attach the file. If that receipt is lost, ask for the link again:\n{home}/lost-link",
    "В письме не было личной ссылки. Чтобы заменить отчёт без участия судей, ответьте на квитанцию о первом отчёте, "
    "не удаляя её текст, и приложите файл. Если квитанция потеряна, запросите ссылку заново:\n{home}/lost-link",
)
_LINK = Text("The private link of {call}:\n{link}", "Личная ссылка участника {call}:\n{link}")
_KEEP = Text(
    "Keep this letter, and do not pass it on: the link lets you replace the log, send a recording and protest.",
    "Сохраните это письмо и никому его не пересылайте: по ссылке можно заменить отчёт, прислать аудиозапись и подать протест.",
)
_BY_REPLY = Text(
    "While logs are taken, you can also reply to this letter with a corrected file attached. Leave the link in the reply.",
    "Пока идёт приём отчётов, исправленный файл можно прислать и в ответ на это письмо. Не удаляйте ссылку из ответа.",
)


def links(by_call: dict[str, str], replies_are_read: bool, language: Language) -> list[str]:
    advice = " ".join(each(language) for each in (_KEEP, _BY_REPLY)[: 1 + replies_are_read])
    return [*(_LINK(language, call=call, link=link) for call, link in by_call.items()), advice] if by_call else []


def receipt(letter: Letter, home: str, has_links: bool, language: Language) -> list[str]:
    said = [
        _RECEIVED(language, when=moment_in_words(letter.received_at)),
        *(_file(each, language) for each in letter.files),
    ]
    lacks_the_link = any(each.aside_because == "no_token" or each.duplicate for each in letter.files)
    return [*said, _NO_LINK(language, home=home)] if lacks_the_link and not has_links else said


def _file(file: MailedFile, language: Language) -> str:
    lines = [_FILE(language, name=file.file)] if file.file else []
    if file.code:
        advice = file.problems[0].advice if file.problems else None
        lines += [
            _REFUSED(language, why=file.message),
            advice or "",
            *(_problem(each, language) for each in file.problems[1:]),
        ]
        return "\n".join(filter(None, lines))
    facts = [_FACTS(language, call=file.call, number=file.submission, qsos=file.claimed_qsos)]
    facts += [
        text(language, value=value)
        for text, value in ((_CATEGORY, file.category), (_SCORE, file.claimed_score))
        if value
    ]
    outcome = [_AGAIN(language)] * file.duplicate + [file.message]
    outcome += [_REPLACES(language, number=each.submission) for each in file.replaces]
    outcome += [CHECKLOG_BECAUSE[file.checklog_because](language)] if file.checklog_because else []
    return "\n".join(
        [*lines, " ".join(outcome), " ".join(facts), *(_problem(each, language) for each in file.problems)]
    )


def _problem(problem: LogProblem, language: Language) -> str:
    lines = _LINES(language, lines=listed(problem.lines)) if problem.lines else ""
    said = f"{problem.message}{cited(problem.clause, language)}{lines} {problem.advice or ''}"
    return f"- {_SEVERITIES[problem.severity](language)}. {said}".rstrip()


def log_received(call: str, number: int) -> Said:
    said = Text(
        "The log of {call} is accepted, with receipt no. {number}. If you have nothing to do with it, ignore this letter.",
        "Отчёт {call} принят, квитанция № {number}. Если вы не имеете к нему отношения, не обращайте внимания на это письмо.",
    )
    return Text("The log of {call} is accepted", "Отчёт {call} принят").fill(call=call), [
        said.fill(call=call, number=number)
    ]


def lost_link(call: str) -> Said:
    said = Text(
        "Somebody has asked for the private link of {call}. It goes only to this address, so if it was not you, nothing need be done.",
        "Запрошена личная ссылка участника {call}. Она отправлена только на этот адрес; если запрос не ваш, ничего делать не нужно.",
    )
    return Text("The private link of {call}", "Личная ссылка {call}").fill(call=call), [said.fill(call=call)]


def replaced(call: str, old: int, new: int, new_owner: bool) -> Said:
    said = [
        Text(
            "The log of {call} with receipt no. {old} has been replaced by the file with receipt no. {new}.",
            "Отчёт {call} с квитанцией № {old} заменён файлом с квитанцией № {new}.",
        ).fill(call=call, old=old, new=new),
        Text(
            "The judges accepted it, and the earlier private link no longer works.",
            "Его приняли судьи; прежняя личная ссылка больше не действует.",
        ),
        Text(
            "If you did not send that file, tell the judges at once.",
            "Если вы не отправляли этот файл, сразу сообщите судьям.",
        ),
    ]
    return Text("The log of {call} is replaced", "Отчёт {call} заменён").fill(call=call), said if new_owner else said[
        ::2
    ]


def protest(call: str, number: int, state: str, decision: str) -> Said:
    outcome = Text("is upheld", "удовлетворён") if state == "upheld" else Text("is rejected", "отклонён")
    subject = Text("Protest no. {number} of {call} {outcome}", "Протест № {number} участника {call} {outcome}")
    subject = subject.fill(number=number, call=call, outcome=outcome)
    reasons = Text("The judges' decision: {decision}", "Решение судей: {decision}").fill(decision=decision)
    return subject, [Text("{said}.", "{said}.").fill(said=subject), reasons]


def report(edition: EditionInfo, entry: EntryResult) -> Said:
    kind = (
        Text("Final results", "Окончательные итоги")
        if edition.kind == "final"
        else Text("Preliminary results", "Предварительные итоги")
    )
    said = [
        Text(
            "{kind} are published: edition {number} of {when}.", "{kind} опубликованы: редакция № {number} от {when}."
        ).fill(kind=kind, number=edition.number, when=moment_in_words(edition.published_at)),
        Text(
            "{call}: {status}. Score: {score}. QSOs credited: {credited_qsos} of {claimed_qsos}. The check report is attached.",
            "{call}: {status}. Результат: {score}. Засчитано связей: {credited_qsos} из {claimed_qsos}. Отчёт о проверке приложен.",
        ).fill(**dict(entry) | {"status": STATUS_NAMES[entry.status]}),
    ]
    if edition.protests_until:
        until = Text("Protests are taken on the site until {when}.", "Протесты принимаются на сайте до {when}.")
        said.append(until.fill(when=moment_in_words(edition.protests_until)))
    return Text("{kind}: {call}", "{kind}: {call}").fill(kind=kind, call=entry.call), said
