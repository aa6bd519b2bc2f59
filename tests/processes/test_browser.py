"""An engineer's morning in Chromium, from an empty database, by the pages alone."""

from datetime import timedelta

from playwright.sync_api import expect

from liqload.service.language.times import now
from tests.support.inputs import SLUMPING, recent_csv
from tests.support.processes import server


def without_tubing(readings):
    rows = [line.split(",") for line in readings.splitlines()]
    return "".join(",".join([*row[:5], *row[6:]]) + "\n" for row in rows)


def sign_in(page, url, key):
    page.goto(url)
    page.get_by_label("API key").fill(key.strip())
    page.keyboard.press("Enter")
    expect(page.get_by_role("button", name="Sign out")).to_be_visible()


def test_a_morning_from_an_empty_database(page, tmp_path, cli):
    def go(name):
        page.get_by_label("Pages").get_by_role("link", name=name).click()

    def press(name):
        page.get_by_role("button", name=name, exact=True).click()

    def choose(label, name, content):
        (tmp_path / name).write_text(content)
        page.get_by_label(label).set_input_files(tmp_path / name)

    def row(well):
        return page.locator("#fleet tbody tr", has_text=well)

    def daily(rates, **more):
        return without_tubing(recent_csv(rates, **more)).replace("Gas rate (Mscf/d)", "Gas rate")

    writer = cli("keys", "create", "ana").out
    reader = cli("keys", "create", "visitor", "--scope", "read").out
    with server(tmp_path) as running:
        trouble = page.watch(running.ready().url)
        sign_in(page, running.url, writer)
        expect(page.locator("main")).to_contain_text("No wells have been scored yet")

        go("Upload")
        choose("Wells", "wells.csv", "Well,Field,Tubing ID (in)\nAlder,N,3.958\nBirch,N,2.441\n")
        choose(
            "Readings", "daily.csv", daily({"Alder": [1300] * 23, "Birch": SLUMPING}, days_ago=1)
        )
        expect(page.get_by_role("button", name="Score and store")).to_have_count(0)
        page.get_by_label("In which unit is 'Gas rate'?").select_option(label="Gas rate, in Mscf/d")
        expect(page.locator("#preview")).to_contain_text("1,300")
        press("Score and store")
        expect(page.locator(".heading")).to_contain_text("Succeeded")

        page.goto(f"{running.url}/?formulas=true")
        expect(page.locator("#changes")).to_contain_text("1 began to slump: Birch")
        expect(page.locator("#losses .answer")).to_contain_text("400")
        expect(row("Alder")).to_contain_text("Loaded")
        row("Alder").get_by_role("link", name="Alder").click()
        expect(page.locator("#string")).to_contain_text("3.958 in")
        page.get_by_role("link", name="Edit this well").click()
        page.get_by_label("Tubing ID").first.fill("1.995")
        press("Save")
        expect(page.locator("#string")).to_contain_text("1.995 in")
        page.get_by_role("link", name="Methods").click()
        expect(page.locator("#status")).to_contain_text("Unloaded")

        go("Upload")
        choose("Readings", "wrong.csv", daily({"Alder": [1_300_000], "Birch": [5000]}))
        expect(page.locator("#preview")).to_contain_text("As settled for the last such file")
        press("Score and store")
        expect(page.locator("#suspect")).to_contain_text("1 suspect row")
        page.goto(f"{running.url}/?rates=true")
        expect(row("Birch")).to_contain_text("5,000")
        page.go_back()
        press("Withdraw this run")
        expect(page.locator(".heading")).to_contain_text("Withdrawn")
        go("Fleet")
        expect(row("Birch")).to_contain_text("Loading")

        go("Alerts")
        slump = page.locator("#alerts .alert", has_text="began to slump")
        slump.get_by_label("Note on the acknowledgement").fill("<i>soap</i> today")
        slump.get_by_role("button", name="Acknowledge").click()
        expect(slump).to_have_count(0)
        page.get_by_role("link", name="Dealt with").click()
        expect(page.locator("#alerts")).to_contain_text("by ana")
        expect(page.locator("#alerts")).to_contain_text("<i>soap</i> today")

        go("Report")
        expect(page.locator("#new_slumps")).to_contain_text("Birch")
        page.emulate_media(media="print")
        expect(page.get_by_role("button", name="Show")).to_be_hidden()
        page.emulate_media(media="screen")

        press("Sign out")
        sign_in(page, running.url, reader)
        for path in (
            *("/", "/alerts", "/upload", "/runs/1", "/runs/2", "/set-aside", "/calibrations"),
            *("/wells", "/new-well", "/wells/Birch", "/wells/Birch/edit"),
            *("/wells/Birch/cures", "/wells/Birch/record", "/actions", "/prices", "/what-if"),
        ):
            assert page.goto(running.url + path).ok
            expect(page.locator("main form[method=post] button:enabled")).to_have_count(0)
        assert trouble == []
        forced = (
            "fetch('/runs/1', {method: 'POST', body: new URLSearchParams('decision=withdraw')})"
        )
        assert page.evaluate(f"{forced}.then((answer) => answer.status)") == 403


