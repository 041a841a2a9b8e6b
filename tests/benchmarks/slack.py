"""Plans weeks with and without their breakdowns, and replays both plans on replications that neither has seen.

python tests/benchmarks/slack.py SCENARIO... [--load 0.9] [--time-limit 10] [--seeds 0 1] [--set costs.late_unit=2]

Each week is first made tight: its hours are cut until the work that is due, at its busiest, fills that share of the
hours so far.
"""

import argparse
from itertools import accumulate
from pathlib import Path
from statistics import fmean

from sawtwin import api
from sawtwin.scenarios.files.overrides import parse_setting

#: As a share of a period's hours: the time between failures, and that to repair one.
BETWEEN_FAILURES, REPAIR = 1.5, 0.08


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("scenarios", nargs="+")
    parser.add_argument("--load", type=float, default=0.9)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1])
    parser.add_argument("--replications", type=int, default=200)
    parser.add_argument("--set", action="append", default=[], type=parse_setting, dest="settings")
    options = parser.parse_args()
    for name in options.scenarios:
        week = api.load(name, dict(options.settings))
        work = api.simulate(week, api.plan(api.load(week, {"rules.max_periods_early": 0}), time_limit=3)).measures
        so_far = accumulate(period.saw_seconds * (1 + work.wait_seconds / work.saw_seconds) for period in work.periods)
        hours = round(max(seconds / days for days, seconds in enumerate(so_far, 1)) / 3600 / options.load, 2)
        calm = api.load(week, {"shop.period_hours": hours})
        failing = {"variability.mtbf_hours": BETWEEN_FAILURES * hours, "variability.mttr_hours": REPAIR * hours}
        rough = api.load(calm, failing)
        for seed in options.seeds:
            line = f"{Path(name).stem:8}{hours:5} h{seed:4}"
            for title, scenario in (("without", calm), ("for them", rough)):
                plan = api.plan(scenario, time_limit=options.time_limit, seed=seed)
                over = api.simulate(rough, plan, replications=options.replications, seed=7).replications
                line += f"  {title}: week on time {over.always_on_time:4.0%}, days {fmean(over.on_time):4.0%}, "
                line += f"cost {over['total_cost'].mean:9,.0f} in {plan.seconds:.1f} s"
            print(line, flush=True)


if __name__ == "__main__":
    main()
