"""The judge's work on many things at once, on protests and on publishing, in real Chromium."""

from contextlib import closing

from playwright.sync_api import expect

from browsing import as_file, follow, press, sign_in
from bundles import zipped
from qsojudge_chassis.database import Database
from qsojudge_scoring.store.publishing import noting_progress
from served import Served, start_of_a_contest
from trials import A, B, C

ABSENT = "UA9XXX"


def test_an_upload_ends_in_totals_and_a_row_for_each_file(stack, new_trial, visitor):
    trial = new_trial("eligibility = [{ max_age = 19 }]")
    trial.upload(trial.worked(A, {10: B, 20: C, 30: ABSENT}))
    files = {
        "old.log": trial.worked(A, {10: B}),
        "adult.log": trial.worked(B, {10: A}, "OPERATORS: Образцов, Пётр, Петрович, 1970"),
        "good.log": trial.worked(C, {20: A}),
        "letter.txt": b"73",
    }
    page = sign_in(visitor(), trial, stack.admin_token)
    follow(page, "Set-up")
    page.get_by_label("Import").set_input_files(as_file("logs.zip", zipped(files)))
    press(page, "Import")

    expect(page.locator("#totals div")).to_have_text(
        ["Files4", "Ranked2", "Check log1", "Refused1", "Took another file's place1"]
    )
    rows = page.locator("tbody tr")
    expect(rows).to_contain_text(["letter.txt", "adult.log", "old.log", "good.log"])
    expect(rows.nth(1)).to_contain_text("age is outside the limits")
    expect(rows.nth(2)).to_contain_text("QSOs there: 3. The replaced file had more QSOs.")


def test_46_lines_of_two_logs_are_credited_in_five_clicks(stack, trial, visitor):
    for call in (A, B):
        trial.upload(trial.worked(call, {minute: f"UA9X{chr(65 + minute)}X" for minute in range(23)}))
    assert trial.scores() == {A: 0, B: 0}
    page = sign_in(visitor(), trial, stack.admin_token)
    follow(page, "Lines")
    page.get_by_label("Tick all").check()
    expect(page.locator("#picked")).to_contain_text("Ticked: 46")
    page.get_by_label("Reason").fill("Heard by the committee.")
    press(page, "Credit them")
    expect(page.locator("main")).to_contain_text("0 → 23")
    assert trial.scores() == {A: 0, B: 0}, "it is only previewed"
    press(page, "Make the ruling")
    expect(page.get_by_role("status")).to_have_text("The ruling is made.")
    assert trial.scores() == {A: 23, B: 23}

    page.goto(f"/contests/{trial.id}/entries/{A}")
    boxes = page.locator(".lost [type=checkbox]")
    boxes.nth(1).click()
    boxes.nth(5).click(modifiers=["Shift"])
    page.get_by_label("Reason").fill("Not on the recording.")
    press(page, "Strike them")
    press(page, "Make the ruling")
    expect(page.get_by_role("status")).to_have_text("The ruling is made.")
    assert trial.scores() == {A: 18, B: 23}


def test_flags_of_one_kind_are_closed_at_once(stack, new_trial, visitor):
    trial = new_trial('flags = [{ kind = "out_of_period", more_than = 0 }]\neligibility = [{ max_age = 19 }]')
    for call in (A, B, C):
        trial.upload(trial.worked(call, {10: ABSENT, 400: "UA9YYY"}))
    kinds = [each["kind"] for each in trial.flags()]
    assert (len(kinds), kinds.count("out_of_period")) == (6, 3)
    page = sign_in(visitor(), trial, stack.admin_token)
    page.locator("[data-kind=out_of_period] summary").first.click()
    press(page, "Tick all flags of this kind")
    page.get_by_label("How they were dealt with").fill("Tuning up.")
    press(page, "Close them")
    expect(page.locator(".flag")).to_have_count(3)
    assert "out_of_period" not in [each["kind"] for each in trial.flags()]


def protested(trial, *lines):
    trial.upload(trial.worked(A, {10: B, 20: ABSENT, 30: "UA9YYY"}))
    trial.upload(trial.worked(B, {10: A}))
    trial.publish()
    qsos = trial.entry(A)["qsos"]
    for at in lines:
        trial.post("protests", by=A, call=A, line=at and qsos[at]["line"], text="It was made.")


