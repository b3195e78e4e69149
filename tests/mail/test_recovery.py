"""Mail in installations of their own: crashes, replicas, and the settings."""

import httpx

from installations import eventually, installation, organiser_of
from mail_servers import ADDRESS, HOST, PASSWORD, letter, links_in, mail_servers, mail_settings, someone, token_in
from mailed import Mailed
from trials import A, B, C


def test_each_letter_counts_once_with_replicas_that_crash(tmp_path):
    with (
        mail_servers() as mail,
        installation(tmp_path / "data", replicas=2, **mail_settings(tmp_path)) as stack,
        organiser_of(stack) as organiser,
        httpx.Client(base_url=stack.url, timeout=90, trust_env=False) as public,
    ):
        contest, senders = Mailed(organiser, public, mail), {f"UA9A{each}A": someone() for each in "ABCDEFGHIJKL"}
        for call, sender in senders.items():
            mail.deliver(letter(sender, {f"{band}.edi": contest.edi(call, f"{band} MHz") for band in ("3.5", "7")}))
        contest.connect()
        for count, victims in ((3, ("ingest", "ingest-2")), (11, ("gateway", "gateway-2"))):
            eventually(lambda count=count: contest.get("submissions")["total"] >= count, 120)
            for step in (stack.kill, stack.start):
                for name in victims:
                    step(name)
            stack.wait_until_ready()

        assert [[each["state"] for each in one["files"]] for one in contest.letters(12)] == [["current"] * 2] * 12
        assert contest.get("submissions")["total"] == 24
        for call, sender in senders.items():
            assert contest.role_of(token_in(mail.wait_for(sender))) == call
            assert len({each["message-id"] for each in mail.sent_to(sender)}) == 1


def test_the_installation_s_server_sends_within_its_limit_and_a_contest_s_may_not_be_private(tmp_path):
    with mail_servers() as mail:
        settings = mail_settings(tmp_path) | {"mail_private_hosts": False, "mail_per_hour": 2, "mail_from": ADDRESS}
        settings |= {"smtp_host": HOST, "smtp_port": mail.smtp["tls"], "smtp_password": PASSWORD}
        with (
            installation(tmp_path / "data", public_url="https://federation.example", **settings) as stack,
            organiser_of(stack) as organiser,
        ):
            contest, addresses = Mailed(organiser, organiser, mail), {call: someone() for call in (A, B, C)}
            for call, address in addresses.items():
                contest.send(contest.worked(call, {10: "UA9ZZZ"}, f"EMAIL: {address}"))
            assert links_in(mail.wait_for(addresses[B]))[0].startswith("https://federation.example/contests/")

            checked = contest.connect(smtp=None).post("mail/check")
            assert (checked["reading"]["trouble"], checked["sending"]["trouble"]) == ("private_host", None)
            assert [each["state"] for each in contest.get("mail/outbox")["items"]] == ["waiting", "sent", "sent"]
