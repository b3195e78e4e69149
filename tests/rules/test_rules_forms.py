"""What a form writes into the rules file. The pages are tried in tests/site."""

import re
import tomllib
from random import Random

import pytest
from pydantic import TypeAdapter

from contests import bundled, rules_text, rules_with
from qsojudge.examples import differences, example_file
from qsojudge.judging import judge
from qsojudge_domain.rules import bundled_ids, parse_rules
from qsojudge_domain.rules.base import Minutes
from qsojudge_domain.rules.rewriting import rewritten
from qsojudge_gateway.site.forms.catalogue import FORMS, not_in_forms
from qsojudge_gateway.site.forms.drafts import drafted, shown
from qsojudge_gateway.site.forms.filling import as_typed, trails
from qsojudge_gateway.site.forms.sample import sample_qso
from qsojudge_gateway.site.plain_rules import in_plain_words
from qsojudge_gateway.site.plain_schedule import event_in_plain_words

CAUCASUS = "north-caucasus-2017"
TYPED = [
    "",
    "1",
    "2",
    "4",
    "30",
    "0",
    "-1",
    "1,5",
    "7050",
    "A",
    "Б",
    "а1",
    'Кубок "№ 1" \\ #',
    "{x}",
    "\x00\x7f",
    "9" * 30,
]
TYPED_IN = {
    "date": ["", "2017-12-20", "2027-01-01", "0001-01-01", "x"],
    "time": ["", "23:59", "18:59", "12:00:30", "25:00"],
}


def saved(rules, form, changes):
    """`changes` are inputs' values by name; a name that ends in + adds rows."""
    rules = bundled(rules) if isinstance(rules, str) else rules
    typed = dict(shown(FORMS[form], rules))
    for name, value in changes.items():
        for _ in range(value if name.endswith("+") else 0):
            typed = as_typed(drafted(FORMS[form], rules, typed | {"add": [name[:-1]]}).filled)
        typed[name] = value if isinstance(value, list) else [str(value)]
    return drafted(FORMS[form], rules, typed)


def comments(source):
    return re.findall(r"(?m)^ *(#.*)$", source)


def changed_lines(old, new):
    return [
        [line for line in one.splitlines() if line not in other.splitlines()] for one, other in ((old, new), (new, old))
    ]


@pytest.mark.parametrize("contest", bundled_ids())
def test_a_save_with_no_change_leaves_the_file_as_it_is(contest):
    for form in FORMS:
        assert saved(contest, form, {}).rules.source == bundled(contest).source


def touch(each, chance):
    control = each.control
    if control is None:
        return ["remove"]
    if control.widget == "ticks":
        return chance.sample(list(each.options), min(len(each.options), chance.randint(0, 3)))
    if control.widget == "tick":
        return [] if each.typed else ["yes"]
    if control.widget == "select":
        return [chance.choice(list(each.options))]
    kinds = [kind for kind, _ in control.parts] or ["text"]
    return [chance.choice(TYPED_IN.get(kind, TYPED)) for kind in kinds]


@pytest.mark.parametrize("contest", bundled_ids())
def test_any_edits_are_saved_with_every_comment_or_told_at_their_place(contest):
    try_edits(contest, tries=12 if len(bundled(contest).categories) > 12 else 24, seed=0)


def try_edits(contest, tries, seed):
    chance, rules, saves = Random(f"{contest}{seed}"), bundled(contest), 0
    for _ in range(tries):
        form = chance.choice(list(FORMS.values()))
        draft = drafted(form, rules)
        for _ in range(chance.randint(1, 3)):
            typed, (*_, each) = as_typed(draft.filled), chance.choice(list(trails(draft.filled)))
            if each.control and each.control.widget == "rows":
                draft = drafted(
                    form, rules, typed | {"add": [each.name + chance.choice([*each.control.buttons] or [""])]}
                )
                new = [last for *_, last in trails(draft.filled) if last.control and last.name not in typed]
                typed = as_typed(draft.filled) | {one.name: touch(one, chance) for one in new if chance.random() < 0.7}
            elif each.control is None and chance.random() < 0.3:
                typed["raise"] = [each.name]
            else:
                typed[each.name] = touch(each, chance)
            draft = drafted(form, rules, typed)
        if draft.rules is None:
            assert draft.faults or draft.elsewhere
            assert [each for each in draft.elsewhere if each.form is None] == []
            continue
        assert comments(draft.rules.source) == comments(rules.source)
        assert drafted(form, draft.rules, shown(form, draft.rules)).rules.source == draft.rules.source
        assert sample_qso(draft.rules, lambda column: "").points >= 0
        assert event_in_plain_words(draft.rules) + in_plain_words(draft.rules)
        rules, saves = draft.rules, saves + (draft.rules.source != rules.source)
    assert saves >= tries // 6


