"""Headless Chromium, for the tests of the page."""

from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

from tests.programs import require_program

PATIENCE = 60_000  # milliseconds


@contextmanager
def chromium():
    path = require_program("chromium", "chromium-browser", "google-chrome")
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-gpu", "--disable-quic"])
