"""A rules file in plain words."""

from qsojudge_domain.rules import Rules
from qsojudge_domain.text import Text
from qsojudge_gateway.site.plain_rules.checking import checking_in_words
from qsojudge_gateway.site.plain_rules.entrants import entering_in_words, standings_in_words
from qsojudge_gateway.site.plain_rules.on_the_air import on_the_air_in_words
from qsojudge_gateway.site.plain_rules.score import score_in_words


def in_plain_words(rules: Rules) -> list[tuple[Text, list[Text]]]:
    sections = (
        (Text("On the air", "Работа в эфире"), on_the_air_in_words(rules)),
        (Text("Score", "Подсчёт очков"), score_in_words(rules)),
        (Text("Checking", "Проверка"), checking_in_words(rules)),
        (Text("Who takes part, and what to send", "Допуск и отчёт"), entering_in_words(rules)),
        (Text("Standings and awards", "Зачёты и награды"), standings_in_words(rules)),
    )
    return [(heading, found) for heading, sentences in sections if (found := list(sentences))]
