"""What an editor, a spreadsheet, a mail program or a logger does to a log changes nothing that is read."""

import csv
import io
import json
import re
import textwrap

import pytest

from bundles import zipped
from contests import bundled, rules_with
from logs import (
    ADIF,
    EDI,
    ERMAK,
    FACTS,
    JSON_LOG,
    VHF,
    as_adx,
    as_docx,
    as_html,
    as_rtf,
    codes,
    qsos,
    read,
    report,
    survives,
    swap,
)
from qsojudge_ingest.formats.blanking import blanked
from qsojudge_ingest.formats.bundles import unpacked
from qsojudge_ingest.formats.documents import MAX_DOCUMENT_BYTES
from qsojudge_ingest.formats.log import LogFile


def sheet(split, separator, quoting=csv.QUOTE_MINIMAL):
    def save(text):
        rows = [split(line) for line in text.splitlines()]
        width, saved = max(3, *map(len, rows)), io.StringIO()
        csv.writer(saved, delimiter=separator, quoting=quoting).writerows(
            row + [""] * (width - len(row)) for row in rows
        )
        return saved.getvalue()

    return save


def fields(line):
    return line.split(";")


def as_odt(text):
    body = "".join(f"<text:p>{line.replace('  ', '<text:s/>')}</text:p>" for line in text.splitlines())
    return zipped({"mimetype": "", "content.xml": body})


def as_table(text):
    return "<table>" + "".join(
        f"<tr><td><p>{'</p></td><td><p>'.join(line.split())}</p></td></tr>\n" for line in text.splitlines()
    )


def wrapped(width):
    return lambda text: "\n".join(textwrap.fill(line, width, break_on_hyphens=False) for line in text.splitlines())


