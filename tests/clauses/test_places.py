"""Where a call is, and a contest's own country file."""

import pytest

from contests import Played, rules_text, rules_with, worked
from logs import qsos
from qsojudge_domain.atlas import atlas_of
from qsojudge_domain.callsigns import prefix
from qsojudge_domain.rules import parse_rules
from qsojudge_domain.rules.entrants import Places
from qsojudge_domain.rules.files import with_table

CTY_DAT = """Northland:  14:  28:  EU:  51.00:  -10.00:  -1.0:  DL:
    DL,=VER20990101,=RA3BBB(20){AS};
Russia:  16:  29:  EU:  53.65:  -41.37:  -4.0:  UA:
    R,U;
"""


@pytest.mark.parametrize(
    "pair",
    ["WD8ABC WD8", "HG19ABC HG19", "3B8HK 3B8", "N8BJQ/KH9 KH9", "K1TEO/8 K8", "PA/N8BJQ PA0", "XEFTJW XE0", "9A/W3WM 9A0",
     "G3AAA/MM G3", "DL1AAA/P DL1", "DL1AAA/QRP DL1"],
)  # fmt: skip
def test_a_prefix(pair):
    call, expected = pair.split()
    assert prefix(call) == expected


@pytest.mark.parametrize(
    ("call", "entity", "with_wae", "continent"),
    [
        ("FM/VE3RSA", "Martinique", "Martinique", "NA"),
        ("KH7X/W7", "United States", "United States", "NA"),
        ("UA3AAA/9", "Asiatic Russia", "Asiatic Russia", "AS"),
        ("KG4AB", "Guantanamo Bay", "Guantanamo Bay", "NA"),
        ("KG4ABC", "United States", "United States", "NA"),
        ("IT9AAA", "Italy", "Sicily", "EU"),
        ("IG9AAA", "Italy", "African Italy", "AF"),
        ("G3AAA/M", "England", "England", "EU"),
        ("G3AAA/MM", None, None, None),
    ],
)
def test_an_entity(call, entity, with_wae, continent):
    plain, wae = (atlas_of(Places(wae=each)).place_of(call) for each in (False, True))
    assert (plain.entity, wae.entity, wae.continent) == (entity, with_wae, continent)


def test_a_group_of_entities_is_one_country():
    rules = rules_with('places = { groups = { Britain = ["England", "Wales"] } }\nmultipliers = [{ of = "country" }]')
    assert Played(rules, worked("RA3AAA", "+1 G3AAA", "+2 GW3AAA", "+3 F5AAA")).entry("RA3AAA").multiplier == 2


def test_a_contests_own_country_file_is_used_and_named():
    text = rules_text('points = [{ value = 3, worked = { continents = ["AS"], cq_zones = [20] } }]')
    logs = worked("RA3AAA", "+1 RA3BBB", "+2 DL1AAA")
    own, usual = Played(parse_rules(with_table(text, "countries", CTY_DAT)), logs), Played(parse_rules(text), logs)
    assert (own.points("RA3AAA"), usual.points("RA3AAA")) == ([3, 0], [0, 0])
    assert own.entry("DL1AAA").country == "Northland"
    assert own.results.country_file.version == "VER20990101" != usual.results.country_file.version


def test_a_call_may_begin_with_a_one():
    played = Played("cq-ww-cw-2024", worked("1A0C", "+1 14020 S51AA", sends="599 15"))
    assert played.verdicts("1A0C") == played.verdicts("S51AA") == ["ok"]


def test_a_zone_of_one_digit_is_no_transmitter():
    log = "START-OF-LOG: 3.0\nCALLSIGN: K6AA\nqso: 28019 CW 2024-11-24 0828 K6AA 599 3 K9BB 599 4\nEND-OF-LOG:"
    assert [(each["received_zone"], each["transmitter"]) for each in qsos(log, "cq-ww-cw-2024")] == [("4", None)]
