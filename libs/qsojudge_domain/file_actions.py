"""What judges did to an entry's files. It is public, as rulings are."""

from datetime import datetime
from typing import Literal

from pydantic import Field

from qsojudge_domain.bands import band_name
from qsojudge_domain.model import Model
from qsojudge_domain.text import Language, Text

FileActionKind = Literal["accepted", "replaced", "excused", "dismissed", "rejected"]

FILE_ACTION_NAMES: dict[FileActionKind, Text] = {
    "accepted": Text("A file was accepted for judging", "Файл принят к проверке"),
    "replaced": Text("The log was replaced by another file", "Отчёт заменён другим файлом"),
    "excused": Text("A late file was counted as sent in time", "Опоздавший файл признан присланным в срок"),
    "dismissed": Text("A file was taken out of judging", "Файл исключён из проверки"),
    "rejected": Text("Another file under this call was not accepted", "Другой файл с этим позывным не принят"),
}


_WHICH = Text("{what} (receipt no. {number}{band})", "{what} (квитанция № {number}{band})")


class FileAction(Model):
    call: str = Field(examples=["UA9AAA"])
    action: FileActionKind
    submission: int = Field(description="The file's number, as on its receipt.", examples=[17])
    part: str | None = Field(None, description="The band of an EDI file.")
    reason: str | None = None
    made_at: datetime | None = Field(None, description="Null for what was done before release 0.2.")

    def in_words(self, language: Language) -> str:
        band = f", {band_name(self.part, language)}" if self.part else ""
        return _WHICH(language, what=FILE_ACTION_NAMES[self.action], number=self.submission, band=band)