def test_upholding_a_protest_makes_its_ruling_and_one_without_is_shown(stack, trial, visitor):
    protested(trial, 1, 2, None)
    page = sign_in(visitor(), trial, stack.admin_token)
    page.get_by_label("Reasons, for the protocol").first.fill("It is on the recording.")
    press(page, "Uphold")
    expect(page.locator("#protests")).to_contain_text("upheld, ruling no. 1")
    assert trial.scores()[A] == 2

    page.get_by_label("Reasons, for the protocol").first.fill("True, but it changes nothing.")
    page.get_by_label("If it is upheld").first.select_option("none")
    press(page, "Uphold")
    expect(page.locator(".unanswered summary")).to_contain_text("№ 2")

    page.get_by_label("Reasons, for the protocol").first.fill("It was sent for checking only.")
    press(page, "Uphold")
    page.get_by_label("Make it a check log").check()
    press(page, "See what would move")
    press(page, "Make the ruling")
    expect(page.locator("#protests")).to_contain_text("upheld, ruling no. 2")
    assert [(each["state"], each["rulings"]) for each in trial.get("protests", wait=60)["items"]] == [
        ("upheld", [1]),
        ("upheld", []),
        ("upheld", [2]),
    ]
    follow(page, "Publish")
    expect(page.locator(".notice")).to_contain_text("protest no. 2")


def test_a_final_edition_out_of_order_needs_a_confirmation_and_a_reason(stack, trial, visitor):
    trial.enter_three()
    page = sign_in(visitor(), trial, stack.admin_token)
    follow(page, "Publish")
    expect(page.get_by_role("button", name="Publish")).to_have_count(0)
    press(page, "Stop taking logs now")
    expect(page.locator("#final .doubt")).to_contain_text(
        ["No preliminary results", "The panel of judges is not named"]
    )
    page.locator("#final button").click()
    assert trial.get("editions") == []
    for box in page.get_by_label("Publish all the same").all():
        box.check()
    page.get_by_label("Why.").fill("A club's own contest.")
    page.locator("#final button").click()
    expect(page.get_by_role("status")).to_have_text("The edition is published.")
    assert trial.get("editions")[0]["reason"] == "A club's own contest."
    follow(page, "Set-up")
    expect(page.get_by_role("button", name="Take logs again")).to_have_count(0)


def test_a_panel_of_any_size_is_entered_with_one_save(stack, trial, visitor):
    page = sign_in(visitor(), trial, stack.admin_token)
    follow(page, "Set-up")
    for number in range(45):
        page.locator(f"[name=name-{number}]").fill(f"Judge {number}")
    page.locator("[name=region-44]").fill("Perm")
    press(page, "Save the panel")
    expect(page.get_by_role("status").first).to_have_text("Saved.")
    panel = trial.get("")["panel"]
    assert (len(panel), panel[0]["position"], panel[-1]["name"], panel[-1]["region"]) == (
        45,
        "Chief judge",
        "Judge 44",
        "Perm",
    )


def test_a_listener_types_a_paper_log(organiser, visitor):
    start = start_of_a_contest()
    contest, page = Served(organiser, "region-2019", start), visitor("ru-RU")
    contest.send(contest.log(A, f"+5 7080 PH 15001 {B} 16001", f"+9 7080 PH 15002 {C} 14001"))
    contest.send(contest.log(B, f"+5 7080 PH 16001 {A} 15001"))
    contest.send(contest.log(C, f"+9 7080 PH 14001 {A} 15002"))
    page.goto(f"/contests/{contest.id}/type")
    expect(page.get_by_label("Позывной", exact=True).first).to_be_focused()
    page.keyboard.type("r3a-847")
    page.get_by_label("Зачётная группа").select_option("SWL")
    page.locator(".heard input").first.focus()
    page.keyboard.type(f"0905\n7080\n{A}\n15001\n{B}\n16001\n0909\n{A}\n\n{C}\n14001\n")
    page.reload()
    press(page, "Проверить отчёт")
    page.locator("#confirm button").click()
    expect(page.locator("h1")).to_contain_text("R3A-847")
    assert [each["points"] for each in contest.entry("R3A-847")["qsos"]] == [3, 1]


def test_the_page_tells_how_far_publishing_has_come_while_its_form_is_being_answered(stack, trial, visitor):
    trial.enter_three()
    trial.close()
    trial.scores()
    page = sign_in(visitor(), trial, stack.admin_token)
    follow(page, "Publish")
    page.route("**/publish", lambda route: None)  # never answered, and until then only the console can be read
    page.locator("#preliminary progress").evaluate(
        """(bar) => new MutationObserver(() => bar.value && console.log(bar.checkVisibility(), bar.value, bar.nextSibling.textContent))
            .observe(bar, { attributes: true })"""
    )
    with (
        closing(Database(stack.settings, "scoring")) as database,
        noting_progress(database, trial.id) as reach,
        page.expect_console_message() as said,
    ):
        reach("archive", 0.25)
        page.locator("#preliminary button").click(no_wait_after=True)
    assert said.value.text == "true 0.25 Writing the archive…"
