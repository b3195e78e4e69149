from datetime import date

import pytest

from contests import bundled, rules_with
from logs import ADIF, EDI, ERMAK, JSON_LOG, codes, qsos, report, survives
from qsojudge_domain.entries import Person
from qsojudge_domain.rules.contest import moment_of
from qsojudge_ingest.formats.log import LogFile
from qsojudge_ingest.formats.reading import read_logs

VHF = rules_with('exchange = [{ type = "serial" }, { type = "locator" }]')


def test_an_ermak_log_is_read():
    first, second = qsos(ERMAK)
    assert f"{moment_of(first.pop('minute')):%Y-%m-%d %H:%M}" == "2026-04-25 16:05"
    assert first == {
        "excluded": False, "fault_en": None, "fault_ru": None, "khz": 3621, "band": "80m", "mode": "PH", "own": "UA9AAA",
        "sent_serial": "001", "sent_locator": "MO05", "call": "RA9CKM", "received_serial": "007", "received_locator": "MO06",
    }  # fmt: skip
    assert (second["band"], second["mode"], second["call"]) == ("40m", "CW", "UA0AAA")
    understood = report(ERMAK)
    assert (understood.call, understood.category, understood.subject, understood.problems) == (
        "UA9AAA",
        "SO-MIX",
        "CB",
        [],
    )
    assert understood.operators == [
        Person(
            surname="Образцов", given_name="Пётр", patronymic="Петрович", birth_year=1980, birth_date=date(1980, 1, 15),
            rank="KMS", call="UA9AAA", licence=1,
        )
    ]  # fmt: skip


def test_a_cabrillo_2_header_is_read():
    old = ERMAK.replace("3.0", "2.0").replace("LOCATION", "ARRL-SECTION")
    understood = report(
        old.replace("CATEGORY-OPERATOR: SINGLE-OP\nCATEGORY-MODE: MIXED", "CATEGORY: SINGLE-OP ALL LOW CW")
    )
    assert (understood.category, understood.subject) == ("SO-CW", "CB")


def test_an_edi_log_is_read():
    first, _ = qsos(EDI, VHF)
    assert [first[key] for key in ("band", "mode", "khz", "call")] == ["2m", "FM", None, "RA4PBB"]
    assert [first[f"{side}_{key}"] for side in ("sent", "received") for key in ("serial", "locator")] == [
        "001",
        "LO45NS",
        "012",
        "LO45NT",
    ]


@pytest.mark.parametrize(
    ("right", "wrong", "code", "said"),
    [
        ("1605", "2561", "bad_time", "“2561” is not a time."),
        ("2026-04-25 1605", "2026-02-30 1605", "bad_date", "“2026-02-30” is not a date."),
        ("3621", "36Z1", "bad_frequency", "“36Z1” is not a frequency."),
        (" PH ", " QQ ", "bad_mode", "“QQ” is not a mode."),
        ("007 MO06", "", "exchange_does_not_fit", "call serial locator call serial locator"),
    ],
)
def test_an_unreadable_line_is_reported_and_the_rest_is_still_read(right, wrong, code, said):
    spoilt = ERMAK.replace(right, wrong)
    understood = report(spoilt)
    assert codes(understood.problems)[code] == [9]
    assert said in understood.problems[0].message
    assert understood.claimed_qsos == 2
    assert qsos(spoilt)[1] == qsos(ERMAK)[1]


@pytest.mark.parametrize(
    ("data", "code", "said"),
    [
        (b"", "not_a_log", "empty"),
        (b"Dear committee,\nmy log follows tomorrow.", "not_a_log", "no START-OF-LOG"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + ERMAK.encode(), "not_a_log", "Word"),
        (ERMAK.split("QSO:")[0], "no_qsos", "no QSOs"),
        (ERMAK.replace("001 MO05", "").replace("002 MO05", ""), "no_readable_qsos", "Line 9"),
        (ERMAK + ERMAK.replace("UA9AAA", "UA9BBB"), "several_logs", "line 12"),
        (EDI.replace("145 MHz", "soon"), "no_band", "soon"),
        (EDI.replace("PCall=RA4PAA", ""), "no_call", "whose"),
    ],
)
def test_a_file_that_is_no_log_is_refused_with_the_cause(data, code, said):
    refused = report(data)
    assert (refused.call, refused.problems[0].code) == (None, code)
    assert said in refused.problems[0].message


@pytest.mark.parametrize("club", ['Клуб "Волна"', "<Волна>"])
def test_a_header_value_keeps_its_last_character(club):
    log = LogFile("log", ERMAK.replace("CALLSIGN:", f"CLUB: {club}\nCALLSIGN:").encode())
    assert read_logs([log], None).logs[0].header.club == club


@pytest.mark.parametrize("contest", ["ural-2026", "tatarstan-vhf-2026"])
@pytest.mark.parametrize(
    "text",
    [
        ERMAK,
        ERMAK.replace("1810", "9910"),
        EDI,
        EDI.replace("[QSORecords", "!QSORecords").replace("UA4LCC;6;59", "UA 9"),  # found by fuzzing
        ERMAK.replace("1605", "160:") + ERMAK.replace("1605", "16o5"),  # found by fuzzing
        ADIF,
        JSON_LOG,
    ],
    ids=["ermak", "unreadable", "edi", "edi-without-its-section", "two-spoilt-copies", "adif", "json"],
)
def test_a_stored_reading_and_a_blanked_file_give_what_the_reader_gave(text, contest):
    survives(LogFile("UA9AAA.log", text.encode()), bundled(contest))


def test_remarks_after_an_edi_file_s_records_are_no_qsos():
    assert report(EDI + "[Remarks]\nOperator: Образцов; Пётр; 1980\n", "tatarstan-vhf-2026").claimed_qsos == 2
