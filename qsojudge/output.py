"""What `qsojudge judge --out` writes."""

from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

from qsojudge.judging import Judged
from qsojudge_api.editions import Stamp
from qsojudge_chassis.platforms import file_name
from qsojudge_domain.callsigns import file_stem
from qsojudge_domain.panel import PanelMember
from qsojudge_domain.text import Language
from qsojudge_domain.threads import at_once
from qsojudge_scoring.core.reports import check_reports
from qsojudge_scoring.documents.check_report import as_text
from qsojudge_scoring.documents.content import Protocol
from qsojudge_scoring.documents.diplomas import diplomas_pdf
from qsojudge_scoring.documents.protocol_pdf import protocol_pdf
from qsojudge_scoring.documents.protocol_xlsx import protocol_xlsx
from qsojudge_scoring.documents.standings_csv import standings_csv


def write_results(judged: Judged, folder: Path, language: Language) -> None:
    outcome = judged.outcome
    reports = folder / "reports"
    reports.mkdir(parents=True, exist_ok=True)
    with (folder / "results.json").open("wb") as file:
        file.writelines(judged.json_chunks(language))
    for report in check_reports(outcome, language, with_worked=False):
        name = "-".join(filter(None, (file_stem(report.entry.call), report.entry.part)))
        text = as_text(report, outcome.contest.rules, language)
        (reports / file_name(f"{name}.txt")).write_text(text, encoding="utf-8")


def write_documents(judged: Judged, folder: Path, language: Language, panel: list[PanelMember], final: bool) -> None:
    stamp = Stamp(number=1, kind="final", published_at=datetime.now(UTC)) if final else None
    protocol = Protocol(judged.outcome, stamp, panel, names=True)
    at_once(lambda: _write_protocol(protocol, folder, language), lambda: _write_diplomas(protocol, folder, language))


def _write_protocol(protocol: Protocol, folder: Path, language: Language) -> None:
    (folder / "protocol.pdf").write_bytes(protocol_pdf(protocol, language))
    (folder / "protocol-public.pdf").write_bytes(protocol_pdf(replace(protocol, names=False), language))
    (folder / "protocol.xlsx").write_bytes(protocol_xlsx(protocol, language))
    subjects = protocol.outcome.contest.rules.places.subjects
    (folder / "standings.csv").write_bytes(standings_csv(protocol.outcome.results, language, subjects))


def _write_diplomas(protocol: Protocol, folder: Path, language: Language) -> None:
    try:
        (folder / "diplomas.pdf").write_bytes(diplomas_pdf(protocol, language))
    except LookupError:
        (folder / "diplomas.pdf").unlink(missing_ok=True)  # an earlier run's would pass for this one's
