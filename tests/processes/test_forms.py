"""The pages' forms in Chromium, on PostgreSQL and with keys on."""

import re
import threading

import pytest
import uvicorn
from playwright.sync_api import expect

from liqload.service.store import status
from liqload.service.use_cases import keys
from tests.processes.test_browser import sign_in
from tests.service.test_work_list import NEW, ROUTES
from tests.support.asking import empty_the_queue, items, upload
from tests.support.inputs import recent_csv
from tests.support.processes import eventually


@pytest.fixture
def site(open_api, postgres_url, page):
    """The API, also served with no worker, and `page` signed in there as ana."""
    api = open_api(database_url=postgres_url)
    upload(api, recent_csv(dict.fromkeys("ABC", NEW), field="North"), wells=ROUTES)
    api.key = keys.create(api.service, "ana", "write")
    api.headers["Authorization"] = f"Bearer {keys.create(api.service, 'bo', 'write')}"
    server = uvicorn.Server(uvicorn.Config(api.app, port=0, log_config=None))
    (serving := threading.Thread(target=server.run)).start()
    eventually(lambda: server.started)
    api.url = f"http://127.0.0.1:{server.servers[0].sockets[0].getsockname()[1]}"
    try:
        sign_in(page, api.url, api.key)
        yield api
    finally:
        server.should_exit = True
        serving.join()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def test_what_is_typed_on_the_mornings_pages_is_never_lost(site, page):
    for well in "AB":
        page.get_by_label(f"Choose {well}", exact=True).check()
    page.locator("#chosen [name=action]").select_option(label="Blown down")
    expect(page.get_by_role("button", name="Acknowledge their alerts")).to_be_hidden()
    page.get_by_label("Hours open").fill("2")
    page.locator("#chosen [name=note]").fill("to the tank")
    page.keyboard.press("Enter")
    expect(page.locator("#notice")).to_contain_text("Noted “blown down”")
    (noted,) = items(site, "/v1/wells/B/actions")
    assert (noted["note"], noted["hours_open"]) == ("to the tank", 2)
    assert len(items(site, "/v1/alerts", open=True, type="well.losing_gas")) == 3

    page.goto(f"{site.url}/alerts?route=West")
    page.get_by_label("Note on the acknowledgement").fill("soap ordered")
    for alert in items(site, "/v1/alerts", well="C", open=True):
        site.post(f"/v1/events/{alert['id']}/acknowledge", json={"note": "on my way"})
    page.keyboard.press("Enter")
    expect(page.locator("#notice")).to_contain_text("bo had acknowledged that already")
    page.get_by_role("link", name="Dealt with").click()
    expect(page.locator("#alerts q").first).to_have_text("on my way ana: soap ordered")

    for is_typing in (True, False):
        with site.service.database.write() as connection:
            status.make_due(connection, ["A"])
        page.goto(site.url)
        expect(page.locator("#rescoring")).to_contain_text("1 well of 3")
        if is_typing:
            page.locator("#chosen [name=note]").fill("half a thought")
        empty_the_queue(site)
        if is_typing:
            expect(page.locator("#rescoring")).to_contain_text("That is done")
            expect(page.locator("#chosen [name=note]")).to_have_value("half a thought")
        else:
            expect(page.locator("#rescoring")).to_have_count(0)

    page.get_by_label("Choose C").check()
    page.locator("#chosen [name=note]").fill("after lunch")
    page.locator("#chosen [name=action]").select_option("soaped")
    page.context.clear_cookies()
    press(page, "Note the action")
    expect(page.locator("#refused")).to_contain_text("Your session has ended")
    sign_in(page.context.new_page(), site.url, site.key)
    press(page, "Note the action")
    expect(page.locator("#fleet")).to_contain_text("after lunch")


MISTAKES = [
    ("/wells/A", "Note it", {"hours_open": "2", "action": "soaped"}, "Only a blowdown has hours"),
    ("/wells/A", "Snooze", {"until": "2999-01-01"}, "Until must be"),
    ("/wells/A/record", "Record", {"time": "0001-01-01"}, "Time"),
    ("/wells/A/edit", "Rename", {"name": "b"}, "choose another name"),
    ("/wells/A/edit", "Preview the merge", {"other": "Nowhere"}, "There is no well 'Nowhere'"),
    ("/wells/A/edit", "Save", {"0.gas_gravity": "65"}, "Gas gravity"),
    ("/wells/A/edit", "Save", {"1.tubing_id": "199", "1.effective_from": "2024-01-01"}, "199"),
    ("/wells/A/record", "Show", {"until": "20261-01-01"}, "Until must be a date"),
    ("/new-well", "Save", {"name": "C", "0.tubing_id": "2"}, "choose another name"),
    ("/prices", "Save", {"jobs.plunger.cost": "7,772"}, "must be a plain number"),
    ("/prices", "Save", {"prices_by_year_per_mscf": "soon: 3"}, "each year once"),
    ("/readings/1/correct", "Save", {"gas_rate": "-5"}, "Gas rate"),
    ("/calibrations", "Fit a new version", {"field": "North"}, "has no observation"),
    ("/wells/A/cures", "Try it", {"wellhead_pressure": "80"}, "unit"),
    (
        "/calculator",
        "Assess",
        {"tubing_id": "-2", "gas_rate": "9", "wellhead_pressure": "90"},
        "ID",
    ),
]


def test_a_mistake_is_shown_beside_its_field_on_a_phone(site, page):
    page.set_viewport_size({"width": 360, "height": 640})
    for path, button, typed, said in MISTAKES:
        page.goto(site.url + path)
        page.evaluate("document.querySelectorAll('details').forEach((each) => (each.open = true))")
        form = page.locator("form", has=page.get_by_role("button", name=button, exact=True))
        inputs = [form.locator(f'[name="{name}"]') for name in typed]
        for each, value in zip(inputs, typed.values(), strict=True):
            is_choice = each.evaluate("(input) => input.tagName") == "SELECT"
            (each.select_option if is_choice else each.fill)(value)
        press(page, button)
        message = page.locator("#refused")
        expect(message).to_contain_text(said)
        expect(message).not_to_contain_text(re.compile(r"[a-z]_[a-z]|PUT|Input should"))
        expect(inputs[0]).to_be_focused()
        for each in (message, inputs[0]):
            expect(each).to_be_in_viewport(ratio=0.99)
        assert [each.input_value() for each in inputs] == list(typed.values())
        assert page.url.partition("?")[0] == site.url + path

    page.goto(f"{site.url}/wells/A")
    page.get_by_text("Snooze this well").click()
    assert page.get_by_label("Why it is snoozed").bounding_box()["width"] > 280

    page.goto(f"{site.url}/prices")
    page.get_by_role("textbox", name="Gas price").fill("3")
    site.put("/v1/economics", json={"gas_price_per_mscf": 4})
    press(page, "Save")
    expect(page.locator("#refused")).to_contain_text("bo made a change")
    press(page, "Save")  # too soon to have read it
    expect(page.locator("#refused")).to_contain_text("bo made a change")
    press(page, "Save anyway")
    expect(page.locator("#notice")).to_contain_text("saved")
    assert site.get("/v1/economics").json()["gas_price_per_mscf"] == 3

    page.set_viewport_size({"width": 1280, "height": 720})
    assert page.locator(".bar").bounding_box()["height"] < 60
