"""Single sign-on against a real provider's process."""

import json
import re

import pytest
from playwright.sync_api import expect

from tests.support.asking import items, upload
from tests.support.inputs import SLUMPING, recent_csv
from tests.support.network import free_port
from tests.support.processes import LIQLOAD, Process
from tests.support.sign_on import answer_provider, real_provider, sign_on


@pytest.fixture(scope="module")
def issuer(tmp_path_factory):
    with real_provider(tmp_path_factory.mktemp("provider")) as issuer:
        yield issuer


def test_one_server_finishes_what_another_began(issuer, open_api, database_url, monkeypatch):
    monkeypatch.setenv("SECRET", "hush")
    settings = {"public_url": "http://localhost", "sign_on": sign_on(issuer)}
    first, second = (open_api(database_url=database_url, **settings) for _ in range(2))

    def sign_in(**form):
        first.cookies.clear()
        url = first.get("/sign-in/start", follow_redirects=False).headers["location"]
        second.cookies = first.cookies
        page = second.get(answer_provider(url, **form))
        first.cookies = second.cookies
        return page.text, first.put("/v1/economics", json={}).status_code

    for form, words, status in (
        ({"sub": "eve"}, "eve@field.example · engineer", 200),
        ({"sub": "otto"}, "otto@field.example · operator", 403),
        ({"sub": "rae"}, "rae@field.example · reader", 403),
        ({"sub": "nick"}, "nick@field.example is in no group", 401),
    ):
        text, found = sign_in(**form)
        assert (words in text, found) == (True, status), form


def test_an_operator_signs_in_under_a_prefix_and_outlasts_a_session(issuer, page, api, tmp_path):
    upload(api, recent_csv({"Birch": SLUMPING}))
    port = free_port()
    root = f"http://localhost:{port}/gas"  # another site than the provider's, as in real use
    settings = {"public_url": root, "path_prefix": "/gas", "sign_on": json.dumps(sign_on(issuer))}
    # The provider's page names a style sheet on the internet.
    page.route(re.compile("^https:"), lambda route: route.abort())

    def press(name):
        page.get_by_role("button", name=name, exact=True).click()

    def sign_in(button):
        page.get_by_role("link", name="Sign in with your company account").click()
        press(button)

    def note_swabbing():
        page.locator("select[name=action]").select_option("swabbed")
        press("Note it")

    with Process(tmp_path, LIQLOAD, "serve", "--port", str(port), SECRET="hush", **settings) as run:
        run.ready()
        page.goto(f"{root}/wells/Birch?units=metric")
        sign_in("nick")
        expect(page.get_by_role("alert")).to_contain_text("nick@field.example is in no group")
        sign_in("otto")
        expect(page).to_have_url(f"{root}/wells/Birch?units=metric")
        expect(page.locator("#who")).to_contain_text("otto@field.example operator")
        expect(page.get_by_role("link", name="Edit this well")).to_have_count(0)

        page.context.clear_cookies()
        note_swabbing()
        expect(page.get_by_role("alert")).to_contain_text("nothing was saved")
        assert items(api, "/v1/wells/Birch/actions") == []
        sign_in("otto")
        expect(page).to_have_url(f"{root}/wells/Birch?units=metric")
        note_swabbing()
        expect(page.locator("#actions")).to_contain_text("noted by otto@field.example")

        press("Sign out")
        page.goto(f"{root}/alerts")
        expect(page.get_by_role("heading", name="Sign in")).to_be_visible()
        assert "hush" not in run.log and '"ERROR"' not in run.log
