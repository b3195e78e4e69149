"""Synthetic log files, and a way to look at how one is read."""

from contests import bundled
from qsojudge_ingest.core.receipt import report_on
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
