"""What is public, and erasing what is not."""

import json

import httpx
import pytest

from installations import DATABASE_URL, NATS_URL, eventually, installation, organiser_of
from served import bearer, pdf_text
from sounds import encoded, noise
from trials import CHILD, A, B, C, Trial

NAME = "Secretova"


def edi_with_remarks(trial):
    return trial.edi(
        A, "3.5 MHz", before=f"RName=Anna {NAME}", after=f"\n[Remarks]\nOperator: {NAME}; Anna; born 15.01.2014"
    )


def edi_with_words_among_its_records(trial):
    return trial.edi(A, "3.5 MHz", after=f"op {NAME}\n{NAME}; Anna; 15.01.2014").replace(
        b"010;;;0", f"010;{NAME};;0".encode()
    )


def cabrillo_with_a_letter_in_it(trial):
    header = (f"{tag}: {NAME}" for tag in ("SOAPBOX", "X-NOTE", "CATEGORY-OVERLAY", "NAME", "LOCATION", "CATEGORY"))
    return (
        trial.worked(A, {10: B}, *header)
        + f"\nQSO: were made by my daughter Anna {NAME} born 2014\nQSO: {NAME} 1 2 3 4 5".encode()
    )


def adif_with_comments(trial):
    fields = {
        "CALL": B,
        "QSO_DATE": f"{trial.rules.start:%Y%m%d}",
        "TIME_ON": "1610",
        "FREQ": "3.52",
        "MODE": "CW",
        "STX": "10",
    }
    fields |= {
        "SRX": "10",
        "STATION_CALLSIGN": A,
        "COMMENT": NAME,
        "MY_NAME": NAME,
        "GRIDSQUARE": NAME,
        "STX_STRING": f"10 {NAME}",
    }
    return ("".join(f"<{name}:{len(value)}>{value}" for name, value in fields.items()) + "<EOR>").encode()


def json_with_words_for_a_qso(trial):
    qso = {
        "frequency": 3520,
        "mode": "CW",
        "time": f"{trial.rules.start:%Y-%m-%d}T16:10Z",
        "sent": "10",
        "call": B,
        "received": "10",
    }
    return json.dumps({"call": A, "qsos": [qso, qso | {"mode": NAME}]}).encode()


@pytest.mark.parametrize(
    "log",
    [
        edi_with_remarks,
        edi_with_words_among_its_records,
        cabrillo_with_a_letter_in_it,
        adif_with_comments,
        json_with_words_for_a_qso,
    ],
)
def test_nothing_but_its_qsos_is_public_of_a_log_in_any_format(trial, log):
    own = trial.upload(log(trial))["entry_token"]
    partner = trial.upload(trial.worked(B, {10: A}))["entry_token"]
    trial.post("rulings", action="strike", call=A, line=trial.entry(A)["qsos"][-1]["line"], reason="So decided.")
    trial.publish()
    assert NAME in trial.shown_to(own, A)
    shown = (
        trial.shown_to(None, A)
        + trial.shown_to(partner, B)
        + trial.public.get(f"/contests/{trial.id}/entries/{A}").text
    )
    assert (B in shown, NAME.lower() in shown.lower(), trial.verifies()) == (True, False, True)


def test_only_judges_get_the_protocol_for_signing(trial):
    own = trial.enter_three(CHILD)
    trial.publish()
    judge, dashboard = (trial.post("tokens", role=role, name="Somebody")["token"] for role in ("judge", "dashboard"))
    for form in ("pdf", "xlsx"):
        answers = [
            trial.seen_by(each, "protocol", names=True, edition=1, format=form)
            for each in (judge, dashboard, own, None)
        ]
        assert [each.status_code for each in answers] == [200, 403, 403, 403]
    signing = pdf_text(trial.seen_by(judge, "protocol", names=True, edition=1))
    public = pdf_text(trial.seen_by(None, "protocol"))
    assert [(each in signing, each in public) for each in ("Секретова", "2014")] == [(True, False)] * 2


def test_the_organiser_withdraws_an_archive_and_the_edition_stays(trial):
    trial.enter_three()
    trial.publish()
    trial.post("editions/1/archive/withdraw", reason="It names a child.")
    assert trial.seen_by(None, "editions/1/archive").json()["code"] == "archive_withdrawn"
    assert trial.seen_by(None, "editions").json()[0]["archive_withdrawn"]["reason"] == "It names a child."
    assert len(trial.seen_by(None, "results").json()["entries"]) == 3


def test_the_upload_forms_say_what_is_kept_in_the_organiser_s_words(trial, organiser):
    def forms():
        return [trial.public.get(f"/contests/{trial.id}/{page}?lang=ru").text for page in ("send", "type")]

    assert all("Чтобы удалить персональные данные" in each for each in forms())
    organiser.patch(trial.path, json={"privacy_notice": {"ru": "Храним <год>."}}).raise_for_status()
    assert all("Храним &lt;год&gt;." in each for each in forms())


