"""Subjects and countries have a name in each language."""

import io
import re
import subprocess
import sys

from contests import Played, all_work_all, rules_with
from qsojudge.verifying import verify
from qsojudge_domain import places
from qsojudge_domain.text import Text
from qsojudge_scoring.core.archive import write_archive

LATIN, CYRILLIC = re.compile("[A-Za-z]"), re.compile("[А-Яа-яЁё]")


def assert_named_apart_in_both_languages(titles):
    assert [each for each in titles if LATIN.search(each.ru) or not CYRILLIC.search(each.ru)] == []
    assert [each for each in titles if CYRILLIC.search(each.en) or not LATIN.search(each.en)] == []
    assert len({each.ru for each in titles}) == len({each.en for each in titles}) == len(titles)


def test_every_bundled_subject_is_named_in_both_languages():
    assert_named_apart_in_both_languages([each.title for each in places.subjects().by_code.values()])
    assert places.subject_title("CB") == Text("Chelyabinsk Oblast", "Челябинская область")


def test_every_bundled_country_is_named_in_both_languages():
    assert_named_apart_in_both_languages([places.country_title(name) for name in places.countries().main_prefix])
    assert places.country_title(places.countries().of_call("DL1AAA")) == Text("Germany", "Германия")
    assert places.country_title(places.countries().of_call("GM3AAA")) == Text("Scotland", "Шотландия")


def test_an_unknown_place_stays_as_it_is():
    assert places.country_title("Atlantis") == Text("Atlantis", "Atlantis")
    assert places.subject_title("ZZ") == Text("ZZ", "ZZ")


def test_an_organisers_table_needs_no_english_names():
    table = "code,name_ru,district,call_blocks\nZZ,Заречье,ural,9A\nMS,Москва,central,3A"
    assert [places.subject_title(code, table).en for code in ("ZZ", "MS")] == ["Заречье", "Moscow"]
    table = "code,name_ru,name_en,district,call_blocks\nZZ,Заречье,Zarechye,ural,9A"
    assert places.subject_title("ZZ", table) == Text("Zarechye", "Заречье")


def test_babel_is_not_loaded_until_a_country_is_named():
    code = "import sys, qsojudge_domain.places; sys.exit('babel' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_an_archive_verifies_though_its_release_named_a_place_otherwise():
    rules = rules_with('standings = [{ id = "all", title = "All", split = "subject" }]')
    outcome = Played(rules, all_work_all(["UA9AAA", "UA9ABB"])).outcome
    [table] = outcome.results.standings
    assert (table.id, table.title.en) == ("all/CB", "All — Chelyabinsk Oblast")
    table.title = Text("All — CB", table.title.ru)  # as release 0.1 wrote it
    archive, _ = write_archive(outcome, 1, "final", rules.end)
    assert verify(io.BytesIO(archive)).verified
