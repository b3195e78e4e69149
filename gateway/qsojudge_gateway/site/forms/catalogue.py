"""The forms, and what they leave to the rules file."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from qsojudge_domain.rules import Rules
from qsojudge_domain.text import Text
from qsojudge_gateway.site.forms import of_event, of_results
from qsojudge_gateway.site.forms.controls import Control, Dropping, Row
from qsojudge_gateway.site.forms.paths import left_over

_EXAMPLES = Dropping(
    "examples",
    "take the worked examples out of the rules file",
    "убрать из файла правил проверочные примеры",
    wide=True,
    hint=Text(
        "They were worked out for the present rules, and may not hold after a change. They never affect judging or saving.",
        "Они рассчитаны по нынешним правилам и после изменения могут не сойтись. На судейство и сохранение они не влияют.",
    ),
)


class Form(NamedTuple):
    title: Text
    table: Callable[[Rules], Iterator[Control]]
    dates_examples: bool = True

    def controls(self, rules: Rules) -> list[Control]:
        return [*self.table(rules), *([_EXAMPLES] if self.dates_examples and rules.examples else [])]


FORMS = {
    "title": Form(Text("Title and organiser", "Название и организатор"), of_event.title, dates_examples=False),
    "dates": Form(Text("Dates and tours", "Дата и туры"), of_event.dates),
    "deadlines": Form(Text("Deadlines", "Сроки"), of_event.deadlines, dates_examples=False),
    "bands": Form(Text("Bands and modes", "Диапазоны и виды работы"), of_event.bands),
    "exchange": Form(Text("Exchange", "Контрольный номер"), of_event.exchange),
    "points": Form(Text("Points", "Очки"), of_results.points),
    "categories": Form(Text("Categories", "Зачётные группы"), of_results.categories),
    "standings": Form(Text("Standings", "Зачёты"), of_results.standings, dates_examples=False),
    "lists": Form(Text("Lists", "Списки"), of_results.lists),
    "awards": Form(Text("Awards", "Награды"), of_results.awards, dates_examples=False),
}

_SECTIONS = {
    "band_changes": Text("whose band changes are limited", "для кого ограничены переходы"),
    "checking": Text("finer points of checking", "тонкости сверки отчётов"),
    "clauses": Text("the clauses cited for voided QSOs", "пункты регламента для снятых связей"),
    "eligibility": Text("further conditions for being ranked", "другие условия допуска"),
    "flags": Text("what is flagged for the judges", "замечания для судей"),
    "limits": Text("more on limits", "другие условия ограничений"),
    "multipliers": Text("further conditions of multipliers", "другие условия множителей"),
    "points": Text("further conditions of points", "другие условия начисления очков"),
    "simulation": Text("the size of a trial contest", "размер пробного соревнования"),
    "listeners": Text("more on listeners", "другие правила для радионаблюдателей"),
    "penalties": Text("more on penalties", "другие условия штрафов"),
    "places": Text("the home country and tables of places", "своя страна и таблицы субъектов и стран"),
    "ranking": Text("the clause on places", "пункт регламента о местах"),
    "recordings": Text("demands on recordings", "требования к аудиозаписям"),
    "sports_ranks": Text("more on sports ranks", "условия выполнения разрядов"),
    "standings": Text("further conditions of standings", "другие условия зачётов"),
}
_OTHER = Text("other settings", "другие настройки")


def not_in_forms(rules: Rules, data: Row, form: Form | None = None) -> list[Text]:
    """What the file holds and no form shows: all of it, or that in the sections which one form writes."""
    rest = left_over(data, [control for each in FORMS.values() for control in each.controls(rules)])
    wanted = (
        {control.path.split(".")[0] for control in form.controls(rules)} if form else rest.keys() - {"id", "format"}
    )
    return list(dict.fromkeys(_SECTIONS.get(key, _OTHER) for key in rest if key in wanted))