def test_from_the_worst_well_to_what_its_treatment_was_worth(page, tmp_path):
    def upload(rates, days_ago):
        page.get_by_label("Pages").get_by_role("link", name="Upload").click()
        (tmp_path / "daily.csv").write_text(recent_csv(rates, days_ago))
        page.get_by_label("Readings").set_input_files(tmp_path / "daily.csv")
        page.get_by_role("button", name="Score and store").click()
        expect(page.locator(".heading")).to_contain_text("Succeeded")

    page.set_viewport_size({"width": 1366, "height": 768})
    with server(tmp_path) as running:
        trouble = page.watch(running.ready().url)
        page.goto(f"{running.url}/prices")
        page.get_by_label("Currency").fill("USD")
        page.get_by_role("textbox", name="Gas price").fill("3")
        page.get_by_role("button", name="Save").click()
        upload({"Ash": [1000] * 100, "Worst": [1000] * 60 + [800, 600] + [450] * 38}, 10)

        page.get_by_label("Pages").get_by_role("link", name="Fleet").click()
        assert page.locator("#fleet").evaluate("t => t.offsetWidth <= t.parentNode.clientWidth")
        page.locator("#fleet tbody th a").first.click()
        expect(page.locator("#next-step")).to_contain_text("drop soap")
        for part in ("#diagnosis", "#evidence", "#next-step", ".chart"):
            expect(page.locator(part)).to_be_in_viewport(ratio=1)
        expect(page.locator(".ranges button")).to_have_text(
            ["1 month", "6 months", "2 years", "All"]
        )
        expect(page.locator(".ranges [aria-pressed=true]")).to_have_text("6 months")
        colours = page.locator(".legend span .area").evaluate_all(
            "e => e.map(i => i.style.background)"
        )
        assert len(set(colours)) == len(colours) == 2
        page.get_by_role("button", name="1 month").click()
        page.locator("#actions [name=day]").fill(str(now().date() - timedelta(10)))
        page.locator("#actions [name=action]").select_option("soaped")
        page.get_by_role("button", name="Note it").click()
        expect(page.locator("#actions")).to_contain_text("too soon to tell")

        upload({"Worst": [950] * 10}, 0)
        page.goto(f"{running.url}/wells/Worst")
        expect(page.locator("#actions")).to_contain_text(
            "+5,000 Mscf (15,000 USD), over an untreated 450 Mscf/d"
        )

        page.goto(f"{running.url}/?rates=true&formulas=true")
        assert page.locator("#fleet").evaluate("t => t.offsetWidth <= t.parentNode.clientWidth")
        page.goto(f"{running.url}/wells/Worst/edit")
        page.get_by_label("Route").fill("East")
        page.get_by_role("button", name="Save").click()
        page.goto(f"{running.url}/round?route=East")
        expect(page.locator("#round thead")).to_contain_text("Tubing pressure psig")
        page.set_viewport_size({"width": 390, "height": 800})
        assert page.locator("#round").evaluate("t => t.offsetWidth <= t.parentNode.clientWidth")
        assert trouble == []


def test_a_merge_is_undone_and_a_reading_corrected_on_a_phone(page, tmp_path):
    def press(name):
        page.get_by_role("button", name=name, exact=True).click()

    page.set_viewport_size({"width": 390, "height": 800})
    (tmp_path / "daily.csv").write_text(recent_csv({"Ash": [900] * 3, "Elm": [700] * 2}))
    rates = page.locator("#readings tbody tr:not(.hint) td:nth-child(2)")
    with server(tmp_path) as running:
        trouble = page.watch(running.ready().url)
        page.goto(f"{running.url}/upload")
        page.get_by_label("Readings").set_input_files(tmp_path / "daily.csv")
        press("Score and store")
        expect(page.locator(".heading")).to_contain_text("Succeeded")

        page.goto(f"{running.url}/wells/Ash/edit")
        page.get_by_label("It is the same well as").fill("Elm")
        press("Preview the merge")
        expect(page.locator("main")).to_contain_text("This replaces 2 readings of Ash")
        press("Merge into Ash")
        page.get_by_role("link", name="Record").click()
        expect(rates).to_have_text(["700", "700", "900"])

        page.get_by_role("link", name="Changes", exact=True).click()
        expect(page.get_by_role("button", name="Undo change 1")).to_be_in_viewport(ratio=1)
        press("Undo change 1")
        expect(page.locator("#notice")).to_contain_text("Undid: Merged well Elm into Ash")

        page.goto(f"{running.url}/wells/Ash/record")
        expect(rates).to_have_text(["900"] * 3)
        page.get_by_role("link", name="Correct").first.click()
        page.get_by_role("spinbutton", name="Gas rate Mscf/d", exact=True).fill("850")
        press("Save")
        expect(rates).to_have_text(["850", "900", "900"])
        press("Undo change 3")
        expect(rates).to_have_text(["900"] * 3)
        assert trouble == []