JUNIORS = """
standings = [{ id = "all", title = "All" }, { id = "girls", title = "Girls", when = { max_age = 15, woman = true } }]
awards = [{ kind = "diploma", places = 3 }]
penalties = [{ kind = "incomplete_operators", percent = 50 }]
"""
HERS = ("Секретов", "15.01.2014", "2014-01-15", "anna@example.org", "Ленина")
COACH = "OPERATORS: Образцов, Пётр, Петрович, 1980, тренер"


@pytest.fixture(scope="module")
def own_stack(tmp_path_factory):
    with installation(tmp_path_factory.mktemp("erasures")) as stack:
        yield stack


@pytest.fixture
def published(own_stack):
    """She is in two versions of her log, in a correction, a reason, a protest, a recording and a friend's soapbox."""
    with organiser_of(own_stack) as organiser, httpx.Client(base_url=own_stack.url, trust_env=False) as public:
        trial = Trial(organiser, public, JUNIORS)
        token = trial.enter_three(CHILD)
        log = trial.worked(A, {10: B, 20: C}, CHILD, COACH, "EMAIL: anna@example.org", "ADDRESS: Ленина, 5")
        public.post(
            f"{trial.path}/logs?name=Секретова.log", content=log.decode().encode("cp1251"), headers=bearer(token)
        )
        trial.load(trial.worked(B, {10: A, 30: C}, COACH, "SOAPBOX: Спасибо Анне Секретовой"))
        her = {"surname": "Секретова", "given_name": "Анна", "patronymic": "Петровна", "birth_date": "2014-01-15"}
        trial.post("rulings", action="correct", call=A, correction={"operators": [her]}, reason="По паспорту.")
        organiser.post(f"{trial.path}/entries/{A}/screenshots", content=b"\xff\xd8\xff" + "Ленина".encode())
        recording = organiser.post(
            f"{trial.path}/entries/{A}/recordings?name=Секретова.wav", content=encoded(noise(2))
        ).json()
        trial.get(f"recordings/{recording['id']}", wait=60)
        eventually(lambda: trial.scores() and trial.close() is None and not trial.blockers("preliminary"))
        eventually(lambda: organiser.post(f"{trial.path}/editions?wait=60", json={"kind": "preliminary"}).is_success)
        trial.post("protests", call=A, by=B, text="За Секретову работал тренер.")
        trial.post("protests/1/decide", state="rejected", decision="Анна Секретова работала сама.")
        trial.post("rulings", action="penalty", call=C, points=1, reason="Мешал Секретовой.")
        trial.publish()
        assert "Секретова" in pdf_text(organiser.get(f"{trial.path}/diplomas?edition=1"))
        yield trial, token
        organiser.delete(trial.path)


def left_on_disk(stack, words):
    """An outside database or broker keeps nothing here."""
    spellings = [each.encode(encoding) for each in words for encoding in ("utf-8", "cp1251")]
    spellings += [json.dumps(each)[1:-1].encode() for each in words]
    files = [each for each in stack.data.rglob("*") if each.is_file()]
    return sorted(
        {str(each.relative_to(stack.data)) for each in files if any(word in each.read_bytes() for word in spellings)}
    )


def test_one_person_is_erased_everywhere_and_no_result_changes(published, own_stack):
    trial, token = published
    before, archive = trial.get("results", wait=60), trial.archive()
    assert bool(left_on_disk(own_stack, HERS)) != bool(DATABASE_URL and NATS_URL)

    erased = trial.post("erasures", surname="Секретова", given_name="Анна")
    assert erased == {"entries": [A, B], "files": 3, "archives_to_withdraw": [2]}
    trial.post("editions/2/archive/withdraw", reason="Personal data.")

    after = trial.get("results", wait=60)
    assert (after["standings"], after["awards"]) == (before["standings"], before["awards"])
    assert [row["call"] for row in after["standings"][1]["rows"]] == [A]
    assert (trial.archive(), trial.verifies(), trial.seen_by(None, "results").json()["current"]) == (
        archive,
        True,
        True,
    )
    routes = ["audit", "rulings", "protests", "editions", "submissions", "flags", "results", "results?edition=2"]
    routes += [f"entries/{A}{page}{edition}" for page in ("", "/report") for edition in ("", "?edition=1")] + [
        f"entries/{A}/log"
    ]
    routes += [f"submissions/{each['id']}/file" for each in trial.get("submissions")["items"]]
    shown = [trial.http.get(f"{trial.path}/{route}").raise_for_status().text for route in routes]
    shown += [
        pdf_text(trial.http.get(f"{trial.path}/{route}"))
        for route in ("diplomas?edition=1", "protocol?names=true&edition=2", "diplomas")
    ]
    assert [word for word in HERS if any(word in each for each in shown)] == []
    assert ("2014" in shown[-2], "Образцов" in shown[-2]) == (False, True), "her year leaves the copy for signing"
    assert "Образцов" in shown[-1], "her coach stays on the diplomas"
    assert [trial.get(each)["total"] for each in ("recordings", "screenshots")] == [0, 0]
    assert (left_on_disk(own_stack, HERS), list(own_stack.data.glob("recordings/*"))) == ([], [])
    assert trial.seen_by(token, "me").json()["call"] == A
    assert trial.verifies(trial.publish())


