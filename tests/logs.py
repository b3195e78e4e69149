"""Synthetic log files, and a way to look at how one is read."""

import re
from html import escape

from polars.testing import assert_frame_equal

from bundles import zipped
from contests import bundled
from qsojudge_domain.lines import readable
from qsojudge_ingest.core.packing import pack, unpack_lines, unpack_log
from qsojudge_ingest.core.receipt import report_on
from qsojudge_ingest.formats.blanking import blanked
from qsojudge_ingest.formats.log import LogFile
from qsojudge_ingest.formats.reading import read_logs

ERMAK = """START-OF-LOG: 3.0
CONTEST: FO-CHAMP
CALLSIGN: UA9AAA
CATEGORY-OPERATOR: SINGLE-OP
CATEGORY-MODE: MIXED
LOCATION: CB
EMAIL: entrant@example.org
OPERATORS: Образцов, Пётр, Петрович, 15.01.1980, КМС, UA9AAA, 1
QSO:  3621 PH 2026-04-25 1605 UA9AAA        001 MO05   RA9CKM        007 MO06
QSO:  7012 CW 2026-04-25 1810 UA9AAA        002 MO05   UA0AAA        120 NO66
END-OF-LOG:
"""

EDI = """[REG1TEST;1]
TName=Test
PCall=RA4PAA
PWWLo=LO45NS
PSect=SOLP
PBand=145 MHz
RName=Образцов Пётр Петрович
RHBBS=entrant@example.org
SPowe=25
[Remarks]
[QSORecords;2]
260412;1300;RA4PBB;6;59;001;59;012;;LO45NT;0;;;;
260412;1321;UA4LCC;6;59;002;59;003;;LO44MS;0;;;;
"""


ADIF = """<EOH>
<CALL:6>RA9CKM<QSO_DATE:8>20260425<TIME_ON:4>1605<FREQ:5>3.621<MODE:3>SSB<STATION_CALLSIGN:6>UA9AAA
<STX_STRING:8>001 MO05<SRX_STRING:8>007 MO06<MY_NAME:14>Petr Obraztsov<COMMENT:9>Obraztsov<EOR>
"""

JSON_LOG = """{"call": "UA9AAA", "email": "entrant@example.org", "operators": [{"surname": "Образцов", "birth_year": 1980}],
"qsos": [{"frequency": 3620, "mode": "PH", "time": "2026-04-25T16:05Z", "sent": "001 MO05", "call": "RA9CAA", "received": "007 MO06"}]}
"""


VHF = "tatarstan-vhf-2026"
FACTS = {"call", "category", "subject", "operators", "claimed_qsos", "claimed_score"}


def swap(*pairs):
    def change(text):
        for old, new in zip(pairs[::2], pairs[1::2], strict=True):
            assert old in text
            text = text.replace(old, new)
        return text

    return change


def as_docx(text):
    body = "".join(
        f"<w:p><w:r><w:t>{escape(line[:9])}</w:t></w:r><w:r><w:t>{escape(line[9:])}</w:t></w:r></w:p>"
        for line in text.splitlines()
    )
    return zipped({"[Content_Types].xml": "", "word/document.xml": f"<w:document><w:body>{body}</w:body></w:document>"})


def as_rtf(text, letter=lambda each: f"\\'{each.encode('cp1251').hex()}"):
    body = "".join(each if each.isascii() else letter(each) for each in text).replace("\n", "\\par\r\n")
    return r"{\rtf1\ansi\ansicpg1251{\fonttbl{\f0\fnil Courier;}}{\*\generator Editor;}\pard\f0\fs20 " + body + "}"


def as_html(text):
    return "<html><head><style>p {}</style></head><body>" + escape(text).replace("\n", "<br>\n").replace(
        "  ", "&nbsp; "
    )


def as_adx(text):
    records = re.sub(r"<(\w+):\d+>([^<\n]*)", r"<\1>\2</\1>", text.partition("<EOH>\n")[2]).split("<EOR>")[:-1]
    return f"<?xml version='1.0'?>\n<ADX><RECORDS>{''.join(f'<RECORD>{each}</RECORD>' for each in records)}</RECORDS></ADX>"


def survives(file, rules):
    """The file gets a receipt, and is stored and read back; with its personal data taken out, it has the same QSOs."""
    reading = read_logs([file], rules)
    report_on(reading, rules, "ru").model_dump_json()
    if rules and reading.logs:
        packed = pack(reading)[0]
        assert unpack_log(packed, "", "").header == reading.logs[0].header
        assert_frame_equal(*unpack_lines([(0, packed)], rules), reading.lines.sort("line", maintain_order=True))
        lines = (set(reading.lines.filter(which)["line"]) for which in (readable, ~readable))
        again = read_logs([LogFile(file.name, blanked(file.data, reading.logs[0].format, *lines, rules=rules))], rules)
        assert_frame_equal(*(each.lines.drop("text", "fault_en", "fault_ru").sort("line") for each in (reading, again)))
        assert again.logs[0].call == reading.logs[0].call


def read(data, contest="ural-2026"):
    rules = bundled(contest) if isinstance(contest, str) else contest
    return read_logs([LogFile("test.log", data.encode() if isinstance(data, str) else data)], rules), rules


def report(data, contest="ural-2026", language="en"):
    return report_on(*read(data, contest), language)


def qsos(data, contest="ural-2026"):
    """What was read of each line, without its number and text."""
    return read(data, contest)[0].lines.sort("line").drop("file", "line", "text").to_dicts()


def codes(problems):
    return {problem.code: problem.lines for problem in problems}
