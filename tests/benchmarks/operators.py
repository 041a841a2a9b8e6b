"""Plans for a beam saw with an operator, under `floor` and separately under `saw-time`, and replays both on the twin.

python tests/benchmarks/operators.py SCENARIO... [--time-limit 10] [--seeds 0 1 2] [--set shop.recut_saws=1]

A scenario is a file or a bundled example. The estimate is the search's own, before the twin has judged the plan.
"""

import argparse
from pathlib import Path

from sawtwin import api
from sawtwin.scenarios.files.overrides import parse_setting

FLOOR = {"saw.kind": "beam", "shop.operators": 1, "shop.piece_time": 6}


def estimate_of(plan):
    costs = plan.predicted
    total = costs.material_cost + costs.cutting_cost + costs.setup_cost + costs.holding_cost + costs.late_cost
    return total - costs.offcut_credit


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("scenarios", nargs="+")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1, 2])
    parser.add_argument("--set", action="append", default=[], type=parse_setting, dest="settings")
    options = parser.parse_args()
    for name in options.scenarios:
        scenario = api.load(name, FLOOR | dict(options.settings))
        for seed in options.seeds:
            plans = [
                api.plan(api.load(scenario, {"costs.model": model}), time_limit=options.time_limit, seed=seed)
                for model in ("floor", "saw-time")
            ]
            floor, saw_time = (api.simulate(scenario, plan).measures for plan in plans)
            hours = plans[0].predicted.saw_seconds + plans[0].predicted.wait_seconds
            print(
                f"{Path(name).stem:10}{seed:3}  floor {floor.total_cost:10,.2f} ({floor.late_units} late)  "
                f"saw-time {saw_time.total_cost:10,.2f} ({saw_time.late_units} late)  "
                f"saves {100 * (1 - floor.total_cost / saw_time.total_cost):.2f} %  "
                f"estimate {100 * (estimate_of(plans[0]) / floor.total_cost - 1):+.2f} %, "
                f"of the hours {100 * (hours / (floor.saw_seconds + floor.wait_seconds) - 1):+.2f} %  "
                f"gap {100 * (plans[0].gap or float('nan')):.1f} %",
                flush=True,
            )


if __name__ == "__main__":
    main()