QSO_LINES = ERMAK[ERMAK.index("QSO:") : ERMAK.index("END-")]
OF_ANY_LOG = {
    "docx": (as_docx, "saved_as_document"),
    "odt": (lambda text: as_odt(text.replace("<", "&lt;")), "saved_as_document"),
    "rtf": (as_rtf, "saved_as_document"),
    "rtf in unicode": (lambda text: as_rtf(text, lambda each: f"\\u{ord(each)}?"), "saved_as_document"),
    "html": (as_html, "log_in_html"),
}
OF_ERMAK = {
    **OF_ANY_LOG,
    "html table": (as_table, "log_in_html"),
    "html fragment": (swap("\n", "<br/>"), "log_in_html"),
    "html preformatted": (lambda text: f"<pre>{text}</pre>", "log_in_html"),
    "semicolons": (sheet(str.split, ";"), "saved_from_spreadsheet"),
    "commas": (sheet(str.split, ","), "saved_from_spreadsheet"),
    "quoted cells": (sheet(str.split, ";", csv.QUOTE_ALL), "saved_from_spreadsheet"),
    "a line in one cell": (sheet(lambda line: [line], ","), "saved_from_spreadsheet"),
    "commas after the tag": (lambda text: re.sub(r"(?m)^QSO:.*", lambda line: re.sub(r"\b +", ", ", line[0]), text),
        "saved_from_spreadsheet"),
    "wrapped": (wrapped(60), "line_wrapped"),
    "wrapped twice": (swap("MO05   RA9CKM        007 ", "MO05\nRA9CKM 007\n"), "line_wrapped"),
    "wrapped in a word": (swap("MO06", "MO\n06"), "line_wrapped"),
    "twice": (lambda text: text * 2, "pasted_twice"),
    "three times": (lambda text: text * 3, "pasted_twice"),
    "lines twice": (swap(QSO_LINES, QSO_LINES * 2), "pasted_twice"),
    "a corrected copy below": (lambda text: text.replace("UA0AAA", "UA0AAB") + text, "pasted_twice"),
    "a shorter copy above": (lambda text: re.sub("QSO:  7012.*\n", "", text) + text, "pasted_twice"),
    "letter above": (lambda text: "QSO: 2, все в зачёт\n" + text, "letter_text"),
    "letter below": (lambda text: text + "QSO 25 апреля провёл сам\nOperator: Ivan Petrov\n", "letter_text"),
    "letter quotes a line": (lambda text: QSO_LINES.splitlines()[1] + "\n" + text, "letter_text"),
    "no colons": (lambda text: text.replace(":", ""), "tag_without_colon"),
    "equals signs": (swap("CALLSIGN: ", "CALLSIGN=", "LOCATION: ", "Location - "), "tag_without_colon"),
    "look-alikes in keywords": (swap("QSO:", "QSО:", "START", "SТАRТ", "SINGLE-OP", "SINGLЕ-ОР", " CW ", " СW ", "CHAMP", "СНАМР"),
        "look_alikes"),
    "stray signs": (swap("RA9CKM", "RA9CKM'", "MO06", "(MO06)", "UA0AAA", "UA0.AAA", "1810", "1810,", "N: UA9AAA", "N: UA9AAA."),
        "stray_signs"),
    "doubts": (swap("RA9CKM", "RA9CKM?", "007", "007?", "UA0AAA ", "UA0AAA ?"), "stray_signs"),
    "the radio's modes": (swap(" CW ", " CW-R "), "mode_form"),
    "a unit after the frequency": (swap("3621", "3621 kHz"), None),
    "another order": (swap("001 MO05", "MO05 001", "007 MO06", "MO06 007"), "exchange_order"),
    "points": (swap("MO06", "MO06 12", "NO66", "NO66 1 1975"), "extra_column"),
    "a remark": (swap("MO06", "MO06 tnx Иван"), "extra_column"),
    "zeros for a report": (swap("001 M", "000 001 M", "007", "000 007"), "zeros_passed_over"),
    "eight-character locators": (swap("MO06", "MO06AB12"), "long_locator"),
    "zero for O": (swap("MO05", "M005"), "zero_for_letter_o"),
    "O for zero": (swap("MO05", "MOO5"), "zero_for_letter_o"),
    "all bands named": (swap("LOCATION", "CATEGORY-BAND: 160,80,40\nLOCATION"), None),
    "a square as the location": (swap(": CB", ": MO05"), "location_is_a_square"),
    "no last line": (swap("END-OF-LOG:\n", ""), "cut_short"),
}  # fmt: skip
OF_EDI = {
    **OF_ANY_LOG,
    "padded": (sheet(fields, ";"), "saved_from_spreadsheet"),
    "commas": (sheet(fields, ","), None),
    "tabs": (sheet(fields, "\t"), None),
    "quoted cells": (sheet(fields, ";", csv.QUOTE_ALL), "saved_from_spreadsheet"),
    "a line in one cell": (sheet(lambda line: [line], ";"), None),
    "twice": (lambda text: text * 2, "pasted_twice"),
    "wrapped": (swap(";012;", ";012\n;"), None),
    "letter below": (lambda text: text + "Спасибо; удачи; 73!\n", "stray_line"),
    **{band: (swap("145 MHz", band), None) for band in ("144-146 MHz", "2 m", "2", "2 метра", "145 МГц (2м)", "144/145", "VHF")},
    "keys without =": (swap("PCall=", "PCall: ", "PWWLo=", "PWWLo "), None),
    "look-alikes in keys": (swap("PCall", "РСall", "PBand", "РВand", "[QSO", "[QSО"), None),
    "own call among the operators": (swap("SPowe", "MOpe1=RA4PAA\nSPowe"), None),
    "ten-character locator": (swap("LO45NS", "LO45NS37AA"), "long_locator"),
    "zero for O": (swap("LO45NS", "L045NS"), "zero_for_letter_o"),
    "locators as the exchange": (swap("PWWLo=", "PExch=", ";;LO45NT;", ";LO45NT;;", ";;LO44MS", ";LO44MS"), "neighbouring_field"),
    "stray signs": (swap("RA4PBB", "RA4PBB?", "LO45NT", "LO45NT."), "stray_signs"),
    "garbled mode": (swap(";6;", ";#;"), "mode_assumed"),
    "fewer records than announced": (swap("Records;2", "Records;3"), "cut_short"),
}  # fmt: skip
RECEIVED = "<SRX_STRING:8>007 MO06"
OF_ADIF = {
    **OF_ANY_LOG,
    "adx": (as_adx, "adx_file"),
    "serial apart": (swap(RECEIVED, "<RST_RCVD:2>59<SRX:1>7<SRX_STRING:4>MO06"), None),
    "report in the string": (swap(RECEIVED, "<RST_RCVD:2>59<SRX:1>7<SRX_STRING:7>59 MO06"), None),
    "all in SRX": (swap(RECEIVED, "<SRX:8>007 MO06"), None),
    "in QTH": (swap(RECEIVED, "<SRX:1>7<QTH:9>Ufa, MO06"), "neighbouring_field"),
    "in the comment": (swap(RECEIVED, "<NOTES:8>007 MO06"), "neighbouring_field"),
    "another order": (swap("007 MO06", "MO06 007"), "exchange_order"),
    "zero for O": (swap("MO05", "M005"), "zero_for_letter_o"),
    "a name as the operator": (swap("<STATION_CALLSIGN:6>", "<OPERATOR:4>Petr<STATION_CALLSIGN:6>"), None),
    "no last mark": (swap("<EOR>", ""), "cut_short"),
}
FORMS = {"ermak": (ERMAK, "ural-2026", OF_ERMAK), "edi": (EDI, VHF, OF_EDI), "adif": (ADIF, "ural-2026", OF_ADIF)}


