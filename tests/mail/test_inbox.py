"""Logs that come by mail."""

from datetime import timedelta

from bundles import zipped
from installations import eventually
from mail_servers import ADDRESS, PASSWORD, letter, links_in, reply_to, someone, text_of, token_in
from qsojudge_domain.events import now
from trials import CHILD, A, B, C


def fates(letters):
    return [[each["code"] or each["aside_because"] or each["state"] for each in one["files"]] for one in letters]


def test_a_log_is_entered_and_its_receipt_is_a_reply_with_the_link(mailed, mail):
    sent = letter(sender := someone(), {"my.log": mailed.worked(A, {10: B}, CHILD)})
    mail.deliver(sent)
    receipt = mail.wait_for(sender)

    assert (receipt["in-reply-to"], receipt["subject"]) == (sent["message-id"], "Re: Отчёт")
    assert (receipt["from"].addresses[0].addr_spec, receipt["auto-submitted"]) == (ADDRESS, "auto-replied")
    assert "Отчёт принят" in text_of(receipt)
    assert "Секретова" not in text_of(receipt)
    assert links_in(receipt)[0].startswith(f"https://judge.example/contests/{mailed.id}/sign-in#")
    assert mailed.role_of(token_in(receipt)) == A
    assert mailed.outbox(1) == [("receipt", A, "sent")]
    with mail.mailbox() as client:
        client.select_folder("INBOX", readonly=True)
        assert len(client.search("UNSEEN")) == 1


def test_the_server_s_time_counts_and_not_the_letter_s_date(new_mailed, mail):
    contest = new_mailed(days_ago=12)
    day = {days: contest.rules.start + timedelta(days=days) for days in (-1, 1, 7, 11)}
    for call, received, dated in (("UA9OLD", -1, 1), (A, 1, 11), (B, 7, 1), (C, 11, 1)):
        mail.deliver(letter(someone(), {"a.log": contest.worked(call, {10: "UA9ZZZ"})}, Date=day[dated]), day[received])

    letters = contest.connect().letters(3)
    assert fates(letters) == [["current"], ["current"], ["deadline_passed"]]
    assert [each["files"][0]["checklog_because"] for each in letters] == [None, "late", None]
    assert contest.get("logs")["items"][0]["received_at"] == f"{day[1]:%Y-%m-%dT%H:%M:%SZ}"
    assert contest.scores() == {A: 0, B: "checklog"}


def test_only_a_letter_that_quotes_the_link_replaces_a_log(mailed, mail):
    first, second, third = (mailed.worked(A, dict.fromkeys(range(10, 10 + count), B)) for count in (1, 2, 3))
    sender, receipt = mailed.mail_in(first)
    _, others = mailed.mail_in(mailed.worked(B, {10: A}))
    judge = mailed.post("tokens", role="judge", name="Образцов")["token"]

    mail.deliver(letter(sender, {"a.log": second}, f"{judge} {links_in(others)[0]}"))
    mail.deliver(letter(stranger := someone(), {"a.log": first}))
    mail.deliver(letter(sender, {"a.log": third}, In_Reply_To=receipt["message-id"]))
    assert fates(mailed.letters(5)[2:]) == [["no_token"], ["current"], ["no_token"]]
    assert token_in(mail.wait_for(sender, 2)) == token_in(others), "only the link that the letter had"
    assert links_in(mail.wait_for(stranger)) + links_in(mail.wait_for(sender, 3)) == []
    assert mailed.upload(first)["entry_token"] is None
    assert mailed.entry(A)["claimed_qsos"] == 1

    mail.deliver(reply_to(receipt, {"a.log": third}))
    assert token_in(mail.wait_for(sender, 4)) == token_in(receipt)
    assert mailed.letters(6)[-1]["files"][0]["replaces"][0]["claimed_qsos"] == 1
    assert mailed.entry(A)["claimed_qsos"] == 3


