"""An engineer's morning in Chromium, from an empty database, by the pages alone."""

from playwright.sync_api import expect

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

        go("Fleet")
        expect(page.locator("#changes")).to_contain_text("1 began to slump: Birch")
        expect(page.locator("#losses .answer")).to_contain_text("400")
        expect(row("Alder")).to_contain_text("Loaded")
        row("Alder").get_by_role("link").click()
        expect(page.locator("#string")).to_contain_text("3.958 in")
        page.get_by_role("link", name="Edit this well").click()
        page.get_by_label("Tubing ID").first.fill("1.995")
        press("Save")
        expect(page.locator("#string")).to_contain_text("1.995 in")
        expect(page.locator(".heading")).to_contain_text("Unloaded")

        go("Upload")
        choose("Readings", "wrong.csv", daily({"Alder": [1_300_000], "Birch": [5000]}))
        expect(page.locator("#preview")).to_contain_text("As settled for the last such file")
        press("Score and store")
        expect(page.locator("#suspect")).to_contain_text("1 suspect row")
        go("Fleet")
        expect(row("Birch")).to_contain_text("5,000")
        page.go_back()
        press("Withdraw this run")
        expect(page.locator(".heading")).to_contain_text("Withdrawn")
        go("Fleet")
        expect(row("Birch")).to_contain_text("Slumping")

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
        ):
            assert page.goto(running.url + path).ok
            expect(page.locator("main form[method=post] button:enabled")).to_have_count(0)
        assert trouble == []
        forced = (
            "fetch('/runs/1', {method: 'POST', body: new URLSearchParams('decision=withdraw')})"
        )
        assert page.evaluate(f"{forced}.then((answer) => answer.status)") == 403
