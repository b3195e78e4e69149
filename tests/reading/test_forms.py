"""Each form in which people send a log gives the same as the clean file, or a message that names the cause."""

import re
import unicodedata

import pytest

from logs import EDI, ERMAK, FACTS, VHF, codes, qsos, read, report, swap
from qsojudge_ingest.formats.decoding import decode
from qsojudge_ingest.formats.operators import on_line

ERMAK_FORMS = {
    **{encoding: (lambda text, encoding=encoding: text.encode(encoding), None) for encoding in (
        "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1251", "cp866", "koi8-r", "mac-cyrillic", "iso8859-5")},
    "decomposed letters": (lambda text: unicodedata.normalize("NFD", text), None),
    "a stray byte": (lambda text: text.encode().replace(b", 15.01", b",\x92 15.01"), None),
    "crlf": (swap("\n", "\r\n"), None),
    "cr": (swap("\n", "\r"), None),
    "cr cr lf": (swap("\n", "\r\r\n"), None),
    "ctrl-z": (lambda text: text + "\x1a", None),
    "no-break spaces": (lambda text: text.replace(" ", "\xa0").encode("cp1251"), None),
    "tabs": (lambda text: re.sub(" +", "\t", text), None),
    "no first line": (swap("START-OF-LOG: 3.0\n", ""), "no_frame"),
    "mail above": (lambda text: "From: a@example.org\nLocation: MA\n\nДобрый день!\n" + text, "text_above"),
    "quoted in a reply": (lambda text: re.sub("(?m)^", "> ", text), None),
    "blank, empty and unknown": (swap("EMAIL", "\nCLUB:\nANTENNAS: диполь\nEMAIL"), None),
    "spacing round the colon": (swap("CALLSIGN: ", "CALLSIGN :", "QSO:  ", " QSO :"), None),
    "lower case": (str.lower, None),
    "cyrillic look-alikes": (swap("RA9CKM", "RА9СКМ", "MO06", "МО06", ": CB", ": СВ", "N: UA9AAA", "N: UА9ААА"), "look_alikes"),
    "slashed zero": (swap("UA0AAA", "UAØAAA"), "look_alikes"),
    "long locators": (swap("MO05", "MO05AB", "MO06", "mo06xx"), "long_locator"),
    "/QRP": (swap("RA9CKM", "RA9CKM/QRP", "N: UA9AAA", "N: UA9AAA/QRP"), None),
    "location with district": (swap(": CB", ": CB-01"), None),
    "location run together": (swap(": CB", ": CB01"), None),
    "category label": (swap("CATEGORY-OPERATOR: SINGLE-OP\nCATEGORY-MODE: MIXED", "CATEGORY: SО-МIХ"), None),
    "operators with spaces": (swap(", ", " "), None),
    "trailing comma": (swap("UA9AAA, 1", "UA9AAA, 1,"), None),
    "mhz": (swap("3621", "3.621", "7012", "7,012"), "frequency_form"),
    "decimals": (swap("3621", "3621.0"), None),
    "leading zeros": (swap("3621", "03621"), "frequency_form"),
    "lsb": (swap(" PH ", " LSB "), "mode_form"),
    "dotted date": (swap("2026-04-25", "25.04.2026"), "date_form"),
    "american date": (swap("2026-04-25", "04/25/26"), "date_form"),
    "time with colon and dot": (swap("1605", "16:05", "1810", "18.10"), "time_form"),
    "joined exchange": (swap("007 MO06", "007MO06", "001 MO05", "001/MO05"), "exchange_spacing"),
    "run into the call": (swap("MO05   RA9CKM", "MO05RA9CKM", "UA0AAA        120", "UA0AAA120"), "exchange_spacing"),
    "report not asked for": (swap("001 M", "59 001 M", "007", "59 007", "002 M", "5NN 002 M", "120", "599120"), "report_not_asked_for"),
    "serials of any width": (swap("007", "7", "001", "00001"), None),
    "cut numbers": (swap("120", "12T"), "cut_numbers"),
    "transmitter number": (swap("MO06", "MO06 0", "NO66", "NO66 1"), None),
}  # fmt: skip


@pytest.mark.parametrize("form", ERMAK_FORMS)
def test_a_form_of_ermak_reads_as_the_clean_file(form):
    change, repair = ERMAK_FORMS[form]
    understood = report(change(ERMAK))
    assert qsos(change(ERMAK)) == qsos(ERMAK)
    assert understood.model_dump(include=FACTS) == report(ERMAK).model_dump(include=FACTS)
    assert understood.problems == []
    assert repair is None or repair in codes(understood.repairs)


def test_forms_combine():
    text = ERMAK
    for form in (
        "mhz",
        "lsb",
        "dotted date",
        "joined exchange",
        "cyrillic look-alikes",
        "mail above",
        "lower case",
        "tabs",
        "cr",
        "cp866",
    ):
        text = ERMAK_FORMS[form][0](text)
    assert (qsos(text), report(text).operators) == (qsos(ERMAK), report(ERMAK).operators)


