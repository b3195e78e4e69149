"""What `qsojudge judge --out` writes."""

from pathlib import Path

from qsojudge.judging import Judged
from qsojudge_domain.callsigns import file_stem
from qsojudge_domain.text import Language
from qsojudge_scoring.core.reports import check_reports
from qsojudge_scoring.documents.check_report import as_text


def write_results(judged: Judged, folder: Path, language: Language) -> None:
    outcome = judged.outcome
    reports = folder / "reports"
    reports.mkdir(parents=True, exist_ok=True)
    with (folder / "results.json").open("wb") as file:
        file.writelines(judged.json_chunks(language))
    for report in check_reports(outcome, language):
        text = as_text(report, outcome.contest.rules, language)
        (reports / f"{file_stem(report.entry.call)}.txt").write_text(text, encoding="utf-8")
