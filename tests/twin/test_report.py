from sawtwin import api

from shops import HOSTILE, sheets

LANES = "document.querySelector('.plan:not([hidden]) .timeline').data.map(trace => trace.name)"


def test_the_report_opens_offline_and_zooms_down_to_single_cuts(page, tmp_path):
    parts = [(600, 400, [300, 100], {"id": HOSTILE, "setup_cost": 50}), (450, 300, [500, 0]), (700, 280, [200, 0])]
    scenario = sheets((2800, 2070), parts, name="</script><b>Week 12", shop={"stack_stations": 1}, saw={"kerf": 4})
    comparison = api.compare(scenario, time_limit=2)
    api.save_report(comparison, report := tmp_path / "report.html")

    page.goto(report.as_uri())
    page.wait_for_selector(".timeline .main-svg")
    assert page.inner_text("h1") == scenario.name
    assert page.locator("#summary tbody tr").count() == 5
    assert page.locator(".plan:not([hidden]) figure svg").count() == len(
        comparison.entries[comparison.winner].plan.patterns
    )
    assert HOSTILE in page.locator(".plan .figure .legendtext").all_text_contents()
    assert HOSTILE in page.inner_text(".gallery")
    assert page.locator("img").count() == 0

    page.click("role=tab >> nth=-1")
    page.wait_for_selector(".plan:not([hidden]) .timeline .main-svg")
    assert {"Runs", "Cycles", "Waiting for a station", "Open stacks", "Stations"} <= set(page.evaluate(LANES))
    page.click(".plan:not([hidden]) >> text=One cycle")
    page.wait_for_function(f"{LANES}.includes('Rip')")
    assert {"Load", "Crosscut"} <= set(page.evaluate(LANES))
