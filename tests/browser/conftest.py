import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from config.demo import PASSWORD
from tests.server import serving

# Generous, because the first plan after an installation waits for the compiler.
PATIENCE_MS = 180_000
FLAGS = ["--enable-unsafe-swiftshader", "--disable-background-networking"]
# The shell draws no window around the page, and so takes a quarter less time.
PROGRAMS = "chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"


def find_chromium():
    names = (os.environ.get("CHROMIUM", ""), *PROGRAMS)
    return next(filter(None, map(shutil.which, names)), None)


def enter(page, login, domain="demo.example", password=PASSWORD):
    page.get_by_label("E-mail").fill(f"{login}@{domain}")
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Log in").click()


@pytest.fixture(scope="session")
def chromium_path():
    if (path := find_chromium()) is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on PATH.")
    return path


@pytest.fixture(scope="module")
def demo(chromium_path, tmp_path_factory):
    with serving(tmp_path_factory.mktemp("demo"), "--demo") as server:
        yield server


@pytest.fixture(scope="module")
def browser(chromium_path):
    """Not for the session: Django refuses queries while Playwright's event loop runs."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path, args=FLAGS)
        yield browser
        browser.close()


@pytest.fixture
def complaints():
    return []


@pytest.fixture
def log_in(demo, browser, complaints):
    """Opens a window as a demo user. A script error or a request to another host fails the test."""

    def open_window(login, domain="demo.example", password=PASSWORD):
        page = browser.new_page(base_url=demo.url)
        page.set_default_timeout(PATIENCE_MS)
        page.on("pageerror", complaints.append)
        page.on("console", lambda line: line.type == "error" and complaints.append(line.text))
        page.on(
            "request",
            lambda r: demo.url in r.url or r.url[:5] == "data:" or complaints.append(r.url),
        )
        page.on("dialog", lambda dialog: dialog.accept())
        page.goto("/")
        enter(page, login, domain, password)
        return page

    expect.set_options(timeout=PATIENCE_MS)
    yield open_window
    for window in browser.contexts:
        window.close()
    assert complaints == []