def test_one_changed_value_changes_one_line():
    draft = saved("vogel-2025", "points", {"points.2.value": 12})
    assert changed_lines(bundled("vogel-2025").source, draft.rules.source)[1] == [
        '    { value = 12, received = { class = ["5"] }, clause = "8.1" },'
    ]


def test_a_comment_stays_above_its_section_and_beside_its_value():
    source = "a = 1 # one\n\n# On t.\n[[t]]\nn = 1\n\n[[t]]\nn = 2 # two\n\n# On u.\n[u]\nk = true\n\n# On v.\n[v]\n"
    new = {
        "a": 2,
        "b": "x",
        "w": {"k": {"z": 1}},
        "t": [{"n": 1}, {"m": 3}, {"m": 4}],
        "u": {"k": False, "j": 1},
        "v": {},
    }
    assert rewritten(source, new) == (
        'a = 2 # one\nb = "x"\n\n[w]\nk = { z = 1 }\n\n# On t.\n[[t]]\nn = 1\n\n[[t]]\n# two\nm = 3\n\n[[t]]\nm = 4\n\n'
        "# On u.\n[u]\nk = false\nj = 1\n\n# On v.\n[v]\n"
    )
    assert rewritten(source, tomllib.loads(source) | {"t": [{"n": 1}]}) == source.replace("[[t]]\nn = 2 ", "")


@pytest.mark.parametrize(
    "official",
    [
        "",
        'official = { ekp = "1" }',
        'official.ekp = "1"',
        '[official]\nekp = "1"',
        '[[official.disciplines]]\ntitle = "A"\ncode = "1"',
        '[official.venue]\nen = "Here"\nru = "Тут"',
        '[official]\nekp = "1"\n[repeats]\n[[official.disciplines]]\ntitle = "A"\ncode = "1"\n',
    ],
)
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_a_form_writes_into_any_layout(official, newline):
    rules = parse_rules(rules_text(official).replace("\n", newline))
    row = "official.disciplines.n0"
    changes = {"official.disciplines+": 1, f"{row}.title": ["КВ", ""], f"{row}.code": "145Я", "official.ekp": "77"}
    new = saved(rules, "title", changes | {"official.venue": ["Сочи", ""]}).rules.official
    assert (new.ekp, new.venue.en, new.disciplines[-1].code) == ("77", "Сочи", "145Я")
    assert new.disciplines[:-1] == rules.official.disciplines


def test_what_no_form_shows_survives_and_is_said_to_be_there():
    rules = parse_rules(bundled("vogel-2025").source.replace('id = "B1"\n', 'id = "B1"\nleast_entries = 2\n'))
    draft = saved(rules, "standings", {"standings.0": "remove", "standings.4.title": ["Малая мощность", ""]})
    low_power = next(each for each in draft.rules.standings if each.id == "B1")
    assert (low_power.title.ru, low_power.least_entries) == ("Малая мощность", 2)
    assert [each.name for *_, each in trails(draft.filled) if each.has_more] == ["standings.4"]
    assert "demands on recordings" in [each.en for each in not_in_forms(rules, tomllib.loads(rules.source))]
    assert not_in_forms(rules_with(), tomllib.loads(rules_text())) == []


