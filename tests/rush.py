"""Uploads that go on while something is being killed."""

import json
import time
from concurrent.futures import ThreadPoolExecutor

import httpx

from qsojudge.judging import judge
from qsojudge.simulator import simulate
from served import Served


class Rush:
    def __init__(self, organiser, logs=24):
        self.contest = Served(organiser)
        self.files = simulate(self.contest.rules, logs=logs, qsos=30, fault_rate=0.2).files
        self.acknowledged = []

    def run(self, harm):
        """`harm` is called once a third of the logs are in. A sender tries again until it has a receipt, and no longer."""

        def send(file):
            deadline = time.monotonic() + 120
            while time.monotonic() < deadline:
                time.sleep(0.2)
                try:
                    answer = self.contest.send(file.data)
                except httpx.TransportError:
                    continue
                if answer.status_code != 503:
                    return self.acknowledged.append(answer.raise_for_status().json()["sha256"])
            raise AssertionError("no receipt")

        with ThreadPoolExecutor(3) as pool:
            sending = [pool.submit(send, file) for file in self.files]
            for each in sending[: len(sending) // 3]:
                each.result()
            harm()
            for each in sending:
                each.result()

    def assert_nothing_was_lost(self):
        assert sorted(each["sha256"] for each in self.contest.get("submissions")["items"]) == sorted(self.acknowledged)
        served = self.contest.get("results", wait=120)
        undisturbed = json.loads(judge(self.contest.rules, self.files).outcome.results.model_dump_json())
        assert served["current"]
        assert {key: served[key] for key in undisturbed} == undisturbed
        assert self.contest.http.get("/v1/parked-events").json() == []
