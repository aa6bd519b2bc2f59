import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright


@contextmanager
def started_playwright():
    try:
        playwright = sync_playwright().start()
    except Exception as error:  # its driver is Node.js, which does not run under Wine 8
        pytest.skip(f"needs Playwright's driver, which did not start: {error}")
    try:
        yield playwright
    finally:
        playwright.stop()


@pytest.fixture
def page():
    """A page in Chromium. `page.watch(url)` gives a list of whatever should not happen there."""
    with started_playwright() as playwright:
        program = shutil.which("chromium") or playwright.chromium.executable_path
        if not Path(program).exists():
            pytest.skip("needs Chromium: install it, or run `playwright install chromium`")
        browser = playwright.chromium.launch(executable_path=program)
        expect.set_options(timeout=30_000)
        page = browser.new_context().new_page()

        def watch(url):
            trouble, own = [], (url, "data:", "blob:")
            page.on("console", lambda said: said.type == "error" and trouble.append(said.text))
            page.on("pageerror", lambda error: trouble.append(str(error)))
            page.on("dialog", lambda dialog: trouble.append(dialog.message))
            page.on("request", lambda sent: sent.url.startswith(own) or trouble.append(sent.url))
            return trouble

        page.watch = watch
        yield page
        browser.close()
