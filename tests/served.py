"""A contest on the running installation, with short ways to do the usual things to it."""

import io
import uuid
from datetime import timedelta

from pypdf import PdfReader

from contests import bundled
from qsojudge.examples import example_file
from qsojudge_domain.events import now
from qsojudge_domain.rules import copy_rules, parse_rules


def bearer(token):
    return {"Authorization": f"Bearer {token}"}


def start_of_a_contest(days_ago=1, hour=9):
    """The hour is fixed, or the time of day at which a test runs would decide what a log's clock fits."""
    return (now() - timedelta(days=days_ago)).replace(hour=hour, minute=0, second=0, microsecond=0)


class Served:
    def __init__(self, organiser, template="ural-2026", start=None):
        self.http, self.id = organiser, f"c{uuid.uuid4().hex[:10]}"
        source = bundled(template).source if isinstance(template, str) else template.source
        self.rules = parse_rules(copy_rules(source, self.id, start))
        self.path = f"/v1/contests/{self.id}"
        organiser.post("/v1/contests", json={"id": self.id, "rules": self.rules.source}).raise_for_status()

    def log(self, call, *lines):
        return example_file(
            self.rules, call, [each for each in lines if ":" in each], [each for each in lines if ":" not in each]
        ).data

    def send(self, data, at=None):
        """As a judge; unless told otherwise, the log came at the end of the contest."""
        return self.http.post(
            f"{self.path}/logs", content=data, params={"received_at": (at or self.rules.end).isoformat()}
        )

    def get(self, route, **params):
        return self.http.get(f"{self.path}/{route}", params=params).raise_for_status().json()

    def post(self, route, **body):
        return self.http.post(f"{self.path}/{route}", json=body).raise_for_status().json()

    def token(self, role, call=None, name="Образцов"):
        return bearer(self.post("tokens", role=role, name=name, call=call)["token"])

    def close(self):
        self.http.patch(self.path, json={"closed": True}).raise_for_status()

    def entry(self, call):
        return self.get(f"entries/{call}", wait=60)


def pdf_text(answer):
    pages = PdfReader(io.BytesIO(answer.raise_for_status().content)).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())
