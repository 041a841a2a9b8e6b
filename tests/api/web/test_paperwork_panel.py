"""The paperwork panel, on a server that needs its token."""

import csv

import pytest
from playwright.sync_api import expect

from sawtwin.scenarios.files.documents import scenario_data

from server import Server
from shops import HOSTILE, bar_plan, bars
from web import assert_text_stayed_text, forgive, photograph, press

_SHOW = """async (options) => {
    const { paperworkPanel } = await import("/assets/paperwork/panel.js");
    const { card, h } = await import("/assets/kit/dom.js");
    document.querySelector("#panel")?.remove();
    document.body.append(h("main", { id: "panel" }, card("Paperwork", paperworkPanel(options))));
}"""


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("panel"), token="a-token-for-this-test", workers=1) as running:
        yield running


@pytest.fixture
def show_panel(server, page):
    """For a shop that has cut one of the three bars of its first day, and has one more on its second."""
    scenario = bars(100, [(30, [6, 2], {"id": HOSTILE})])
    plan = bar_plan(scenario, [([0, 0], 3)], [([0, 0], 1)]).model_dump(mode="json")
    shop = f"shops/{server.post('shops', scenario=scenario_data(scenario), plan=plan)['id']}"
    server.post(f"{shop}/events", events=[{"type": "run_finished", "run": "R1", "count": 1}])
    page.add_init_script("if (window === top) sessionStorage.token = 'a-token-for-this-test'")
    page.goto(server.url)
    days = [{"period": 1, "end": None}, {"period": 2, "end": None}]
    return lambda: page.evaluate(_SHOW, {"path": f"{shop}/plans/1", "days": days, "running": True})


def test_papers_are_printed_without_leaving_the_page(page, show_panel):
    show_panel()
    panel, preview = page.locator("#panel"), page.frame_locator("dialog iframe")
    panel.get_by_role("button", name="Cutting sheets").dblclick()
    expect(preview.get_by_role("heading", level=1).first).to_have_text("Run R1: cut 2 bars to pattern P1")
    assert_text_stayed_text(page)
    photograph(page, "paperwork-preview")
    page.evaluate("() => { document.querySelector('dialog iframe').contentWindow.print = () => (window.printed = 1) }")
    page.get_by_role("dialog").get_by_role("button", name="Print").click()
    assert page.evaluate("window.printed") == 1
    page.keyboard.press("Escape")
    expect(page.get_by_role("dialog")).to_have_count(0)
    panel.get_by_label("Label paper").select_option("Roll printer")
    panel.get_by_label("Width × height").fill("10 x 5")
    press(panel, "Labels")
    expect(page.locator("#problem")).to_contain_text("from 50x25")
    forgive(page, 422)
    panel.get_by_label("Width × height").fill("89 x 36")
    press(panel, "Labels")
    expect(preview.locator(".piece")).to_have_count(6)
    photograph(page, "paperwork-labels")


def test_the_chosen_work_is_downloaded_and_outlasts_a_redraw(page, show_panel):
    def downloaded():
        with page.expect_download() as started:
            panel.get_by_role("button", name="Label data (CSV)").click()
        lines = started.value.path().read_text(encoding="utf-8-sig").splitlines()
        return started.value.suggested_filename, len(list(csv.DictReader(lines)))

    show_panel()
    panel = page.locator("#panel")
    panel.get_by_label("Papers for").select_option("period 1")
    assert downloaded() == ("labels-period-1-still-to-cut.csv", 4)
    panel.get_by_label("Leave out what is already cut").uncheck()
    show_panel()
    assert downloaded() == ("labels-period-1.csv", 6)
    photograph(page, "paperwork")
