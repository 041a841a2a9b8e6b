import re

import pytest
from playwright.sync_api import expect

from sawtwin.scenarios.files.documents import scenario_data

from server import Server
from shops import HOSTILE, bars, sheets
from web import assert_text_stayed_text, forgive, photograph

#: Dotted keys, and the names of cost functions and their coefficients.
CODE = re.compile(r"\b(saw|shop|costs|rules)\.[a-z]|[a-z]_[a-z]|per-cut|saw-time")


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("plans"), workers=1) as running:
        yield running


def dear_saw(**tables):
    """Five of these fill a board only if some are turned, which takes a dear saw longer than a board is worth."""
    parts = [(600, 400, 0, {"id": HOSTILE}), (450, 300, 0), (700, 280, 0)]
    lines = [{"item": HOSTILE, "quantity": 40}, {"item": "p1", "quantity": 50}, {"item": "p2", "quantity": 30}]
    orders = [{"id": HOSTILE, "customer": HOSTILE, "due": 1, "lines": lines}]
    tables = {"saw": {"kerf": 4.4, "trim": 10}, "orders": orders, "costs": {"saw_hour": 200}} | tables
    return scenario_data(sheets((2800, 2070), parts, name=HOSTILE, currency="EUR", **tables))


@pytest.fixture(scope="module")
def compared(server):
    options = {"time_limit": 3, "cost_models": ["floor", "saw-time", "material"]}
    return server.wait(server.post("jobs", kind="compare", scenario=dear_saw(), options=options))


def plan(page, server, scenario, seconds=1):
    """As the Orders screen hands a list over."""
    page.goto(f"{server.url}/#plans")
    page.evaluate(
        """async ([scenario, seconds]) => {
            localStorage["sawtwin.searchSeconds"] = seconds;
            (await import("/assets/work.js")).order.set({ scenario, notes: [] });
            location.hash = "#plans/new";
        }""",
        [scenario, seconds],
    )


def test_a_comparison_starts_once_and_survives_a_reload(page, server):
    before = len(server.get("jobs"))
    plan(page, server, scenario_data(bars(6000, [(2000, 3), (1400, 4)], saw={"kerf": 3})))
    page.wait_for_url(re.compile(r"#plans/[0-9a-f]{16}$"))
    page.reload()
    card = page.locator(".alternative")
    expect(card.first).to_contain_text("Bars")
    expect(card).to_have_count(1)
    expect(card).to_contain_text("“Fewest bars” came out alike")
    expect(page.locator("#plans")).to_contain_text("Assumes a kerf of 3 mm, no trim, and 1 bar saw")
    assert len(server.get("jobs")) == before + 1
    photograph(page, "plans-bars")


def test_a_double_click_opens_one_shop_with_the_very_plan_that_is_chosen(page, server, compared):
    row = [row for row in compared["result"]["results"] if not row["same_as"]][-1]
    before = len(server.get("shops"))
    page.goto(f"{server.url}/#plans/{compared['id']}")
    page.get_by_role("radio", name=row["title"]).check()
    page.reload()
    page.get_by_role("button", name="Release to the floor").dblclick()
    page.wait_for_url("**/#today")
    shops = server.get("shops")
    assert len(shops) == before + 1
    released = server.get(f"shops/{shops[0]['id']}/plans/1")["plan"]
    assert (released["patterns"], released["periods"]) == (row["plan"]["patterns"], row["plan"]["periods"])

    page.get_by_role("link", name="Plans").click()
    expect(page.get_by_text("On the floor", exact=True)).to_be_visible()
    expect(page.get_by_role("button", name="Release to the floor")).to_have_count(0)
    forgive(page, 404)
    forgive(page, "today/screen.js")


def test_plans_speak_the_trades_words_and_text_stays_text(page, server, compared):
    page.goto(f"{server.url}/#plans/{compared['id']}")
    report = page.frame_locator("#plans iframe")
    expect(report.locator(".timeline .main-svg").first).to_be_visible()
    page.get_by_text("on these plans").click()
    said = page.inner_text("#plans")
    assert "Assumes a kerf of 4.4 mm, a trim of 10 mm on each edge, and 1 turning saw" in said
    assert all(title in said for title in ("Cheapest on the floor", "Fewest boards", "Least saw time"))
    assert not CODE.search(said)
    assert_text_stayed_text(page)
    photograph(page, "plans")