EDI_FORMS = {
    "cp1251": lambda text: text.encode("cp1251"),
    "misspelt first line": swap("REG1TEST", "REGITEST"),
    "text above": lambda text: "Здравствуйте!\nCALLSIGN: RA4PAA\n" + text,
    "keys in any case": swap("PCall", "PCALL", "PWWLo=LO45NS", "pwwlo = lo45ns"),
    "band 144": swap("145 MHz", "144"),
    "wrong record count": swap("Records;2", "Records;9"),
    "14 fields": swap(";0;;;;", ";0;;;"),
    "16 fields, flagged as dupes": swap(";0;;;;", ";0;;;;D;"),
    "empty and ERROR records": lambda text: text + " ;;;;;;;;;;;;;;\n260412;1359;ERROR;;;003;;;;;0;;;;\n[END;logger]\n",
    "eight-digit dates": swap("260412", "20260412"),
    "slash after serial, and padding": swap(";012;", ";012/;", ";1300;", "; 1300 ;"),
    "report and serial in one field": swap("59;001;59;012", "59001;;59012;"),
    "remarks that start with a bracket": swap("[Remarks]", "[Remarks]\n[tnx all]\nQSO: many"),
    "unknown mode": swap(";6;", ";;"),
    "nal keys": swap(
        "RName=Образцов Пётр Петрович", "RName=", "[Remarks]", "[Remarks]\nnalOpName1=Образцов;Петрович;Пётр"
    ),
    "nal keys in the other order": swap(
        "RName=Образцов Пётр Петрович", "RName=", "[Remarks]", "[Remarks]\nnalOpName1=Образцов;Пётр;Петрович"
    ),
    "empty nal keys": swap("[Remarks]", "[Remarks]\nnalOpName1=!;;\nnalOpYear1=  .  ."),
}


@pytest.mark.parametrize("form", EDI_FORMS)
def test_a_form_of_edi_reads_as_the_clean_file(form):
    changed = EDI_FORMS[form](EDI)
    assert qsos(changed, VHF) == qsos(EDI, VHF)
    assert report(changed, VHF).model_dump(include=FACTS) == report(EDI, VHF).model_dump(include=FACTS)


@pytest.mark.parametrize(
    ("written", "band"), [("432MHz", "70cm"), ("1,3 GHz", "23cm"), ("435 MHz", "70cm"), ("10 GHz", "3cm")]
)
def test_an_edi_files_band(written, band):
    assert report(EDI.replace("145 MHz", written), None).part == band


def one_line(contest, line):
    date = {"vogel-2025": "2025-11-15", "region-2019": "2019-02-16", "north-caucasus-2017": "2017-12-02"}.get(
        contest, "2026-04-25"
    )
    frequency_and_mode, rest = line.split(" | ")
    clean = {
        "vogel-2025": "1 001",
        "region-2019": "14001",
        "north-caucasus-2017": "59 001",
        "plovdiv-2017": "001 000",
    }.get(contest, "001 MO05")
    good = f"QSO: 3620 PH {date} 1600 UA9AAA {clean} RA3AAA {clean}"
    return qsos(f"CALLSIGN: UA9AAA\nQSO: {frequency_and_mode} {date} 1600 UA9AAA {rest}\n{good}", contest)[0]


@pytest.mark.parametrize(
    ("contest", "line", "values"),
    [
        ("vogel-2025", "3620 PH | 1001 RA3AAA 21234", "1 001 2 1234"),
        ("vogel-2025", "3620 PH | 59 5 0009 RA3AAA 59 5059", "5 009 5 059"),
        ("region-2019", "3620 PH | 14 001 RA3AAA 9002", "14 001 9 002"),
        ("region-2019", "3620 PH | 59 14001 RA3AAA 59 9002", "14 001 9 002"),
        ("north-caucasus-2017", "3620 PH | 59001 RA3AAA 591001", "59 001 59 1001"),
        ("north-caucasus-2017", "3520 CW | 5NN001 RA3AAA 59101", "599 001 59 101"),
        ("ural-2026", "3620 PH | 59 MO05 RA3AAA 599 KO85", "059 MO05 599 KO85"),
        ("ural-2026", "3620 PH | 001 MO05 RA3AAA 0X1 KO8", "001 MO05 0X1 KO8"),
    ],
)
def test_a_line_is_split_by_the_contests_exchange_and_its_content_is_never_mended(contest, line, values):
    assert [
        value for key, value in one_line(contest, line).items() if key.startswith(("sent", "received"))
    ] == values.split()


