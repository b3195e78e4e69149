import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    names = (os.environ.get("QSOJUDGE_TEST_CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    found = next(filter(None, map(shutil.which, names)), None)
    if found is None:
        (pytest.fail if os.environ.get("QSOJUDGE_TEST_EVERYTHING") else pytest.skip)("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=found, args=["--no-proxy-server"])


@pytest.fixture
def visitor(browser, stack):
    """Opens a new person's browser. A script's error or a breach of the content security policy fails the test."""
    contexts, complaints = [], []

    def opened(locale="en-GB"):
        contexts.append(browser.new_context(base_url=stack.url, locale=locale))
        page = contexts[-1].new_page()
        page.set_default_timeout(30_000)
        page.on("pageerror", lambda error: complaints.append(str(error)))
        page.on("console", lambda said: "Content Security Policy" in said.text and complaints.append(said.text))
        return page

    yield opened
    for context in contexts:
        context.close()
    assert complaints == []
