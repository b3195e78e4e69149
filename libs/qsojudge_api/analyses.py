"""What was found in a recording."""

from datetime import datetime
from typing import Literal

from pydantic import Field

from qsojudge_domain.model import Model
from qsojudge_domain.sounds import Fault
from qsojudge_domain.text import Text


class Overlap(Model):
    """Both radios seem to send at once. It is a lead, and no proof."""

    at: float = Field(description="Seconds into the recording.", examples=[556.3])
    seconds: float


class Sign(Model):
    """A sign of editing."""

    kind: Literal["digital_silence", "broken_frames", "time_step"]
    at: float
    seconds: float = Field(description="Its length; for a step, how much is missing, or if negative, added.")


class Waveform(Model):
    step: float = Field(description="The seconds that each peak stands for.")
    peaks: list[list[int]] = Field(description="By channel, from 0 to 100.", examples=[[[3, 61, 58], [3, 3, 4]]])


class MorseText(Model):
    at: float = Field(description="Seconds into the recording.")
    pitch: int = Field(description="In hertz.", examples=[650])
    wpm: int = Field(description="Words a minute.", examples=[28])
    text: str = Field(description="As it was read; `*` is a sign that is no letter.", examples=["5NN TT9 LO88"])


class Spectrogram(Model):
    at: float = Field(description="The second at which it begins.")
    step: float = Field(description="The seconds that each column stands for.")
    pitches: list[float] = Field(description="In hertz, from the lowest.")
    levels: str = Field(description="Base64: a byte for each pitch, column after column. 255 is the loudest.")
    texts: list[MorseText]


Finding = Literal["heard", "probable", "not_found"]


NotSearched = Literal["no_speech_model", "no_phone_qsos", "model_failed", "not_yet", "no_log", "evidence"]

HOW_TO_ADD_SPEECH = Text(
    "To add speech recognition, stop QSO Judge and, in its folder, run `.\\start.cmd speech` on Windows or `make speech` "
    "elsewhere; with pip, it is the extra `qsojudge[speech]`. Then have the recording analysed again.",
    "Чтобы добавить распознавание речи, остановите QSO Judge и выполните в его папке `.\\start.cmd speech` (в Windows) или "
    "`make speech`; для pip это дополнение `qsojudge[speech]`. Затем повторите анализ записи.",
)

_WORDS = {
    "heard": Text("heard", "найдена"),
    "call_not_first": Text("heard, but not the other call first", "найдена, но позывной до вызова не слышен"),
    "probable": Text("probable", "вероятна"),
    "not_found": Text("not found", "не найдена"),
    None: Text("not searched", "поиска не было"),
}
_SOUNDS_LIKE = Text("{finding}; sounds like {other}", "{finding}; на слух — {other}")


class FoundQso(Model):
    line: int = Field(examples=[11])
    part: str | None
    call: str = Field(examples=["RK1XZN"])
    finding: Finding | None = Field(description="Null if it was not searched, as a digital QSO never is.")
    at: float | None = Field(description="Seconds into the recording; null unless heard or probable.", examples=[79.0])
    channel: int | None = Field(description="0 is the left one.")
    heard: str | None = Field(description="The transmissions, as they were recognised.")
    evidence: float = Field(description="The more, the surer.", examples=[17.5])
    score: int | None = Field(
        None,
        description="From 0 to 100, and 50 or more if heard. Null if not searched, or analysed by 0.1.",
        examples=[78],
    )
    call_sounds_like: str | None = Field(None, description="Another call that the sound clearly favours. Only a lead.")
    received_sounds_like: str | None = Field(None, description="The same for the received exchange.")
    on_search: bool = Field(description="Whether the log's frequencies show a search QSO.")
    call_came_first: bool | None = Field(
        description="On search: whether enough of the other call came before the entrant's own. Null if not known."
    )
    listen_from: float = Field(description="The stretch to listen to: the QSO, or else its logged minute.")
    listen_until: float

    @property
    def doubt(self) -> float:
        """0 if a judge need not listen; otherwise the more, the sooner."""
        if self.finding is None:
            return 0.5
        if self.finding == "heard" and self.call_came_first is not False and not self.sounds_like:
            return 0
        return 101 - (self.score or min(self.evidence, 49) + 50 * (self.finding == "heard"))

    @property
    def sounds_like(self) -> str:
        return " ".join(filter(None, (self.call_sounds_like, self.received_sounds_like)))

    @property
    def in_words(self) -> Text:
        words = _WORDS["call_not_first" if self.finding == "heard" and self.call_came_first is False else self.finding]
        return _SOUNDS_LIKE.fill(finding=words, other=self.sounds_like) if self.sounds_like else words


class Analysis(Model):
    start: datetime | None = Field(description="When the recording began; null until it is aligned.")
    aligned: Literal["by_speech", "by_hand"] | None = Field(
        description="`by_speech` is by the QSOs heard, in Morse too."
    )
    seconds: float
    stereo: bool
    not_searched: NotSearched | None
    note: Text | None = Field(description="Why QSOs were not searched, in words.")
    qsos: list[FoundQso]
    overlaps: list[Overlap]
    signs: list[Sign]


class FaultCount(Model):
    fault: Fault
    count: int = Field(description="The QSOs that the judges have marked so.")
    tolerated: int | None = Field(description="Null where the rules set no threshold.")
    exceeded: bool
    clause: str | None = Field(examples=["11.4"])
