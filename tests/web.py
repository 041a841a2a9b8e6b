"""What the tests of the web page share."""

import os

from playwright.sync_api import expect

TABLET = {"width": 820, "height": 1100}
expect.set_options(timeout=60_000)


def photograph(page, name):
    """Set SCREENSHOTS to a folder to look at the screens, at desktop and at tablet width."""
    if folder := os.environ.get("SCREENSHOTS"):
        size = page.viewport_size
        page.screenshot(path=f"{folder}/{name}.png", full_page=True)
        page.set_viewport_size(TABLET)
        page.screenshot(path=f"{folder}/{name}-tablet.png", full_page=True)
        page.set_viewport_size(size)


def forgive(page, status):
    """Chromium logs each refusal itself."""
    page.problems[:] = [text for text in page.problems if str(status) not in text]


def assert_text_stayed_text(page):
    assert not any(frame.locator("img[src=x]").count() for frame in page.frames)


def press(within, name):
    within.get_by_role("button", name=name, exact=True).click()
