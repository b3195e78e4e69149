"""Bands, modes and reports as ADIF 3.1.6, Cabrillo 3 and REG1TEST list them."""

import pytest

from contests import rules_with
from qsojudge_domain import bands
from qsojudge_ingest.formats.log import LogFile
from qsojudge_ingest.formats.reading import read_logs

VHF = rules_with('exchange = [{ type = "rst" }, { type = "serial" }, { type = "locator" }]')


def line_of(text, rules=VHF):
    (line,) = read_logs([LogFile("UA9AAA.log", text.encode())], rules).lines.to_dicts()
    return line


def in_each_format(band=("144", "2m", "144 MHz"), mode="CW", report="59"):
    fields = {
        "CALL": "UA9BBB",
        "QSO_DATE": "20260425",
        "TIME_ON": "1610",
        "BAND": band[1],
        "MODE": mode,
        "RST_SENT": report,
    }
    fields |= {"RST_RCVD": report, "STX": "1", "SRX": "2", "GRIDSQUARE": "MO06AA", "MY_GRIDSQUARE": "MO05AA"}
    return [
        line_of(
            f"CALLSIGN: UA9AAA\nQSO: {band[0]} {mode} 2026-04-25 1610 UA9AAA {report} 001 MO05AA UA9BBB {report} 002 MO06AA"
        ),
        line_of("<EOH>" + "".join(f"<{name}:{len(value)}>{value}" for name, value in fields.items()) + "<EOR>"),
        line_of(
            f"[REG1TEST;1]\nPCall=UA9AAA\nPWWLo=MO05AA\nPBand={band[2]}\n[QSORecords;1]\n260425;1610;UA9BBB;{mode};{report};001;{report};002;;MO06AA;1;;;;"
        ),
    ]


@pytest.mark.parametrize(
    ("band", "written"),
    [
        ("1.2cm", ("24G", "1.25cm", "24 GHz")),
        ("4mm", ("75G", "4mm", "76 GHz")),
        ("2.5mm", ("122G", "2.5mm", "122 GHz")),
        ("2.5mm", ("119G", "2.5MM", "120 GHz")),
        ("2mm", ("134G", "2mm", "144 GHz")),
        ("1mm", ("241G", "1mm", "248 GHz")),
        ("submm", ("LIGHT", "submm", "322 GHz")),
        ("8m", ("40680", "8m", "40 MHz")),
    ],
)
def test_bands(band, written):
    assert [each["band"] for each in in_each_format(band=written)] == [band] * 3


@pytest.mark.parametrize("band", bands.BANDS)
def test_every_band_is_read_by_its_name_and_as_cabrillo_writes_it(band):
    assert {bands.parse_frequency(each) for each in (band, bands.SPANS[band].designator)} == {(band, None)}


@pytest.mark.parametrize(
    ("written", "band"), [("40", "40m"), ("60", "60m"), ("5", None), ("144 MHz 8 el", "2m"), ("2 m, 500 W", "2m")]
)
def test_a_number_in_a_header_is_no_rare_band(written, band):
    assert bands.parse_band(written) == band


def test_a_frequency_in_hertz_is_not_taken_for_light():
    assert bands.parse_frequency("7010000") == ("40m", 7010)


@pytest.mark.parametrize(
    ("mode", "names"),
    [
        ("DG", "MSK144 JT65 JT65B JT6M JT9 Q65 FSK441 ISCAT-B QRA64 FST4 OLIVIA PSK63F SSTV"),
        ("PH", "DIGITALVOICE DSTAR"),
        ("RY", "ASCI FSK"),
    ],
)
def test_modes(mode, names):
    assert {each["mode"] for name in names.split() for each in in_each_format(mode=name)} == {mode}


@pytest.mark.parametrize(
    ("written", "report"),
    [
        ("57S", "57S"),
        ("54A", "54A"),
        ("5NA", "59A"),
        ("55M", "55M"),
        ("-7", "-07"),
        ("+12", "+12"),
        ("5NN", "599"),
        ("26", "26"),
    ],
)
def test_reports(written, report):
    assert {
        (each["sent_rst"], each["received_rst"], each["received_serial"]) for each in in_each_format(report=written)
    } == {(report, report, "002")}


def test_a_region_run_into_the_report_is_not_taken_for_its_letter():
    rules = rules_with('exchange = [{ type = "rst" }, { type = "region" }]')
    line = line_of("CALLSIGN: UA9AAA\nQSO: 3620 PH 2026-04-25 1610 UA9AAA 59SV UA9BBB 59MA", rules)
    assert (line["sent_region"], line["received_rst"], line["received_region"]) == ("SV", "59", "MA")
