from air import Air, operator
from qsojudge_scoring.core.reports import check_reports
from qsojudge_scoring.documents.check_report import as_text


def test_the_report_shows_how_the_score_adds_up_what_was_lost_and_who_miscopied_this_station():
    air = Air("region-2019", "14#", "3620 PH").station("RA3AAA", operator(2005))
    air.qso("RA3AAA", "UA9AAA").qso("RA3AAA", "UA9AAA", 30, "7080 PH").qso("RA3AAA", "EW8AA", 31, "7080 PH")
    played = air.qso("UA0CAA", "RA3AAA", 40, call="RA3ABA").judged()
    (report,) = check_reports(played.outcome, "en", "RA3AAA")
    assert report in check_reports(played.outcome, "en")

    rows = [(each.tour, each.band, each.claimed_qsos, each.points, each.multiplier) for each in report.subtotals]
    assert rows == [("1", "80m", 1, 1, 1), ("2", "80m", 1, 0, 0), ("2", "40m", 2, 2, 1)]
    text = as_text(report, played.rules, "en")
    for said in (
        "Score: 3 points × multiplier 2 = 6",
        "Multipliers: Chelyabinsk Oblast, Belarus",
        "Line 7: partner miscopied the call (clause 5)",
        "UA0CAA:3         QSO: 3620 PH 2019-02-16 1340 UA0CAA 14001 RA3ABA 14004",
        "Line 7: UA0CAA logged RA3ABA for RA3AAA",
    ):
        assert said in text
