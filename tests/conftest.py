import os
import uuid
from functools import partial

import httpx
import pytest
from hypothesis import HealthCheck, settings

from installations import installation, organiser_of
from mail_servers import mail_servers, mail_settings
from trials import Trial

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

for name in [name for name in os.environ if name.startswith("QSOJUDGE_") and not name.startswith("QSOJUDGE_TEST_")]:
    del os.environ[name]  # a developer's own settings must not reach the tests
os.environ["LC_ALL"] = "C.UTF-8"


SLOW = """audio/test_service.py audio/test_speech.py cli/test_serve.py faults/ site/ test_docs.py services/test_access.py
    judging/test_properties.py judging/test_planted_slips.py reading/test_reading_properties.py rules/test_any_rules.py guarantees/
    surroundings/ windows/ cli/test_open.py audio/test_models.py
    mail/test_inbox.py mail/test_outbox.py mail/test_connections.py mail/test_recovery.py
    services/test_audit_and_feed.py services/test_limits.py
    services/test_openapi.py services/test_webhooks.py
    services/test_committee.py services/test_intake.py services/test_desk_routes.py services/test_remembered.py
    rules/test_faults_in_russian.py::test_a_wrong_value_at_any_place"""
LONG = """audio/test_speech.py::test_a_killed cli/test_serve.py mail/test_connections.py mail/test_recovery.py
    services/test_openapi.py surroundings/test_brokers.py faults/ guarantees/test_bounds.py site/test_walks.py
    site/test_rules_forms_in_a_browser.py::test_each_form site/test_rules_forms_in_a_browser.py::test_a_changed_copy
    site/test_screens.py::test_every_page_is_readable site/test_other_contests.py::test_a_worldwide
    rules/test_faults_in_russian.py::test_a_wrong_value_at_any_place test_docs.py::test_the_example_runs[ci.md-1
    services/test_remembered.py::test_one_ruling_after services/test_audit_and_feed.py::test_an_open_feed_outlives
    guarantees/test_privacy.py::test_an_erasure_that_finds_a_service_down guarantees/test_privacy.py::test_a_deleted_contest
    audio/test_service.py::test_one_qso_placed audio/test_service.py::test_withdrawing audio/test_service.py::test_the_same_bytes
    audio/test_service.py::test_the_judges_are_told guarantees/test_slips.py::test_a_log_that_its_sender
    cli/test_open.py surroundings/test_doctor.py site/test_rules_forms_in_a_browser.py::test_a_stale_form
    site/test_desk.py::test_46_lines site/test_desk.py::test_a_panel site/test_mail_pages.py::test_an_entrant_recovers
    site/test_other_contests.py::test_the_listening_room"""
"""Of the slow ones, those for which CI has no time."""
ONCE = """rules/test_any_rules.py::test_edited_rules site/test_pages.py::test_every_page_renders audio/test_models.py
    services/test_intake.py::test_each_deadline guarantees/test_seen.py"""
"""Of these, it has time for each test's first case."""


def pytest_collection_modifyitems(items):
    def among(names):
        return [item for item in items if item.nodeid.removeprefix("tests/").startswith(tuple(names.split()))]

    first = {}
    repeated = [item for item in among(ONCE) if first.setdefault(item.function, item) is not item]
    for marker, marked in (("slow", among(SLOW)), ("long", among(LONG) + repeated)):
        for item in marked:
            item.add_marker(marker)


@pytest.fixture(scope="session")
def stack(tmp_path_factory):
    """Real processes and a real broker, shared by the tests that do not harm them."""
    settings = mail_settings(tmp_path_factory.mktemp("mail")) | {"webhook_private_targets": True}
    with installation(tmp_path_factory.mktemp("stack"), **settings) as running:
        yield running


@pytest.fixture
def public(stack):
    with httpx.Client(base_url=stack.url, timeout=90, trust_env=False) as client:
        yield client


@pytest.fixture
def organiser(stack):
    with organiser_of(stack) as client:
        yield client


@pytest.fixture
def contest_id():
    return f"c{uuid.uuid4().hex[:10]}"


@pytest.fixture
def new_trial(organiser, public):
    return partial(Trial, organiser, public)


@pytest.fixture
def trial(new_trial):
    return new_trial()


@pytest.fixture
def mail(organiser):
    """An empty mailbox and an SMTP server, which `stack` trusts. No contest is left calling their ports."""
    with mail_servers() as servers:
        earlier = {each["id"] for each in organiser.get("/v1/contests").json()}
        yield servers
        for contest in {each["id"] for each in organiser.get("/v1/contests").json()} - earlier:
            organiser.delete(f"/v1/contests/{contest}/mail/account")
