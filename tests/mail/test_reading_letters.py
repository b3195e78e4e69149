"""What is made of a letter's bytes, and what a letter that goes out is made of."""

import email
import email.policy
import time

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bundles import zipped
from mail_servers import letter
from qsojudge_api.mail import address_in
from qsojudge_domain.events import now
from qsojudge_gateway.mail.accounts import Login, Sender
from qsojudge_gateway.mail.drafts import Draft, as_message
from qsojudge_ingest.mail.reading import files_in, heading_of, tokens_in

TOKEN = "qj_" + "aB3-_" * 8
SENDER = Sender(Login("mail.example", 465, "tls", "", "", False), "logs@judges.example", None, "https://judge.example")


@pytest.mark.parametrize(
    ("header", "kind"),
    [
        ("Auto-Submitted: no", "ordinary"),
        ("Auto-Submitted: auto-replied; owner-email=x", "automatic"),
        ("Precedence: Bulk", "automatic"),
        ("Return-Path: <>", "automatic"),
        ("X-Autoreply: yes", "automatic"),
        ("List-Id: <news.example>", "automatic"),
        ("X-Auto-Response-Suppress: DR, OOF, AutoReply", "automatic"),
        ("From: no-reply@shop.example", "automatic"),
        ("From: Mail Delivery System <MAILER-DAEMON@mx.example>", "returned"),
        ("From: MAILER-DAEMON", "returned"),
        ("Content-Type: multipart/report;\r\n report-type=delivery-status", "returned"),
        ("X-Failed-Recipients: x@y.example", "returned"),
        ("X-QSO-Judge: 1", "returned"),
    ],
)
def test_a_robot_s_letter_is_known_and_its_tokens_count_for_nothing(header, kind):
    data = f"{header}\r\nFrom: op@entrants.example\r\n\r\n{TOKEN}".encode()
    assert heading_of(data).kind == kind
    assert tokens_in(data) == [TOKEN] * (kind == "ordinary")


@pytest.mark.parametrize(
    "quoted",
    [
        f"> https://judge.example/contests/x/sign-in#{TOKEN}\n> next line",
        f"> https://judge.example/contests/x/sign-in#{TOKEN[:20]}\n> {TOKEN[20:]}",
        f'<a href="https://away.example/?to=sign-in%23{TOKEN}">link</a>',
        f"{TOKEN[:9]}<wbr>{TOKEN[9:]}",
    ],
)
def test_a_token_is_found_however_it_is_quoted(quoted):
    assert tokens_in(letter("op@entrants.example", text=quoted).as_bytes()) == [TOKEN]


def test_a_token_in_the_subject_counts_and_is_not_kept():
    data = letter("op@entrants.example", {f"{TOKEN}.log": b"x"}, subject=f"Отчёт {TOKEN}").as_bytes()
    assert tokens_in(data) == [TOKEN]
    assert (heading_of(data).subject, files_in(data, now())[0][0].name) == ("Отчёт …", "….log")


@pytest.mark.parametrize(
    ("written", "sender", "name"),
    [
        ("Образцов <op@entrants.example>".encode("cp1251"), "op@entrants.example", "Образцов"),
        (b"=?koi8-r?b?78LSwdrDz9c=?= <Op@Entrants.Example>", "Op@entrants.example", "Образцов"),
        (b'"other@entrants.example" <op@entrants.example>', "op@entrants.example", "other@entrants.example"),
        (b"op@entrants.example, other@entrants.example", None, ""),
        (b"(" * 900, None, ""),
    ],
)
def test_a_reply_goes_to_one_sender_or_to_none(written, sender, name):
    heading = heading_of(b"From: " + written + b"\r\n\r\n73")
    assert (heading.sender, heading.sender_name) == (sender, name)


def test_a_letter_is_the_same_with_another_server_s_headers_and_line_ends():
    data = letter("op@entrants.example", {"a.log": b"one"}).as_bytes()
    assert heading_of(b"X-UID: 7\n" + data.replace(b"\r\n", b"\n")).digest == heading_of(data).digest
    assert heading_of(data.replace(b"b25l", b"dHdv")).digest != heading_of(data).digest


def test_no_date_in_a_letter_counts_not_even_in_one_that_it_encloses():
    inner = letter("op@entrants.example", {"a.log": b"x"}, Date="Sat, 25 Apr 2020 10:00:00 +0000").as_bytes()
    files, _ = files_in(letter("op@entrants.example", {"old.eml": inner}).as_bytes(), received := now())
    assert [(each.name, each.received_at) for each in files] == [("old.eml/a.log", received)]


@pytest.mark.parametrize(
    ("data", "code"),
    [
        pytest.param(b"Content-Type: text/plain" + b';a="b' * 500_000, "letter_unread", id="an endless header"),
        pytest.param(b"From: a@b.example\n" + b"\n" * 3_000_000, "too_large", id="empty lines"),
        pytest.param(b"Content-Type: multipart/mixed; boundary=b\n" + b"\n--b\n" * 5000, "too_many_files", id="parts"),
        pytest.param(
            letter("a@b.example", {"a.zip": zipped({f"{n}": b"x" for n in range(101)})}).as_bytes(),
            "too_many_files",
            id="files",
        ),
    ],
)
def test_a_letter_past_a_limit_is_refused_quickly(data, code):
    began = time.process_time()
    assert (tokens_in(data), [each.refusal.code for each in files_in(data, now())[0]]) == ([], [code])
    assert time.process_time() - began < 2


@given(st.lists(st.tuples(st.sampled_from(["From", "Subject", "Content-Type", "Message-ID"]), st.binary(max_size=40))))
def test_any_header_is_read(headers):
    data = b"".join(name.encode() + b": =?utf-8?q?" + value + b"?=\r\n" for name, value in headers) + b"\r\n73"
    heading = heading_of(data)
    assert f"{heading.subject}{heading.sender_name}{heading.message_id}".isprintable()
    assert (tokens_in(data), files_in(data, now())[1]) == ([], [])


@pytest.mark.parametrize(
    ("written", "address"),
    [
        ("Пётр <ua9aaa@mail.example>, другой@x", "ua9aaa@mail.example"),
        ("ua9aaa@пример.example.", "ua9aaa@xn--e1afmkfd.example"),
        ("a@b.example\r\nBcc: c@d.example", "a@b.example"),
        ("ua9aaa (at) mail.example", None),
        ("root@localhost", None),
    ],
)
def test_a_log_s_address_is_one_plain_address(written, address):
    assert address_in(written) == address


@pytest.mark.parametrize(
    "text", ["x\r\nBcc: v@third.example", "=?utf-8?q?x=0D=0ABcc:_v@third.example?=", 'x"\u2028, v@third.example']
)
def test_nothing_that_a_stranger_writes_becomes_a_header(text):
    def headers(words):
        data = as_message(Draft("op@entrants.example", words, words, [words]), SENDER, "1").as_bytes()
        return email.message_from_bytes(data, policy=email.policy.default)

    assert headers(text).keys() == headers("plain").keys()
    assert [each.addr_spec for each in headers(text)["from"].addresses] == [SENDER.address]