def test_a_call_alone_erases_everybody_in_the_entry_and_importing_again_brings_nobody_back(trial):
    trial.send(data := trial.worked(A, {10: B}, CHILD, COACH))
    trial.post("erasures", call=A)
    assert trial.send(data).json()["duplicate"]
    assert [each["surname"] for each in trial.entry(A)["operators"]] == [None]
    assert "Образцов" not in trial.http.get(f"{trial.path}/entries/{A}/log").text


def test_a_deleted_contest_leaves_nothing_and_its_id_can_be_used_again(published, own_stack):
    trial, token = published
    assert trial.http.delete(trial.path).status_code == 204
    assert [trial.seen_by(None, route).status_code for route in ("logs", "results", "editions/1/archive")] == [404] * 3
    assert (left_on_disk(own_stack, (*HERS, "Образцов")), list(own_stack.data.glob("recordings/*"))) == ([], [])

    trial.http.post("/v1/contests", json={"id": trial.id, "rules": trial.rules.source}).raise_for_status()
    trial.upload(trial.worked(B, {10: A}))
    assert trial.seen_by(token, "me").status_code == 401
    trial.publish()
    assert [each["call"] for each in trial.seen_by(None, "results").json()["entries"]] == [B]
    assert trial.get("audit", call=A)["total"] == 0


def test_an_erasure_that_finds_a_service_down_is_finished_when_it_is_back(published, own_stack):
    trial, _ = published
    own_stack.kill("scoring")
    assert trial.http.post(f"{trial.path}/erasures", json={"call": A}).json()["code"] == "erasure_unfinished"
    own_stack.start("scoring")
    own_stack.wait_until_ready()
    eventually(lambda: trial.get(f"entries/{A}", edition=1)["operators"][0]["surname"] is None)


@pytest.mark.parametrize("text", ['{"rank":1}', "[" * 190, '{"text":"Секретова \\ud800"}'])
def test_no_text_in_another_log_stops_an_erasure(trial, text):
    trial.enter_three(CHILD)
    trial.public.post(
        f"{trial.path}/logs", params={"name": text}, content=trial.worked("UA9DDD", {5: A}, f"CLUB: {text}")
    )
    trial.scores()
    assert trial.post("erasures", surname="Секретова", given_name="Анна")["entries"] == [A]


def test_an_erasure_reaches_an_edition_that_has_the_entry_s_former_call(trial):
    trial.enter_three(CHILD)
    trial.publish()
    trial.load(trial.worked(f"{A}/3", {10: B}, CHILD), same_sender=True)
    trial.post("erasures", surname="Секретова", given_name="Анна")
    assert "Секретова" not in str(trial.get(f"entries/{A}", edition=1))


def test_an_erasure_takes_nothing_of_other_people(trial):
    trial.enter_three("OPERATORS: Секретов, Пётр, Петрович, 1980", "OPERATORS: Образцова, Анна, Петровна, 1980")
    trial.http.post(f"{trial.path}/entries/{A}/screenshots", content=b"\xff\xd8\xff")
    trial.upload(trial.worked(A, {5: C}, CHILD))  # a stranger
    assert trial.post("erasures", surname="Секретова", given_name="Анна")["files"] == 1
    assert trial.get("screenshots")["total"] == 1


def test_an_erased_age_still_decides_under_edited_rules_or_the_judges_are_told(new_trial):
    trial = new_trial("eligibility = [{ max_watts = 100 }, { max_age = 5 }]")
    trial.enter_three(CHILD)
    trial.post("erasures", call=A)
    for old, new, result, doubted in (
        ("{ max_watts = 100 }, ", "", "checklog", False),
        ("max_age = 5", "max_age = 99", 2, True),
    ):
        trial.http.put(
            f"{trial.path}/rules", json={"rules": trial.get("rules")["rules"].replace(old, new)}
        ).raise_for_status()
        assert (trial.scores()[A], "age_erased" in str(trial.flags())) == (result, doubted)


def test_a_ruling_on_an_unreadable_line_outlives_an_erasure(trial):
    trial.upload(trial.worked(A, {10: B}, CHILD, "QSO: Секретова"))
    trial.strike_first_qso(A)
    trial.post("erasures", call=A)
    assert [(each["state"], each["qso"]["text"]) for each in trial.get("rulings")["items"]] == [("in_force", "QSO: ?")]


def test_a_name_in_place_of_an_exchange_is_not_published(trial):
    trial.upload(trial.worked(A, {10: B, 20: C, 30: "UA9DDD"}).replace(f"{C} 20".encode(), f"{C} {NAME}".encode()))
    trial.upload(trial.worked(C, {20: A}))
    trial.publish()
    assert NAME.lower() not in trial.shown_to(None, A).lower()
    assert NAME in trial.entry(A)["qsos"][1]["text"]
    assert trial.verifies()
