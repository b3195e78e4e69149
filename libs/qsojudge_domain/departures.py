"""Ways in which a final edition departs from the usual order. None forbids it, and the protocol prints each."""

from typing import Literal

from qsojudge_domain.model import Model
from qsojudge_domain.text import Text

DepartureCode = Literal["no_preliminary", "protest_window_open", "open_flags", "no_panel"]

_WORDS: dict[DepartureCode, Text] = {
    "no_preliminary": Text("No preliminary results were published.", "Предварительные итоги не публиковались."),
    "protest_window_open": Text("The time for protests has not ended.", "Срок подачи протестов не истёк."),
    "open_flags": Text("Flags left open: {count}.", "Осталось нерассмотренных замечаний: {count}."),
    "no_panel": Text("The panel of judges is not named.", "Состав судейской коллегии не указан."),
}


class Departure(Model):
    code: DepartureCode
    count: int = 1

    def in_words(self) -> Text:
        return _WORDS[self.code].fill(count=self.count)
