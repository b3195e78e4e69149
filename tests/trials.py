"""A small contest that ended yesterday and is taking logs, as its organiser and as strangers see it."""

import io
import zipfile

from contests import rules_with
from qsojudge.verifying import verify
from served import Served, bearer, start_of_a_contest

A, B, C = "UA9AAA", "UA9BBB", "UA9CCC"
CHILD = "OPERATORS: Секретова, Анна, Петровна, 15.01.2014"
RULES = """
deadlines = { ranked = { days = 5 }, checklog = { days = 10 } }
protests = { results = { days = 10 } }
"""


class Trial(Served):
    def __init__(self, organiser, public, rules="", days_ago=1):
        start = start_of_a_contest(days_ago, hour=16)
        super().__init__(organiser, rules_with(RULES + rules), start)
        self.public = public

    def worked(self, call, qsos, *header, sent_as=None):
        """`qsos` maps a minute of the contest to the call worked. Both serials are that minute."""
        data = self.log(
            call, *header, *(f"+{minute} 3520 CW {minute} {other} {minute}" for minute, other in qsos.items())
        )
        return data.replace(f" {call} ".encode(), f" {sent_as or call} ".encode())

    def edi(self, call, band, worked=B, before="", after=""):
        record = f"{self.rules.start:%y%m%d};1610;{worked};2;599;010;599;010;;;0;;;;"
        return f"[REG1TEST;1]\nPCall={call}\nPBand={band}\n{before}\n[QSORecords;1]\n{record}{after}\n".encode()

    def upload(self, data, token=None, key=None):
        """As a stranger, or with a token."""
        headers = (bearer(token) if token else {}) | ({"Idempotency-Key": key} if key else {})
        return self.public.post(f"{self.path}/logs", content=data, headers=headers).json()

    def load(self, data, route="logs", **params):
        """As a judge, now."""
        return self.http.post(f"{self.path}/{route}", content=data, params=params).raise_for_status().json()

    def settle(self, receipt, decision="accept", **more):
        return self.post(f"submissions/{receipt['submission']}/settle", decision=decision, reason="So decided.", **more)

    def enter_three(self, *header):
        """A, B and C have all worked each other. Gives A's token."""
        logs = self.worked(A, {10: B, 20: C}, *header), self.worked(B, {10: A, 30: C}), self.worked(C, {20: A, 30: B})
        in_time = self.get("")["phase"] == "taking_logs"
        receipts = [self.upload(each) if in_time else self.send(each).json() for each in logs]
        return receipts[0]["entry_token"]

    def get(self, route, **params):
        return self.http.get(f"{self.path}/{route}".rstrip("/"), params=params).raise_for_status().json()

    def seen_by(self, token, route, **params):
        return self.public.get(f"{self.path}/{route}", headers=bearer(token) if token else {}, params=params)

    def add_to_rules(self, text):
        return self.http.put(f"{self.path}/rules", json={"rules": f"{text}\n{self.get('rules')['rules']}"})

    def scores(self):
        """Each entry's score, or its status if it is not ranked."""
        results = self.get("results", wait=60)
        assert results["current"]
        return {
            each["call"]: each["score"] if each["status"] == "ranked" else each["status"] for each in results["entries"]
        }

    def flags(self):
        return self.get("flags", wait=60)["items"]

    def blockers(self, kind="final"):
        return [each["code"] for each in self.get("blockers", wait=60, kind=kind)]

    def strike_first_qso(self, call):
        self.post(
            "rulings",
            action="strike",
            call=call,
            line=self.entry(call)["qsos"][0]["line"],
            reason="Not on the recording.",
        )

    def publish(self, kind="preliminary"):
        self.close()
        return self.post("editions?wait=60", kind=kind)["number"]

    def archive(self, number=1):
        return self.seen_by(None, f"editions/{number}/archive").content

    def verifies(self, number=1):
        return verify(io.BytesIO(self.archive(number))).verified

    def shown_to(self, token, call):
        """All that the token's holder can read of an entry, the archives included."""
        files = [f"submissions/{each['id']}/file" for each in self.get("submissions")["items"]]
        routes = [f"entries/{call}{each}" for each in ("", "/log", "/report")] + [
            "results",
            "logs",
            "submissions",
            *files,
        ]
        shown = [self.seen_by(token, route).content for route in routes]
        shown.append(self.seen_by(token, f"entries/{call}/report", format="json").content)
        for edition in self.get("editions"):
            with zipfile.ZipFile(io.BytesIO(self.archive(edition["number"]))) as archive:
                shown += map(archive.read, archive.namelist())
        return b"\n".join(shown).decode()
