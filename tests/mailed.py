"""A trial contest that has a mailbox."""

from installations import eventually
from mail_servers import letter, someone
from trials import Trial


class Mailed(Trial):
    def __init__(self, organiser, public, servers, rules="", days_ago=1):
        super().__init__(organiser, public, rules, days_ago)
        self.servers = servers

    def connect(self, **changes):
        self.http.put(f"{self.path}/mail/account", json=self.servers.account(**changes)).raise_for_status()
        return self

    def letters(self, count):
        """Oldest first, once there are that many."""
        eventually(lambda: self.get("mail/letters")["total"] >= count, 90)
        found = self.get("mail/letters")["items"][::-1]
        assert len(found) == count
        return found

    def mail_in(self, data):
        """A first log, from a new address. Gives that, and the receipt."""
        self.servers.deliver(letter(sender := someone(), {"my.log": data}))
        return sender, self.servers.wait_for(sender)

    def outbox(self, count):
        """Each letter's kind, call and state, oldest first, once that many have been dealt with."""

        def settled():
            found = [(each["kind"], each["call"], each["state"]) for each in self.get("mail/outbox")["items"][::-1]]
            return len(found) >= count and all(state not in ("waiting", "sending") for *_, state in found) and found

        return eventually(settled, 90)

    def role_of(self, token):
        me = self.seen_by(token, "me").json()
        return me.get("call") or me.get("code")