def test_a_stranger_s_letter_that_a_judge_accepts_gets_the_link_and_ends_the_old_one(mailed, mail):
    impostor, theirs = mailed.mail_in(mailed.worked(A, {10: B}))
    owner, _ = mailed.mail_in(mailed.worked(A, {20: C}))
    mailed.settle(mailed.letters(2)[1]["files"][0])

    assert mailed.role_of(token_in(mail.wait_for(owner, 2))) == A
    assert links_in(mail.wait_for(impostor, 2)) == []
    assert mailed.role_of(token_in(theirs)) == "bad_token"
    assert [each["files"][0]["state_now"] for each in mailed.letters(2)] == ["replaced", "current"]


def test_one_letter_may_bring_several_bands_and_several_entries(mailed, mail):
    files = {"80.edi": mailed.edi(A, "3.5 MHz"), "40.edi": mailed.edi(A, "7 MHz"), "b.log": mailed.worked(B, {10: A})}
    mail.deliver(letter(coach := someone(), {"all.zip": zipped(files), "photo.jpg": b"\xff\xd8\xff\0\0"}))
    receipt = mail.wait_for(coach)
    assert sorted(mailed.role_of(each.partition("#")[2]) for each in links_in(receipt)) == [A, B]

    mail.deliver(reply_to(receipt, {"b.log": mailed.worked(B, {10: A, 20: C})}))
    assert fates(mailed.letters(2)) == [["current", "current", "current", "not_a_log"], ["current"]]


def test_a_pasted_log_counts_and_a_foreigner_is_answered_in_english(mailed, mail):
    mail.deliver(letter(sender := someone(), text=mailed.worked("DL1AAA", {10: B}).decode(), subject="Log"))
    assert "The log is accepted." in text_of(mail.wait_for(sender))


def test_bounces_auto_replies_and_letters_with_no_file_get_no_answer(mailed, mail):
    sender, receipt = mailed.mail_in(mailed.worked(A, {10: B}))
    other = {"a.log": mailed.worked(A, {10: B, 20: C})}
    mail.deliver(reply_to(receipt, other, From="MAILER-DAEMON@entrants.example"))
    mail.deliver(reply_to(receipt, other, Auto_Submitted="auto-replied"))
    mail.deliver(reply_to(receipt))
    mail.deliver(receipt.as_bytes())
    last, _ = mailed.mail_in(mailed.worked(B, {10: A}))

    letters = mailed.letters(6)[1:5]
    assert [each["kind"] for each in letters] == ["returned", "automatic", "ordinary", "returned"]
    assert fates(letters) == [[], ["no_token"], [], []]
    assert [recipients for recipients, _ in mail.sent] == [[sender], [last]]


def test_a_letter_that_is_read_after_publication_waits_for_a_judge(new_mailed, mail):
    contest = new_mailed()
    token = contest.enter_three()
    mail.deliver(letter(someone(), {"d.log": contest.worked("UA9DDD", {10: A})}))
    mail.deliver(letter(someone(), {"a.log": contest.worked(A, {10: B})}, token))
    contest.publish()
    before = contest.scores()

    letters = contest.connect().letters(2)
    assert fates(letters) == [["closed"], ["closed"]]
    assert (contest.scores(), "unsettled_files" in contest.blockers()) == (before, True)
    contest.settle(letters[0]["files"][0])
    assert contest.scores() == before | {"UA9DDD": 0}


def test_a_renumbered_mailbox_brings_nothing_twice_and_loses_nothing(new_mailed, mail):
    contest, sender = new_mailed(), someone()
    with mail.mailbox() as client:
        client.create_folder("Отчёты")
    mail.deliver(first := letter(sender, {"a.log": contest.worked(A, {10: B})}).as_bytes(), folder="Отчёты")
    contest.connect(folder="Отчёты")
    mail.deliver(
        second := reply_to(mail.wait_for(sender), {"a.log": contest.worked(A, {10: B, 20: C})}), folder="Отчёты"
    )
    contest.letters(2)

    with mail.mailbox() as client:
        client.create_folder("New")
    for each in (letter(someone(), {"b.log": contest.worked(B, {10: A})}), second, b"X-UID: 9\r\n" + first):
        mail.deliver(each, folder="New")
    with mail.mailbox() as client:
        client.delete_folder("Отчёты")
        client.rename_folder("New", "Отчёты")
    contest.letters(3)
    contest.post("mail/check")
    assert [(each["call"], each["state"]) for each in contest.get("submissions")["items"]] == [
        (A, "replaced"), (A, "current"), (B, "current"),
    ]  # fmt: skip
    assert [kind for kind, _, _ in contest.outbox(3)] == ["receipt"] * 3