def test_lists_follow_a_category_or_standing_that_is_renamed_or_removed():
    rules = saved(CAUCASUS, "categories", {"categories.0.id": "Т", "categories.1": "remove"}).rules
    assert [each.when.categories for each in rules.standings[:4]] == [("T", "C"), ("T", "C"), ("C",), ("C",)]
    rules = saved(CAUCASUS, "standings", {"standings.1": "remove", "teams.0": "remove"}).rules
    assert [each.tables for each in rules.awards[1::2]] == [("B1", "C1", "D1", "E1", "F1"), ("H", "I")]


def test_a_list_is_never_emptied_as_that_would_mean_all():
    draft = saved(CAUCASUS, "categories", {"categories.2": "remove"})
    assert draft.rules is None
    assert (draft.elsewhere[0].form, draft.elsewhere[0].place.en) == (
        "standings",
        "Individual standings › One operator, mixed › Only these categories",
    )


@pytest.mark.parametrize(
    ("form", "changes", "name", "cause"),
    [
        ("title", {"title": ["", " "]}, "title", "это нужно указать"),
        ("dates", {"tours.0": "remove", "tours.1.mini_tours": 7}, "tours.1", "нельзя поровну"),
        ("dates", {"tours.0": "remove", "tours.1": "remove"}, "tours", "это нужно указать"),
        ("dates", {"tours.1.length": ["два", ""]}, "tours.1.length", "нужно число"),
        ("deadlines", {"deadlines.ranked": ["2017-12-30", ""]}, "deadlines.checklog", "не может быть раньше"),
        ("deadlines", {"deadlines.ranked": ["2017-12-03", "12:00"]}, "deadlines.ranked", "например 11:59"),
        ("deadlines", {"deadlines.ranked": ["2017-12-01", ""]}, "deadlines.ranked", "после окончания"),
        ("bands", {"frequencies.forbidden.0.low": 7070}, "frequencies.forbidden.0", "выше верхней"),
        ("points", {"points.0.value": "1,5"}, "points.0.value", "нужно целое число"),
        ("points", {"listeners.both_points": 3}, "listeners.one_points", "это нужно указать"),
        ("categories", {"categories.1.id": "A"}, "categories", "дважды"),
        ("lists", {"labels.1.id": "A1"}, "labels.1.id", "уже есть"),
        ("lists", {"labels.1.id": "Ж"}, "labels.1", "недопустимые знаки"),
    ],
)
def test_a_fault_stands_at_its_field(form, changes, name, cause):
    draft = saved(CAUCASUS, form, changes)
    assert (draft.rules, draft.elsewhere, [each[0] for each in draft.faults]) == (None, [], [name])
    assert cause in draft.faults[0][2].ru


def test_a_deadline_typed_as_a_date_is_kept_relative_to_the_contest():
    dates = {"deadlines.ranked": ["2017-12-03", "18:59"], "deadlines.checklog": ["2017-12-12", ""]}
    found = saved(CAUCASUS, "deadlines", dates).rules.deadlines
    assert (found.ranked.hours, found.checklog.days) == (24, 10)


def test_a_default_that_a_form_shows_is_the_schemas():
    checked = set()
    for rules in (rules_with(), *map(bundled, bundled_ids())):
        for form in FORMS.values():
            for *_, each in trails(drafted(form, rules).filled):
                if each.control and each.control.default is not None:
                    owner = rules
                    *steps, last = re.findall(r"[^.\[\]]+", each.key)
                    for step in steps:
                        owner = owner[int(step) - 1] if step.isdigit() else getattr(owner, step)
                    field, default = type(owner).model_fields[last], each.control.default
                    kind = Minutes if last in ("tolerance", "least_break") else field.annotation
                    assert TypeAdapter(kind).validate_python(default) == field.default, each.key
                    checked.add(last)
    assert len(checked) > 12


def test_changed_points_are_saved_though_the_examples_fail_and_the_form_can_drop_those():
    rules = saved("ural-2026", "points", {"points.0.value": 5}).rules
    assert differences(rules, rules.examples[0])
    assert saved(rules, "points", {"examples": "yes"}).rules.examples == ()


