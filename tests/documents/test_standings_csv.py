import csv
import io

import pytest

from qsojudge_scoring.documents.standings_csv import standings_csv


def test_the_dialect_of_russian_excel(protocol):
    lines = standings_csv(protocol.outcome.results, "ru").decode().split("\r\n")
    assert lines[0].startswith("\ufeffТаблица;Зачёт;Место;Позывной;")
    assert lines[1] == "overall;Общий зачёт;1;UA9AAA;CB;Клуб «Волна»;6;6;;5;звание, диплом;КМС"
    assert lines[-2:] == ["teams;Subjects;1;;CB;Челябинская область;;;;8;диплом;", ""]


def test_a_team_is_named_in_english(protocol):
    assert ";CB;Chelyabinsk Oblast;" in standings_csv(protocol.outcome.results, "en").decode()


@pytest.mark.parametrize(
    ("text", "mark"),
    [
        *(
            (text, "'")
            for text in ("=1+1", " =1+1", "+7", "-x", "@SUM(A1)", "1/2", "1.10", "MAR-1", "1 мая", "3E1", "007")
        ),
        *((text, "") for text in ("A1/men", "E1", "4L1A", "Марс", 'a;"b"', "<script>", '#read("x")')),
    ],
)
def test_text_stays_text(protocol, text, mark):
    results = protocol.outcome.results.model_copy(deep=True)
    results.standings[0].id = text
    for entry in results.entries:
        entry.club = text
    _, row, *_ = csv.reader(io.StringIO(standings_csv(results, "en").decode("utf-8-sig")), delimiter=";")
    assert row[0] == row[5] == mark + text
