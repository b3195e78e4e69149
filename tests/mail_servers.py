"""A real IMAP server (pymap) and a real SMTP server (aiosmtpd) on loopback, and letters to put through them."""

import asyncio
import email
import email.policy
import re
import ssl
import threading
import uuid
from argparse import Namespace
from contextlib import contextmanager
from datetime import timedelta
from email.message import EmailMessage
from functools import cache, partial

import trustme
from aiosmtpd.smtp import SMTP, AuthResult
from imapclient import IMAPClient
from proxyprotocol.reader import ProxyProtocolReader
from pymap.backend.dict import DictBackend
from pymap.imap import IMAPServer
from pysasl.hashing import Cleartext

from installations import eventually
from qsojudge_domain.events import now

HOST, ADDRESS, PASSWORD = "127.0.0.1", "logs@judges.example", "Tr0ub4dor-and-3"
authority = cache(trustme.CA)


def mail_settings(folder):
    """For an installation that is to trust these servers, and to read its mailboxes often."""
    authority().cert_pem.write_to_path(folder / "authority.pem")
    return {"mail_ca_file": folder / "authority.pem", "mail_private_hosts": True, "mail_poll_seconds": 1}


def someone():
    """A new address each time, as the limits count an address's letters over all contests."""
    return f"op{uuid.uuid4().hex[:8]}@entrants.example"


def letter(sender, files=(), text="73!", subject="Отчёт", **headers):
    """`files` maps names to bytes. `Auto_Submitted=` sets `Auto-Submitted`."""
    message = EmailMessage(email.policy.SMTP)
    usual = {"From": sender, "To": ADDRESS, "Subject": subject, "Message_ID": f"<{uuid.uuid4().hex}@entrants.example>"}
    for name, value in (usual | headers).items():
        message[name.replace("_", "-")] = value
    message.set_content(text, cte="base64")
    for name, data in dict(files).items():
        message.add_attachment(data, "application", "octet-stream", filename=name)
    return message


def reply_to(received, files=(), **headers):
    quoted = "".join(f"> {line}\n" for line in text_of(received).splitlines())
    subject = f"Re: {received['subject']}"
    return letter(received["to"].addresses[0].addr_spec, files, f"Corrected.\n\n{quoted}", subject, **headers)


def text_of(message):
    return message.get_body().get_content().replace("\r\n", "\n")


def links_in(message):
    return re.findall(r"\S+/sign-in#\S+", text_of(message))


def token_in(message):
    [link] = links_in(message)
    return link.partition("#")[2]


class MailServers:
    """`imap` and `smtp` map each kind of security to its port. Sent letters gather in `sent`."""

    def __init__(self):
        self.imap, self.smtp, self.sent, self.refusals = {}, {}, [], {}
        """`refusals` maps an address to the SMTP server's answer for it."""

    def account(self, site_url="https://judge.example", security="tls", **changes):
        """For `PUT /mail/account`."""
        servers = {
            name: {"host": HOST, "port": ports[security], "security": security}
            for name, ports in (("imap", self.imap), ("smtp", self.smtp))
        }
        return {"address": ADDRESS, "password": PASSWORD, "site_url": site_url} | servers | changes

    @contextmanager
    def mailbox(self):
        with IMAPClient(HOST, self.imap["plain"], ssl=False, timeout=60) as client:
            client.login(ADDRESS, PASSWORD)
            yield client

    def deliver(self, message, at=None, folder="INBOX"):
        """`at` is its INTERNALDATE. That has whole seconds, so "now" is rounded up, to come after all that has happened."""
        with self.mailbox() as client:
            data = message if isinstance(message, bytes) else message.as_bytes()
            client.append(folder, data, msg_time=at or now() + timedelta(seconds=1))

    def sent_to(self, address):
        return [message for recipients, message in self.sent if address in recipients]

    def wait_for(self, address, count=1, seconds=90):
        """The letter number `count` to this address, from 1."""
        return eventually(lambda: self.sent_to(address)[count - 1 :], seconds)[0]

    async def handle_RCPT(self, server, session, envelope, address, options):
        envelope.rcpt_tos += [] if address in self.refusals else [address]
        return self.refusals.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):
        self.sent.append((envelope.rcpt_tos, email.message_from_bytes(envelope.content, policy=email.policy.default)))
        return "250 OK"

    async def start(self, certified_as):
        tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        authority().issue_cert(certified_as).configure_cert(tls)
        unset = dict.fromkeys(("host", "port", "debug", "cert", "key", "proxy_protocol", "demo_data"))
        users = Namespace(**unset, tls=True, demo_user=ADDRESS, demo_password=PASSWORD)
        backend, config = await DictBackend.init(users, ssl_context=tls, hash_context=Cleartext(), reject_dnsbl=False)
        imap = ProxyProtocolReader(config.proxy_protocol).get_callback(IMAPServer(backend.login, config))

        def sign_in(server, session, envelope, mechanism, given):
            return AuthResult(
                success=(given.login, given.password) == (ADDRESS.encode(), PASSWORD.encode()), handled=False
            )

        smtp = partial(SMTP, self, hostname="judges.example", authenticator=sign_in, auth_require_tls=False)
        servers = []
        for security in ("tls", "starttls", "plain"):
            given = {"host": HOST, "port": 0, "ssl": tls if security == "tls" else None}
            offered = partial(smtp, tls_context=tls if security == "starttls" else None)
            servers += [
                await asyncio.start_server(imap, **given),
                await asyncio.get_running_loop().create_server(offered, **given),
            ]
            self.imap[security], self.smtp[security] = (each.sockets[0].getsockname()[1] for each in servers[-2:])
        return servers


@contextmanager
def mail_servers(certified_as=HOST):
    servers, started, stopping = MailServers(), threading.Event(), threading.Event()

    async def serve():
        try:
            listening = await servers.start(certified_as)
        finally:
            started.set()
        await asyncio.to_thread(stopping.wait)
        for each in listening:
            each.close()

    (thread := threading.Thread(target=asyncio.run, args=[serve()], daemon=True)).start()
    try:
        started.wait()
        assert servers.smtp, "the mail servers did not start"
        yield servers
    finally:
        stopping.set()
        thread.join(10)
