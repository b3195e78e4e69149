"""Letters to entrants, and their links."""

from bundles import zipped
from installations import eventually
from mail_servers import links_in, reply_to, someone, text_of, token_in
from qsojudge_gateway.mail.sending import MOST_TO_ONE_IN_AN_HOUR
from trials import A, B, C


def test_mail_is_off_until_it_is_set_up(trial):
    trial.enter_three(f"EMAIL: {someone()}")
    assert trial.seen_by(None, "mail").json() == {"reads": False, "sends": False}
    assert trial.public.post(f"{trial.path}/lost-link", json={"call": A}).json()["code"] == "mail_is_off"
    assert trial.get("mail/outbox")["total"] == 0


def test_an_entrant_gets_the_link_the_notice_the_report_and_the_answer(mailed, mail):
    old, new = someone(), someone()
    token = mailed.enter_three(f"EMAIL: {old}")
    assert mailed.role_of(token_in(mail.wait_for(old))) == mailed.role_of(token) == A

    mailed.upload(mailed.worked(A, {10: B, 21: "UA9ZZZ"}, f"EMAIL: {new}"), token)
    notice = mail.wait_for(old, 2)
    assert (notice["subject"], links_in(notice)) == (f"Отчёт {A} заменён — Test", [])

    mailed.publish()
    report = mail.wait_for(new)
    [attached] = report.iter_attachments()
    expected = mailed.seen_by(token, f"entries/{A}/report", lang="ru").text
    assert attached.get_content().lstrip("\ufeff").replace("\r\n", "\n") == expected
    assert "Засчитано связей: 1 из 2" in text_of(report)
    assert "Протесты принимаются" in text_of(report)

    number = mailed.post("protests", call=B, by=A, text="Listen again.")["id"]
    mailed.post(f"protests/{number}/decide", state="rejected", decision="Связи нет на записи.")
    answer = mail.wait_for(new, 2)
    assert answer["subject"].startswith(f"Протест № 1 участника {A} отклонён")
    assert "Связи нет на записи." in text_of(answer)
    assert {("report", B, "no_address"), ("report", A, "sent")} <= set(mailed.outbox(8))

    mail.deliver(reply_to(report, {attached.get_filename(): attached.get_payload(decode=True)}))
    assert mailed.letters(1)[0]["files"][0]["code"] == "not_a_log", "a check report that comes back is no log"


def test_a_lost_link_goes_to_the_log_s_address_and_the_answer_tells_nothing(new_mailed, mail):
    contest = new_mailed()
    contest.enter_three(f"EMAIL: {(address := someone())}")
    contest.upload(contest.worked(A, {11: C}, f"EMAIL: {(stranger := someone())}"))
    eventually(lambda: contest.get("audit", type="file.set_aside")["total"])
    contest.connect()

    answers = [
        contest.public.post(f"{contest.path}/lost-link", json={"call": call}, headers={"Host": "evil.example"})
        for call in (A.lower(), A, B)
    ]
    assert {(each.status_code, each.content) for each in answers} == {(202, b"")}
    eventually(lambda: ("lost_link", B, "no_address") in contest.outbox(2))
    assert [each for each in contest.outbox(2) if each[:2] == ("lost_link", A)] == [("lost_link", A, "sent")]
    assert links_in(mail.sent_to(address)[-1])[0].startswith("https://judge.example/")
    assert (contest.role_of(token_in(mail.sent_to(address)[-1])), mail.sent_to(stranger)) == (A, [])
    assert contest.public.post(f"{contest.path}/lost-link", json={"call": "UA9ZZZ"}).status_code == 404


def test_one_address_cannot_be_flooded(mailed, mail):
    victim, calls = someone(), [f"UA9A{letter}A" for letter in "ABCDEFGHIJKLMN"]
    for call in calls:
        mailed.upload(mailed.worked(call, {10: B}, f"EMAIL: {victim.replace('@', f'+{call}@')}"))
    mailed.upload(mailed.worked(B, {10: C}, f"EMAIL: {(other := someone())}"))
    mail.wait_for(other)
    assert len(mail.sent) == MOST_TO_ONE_IN_AN_HOUR + 1
    assert [each["state"] for each in mailed.get("mail/outbox")["items"]][1:3] == ["waiting"] * 2


def test_letters_wait_for_a_server_that_fails_and_not_for_an_address_that_does(new_mailed, mail):
    contest, (gone, busy, good) = new_mailed().connect(password="wrong"), (someone() for _ in range(3))
    mail.refusals |= {gone: "550 No such user", busy: "451 Later"}
    for call, address in ((A, gone), (B, busy), (C, good)):
        contest.upload(contest.worked(call, {10: "UA9ZZZ"}, f"EMAIL: {address}"))
    eventually(lambda: contest.get("mail/account")["sending"]["trouble"] == "login")

    contest.connect()
    mail.wait_for(good)
    del mail.refusals[busy]
    assert contest.outbox(3) == [("link", A, "failed"), ("link", B, "sent"), ("link", C, "sent")]


def test_the_table_has_a_link_for_logs_from_a_zip_and_the_same_one_next_time(trial):
    trial.load(
        zipped({"a.log": trial.worked(A, {10: B}, "EMAIL: a@entrants.example"), "b.log": trial.worked(B, {10: A})}),
        "logs/batch",
    )
    links = trial.post("links")
    assert [(each["call"], each["address"]) for each in links] == [(A, "a@entrants.example"), (B, None)]
    assert [trial.seen_by(each["token"], "me").json()["call"] for each in links] == [A, B]
    assert trial.post("links") == links

    trial.http.delete(f"{trial.path}/tokens/{trial.get('tokens', call=A)['items'][0]['id']}").raise_for_status()
    assert [new["token"] == old["token"] for new, old in zip(trial.post("links"), links, strict=True)] == [False, True]


def test_a_log_sent_with_the_judges_link_ends_the_link_that_an_impostor_was_mailed(mailed):
    _, theirs = mailed.mail_in(mailed.worked(A, {10: B}))
    [link] = mailed.post("links")
    mailed.upload(mailed.worked(A, {20: C}), link["token"])
    assert (mailed.role_of(token_in(theirs)), mailed.role_of(link["token"])) == ("bad_token", A)
