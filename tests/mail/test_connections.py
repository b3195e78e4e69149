"""Reaching the servers, and saying why not."""

import socket

import pytest

from mail_servers import HOST, mail_servers
from trials import A, B


def troubles(contest):
    checked = contest.post("mail/check")
    assert all(checked[each]["checked_at"] for each in ("reading", "sending"))
    return checked["reading"]["trouble"], checked["sending"]["trouble"]


@pytest.mark.parametrize("security", ["tls", "starttls", "plain"])
def test_each_kind_of_connection_works(new_mailed, security):
    contest = new_mailed().connect(security=security)
    assert troubles(contest) == (None, None)
    assert contest.mail_in(contest.worked(A, {10: B}))[1]["auto-submitted"] == "auto-replied"


def test_each_failure_has_its_own_words(new_mailed, mail):
    contest = new_mailed()
    assert troubles(contest.connect(password="wrong")) == ("login", "login")
    assert troubles(contest.connect(folder="Nowhere")) == ("folder", None)

    plain = {name: {"host": HOST, "port": ports["plain"]} for name, ports in (("imap", mail.imap), ("smtp", mail.smtp))}
    assert troubles(contest.connect(**plain)) == ("encryption", "encryption"), "TLS is the default"
    assert troubles(contest.connect(smtp=plain["smtp"] | {"security": "starttls"})) == (None, "encryption")
    with socket.socket() as unused:
        unused.bind((HOST, 0))
        closed = {"host": HOST, "port": unused.getsockname()[1]}
        assert troubles(contest.connect(imap=closed, smtp=closed)) == ("no_connection", "no_connection")
        assert "порт" in contest.get("mail/account", lang="ru")["reading"]["message"]
        contest.connect()


def test_another_host_s_certificate_is_refused(new_mailed):
    contest = new_mailed()
    with mail_servers(certified_as="other.example") as contest.servers:
        for security in ("tls", "starttls"):
            assert troubles(contest.connect(security=security)) == ("certificate", "certificate")
        contest.http.delete(f"{contest.path}/mail/account")


def test_a_certificate_is_checked_against_the_name_and_not_the_address(new_mailed):
    contest = new_mailed()
    with mail_servers(certified_as="localhost") as contest.servers:
        named = {each: contest.servers.account()[each] | {"host": "localhost"} for each in ("imap", "smtp")}
        assert troubles(contest.connect(**named)) == (None, None)
        contest.http.delete(f"{contest.path}/mail/account")


def test_a_server_that_hangs_holds_up_no_other_contest(new_mailed):
    with socket.create_server((HOST, 0)) as silent:
        server = {"host": HOST, "port": silent.getsockname()[1]}
        stuck = [new_mailed().connect(imap=server, smtp=server) for _ in range(8)]
        working = new_mailed().connect()
        working.mail_in(working.worked(A, {10: B}))
        assert troubles(stuck[0]) == ("no_answer", "no_answer")
        for each in stuck:
            each.http.delete(f"{each.path}/mail/account")


def test_the_saved_password_goes_to_no_other_server(mailed, mail):
    def put(**changes):
        return mailed.http.put(f"{mailed.path}/mail/account", json=mail.account(password=None, **changes))

    assert put(security="plain").json()["code"] == "password_needed"
    assert "password" not in put(site_url="https://other.example/").json()["account"]
    assert troubles(mailed) == (None, None)
