"""The examples in the docs run."""

import doctest
import json
import re
import shlex

import pytest

from liqload.service.settings import Settings, load_settings
from tests.support.environment import PROJECT

PAGES = [*sorted(PROJECT.glob("*.md")), *sorted((PROJECT / "docs").glob("*.md"))]


def blocks(page, language):
    text = page.read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.M | re.S)


def commands(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", "").splitlines()
    return [shlex.split(line)[1:] for line in lines if re.match("liqload (?!demo)", line)]


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)], ids=lambda p: p.name)
def test_the_commands_and_python_examples_of_a_page(cli, page):
    for command in commands(page):
        outcome = cli(*command)
        assert outcome.code == 0, (command, outcome.err)
    assert doctest.testfile(str(page), module_relative=False, encoding="utf-8").failed == 0


def test_the_settings_page_is_complete_and_its_examples_load(tmp_path):
    page, targets = (PROJECT / "docs" / name for name in ("operating.md", "alerts.md"))
    examples = "".join(blocks(page, "toml") + blocks(targets, "toml"))
    (tmp_path / "liqload.toml").write_text(examples, "utf-8")
    loaded = load_settings()
    assert loaded.sources[1:] and loaded.webhooks and loaded.notifications and loaded.mqtt
    assert [name for name in Settings.model_fields if name not in page.read_text("utf-8")] == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]


def test_links_between_pages_lead_somewhere():
    for page in PAGES:
        for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / name if name else page
            assert target.exists(), (page.name, name)
            assert not anchor or anchor in anchors(target), (page.name, name, anchor)


def test_the_readmes_call_gives_the_answer_that_it_shows(api):
    readme = PROJECT / "README.md"
    body = re.search(r"-d '(.*?)'", "".join(blocks(readme, "sh")), re.S)[1]
    found = api.post("/v1/predictions", json=json.loads(body)).json()
    shown = json.loads(blocks(readme, "json")[0])
    for name, method in shown.pop("methods").items():
        assert {key: found["methods"][name][key] for key in method} == pytest.approx(
            method, abs=0.5
        )
    assert shown.items() <= found.items()
