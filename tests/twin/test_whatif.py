import csv
import subprocess
import sys
import time
from pathlib import Path

import pytest

from sawtwin import api
from sawtwin.twin.studies.ranking import verdict_on

from shops import HOSTILE, bar_plan, bars

NOISY = bars(
    100, [(25, 400), (50, 200)], costs={"saw_hour": 10}, variability={"handling_noise": 0.3, "reject_rate": 0.02}
)
PLAN = bar_plan(NOISY, [([0] * 4, 100), ([1, 1], 100)])


def test_replanning_follows_the_kerf_and_one_failed_variant_loses_no_other(sawtwin):
    api.save_scenario(bars(100, [(25, 12)]), "order.toml")
    study = sawtwin(
        "whatif",
        "order.toml",
        "--vary",
        "saw.kerf=0,1,-2",
        "--vary",
        "demand_factor=1,2",
        "--json",
        "--csv",
        "t.csv",
        "--workers",
        1,
    ).json
    assert [v["measures"]["stock_used"]["mean"] for v in study["variants"][:4]] == [3, 6, 4, 8]
    assert all("saw.kerf = -2" in variant["error"] for variant in study["variants"][4:])
    assert [row["stock_used"] for row in csv.DictReader(Path("t.csv").read_text().splitlines())][3:] == ["8.0", "", ""]


def test_a_kept_plan_that_no_longer_fits_fails_alone():
    study = api.whatif(NOISY, {"saw.kerf": [0, 1]}, keep_plan=PLAN, replications=2)
    assert [variant.error is None for variant in study.variants] == [True, False]
    assert "kerf" in study.notes[-1]


def test_a_misspelt_key_is_bad_input(sawtwin):
    outcome = sawtwin("whatif", "furniture", "--vary", "saw.krf=1,2")
    assert outcome.status == 2
    assert 'did you mean "kerf"' in outcome.err


def test_named_variants_are_compared_with_the_scenario_as_given(page, tmp_path):
    variants = [{"name": HOSTILE, "set": {"saw": {"load_time": 5}}}, {"name": "=1+1", "set": {"saw.load_time": 50}}]
    study = api.whatif(api.load(NOISY, {"variants": variants}), keep_plan=PLAN, replications=5)
    assert study.verdict.startswith(f'The "{HOSTILE}" variant wins')
    assert "\n'=1+1," in study.to_csv()
    api.save_report(study, report := tmp_path / "whatif.html")
    page.goto(report.as_uri())
    page.wait_for_selector(".errorbar", state="attached")
    assert HOSTILE in page.locator(".xtick text").all_text_contents()


def test_it_says_when_plans_cannot_be_told_apart():
    reordered = bar_plan(NOISY, [([1, 1], 100), ([0] * 4, 100)])
    noise = api.load(
        NOISY, {"variability.handling_noise": 0, "variability.mtbf_hours": 0.5, "variability.mttr_hours": 1}
    )
    one, other = (api.simulate(noise, PLAN, replications=10, seed=seed).replications for seed in (1, 2))
    assert "cannot be told apart in 10 replications" in verdict_on({"one": one, "other": other}, "plan")
    steady = api.load(NOISY, {"variability": {}})
    assert "tie" in verdict_on(
        {n: api.simulate(steady, p).replications for n, p in (("a", PLAN), ("b", reordered))}, "plan"
    )


def study_json(**where):
    return api.whatif(
        NOISY, {"saw.load_time": [10, 20, 30]}, keep_plan=PLAN, replications=60, seed=5, **where
    ).to_json()


@pytest.mark.slow
def test_processes_give_the_same_numbers():
    assert study_json(workers=2) == study_json(workers=1)


@pytest.mark.slow
def test_a_cluster_gives_the_same_numbers_though_a_worker_is_killed():
    from distributed import Client, LocalCluster

    with LocalCluster(
        n_workers=0, host="127.0.0.1", dashboard_address=None, scheduler_kwargs={"dashboard": False}
    ) as cluster:
        address = cluster.scheduler_address
        command = [
            sys.executable,
            "-m",
            "distributed.cli.dask_worker",
            address,
            "--host",
            "127.0.0.1",
            "--nthreads",
            "1",
        ]
        workers = [
            subprocess.Popen([*command, "--no-nanny", "--no-dashboard"], stderr=subprocess.DEVNULL) for _ in range(2)
        ]
        try:
            with Client(address, set_as_default=False) as client:
                client.wait_for_workers(2, timeout=60)
            progress = []

            def kill_one(text):
                progress.append(text)
                workers[0].kill()
                time.sleep(0.01)

            assert study_json(scheduler=address, on_progress=kill_one) == study_json(workers=1)
            assert len(progress) > 2
            assert (workers[0].poll(), workers[1].poll()) == (-9, None)
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


def test_an_address_that_is_no_scheduler_is_explained():
    with pytest.raises(api.InputError, match="no dask scheduler answers"):
        study_json(scheduler="nonsense://127.0.0.1")
