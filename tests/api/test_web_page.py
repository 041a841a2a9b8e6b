import json
import os

from playwright.sync_api import expect

from sawtwin import api

from server import Server
from shops import HOSTILE, sheets

ORDER = sheets(
    (2800, 2070),
    [(720, 560, [40, 30], {"id": HOSTILE, "setup_cost": 9}), (764, 540, [30, 45], {"holding_cost": 0.1})],
    name=f"Week 12 {HOSTILE}",
    shop={"period_hours": 8},
)
expect.set_options(timeout=60_000)


def photograph(page, name):
    """Set SCREENSHOTS to a folder to look at the screens."""
    if folder := os.environ.get("SCREENSHOTS"):
        page.screenshot(path=f"{folder}/{name}.png")


def test_from_upload_to_timeline_and_through_a_replan(page, tmp_path):
    api.save_scenario(ORDER, tmp_path / "order.toml")
    with Server(tmp_path) as server:
        page.goto(server.url)
        expect(page.locator("#example option")).to_have_count(len(api.examples()) + 1)
        page.set_input_files("#upload", tmp_path / "order.toml")
        page.fill("[name=time_limit]", "2")
        page.click("#settings .primary")
        expect(page.locator("#runs progress")).to_be_visible()
        photograph(page, "running")
        report = page.frame_locator("#report")
        expect(report.locator(".timeline .main-svg").first).to_be_visible()
        expect(report.locator(".plan .figure .legendtext").first).to_have_text(HOSTILE)

        page.fill("[name='saw.kerf']", "40")
        page.select_option("[name=model]", "material")
        page.click("#settings .primary")
        expect(page.locator("#runs >> text=Download plan")).to_have_count(2)
        expect(page.locator("#runs")).to_contain_text("kerf 40")
        expect(report.locator("#summary tbody tr")).to_have_count(1)
        photograph(page, "runs")
        with page.expect_download() as downloading:
            page.click("text=Download plan")
        api.check_plan(ORDER, api.Plan(**json.loads(downloading.value.path().read_text())))

        page.click("#open-shop")
        expect(page.locator("#news")).to_contain_text("Version 1")
        page.click("#shop-runs >> text=Finish")
        expect(page.locator("#news")).to_contain_text("Run R1 is finished")
        page.fill("[data-event=order_added] [name=quantity]", "25")
        page.click("text=Add order")
        expect(page.locator("#news")).to_contain_text(f"25 × {HOSTILE}")
        page.fill("[name=hours]", "2")
        page.click("text=Report breakdown")
        expect(page.locator("#news")).to_contain_text("2 hours")
        page.click("#replan button")
        expect(page.locator("#changes")).to_contain_text("added")
        expect(page.locator("#changes")).to_contain_text(HOSTILE)
        expect(page.frame_locator("#forecast").locator(".timeline .main-svg").first).to_be_visible()
        photograph(page, "shop")
        assert [frame.locator("img").count() for frame in page.frames] == [0, 0, 0]


def test_the_page_asks_for_the_token_and_shows_what_is_wrong_with_a_file(page, tmp_path):
    (tmp_path / "order.toml").write_text("[[stock]]\nid = 'a'\nlenght = 5")
    with Server(tmp_path, token="s3cret") as server:
        page.goto(server.url)
        page.fill("#unlock input", "s3cret")
        photograph(page, "token")
        page.click("text=Continue")
        page.set_input_files("#upload", tmp_path / "order.toml")
        expect(page.locator("#problem")).to_contain_text('did you mean "length"')
        photograph(page, "problem")
    # Chromium logs the two refusals itself.
    page.problems[:] = [text for text in page.problems if "401" not in text and "422" not in text]


def test_a_preset_fills_the_fields_of_its_kind_and_shows_its_sources(page, tmp_path):
    api.save_scenario(ORDER, tmp_path / "order.toml")
    with Server(tmp_path) as server:
        page.goto(server.url)
        expect(page.locator("#preset option")).to_have_count(len(api.presets()) + 1)
        page.set_input_files("#upload", tmp_path / "order.toml")
        expect(page.locator("[name='saw.rotation_time']")).to_be_visible()
        page.fill("[name='saw.load_time']", "77")
        page.select_option("#preset", "beam-saw")
        expect(page.locator("[name='saw.cut_speed']")).to_have_value("30")
        expect(page.locator("[name='saw.load_time']")).to_have_value("77")
        expect(page.locator("[name='saw.rotation_time']")).to_be_hidden()
        page.click("#sources summary")
        expect(page.locator("#sources")).to_contain_text("Umaboy")
        photograph(page, "preset")
        page.select_option("#preset", "bar-saw")
        expect(page.locator("#problem")).to_contain_text("cuts bars")
        expect(page.locator("#preset")).to_have_value("beam-saw")
        page.click("#open-shop")
        expect(page.locator("#news")).to_contain_text("Version 1")
        expect(page.locator("#forecast")).to_be_visible()
        saw = server.client.get(f"/v1/shops/{page.url.rpartition('/')[2]}").json()["scenario"]["saw"]
        assert (saw["kind"], saw["load_time"]) == ("beam", 77)
    page.problems[:] = [text for text in page.problems if "422" not in text]


def test_a_cut_list_is_uploaded_with_its_stock(page, tmp_path):
    (tmp_path / "list.csv").write_text("Part;Length (cm);Depth;Qty\nSide;72;56;8\nTotal;;;8\n")
    with Server(tmp_path) as server:
        page.goto(server.url)
        page.set_input_files("#upload", tmp_path / "list.csv")
        page.fill("[name=stock]", "2800x2070,cost=45")
        page.click("#list summary")
        page.fill("[name=columns]", "width=Depth")
        page.click("text=Read the list")
        expect(page.locator("#understood")).to_contain_text("8 pieces, in mm, from 2800 × 2070 mm; skipped row 3")
        photograph(page, "list")
        naming_a_file = {"name": "list.csv", "content": "bGVuZ3RoCjUK", "stock": [str(tmp_path / "list.csv")]}
        assert "was not uploaded" in server.client.post("/v1/scenarios", json=naming_a_file).json()["message"]
