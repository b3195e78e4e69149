"""Whatever passes `rules check` can be judged and printed."""

import copy
import json
import tomllib
from random import Random

import pytest
import tomlkit

from contests import bundled, rules_text
from qsojudge.examples import example_file
from qsojudge.judging import judge
from qsojudge.simulator import simulate
from qsojudge_domain.rules import RulesError, parse_rules
from qsojudge_domain.rules.reference import json_schema
from qsojudge_gateway.site.plain_rules import in_plain_words
from qsojudge_ingest.core.receipt import report_on
from qsojudge_ingest.formats.reading import read_logs
from qsojudge_scoring.core.archive import write_archive
from qsojudge_scoring.core.reports import check_reports
from qsojudge_scoring.documents.check_report import as_text
from qsojudge_scoring.documents.content import Protocol
from qsojudge_scoring.documents.protocol import laid_out

SCHEMA = json.loads(json_schema())
DURATIONS = ["0m", "1m", "120m", "999d 9999h"]


def made_up(kind, chance, words):
    """A value that the schema allows, most often one at its edge."""
    if "$ref" in kind:
        return made_up(SCHEMA["$defs"][kind["$ref"].split("/")[-1]], chance, words)
    if options := kind.get("anyOf") or kind.get("oneOf"):
        return made_up(chance.choice(options), chance, words)
    if "enum" in kind or "const" in kind:
        return chance.choice(kind.get("enum") or [kind["const"]])
    if kind["type"] == "array":
        items = [made_up(kind["items"], chance, words) for _ in range(chance.choice([0, 1, 1, 2]))]
        return items * chance.choice([1, 1, 2])
    if kind["type"] == "object" and "properties" not in kind:
        inner = kind.get("additionalProperties") or next(iter(kind["patternProperties"].values()))
        return {chance.choice(words): made_up(inner, chance, words)}
    if kind["type"] == "object":
        wanted = [name for name in kind["properties"] if name in kind.get("required", ()) or chance.random() < 0.25]
        return {name: made_up(kind["properties"][name], chance, words) for name in wanted}
    if kind["type"] in ("integer", "number"):
        return chance.choice([kind.get("minimum", 1), kind.get("maximum", 10**8), 1, 2, 2**62])
    if kind["type"] == "boolean":
        return chance.random() < 0.5
    return chance.choice(DURATIONS if kind.get("format") == "qsojudge-duration" else words)


def edited(data, chance):
    data = copy.deepcopy(data)
    words = [
        "no_log",
        "{x}",
        "a",
        "serial",
        "locator",
        "CB",
        "Russia",
        *(each["id"] for each in data.get("standings", ())),
    ]
    key = chance.choice([name for name in SCHEMA["properties"] if name not in ("id", "start", "format", "examples")])
    value, old = made_up(SCHEMA["properties"][key], chance, words), data.get(key)
    if isinstance(old, list) and old and isinstance(old[0], dict) and value and chance.random() < 0.7:
        new = dict(chance.sample(list(value[0].items()), min(1, len(value[0]))))
        if chance.random() < 0.5:
            chance.choice(old).update(new)
        else:
            old.extend(value)
    else:
        data[key] = old | value if isinstance(old, dict) and isinstance(value, dict) else value
    return data


def judge_and_print(rules, files):
    in_plain_words(rules)
    report_on(read_logs(files[:1], rules), rules, "ru")
    judged = judge(rules, files)
    json.loads(b"".join(judged.json_chunks()))
    laid_out(Protocol(judged.outcome), "ru")
    write_archive(judged.outcome, 1, "final", rules.start.replace(year=2030))
    return [as_text(each, rules, "ru") for each in check_reports(judged.outcome, "ru")]


@pytest.mark.parametrize("contest", ["vogel-2025", "rdxc-2026", "vkv-pa-2026-01"])
def test_edited_rules_are_refused_or_else_judged(contest):
    try_edits(contest, tries=60, seed=0)


def try_edits(contest, tries, seed):
    chance, files = Random(f"{contest}{seed}"), simulate(bundled(contest), logs=4, qsos=6, fault_rate=0.3).files
    data, judged = tomllib.loads(bundled(contest).source) | {"examples": []}, 0
    for _ in range(tries):
        new = edited(data, chance)
        try:
            rules = parse_rules(tomlkit.dumps(new))
        except RulesError:
            continue
        judged += bool(judge_and_print(rules, files))
        data = new if chance.random() < 0.3 else data
    assert judged


@pytest.mark.parametrize(
    "extra",
    [
        'multipliers = [{ of = "station", per = ["band", "band"] }]',
        'repeats = { once_per = ["mode", "mode"], least_interval = "3m" }',
        'exchange = [{ type = "serial", name = "no_log" }]',
    ],
)
def test_rules_that_once_could_not_be_judged(extra):
    rules = parse_rules(rules_text(extra))
    files = [
        example_file(rules, one, [], [f"+0 3520 CW 1 {other} 1"])
        for one, other in (("UA9AAA", "UA9BBB"), ("UA9BBB", "UA9AAA"))
    ]
    assert all("засчитано 1" in each for each in judge_and_print(rules, files))


def test_tours_past_any_calendar_are_refused():
    with pytest.raises(RulesError, match="after 2099"):
        parse_rules(
            rules_text("tours = [" + '{ length = "999d 9999h", pause = "999d 9999h 99999m", count = 100 },' * 5 + "]")
        )