@pytest.mark.parametrize(("kind", "form"), [(kind, form) for kind, (_, _, forms) in FORMS.items() for form in forms])
def test_an_ordinary_form_reads_as_the_clean_file_and_the_receipt_names_it(kind, form):
    clean, contest, forms = FORMS[kind]
    change, code = forms[form]
    changed = change(clean)
    understood = report(changed, contest)
    assert sorted(qsos(changed, contest), key=lambda line: line["minute"] or 0) == qsos(clean, contest)
    assert understood.model_dump(include=FACTS) == report(clean, contest).model_dump(include=FACTS)
    assert code is None or code in codes(understood.problems + understood.repairs)
    survives(LogFile("test.log", changed if isinstance(changed, bytes) else changed.encode()), bundled(contest))


def line_of(words, exchange, head="3520 CW", modes=("CW",)):
    rules = rules_with(f"exchange = [{exchange}]").model_copy(update={"modes": modes})
    line = f"QSO: {head} 2026-04-25 1600 UA9AAA {words}"
    reading, _ = read(f"CALLSIGN: UA9AAA\n{line}", rules)
    return None if reading.refused else reading.lines.row(0, named=True)


RST, SERIAL, REGION = '{ type = "rst", compared = false }', '{ type = "serial" }', '{ type = "region" }'


@pytest.mark.parametrize(
    ("words", "exchange", "values"),
    [
        ("599 NM5M 599 CB", f"{RST}, {REGION}", None),
        ("599 MA RA1AYY", f"{RST}, {REGION}", None),
        ("599 9A1AA 599 002", f"{RST}, {SERIAL}", "599 9A1AA 599 002"),
        ("59 001 RA1AYY 59 002 LO93", f'{SERIAL}, {{ type = "locator", length = 4 }}', None),
        ("599 000 MA RA1AYY 599 000 SP", f"{RST}, {REGION}", "599 MA RA1AYY 599 SP"),
        ("599 MA 001 RA1AYY 599 SP 002", f"{RST}, {SERIAL}, {REGION}", "599 001 MA RA1AYY 599 002 SP"),
        ("599 001 RA1AYY 599 0X2", f"{RST}, {SERIAL}", "599 001 RA1AYY 599 0X2"),
        ("599 001 RA1AYY 599 002 15", f"{RST}, {SERIAL}", "599 001 RA1AYY 599 002"),
        ("001 MO05 RA1AYY 002 L093", f'{SERIAL}, {{ type = "locator", length = 4 }}', "001 MO05 RA1AYY 002 L093"),
    ],
)
def test_a_call_is_never_cut_and_a_miscopy_is_never_mended(words, exchange, values):
    line = line_of(words, exchange)
    assert (line and " ".join(filter(None, list(line.values())[11:]))) == values


@pytest.mark.parametrize("head", ["3520", "3520 ??", "3520 CQ"])
def test_a_contest_of_one_mode_needs_none_on_the_line(head):
    assert line_of("001 RA1AYY 002", SERIAL, head)["mode"] == "CW"
    assert line_of("001 RA1AYY 002", SERIAL, head, ("CW", "PH")) is None


def test_a_line_that_fits_either_way_round_follows_the_logs_other_lines():
    lines = (f"QSO: 3620 PH 2017-12-02 15{n % 60} UA6AAA {n} 59 RA6BBB {n + 1} 57" for n in (100, 101, 102, 114))
    text = "\n".join(["CALLSIGN: UA6AAA", *lines])
    last = qsos(text, "north-caucasus-2017")[-1]
    assert (last["sent_rst"], last["sent_serial"], last["received_serial"]) == ("59", "114", "115")
    survives(LogFile("log", text.encode()), bundled("north-caucasus-2017"))


def test_a_json_log_of_one_mode_needs_none():
    log = json.loads(JSON_LOG.replace('"mode": "PH",', "").replace("MO05", "LO45NS").replace("MO06", "LO45NT"))
    assert qsos(json.dumps(log), VHF)[0]["mode"] == "FM"


@pytest.mark.parametrize(
    ("written", "contest", "band"), [("80", "ural-2026", "80m"), ("160 м", "ural-2026", "160m"), ("2", VHF, "2m")]
)
def test_a_band_in_metres(written, contest, band):
    line = qsos(ERMAK.replace("3621", written).replace("MO05", "MO05AA"), contest)[0]
    assert (line["band"], line["khz"]) == (band, None)


