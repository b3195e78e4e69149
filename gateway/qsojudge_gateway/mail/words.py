"""What a judge is told of the mail: why a connection fails, and what became of a letter."""

from qsojudge_domain.text import Text

WORKS = Text("The connection works.", "Соединение работает.")
NOT_TRIED = Text("The connection has not been tried yet.", "Соединение ещё не проверялось.")
TROUBLES = {
    "unknown_host": Text(
        "There is no server of that name. Check how it is spelled.",
        "Сервер с таким именем не найден. Проверьте, нет ли в имени опечатки.",
    ),
    "private_host": Text(
        "The server is in a private network. Whoever installed QSO Judge can allow that.",
        "Сервер находится во внутренней сети. Разрешить такие адреса может тот, кто устанавливал программу.",
    ),
    "no_connection": Text(
        "The server does not take connections. Check its name and port.",
        "Сервер не принимает соединение. Проверьте его имя и порт.",
    ),
    "no_answer": Text(
        "The server does not answer. Check the port and the kind of encryption.",
        "Сервер не отвечает. Проверьте порт и вид шифрования.",
    ),
    "certificate": Text(
        "The server's certificate cannot be trusted, so the password was not sent. Check the server's name.",
        "Сертификату сервера нельзя доверять, поэтому пароль не передан. Проверьте имя сервера.",
    ),
    "encryption": Text(
        "The server does not offer this kind of encryption on this port. Choose another.",
        "На этом порту сервер не поддерживает выбранный вид шифрования. Выберите другой.",
    ),
    "login": Text(
        "The server refused the name or the password. Most mail services want a special password for mail programs, "
        "and their access turned on in the mailbox's settings.",
        "Сервер не принял имя или пароль. Большинство почтовых служб требует отдельный пароль для почтовых программ; "
        "доступ для них нужно разрешить в настройках ящика.",
    ),
    "folder": Text("The mailbox has no such folder.", "В почтовом ящике нет такой папки."),
    "sender": Text(
        "The server does not send letters from this address.", "Сервер отказывается отправлять письма с этого адреса."
    ),
    "recipient": Text("The server refused the recipient's address.", "Сервер не принял адрес получателя."),
    "rejected": Text("The server refused the letter.", "Сервер не принял письмо."),
    "server": Text(
        "The server broke off, or its answer made no sense. Check the port and the kind of encryption.",
        "Сервер оборвал соединение или ответил непонятно. Проверьте порт и вид шифрования.",
    ),
    "service": Text(
        "A part of QSO Judge is not answering. It will be tried again.",
        "Одна из служб программы не отвечает. Попытка будет повторена.",
    ),
}
STATES = {
    "waiting": Text("Waits its turn.", "Ждёт отправки."),
    "sending": Text("Being sent.", "Отправляется."),
    "sent": Text("Sent.", "Отправлено."),
    "no_address": Text("Not sent: the log has no address.", "Не отправлено: в отчёте нет адреса."),
    "too_many": Text(
        "Not sent: too many letters to this address.", "Не отправлено: слишком много писем на этот адрес."
    ),
    "failed": Text("Not sent.", "Не отправлено."),
}
CHECKLOG_BECAUSE = {
    "late": Text("It is a check log, as it came after the deadline.", "Это отчёт для контроля: он пришёл после срока."),
    "declared": Text("It is a check log, as its header says.", "Это отчёт для контроля: так указано в его заголовке."),
}
