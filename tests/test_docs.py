"""The examples in the docs and docstrings run."""

import doctest
import importlib
import re
import shlex

import pytest

from liqload.service.settings import Settings, load_settings
from tests.support.environment import PROJECT

PAGES = [PROJECT / "README.md", *sorted((PROJECT / "docs").glob("*.md"))]
WITH_EXAMPLES = (
    *("models.criteria.droplet", "models.criteria.film", "models.well.gas"),
    *("models.flow.horizontal", "service.notebook"),
)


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


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_docstring_examples(name):
    failed, attempted = doctest.testmod(importlib.import_module(f"liqload.{name}"))
    assert attempted and not failed


def test_the_settings_page_is_complete_and_its_examples_load(tmp_path):
    page, targets = (PROJECT / "docs" / name for name in ("operating.md", "alerts.md"))
    (tmp_path / "liqload.toml").write_text("".join(blocks(page, "toml") + blocks(targets, "toml")))
    loaded = load_settings()
    assert loaded.sources[1:] and loaded.webhooks and loaded.notifications and loaded.mqtt
    assert [name for name in Settings.model_fields if name not in page.read_text("utf-8")] == []


def test_links_between_pages_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), (page.name, target)