@pytest.mark.parametrize(
    ("contest", "typed", "sent", "received"),
    [
        ("ural-2026", {"band": "80m", "mode": "PH", "received_locator": "ко85"}, "1 MO05", "1 KO85"),
        ("vogel-2025", {"band": "160m", "mode": "PH", "received_class": "5"}, "1 1", "5 1"),
        ("tatarstan-vhf-2026", {"band": "2m", "mode": "FM", "received_locator": "MO06QE"}, "1 MO05QE", "1 MO06QE"),
        ("region-2019", {"band": "40m", "mode": "PH"}, "15001", "15001"),
    ],
)
def test_the_sample_qso_is_worth_what_judging_gives(contest, typed, sent, received):
    rules = bundled(contest)
    sample, on = sample_qso(rules, lambda column: typed.get(column, "")), f"+0 {typed['band']} {typed['mode']}"
    header = ["OPERATORS: Образцов, Пётр, Петрович, 2005"]
    files = [
        example_file(rules, sample.own_call, header, [f"{on} {sent} {sample.other_call} {received}"]),
        example_file(rules, sample.other_call, header, [f"{on} {received} {sample.own_call} {sent}"]),
    ]
    entry = judge(rules, files).outcome.detail(sample.own_call, "en", personal=False)
    assert (sample.points, sample.score) == (entry.qsos[0].points, entry.score)
    assert sample.points


@pytest.mark.parametrize("contest", bundled_ids())
def test_the_summary_in_russian_has_no_english_and_every_time_is_in_both_zones(contest):
    rules = bundled(contest)
    sentences = [each.ru for _, section in event_in_plain_words(rules) + in_plain_words(rules) for each in section]
    signs = {"UTC", "RS", "T", "QTH", "M", "AM", "MM", "DXCC", "WAE", "RI", "AN"}
    signs |= {"Classic", "Rookie", "Youth", "TB", "Wires", "EXPLORER", "DISTRIBUTED"}  # as logs write these overlays
    assert set(re.findall("[A-Za-z]+", " ".join(sentences))) <= signs
    timed = [each for each in sentences if re.search("[0-9]:[0-9]", each)]
    assert timed
    assert [each for each in timed if not ("UTC" in each and "МСК" in each)] == []


def with_new_row(rules, form, button, values):
    draft = drafted(FORMS[form], rules, shown(FORMS[form], rules) | {"add": [button]})
    name = button.partition("-")[0]
    typed = as_typed(draft.filled)
    return drafted(
        FORMS[form], rules, typed | {f"{name}.{typed[name][-1]}.{key}": each for key, each in values.items()}
    )


def test_rows_of_several_kinds_are_added_to_one_list():
    rules = with_new_row(rules_with(), "dates", "limits-band_stay", {"least": ["10"], "when.kinds": ["multi"]}).rules
    rules = with_new_row(rules, "dates", "limits-operating_time", {"most": ["1", "30"]}).rules
    assert tomllib.loads(rules.source)["limits"] == [
        {"kind": "band_stay", "least": "10m", "when": {"kinds": ["multi"]}},
        {"kind": "operating_time", "most": "1h 30m"},
    ]
    assert with_new_row(rules, "dates", "limits-band_changes", {}).rules.source == rules.source


def test_conditions_and_a_pasted_table_are_saved():
    rules = rules_with('exchange = [{ type = "number" }]')
    typed = {"value": ["5"], "tours": ["2"], "worked.subjects": ["BO"], "different": ["continent"]}
    term = with_new_row(rules, "points", "points", typed).rules.points[1]
    assert (term.value, term.tours, term.worked.subjects, term.different) == (5, (2,), ("BO",), ("continent",))
    typed = {"sent_field": ["number"], "received_field": ["number"], "columns": ["\t1\t2\n1\t11\t12\n2\t12\t11"]}
    (table,) = with_new_row(rules, "points", "points_tables", typed).rules.points_tables
    assert (table.columns, table.rows) == (("1", "2"), {"1": (11, 12), "2": (12, 11)})
    assert with_new_row(rules, "points", "points_tables", typed | {"columns": ["1 2\n1 11"]}).faults
