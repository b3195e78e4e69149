from contextlib import closing

from qsojudge_chassis import internal
from qsojudge_chassis.jobs import park
from qsojudge_chassis.runtime import Runtime
from qsojudge_chassis.settings import Settings
from qsojudge_domain.events import Event


async def test_each_consumer_is_given_a_parked_event_again_and_one_that_still_fails_stays_parked(tmp_path, monkeypatch):
    runtime, seen = Runtime(Settings(data=tmp_path), "crosscheck"), []
    monkeypatch.setattr(runtime, "keep_running", lambda loop: None)
    runtime.consume("first", ["entry.changed"], lambda session, event: seen.append(event.data["call"]))
    runtime.consume("second", ["entry.changed"], lambda session, event: seen.append(event.contest))
    with closing(runtime.database) as database:
        database.migrate("qsojudge_crosscheck")
        with database.write() as session:
            for data in ({}, {"call": "UA9AAA"}):
                park(session, Event(type="entry.changed", contest="cup", data=data).model_dump_json(), "It failed.")
        internal.retry_parked_events(runtime)
        assert [each.error for each in internal.parked_events(runtime)] == ["KeyError('call')"]
    assert seen == ["UA9AAA", "cup"]
