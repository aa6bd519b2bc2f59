"""A new user's first minutes: the demo, the README's request, and the pages in Chromium."""

import json
import re
import shlex
import shutil
import subprocess
from typing import get_args

import pytest
from playwright.sync_api import expect

from liqload.models.history.day import Behaviour, Diagnosis
from tests.support.environment import PROJECT
from tests.support.inputs import LOADED, UNLOADED, csv_of
from tests.support.processes import LIQLOAD, Process


@pytest.fixture
def demo(tmp_path):
    with Process(tmp_path, LIQLOAD, "demo", "--port", "0") as running:
        yield running.ready()


def test_the_demo_stores_the_literature_and_answers_the_readme(demo):
    assert "114/129" in demo.log
    assert [run["stored"] for run in demo.client.get("/v1/runs").json()["items"]] == [
        16 * 730 + 3,
        246,
    ]
    fleet = demo.client.get("/v1/fleet").json()["items"]
    assert {each["behaviour"] for each in fleet} == set(get_args(Behaviour))
    assert {each["diagnosis"] for each in fleet} == set(get_args(Diagnosis))
    assert any(each["casing_rising"] for each in fleet)
    if not shutil.which("curl"):
        pytest.skip("needs curl")
    command = re.search(
        r"^curl .*?(?=^```)", (PROJECT / "README.md").read_text("utf-8"), re.M | re.S
    )[0]
    answer = subprocess.check_output(
        shlex.split(command.replace("http://127.0.0.1:8000", demo.url))
    )
    assert json.loads(answer)["status"] == "loaded"


def test_someone_new_finds_the_worst_well_and_its_cure(page, demo, tmp_path, cli, monkeypatch):
    trouble = page.watch(demo.url)
    monkeypatch.setenv("LIQLOAD_DATABASE_URL", "sqlite:///liqload-demo.db")
    key = cli("keys", "create", "me").out.strip()

    page.goto(demo.url)
    page.get_by_label("API key").fill(key)
    page.keyboard.press("Enter")
    expect(page.locator("#fleet tbody tr").first).to_contain_text("Down")
    worst = page.locator("#fleet tbody tr", has=page.locator(".badge.loading")).first
    worst.locator("th").get_by_role("link").press("Enter")
    expect(page.locator("#diagnosis")).to_contain_text("Loading since")
    expect(page.locator("#next-step")).to_contain_text("Today")
    expect(page.locator(".chart .main-svg .scatterlayer")).not_to_have_count(0)
    page.get_by_role("link", name="See the cures").click()
    expect(page.locator("#tubing-cure .answer")).to_contain_text("tubing")
    page.get_by_label("String by name, or its bore").fill("wide")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_be_in_viewport()
    page.get_by_label("String by name, or its bore").fill("1.900 in")
    page.keyboard.press("Enter")
    expect(page.locator("#your-own .answer")).to_be_in_viewport()
    expect(page.locator("#your-own .answer")).to_contain_text("1.900 in tubing bore 1.610 in")
    page.get_by_role("link", name="Funding request for this job").click()
    expect(page.locator(".chart .main-svg .scatterlayer")).not_to_have_count(0)
    with page.expect_download() as workbook:
        page.get_by_role("link", name="Workbook").click()
    assert workbook.value.suggested_filename == "funding-request.xlsx"
    page.go_back()
    tabs = page.get_by_role("navigation", name="This well")
    tabs.get_by_role("link", name="Methods").click()
    expect(page.locator("#why")).to_contain_text("Turner, Barnea and the classifier")
    tabs.get_by_role("link", name="Record").click()
    page.locator("#observations").get_by_label("Note").fill("<b>slugging</b>")
    page.get_by_role("button", name="Record").click()
    expect(page.locator("#observations table")).to_contain_text("<b>slugging</b>")

    names = ["<script>alert(1)</script>", "A/B #1"]
    (tmp_path / "mine.csv").write_text(
        csv_of({names[0]: [LOADED, "Calc Failed"], names[1]: [UNLOADED]})
    )
    page.get_by_role("link", name="Upload", exact=True).click()
    page.get_by_label("Readings").set_input_files(tmp_path / "mine.csv")
    page.get_by_role("button", name="Score and store").click()
    expect(page.locator("#rejected")).to_contain_text("Calc Failed")
    expect(page.locator("main")).to_contain_text("tubing_pressure")
    for name in names:
        page.get_by_role("link", name="Fleet", exact=True).click()
        page.locator("#fleet").get_by_role("link", name=name).click()
        expect(page.locator("h1")).to_have_text(name)

    page.get_by_role("link", name="Calculator").click()
    for label, value in (("Gas rate", "600"), ("Wellhead pressure", "150"), ("Tubing ID", "2.441")):
        page.get_by_label(label).fill(value)
    page.get_by_role("button", name="Assess").click()
    why = page.locator("#why").inner_text()
    page.get_by_role("link", name="Metric").click()
    expect(page.get_by_label("Tubing ID")).to_have_value("62.0014")
    expect(page.locator("#why")).to_have_text(why)

    page.get_by_role("link", name="Scorecard").click()
    expect(page.locator("tr.chosen").first).to_contain_text("114/129")
    page.get_by_role("link", name="API").click()
    expect(page.get_by_role("link", name="/v1/fleet")).to_be_visible()
    assert trouble == []