def test_a_huge_or_a_broken_letter_holds_up_no_other(mailed, mail):
    mail.deliver(f"From: {(huge := someone())}\r\n\r\n".encode() + b"x" * 25_000_001)
    mail.deliver(
        b"From: \xff\xfe<<@\r\nContent-Type: multipart/mixed; boundary\r\nSubject: =?x?b?=?=\r\n\r\n--\r\n\xff"
    )
    mail.deliver(letter(someone(), {"a.zip": b"PK\x03\x04 broken"}))
    mailed.mail_in(mailed.worked(A, {10: B}))

    assert fates(mailed.letters(4)) == [["too_large"], [], ["broken_archive"], ["current"]]
    assert "25 МБ" in text_of(mail.wait_for(huge))


def test_no_secret_or_address_is_public_or_in_the_trail_or_the_logs(mailed, mail, stack):
    sender, receipt = mailed.mail_in(mailed.worked(A, {10: B}))
    mail.deliver(reply_to(receipt, {"a.log": mailed.worked(A, {10: B, 20: C}, f"EMAIL: {sender}")}))
    mail.wait_for(sender, 2)
    [link] = mailed.post("links")
    eventually(lambda: "links_exported" in str(mailed.get("audit")))

    for_judges = [str(mailed.get(route)) for route in ("mail/letters", "mail/outbox", "mail/account")]
    seen = [str(mailed.get("audit")), mailed.http.get(f"{mailed.path}/events?after=0&follow=false").text]
    seen += [mailed.seen_by(None, route).text for route in ("mail", "logs")]
    seen += [path.read_text() for path in (stack.data / "logs").iterdir()]
    assert [each for each in (sender, ADDRESS) if each in "".join(seen)] == []
    assert [each for each in (token_in(receipt), link["token"], PASSWORD) if each in "".join(seen + for_judges)] == []


def test_an_erasure_covers_letters_and_reading_them_again_brings_nothing_back(mailed, mail):
    sender, _ = mailed.mail_in(mailed.worked(A, {10: B}, CHILD))
    mail.deliver(letter(sender, subject="Вопрос"))
    mail.deliver(letter(parent := someone(), {"Секретова.doc": b"\0\1"}, subject="Отчёт Анны Секретовой"))
    other, _ = mailed.mail_in(mailed.worked(B, {10: A}))
    mailed.post("erasures", surname="Секретова", given_name="Анна")
    mailed.connect().post("mail/check")

    kept = str([mailed.letters(4), mailed.post("links")])
    assert [each in kept for each in (sender, parent, "Секретов", other)] == [False, False, False, True]


def test_a_deleted_contest_leaves_no_mail_behind(mailed, organiser):
    mailed.mail_in(mailed.worked(A, {10: B}))
    organiser.delete(mailed.path).raise_for_status()
    organiser.post("/v1/contests", json={"id": mailed.id, "rules": mailed.rules.source}).raise_for_status()
    assert mailed.get("mail/account") == {"account": None, "reading": None, "sending": None}
    assert (mailed.get("mail/letters")["total"], mailed.get("mail/outbox")["total"]) == (0, 0)


def test_a_server_s_clock_cannot_date_a_log_in_the_future(mailed, mail):
    mail.deliver(letter(someone(), {"a.log": mailed.worked(A, {10: B})}), now() + timedelta(days=30))
    assert fates(mailed.letters(1)) == [["current"]]
