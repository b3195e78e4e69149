"""The pages of contests with limits, countries, an entry for each band, and Morse."""

from playwright.sync_api import expect

from benchmarks import morse
from browsing import as_file, faults_at, sign_in
from qsojudge.simulator import simulate
from served import Served

NORTHLAND = b"Northland:  14:  28:  EU:  51.00:  -10.00:  -1.0:  DL:\n    DL,=VER20990101;\n"


def judged(organiser, template):
    contest = Served(organiser, template)
    for file in simulate(contest.rules, logs=8, qsos=60, fault_rate=0.3).files:
        contest.send(file.data).raise_for_status()
    return contest, max(contest.get("results", wait=60)["entries"], key=lambda each: each["claimed_qsos"])


def test_each_band_has_its_report_with_both_charts(stack, organiser, visitor):
    contest, longest = judged(organiser, "vkv-pa-2026-01")
    page = sign_in(visitor("ru-RU"), contest, stack.admin_token)
    page.goto(f"/contests/{contest.id}/results")
    faults = faults_at(page, "bands results")
    page.locator(f"a[href*='{longest['call']}'][href*='part={longest['part']}']").first.click()
    page.wait_for_url("**part=*")
    assert page.locator("main svg[role=img]").count() == 2
    assert faults + faults_at(page, "bands report") == []


def test_a_worldwide_contest_has_its_forms_and_takes_a_country_file(stack, organiser, visitor):
    contest, longest = judged(organiser, "cq-ww-cw-2024")
    page, home, faults = sign_in(visitor(), contest, stack.admin_token), f"/contests/{contest.id}", []
    for path in (f"entries/{longest['call']}", "setup/forms/points", "setup/forms/dates"):
        page.goto(f"{home}/{path}")
        faults += faults_at(page, f"world {path}")
    assert faults == []

    page.goto(f"{home}/setup/rules")
    page.locator("[name=countries]").set_input_files(as_file("cty.dat", NORTHLAND))
    page.locator(".sticky button").click()
    page.wait_for_selector("[role=alert], [name=apply]")
    assert "Northland" in page.locator("[name=rules]").input_value()


def test_the_listening_room_shows_morse_on_a_spectrogram(stack, organiser, visitor, tmp_path):
    contest, qsos = Served(organiser, "ural-2026"), morse.record(tmp_path / "air.wav", 1, seed=3)
    contest.send(morse.log_of(qsos).data)
    sent = organiser.post(f"{contest.path}/entries/{morse.OWN}/recordings", content=(tmp_path / "air.wav").read_bytes())
    at = f"recordings/{sent.json()['id']}"
    first = contest.get(at, wait=60)["analysis"]["qsos"][0]
    assert f"{qsos[0].call} TT1 MO05" in [
        each["text"] for each in contest.get(f"{at}/spectrogram", line=first["line"])["texts"]
    ]

    page = sign_in(visitor("ru-RU"), contest, stack.admin_token)
    page.goto(f"/contests/{contest.id}/{at}")
    expect(page.locator("#morse canvas")).to_have_css("height", "170px")
    expect(page.locator("#left")).to_have_text("2")
    assert faults_at(page, "morse room") == []
