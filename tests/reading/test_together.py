"""Files that are read together, and contests that travel between services."""

from dataclasses import replace

import pytest
from polars.testing import assert_frame_equal

from contests import bundled
from qsojudge.simulator import simulate
from qsojudge_crosscheck.core import check_and_diagnose
from qsojudge_domain import log_texts, parcels
from qsojudge_ingest.core.entering import enter
from qsojudge_ingest.core.receipt import report_on, reports_on
from qsojudge_ingest.formats.log import LogFile
from qsojudge_ingest.formats.reading import read_logs


@pytest.mark.parametrize("contest", ["ural-2026", "vogel-2025", "north-caucasus-2017", "cq-ww-cw-2024"])
def test_a_receipt_is_the_same_whatever_files_came_with_it(contest):
    rules = bundled(contest)
    files = simulate(rules, logs=5, qsos=15, fault_rate=0.4).files
    lines = files[0].data.splitlines(keepends=True)
    files = [LogFile("shorter", b"".join(lines[:-6] + lines[-4:])), *files, LogFile("prose", b"Dear judges")]
    together = reports_on(read_logs(files, rules), rules, dict.fromkeys(range(len(files)), "en"))
    assert together == {at: report_on(read_logs([each], rules), rules, "en") for at, each in enumerate(files)}


def test_a_parcel_that_is_passed_on_holds_the_whole_checked_contest():
    rules = bundled("ural-2026")
    contest = enter(read_logs(simulate(rules, logs=6, qsos=15, fault_rate=0.4).files, rules), rules, [])
    bare = replace(contest, lines=contest.lines.with_columns(log_texts.unreadable_text))

    def text_of(entry):
        return contest.lines.filter(entry=entry.call)["text"]

    sent = parcels.unpack(parcel := parcels.pack(log_texts.with_texts_apart(bare, text_of, "1", left_out=())))
    passed = parcels.unpack(parcels.Carrier().repack(parcel, sent, check_and_diagnose(sent)))
    assert_frame_equal(log_texts.with_text(passed.lines, passed), check_and_diagnose(contest).lines)
    assert passed.entries == contest.entries

    def sent_again(reading):
        again = log_texts.with_texts_apart(bare, text_of, reading, {each.key for each in sent.texts.values()})
        return [call for call, each in again.texts.items() if each.packed]

    assert (sent_again("1"), len(sent_again("2"))) == ([], 6)
    contest.entries[0].files[0].sha256 = "another"
    assert sent_again("1") == [contest.entries[0].call]


def test_a_carrier_s_memory_changes_no_parcel():
    rules, sender, receiver = bundled("ural-2026"), parcels.Carrier(), parcels.Carrier()
    contest = enter(read_logs(simulate(rules, logs=4, qsos=10, fault_rate=0.4).files, rules), rules, [])
    later = replace(contest, lines=contest.lines.with_columns(contest.lines["minute"].clone().scatter(3, 0)))
    shorter = replace(contest, lines=contest.lines.head(-1), entries=contest.entries[::-1])
    for each in (contest, contest, later, shorter, contest):
        received = receiver.unpack(sender.pack(each))
        assert_frame_equal(received.lines, each.lines)
        assert received.entries == each.entries


def test_what_is_worked_out_lasts_while_the_logs_stay_the_same():
    rules, receiver = bundled("ural-2026"), parcels.Carrier()
    contest = enter(read_logs(simulate(rules, logs=4, qsos=10).files, rules), rules, [])

    def lasts(later):
        receiver.unpack(parcels.pack(contest))
        receiver.worked_out["pairs"] = contest.lines
        receiver.unpack(parcels.pack(later))
        return "pairs" in receiver.worked_out

    assert lasts(replace(contest, trial=contest.lines.head(1)))
    assert not lasts(replace(contest, lines=contest.lines.head(-1)))
    assert not lasts(replace(contest, entries=contest.entries[::-1]))