def test_where_two_splits_fit_the_line_is_unreadable_and_both_are_shown():
    fault = one_line("north-caucasus-2017", "3620 PH | 599001 RA3AAA 59 002")["fault_en"]
    assert "UA9AAA 59 9001 RA3AAA" in fault
    assert "UA9AAA 599 001 RA3AAA" in fault


@pytest.mark.parametrize(
    ("written", "band", "khz"),
    [("3500", "80m", None), ("7", "40m", None), ("144", "2m", None), ("145.5", "2m", 145500), ("1.2G", "23cm", None),
     ("3520000", "80m", 3520), ("7040.5", "40m", 7040.5), ("5000", None, 5000)],
)  # fmt: skip
def test_frequencies_and_bands(written, band, khz):
    line = one_line("ural-2026", f"{written} CW | 001 MO05 RA3AAA 001 KO85")
    assert (line["band"], line["khz"]) == (band, khz)


def test_a_date_that_could_be_either_way_round_is_settled_by_the_contest_or_reported():
    assert (
        qsos(EDI.replace("260412", "12/04/26"), VHF) == qsos(EDI.replace("260412", "04/12/26"), VHF) == qsos(EDI, VHF)
    )
    assert "2026-02-01 or 2026-01-02" in report(ERMAK.replace("2026-04-25 1605", "01/02/2026 1605")).problems[0].message


def test_a_sent_exchange_that_is_odd_on_every_line_is_taken_as_written():
    odd = ERMAK.replace("MO05", "MO0")
    assert [line["sent_locator"] for line in qsos(odd)] == ["MO0", "MO0"]
    assert codes(report(odd).problems) == {"malformed_sent": [9, 10]}


def test_a_header_call_that_differs_from_the_lines_is_reported_and_both_are_kept():
    differing = ERMAK.replace("N: UA9AAA", "N: UA9AAA/P")
    log = read(differing)[0].logs[0]
    assert (log.call, log.alias, codes(report(differing).problems)) == ("UA9AAA/P", "UA9AAA", {"call_differs": [3]})


@pytest.mark.parametrize("encoding", ["cp1251", "cp866", "koi8-r"])
@pytest.mark.parametrize(
    "name",
    [
        "Ким",
        "Ли Ян",
        "Юрий",
        "Пётр",
        "Цой",
        "Яшин",
        "Шульц",
        "ИВАНОВ",
        "петров",
        "Эхо",
        "Щукин",
        "Уфа",
        "тренер",
        "Олег",
    ],
)
def test_a_cyrillic_code_page_is_told_from_one_short_name(name, encoding):
    assert decode(f"NAME: {name}\n".encode(encoding)).text == f"NAME: {name}\n"


@pytest.mark.parametrize("name", ["Jörg Müller", "Päivi Häkkinen", "José", "Bjørn Åse"])
def test_a_latin_code_page_is_not_taken_for_cyrillic(name):
    assert decode(name.encode("cp1252")).text == name


def test_lines_in_utf8_and_in_a_code_page_can_share_a_file():
    assert decode("Образцов\n".encode() + "Пётр Петрович".encode("cp1251")).text == "Образцов\nПётр Петрович"


@pytest.mark.parametrize(
    ("line", "expected", "coach"),
    [
        ("Образцов, Пётр, ?, 2005, 1 юн., UA9AAA, 3", [("Образцов Пётр", 2005, "I-youth", "UA9AAA", 3)], False),
        (
            "Образцов Пётр Петрович 1980 г.р. б/р UA9AAA 2",
            [("Образцов Пётр Петрович", 1980, "none", "UA9AAA", 2)],
            False,
        ),
        ("Образцов Пётр Петрович, 1980, II разряд", [("Образцов Пётр Петрович", 1980, "II", None, None)], False),
        ("Образцов, Пётр, Петрович, 1980, , , 2", [("Образцов Пётр Петрович", 1980, None, None, 2)], False),
        (
            "Образцов, Пётр, Петрович, 1960, MC, RA3AAA, 1, ТРЕНЕР,",
            [("Образцов Пётр Петрович", 1960, "MS", "RA3AAA", 1)],
            True,
        ),
        ("UA9AAA RA9BBB @UA9HOS", [("", None, None, "UA9AAA", None), ("", None, None, "RA9BBB", None)], False),
    ],
)
def test_operators_lines(line, expected, coach):
    people, are_coaches = zip(*on_line(line), strict=True)
    assert ([(each.name, each.year, each.rank, each.call, each.licence) for each in people], are_coaches) == (
        expected,
        (coach,) * len(expected),
    )


@pytest.mark.parametrize(
    ("location", "subject"), [("CT", "ZK"), ("JA", "YR"), ("JN", "YN"), ("Свердловская область", "SV"), ("", "CB")]
)
def test_old_codes_and_names_of_subjects(location, subject):
    assert report(ERMAK.replace(": CB", f": {location}")).subject == subject
