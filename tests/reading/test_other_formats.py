import json

import pytest

from contests import rules_with
from logs import EDI, ERMAK, codes, qsos, report
from qsojudge.judging import judge
from qsojudge_ingest.formats.log import LogFile


def adif(*records, between="\n"):
    written = (
        " ".join(f"<{name}:{len(value.encode())}>{value}" for name, value in each.items()) + " <eor>"
        for each in records
    )
    return "Exported by a logger\n<ADIF_VER:5>3.1.4 <EOH>\n" + between.join(written)


FIRST = {
    "STATION_CALLSIGN": "UA9AAA",
    "NAME": "Иван",
    "CALL": "RA9CKM",
    "QSO_DATE": "20260425",
    "TIME_ON": "160533",
    "FREQ": "3.621",
    "MODE": "SSB",
}


@pytest.mark.parametrize(
    "exchange",
    [
        {"STX_STRING": "001 MO05", "SRX_STRING": "007MO06"},
        {"STX": "1", "SRX": "7", "MY_GRIDSQUARE": "MO05ab", "GRIDSQUARE": "MO06", "RST_SENT": "59", "RST_RCVD": "59"},
        {"STX": "1", "SRX": "7", "STX_STRING": "MO05", "SRX_STRING": "MO06", "GRIDSQUARE": "KO85"},
    ],
)
def test_adif_reads_as_the_same_qso_wherever_the_logger_puts_the_exchange(exchange):
    assert qsos(adif(FIRST | exchange)) == qsos(ERMAK)[:1]


def test_adif_records_are_numbered_by_line_or_else_by_record_and_a_bad_one_costs_only_itself():
    good = FIRST | {"STX_STRING": "001 MO05", "SRX_STRING": "007 MO06"}
    assert codes(report(adif(good, good | {"TIME_ON": "99"})).problems)["bad_time"] == [4]
    assert codes(report(adif(good, good | {"TIME_ON": "99"}, between="")).problems)["bad_time"] == [2]


JSON_LOG = {
    "call": "UA9AAA",
    "category": "SO-MIX",
    "qsos": [
        {
            "frequency": 3621,
            "mode": "PH",
            "time": "2026-04-25T16:05Z",
            "sent": "001 MO05",
            "call": "RA9CKM",
            "received": "007 MO06",
        },
        {
            "frequency": "7012",
            "mode": "cw",
            "time": "25.04.2026 18:10",
            "sent": "2 MO05",
            "call": "ua0aaa",
            "received": "120NO66",
        },
    ],
}


def test_a_json_log_reads_as_the_same_qsos():
    assert qsos(json.dumps(JSON_LOG)) == qsos(ERMAK)


@pytest.mark.parametrize("time", ["2026-04-25T19:05+03:00", "2026-04-26 02:05:10+1000", "2026-04-25T11:05:00.0-05"])
def test_a_json_time_in_another_zone_is_brought_to_utc(time):
    assert qsos(json.dumps(JSON_LOG).replace("2026-04-25T16:05Z", time)) == qsos(ERMAK)


def test_a_json_log_of_the_wrong_shape_is_refused_with_the_key():
    assert "qsos[2].mode" in report(json.dumps(JSON_LOG).replace('"cw"', "[]")).problems[0].message


def test_a_stations_edi_files_make_one_entry():
    rules = rules_with('exchange = [{ type = "serial" }, { type = "locator" }]')
    files = [LogFile("70cm.edi", EDI.replace("145 MHz", "432 MHz").encode()), LogFile("2m.edi", EDI.encode())]
    entry = judge(rules, files).outcome.detail("RA4PAA", "en", personal=False)
    assert [(qso.part, qso.line) for qso in entry.qsos] == [("2m", 12), ("2m", 13), ("70cm", 12), ("70cm", 13)]
