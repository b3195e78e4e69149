import io
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from contests import bundled
from logs import EDI, ERMAK, qsos, read, report
from qsojudge.judging import judge
from qsojudge.simulator import simulate
from qsojudge_domain.rules import bundled_ids
from qsojudge_ingest.core.entering import enter
from qsojudge_ingest.formats import writing
from qsojudge_ingest.formats.bundles import unpacked
from qsojudge_ingest.formats.log import LogFile

ADIF = (
    "<EOH><STATION_CALLSIGN:6>UA9AAA<CALL:6>RA9CKM<QSO_DATE:8>20260425<TIME_ON:4>1605"
    + "<BAND:3>80m<MODE:2>CW<STX_STRING:8>001 MO05<SRX:1>7<EOR>"
)
JSON = json.dumps(
    {
        "call": "UA9AAA",
        "qsos": [
            {
                "frequency": 3621,
                "mode": "PH",
                "time": "2026-04-25T16:05Z",
                "sent": "1 MO05",
                "call": "RA9CKM",
                "received": "7 MO06",
            }
        ],
    }
)
MAIL = (
    "Date: Sun, 26 Apr 2026 10:00:00 +0300\nMIME-Version: 1.0\nContent-Type: multipart/mixed; boundary=b\n\n"
    + f"--b\nContent-Disposition: attachment; filename=a.log\n\n{ERMAK}\n--b--\n"
)


def written(data, rules, dialect):
    reading, _ = read(data, rules)
    contest = enter(reading, rules, [])
    parts = contest.entries[0], reading.logs[0], contest.lines, rules
    return writing.as_json(*parts).model_dump_json() if dialect == "json" else writing.as_text(*parts, dialect)


@pytest.mark.parametrize("dialect", ["ermak", "cabrillo", "json"])
@given(contest=st.sampled_from(bundled_ids()), seed=st.integers(0, 10_000))
@settings(max_examples=15)
def test_writing_a_log_and_reading_it_gives_it_back(dialect, contest, seed):
    rules = bundled(contest)
    data = simulate(rules, logs=8, qsos=12, fault_rate=0.3, seed=seed).files[0].data
    again = written(data, rules, dialect)
    assert qsos(again, rules) == [line for line in qsos(data, rules) if not line["fault_en"]]
    kept = {"call", "category", "subject", "claimed_score", *(["operators"] if dialect != "cabrillo" else [])}
    assert report(again, rules).model_dump(include=kept) == report(data, rules).model_dump(include=kept)
    assert dialect != "cabrillo" or again.isascii()


def test_a_clean_ermak_log_keeps_unknown_tags_and_unreadable_lines():
    again = written(
        ERMAK.replace("EMAIL", "ANTENNAS: диполь\nEMAIL").replace("1605", "2561"), bundled("ural-2026"), "ermak"
    )
    assert "ANTENNAS: диполь" in again
    assert "X-UNREADABLE: QSO:  3621 PH 2026-04-25 2561" in again


WORDS = ["59", "599", "5NN", "001", "14001", "9", "0", "1234", "MO05", "MO05AB", "UU", "RA9CKM", "R9A/QRP", "LZ0", "-"]


@given(contest=st.sampled_from(bundled_ids()), data=st.data())
def test_the_short_cut_for_usual_lines_reads_what_the_line_by_line_reader_does(contest, data):
    rules = bundled(contest)
    lines = [line.split() for line in simulate(rules, logs=6, qsos=10).files[0].data.decode().splitlines()]
    for words in lines:
        if words[0] == "QSO:" and data.draw(st.booleans()):
            words[data.draw(st.integers(5, len(words) - 1))] = data.draw(st.sampled_from(WORDS))
    text = "\n".join(map(" ".join, lines))
    assert qsos(text, rules) == qsos(text.replace("QSO:", "qso:"), rules)  # the short cut takes only a tag in capitals


@st.composite
def damaged(draw):
    data = bytearray(draw(st.sampled_from([ERMAK, EDI, ADIF, JSON, MAIL])).encode())
    pieces = (
        st.binary(max_size=6)
        | st.text(max_size=4).map(str.encode)
        | st.sampled_from([b"\n", b";", b" ", b"/", b"9" * 30, "²".encode(), b"SWL"])
    )
    for _ in range(draw(st.integers(1, 6))):
        at = draw(st.integers(0, len(data)))
        data[at : at + draw(st.integers(0, 8))] = draw(pieces)
    return bytes(data)


@given(damaged() | st.binary(max_size=300), st.sampled_from(["ural-2026", "tatarstan-vhf-2026", "region-2019", None]))
@settings(max_examples=250)
def test_no_bytes_crash_a_reader(data, contest):
    for file in unpacked("file", io.BytesIO(data), mail_by_content=True):
        understood = report(file.data, contest)
        assert understood.call or understood.problems[0].severity == "error"


@given(damaged())
def test_whatever_was_read_can_be_judged_and_written(data):
    rules = bundled("ural-2026")
    judged = judge(rules, [LogFile("a", data)])
    assert len(json.loads(b"".join(judged.json_chunks()))["entries"]) + len(judged.refused) == 1
    assert judged.refused or all(written(data, rules, dialect) for dialect in ("ermak", "json"))
