"""ZIPs and mail, made for tests."""

import io
import zipfile
from email.message import EmailMessage


def zipped(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(archive := io.BytesIO(), "w", method) as writing:
        for name, data in files.items():
            writing.writestr(name, data)
    return archive.getvalue()


def message(date, attachments=None, text="Высылаю отчёт."):
    mail = EmailMessage()
    mail["Subject"], mail["From"] = "Отчёт", "entrant@example.org"
    if date:
        mail["Date"] = date
    mail.set_content(text, charset="koi8-r", cte="base64")
    for name, data in (attachments or {}).items():
        mail.add_attachment(data, "application", "octet-stream", filename=name)
    return bytes(mail)


def mailbox(*messages):
    return b"".join(b"From entrant@example.org Sun Apr 26 07:00:00 2026\n" + each + b"\n" for each in messages)