@pytest.mark.parametrize(
    ("category", "band"),
    [("-BAND: 160M 80M", None), ("-BAND: 80M\nCATEGORY-BAND: 40M", None), (": SO 160/80M", None), (": SO 80M", "80m")],
)
def test_only_one_band_named_makes_a_single_band_entry(category, band):
    assert read(ERMAK.replace("LOCATION", f"CATEGORY{category}\nLOCATION"))[0].logs[0].header.band == band


def test_a_location_that_is_not_the_square_sent_is_a_district():
    assert report(ERMAK.replace(": CB", ": MO06")).subject == "MO"


def test_one_qso_logged_twice_is_a_repeat_and_no_copy():
    first = QSO_LINES.splitlines(keepends=True)[0]
    assert report(ERMAK.replace(first, first * 2)).claimed_qsos == 3


def test_a_remark_is_neither_published_nor_left_by_an_erasure():
    text = ERMAK.replace("MO06", "MO06 Ivanov").replace("NO66", "NO66\nIVANOV")
    reading, rules = read(text)
    assert "ivanov" not in "".join(reading.lines["text"]).lower()
    assert b"ivanov" not in blanked(text.encode(), "cabrillo", {9, 10}, (), rules=rules).lower()


def test_an_erasure_leaves_only_the_exchange_in_a_neighbouring_field():
    assert b"<QTH:4>MO06<" in blanked(ADIF.replace(RECEIVED, "<QTH:11>Ivanov MO06").encode(), "adif", {2}, ())


@pytest.mark.parametrize(
    ("mark", "excluded"), [("N1MM_CLAIMEDQSO:1>0", True), ("N1MM_CLAIMEDQSO:1>1", False), ("DXLOG_XQSO:1>Y", True)]
)
def test_an_adif_contact_that_is_not_claimed_is_an_x_qso(mark, excluded):
    text = ADIF.replace("<EOR>", f"<APP_{mark}<EOR>")
    assert qsos(text)[0]["excluded"] is excluded
    survives(LogFile("log", text.encode()), bundled("ural-2026"))


def test_a_name_in_adifs_operator_is_no_call():
    text = ADIF.replace("<STATION_CALLSIGN:6>", "<OPERATOR:4>Petr<OWNER_CALLSIGN:6>")
    assert report(text).call == "UA9AAA"


def test_an_edi_file_may_hold_all_of_one_stations_bands_but_no_other_station():
    second = EDI.replace("145 MHz", "435 MHz")
    reading, rules = read(EDI + second, VHF)
    assert (reading.logs[0].part, list(reading.lines["band"])) == ("", ["2m", "2m", "70cm", "70cm"])
    survives(LogFile("log", (EDI + second).encode()), rules)
    assert report(EDI + second.replace("RA4PAA", "RA4PCC"), VHF).problems[0].code == "several_logs"


@pytest.mark.parametrize("text", [EDI.replace("LO45NS", ""), ADIF.replace("8>001 MO05", "3>001")])
def test_a_log_without_its_own_locator_is_refused_with_that_cause(text):
    assert [each.code for each in report(text, VHF).problems[:2]] == ["no_readable_qsos", "no_own_locator"]


def test_a_listeners_number_may_have_a_space():
    text = ERMAK.replace("SINGLE-OP", "SWL").replace("N: UA9AAA", "N: R9A 101").replace("1605 ", "1605 R9A 101 ")
    assert (report(text, None).call, qsos(text, None)[0]["own"]) == ("R9A-101", "UA9AAA")


def test_a_letter_in_html_and_in_plain_text_holds_one_log():
    parts = "".join(
        f"--b\nContent-Type: text/{kind}\n\n{text}\n" for kind, text in (("plain", ERMAK), ("html", as_html(ERMAK)))
    )
    letter = f"Date: 26 Apr 2026 08:00 +0000\nContent-Type: multipart/alternative; boundary=b\n\n{parts}--b--\n"
    assert [file.data for file in unpacked("a.eml", io.BytesIO(letter.encode()))] == [ERMAK.encode()]


@pytest.mark.parametrize(
    ("member", "size", "code"),
    [("word/document.xml", MAX_DOCUMENT_BYTES + 1, "too_large"), ("xl/workbook.xml", 1, "not_a_log")],
)
def test_a_document_that_is_too_large_or_no_text_is_refused(member, size, code):
    assert report(zipped({"[Content_Types].xml": "", member: " " * size})).problems[0].code == code
