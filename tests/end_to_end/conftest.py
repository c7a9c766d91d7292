"""Fixtures for the end-to-end tests: a page in Chromium, and screenshots of it."""

import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright


@pytest.fixture(autouse=True)
def _only_loopback():
    routes = Path("/proc/net/route").read_text().splitlines()[1:]
    assert not routes, "Run this with `scripts/test end-to-end`, which takes the network away."


@pytest.fixture
def page():
    expect.set_options(timeout=60_000)
    program = os.environ.get("CHROMIUM") or shutil.which("chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        page = browser.new_page(viewport={"width": 1100, "height": 800}, locale="en-GB")
        page.set_default_timeout(60_000)
        yield page
        browser.close()


@pytest.fixture
def screenshot(page, tmp_path):
    """Save a picture of a page. With SCREENSHOTS=docs/images, this renews the manual's pictures."""
    folder = Path(os.environ.get("SCREENSHOTS", tmp_path))

    def take(name, target=page, **size):
        target.mouse.move(0, 0)
        clip = {"x": 0, "y": 0, **target.viewport_size, **size}
        target.screenshot(path=folder / f"{name}.png", animations="disabled", clip=clip)

    return take
