"""Plans generated scenarios that nothing was tuned on, and prints each one's cost over its bound.

python tests/benchmarks/fresh_seeds.py FAMILY CLASS [CLASS ...] [--time-limit 10] [--seeds 100 110]
"""

import argparse
from statistics import mean

from sawtwin import api


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("family")
    parser.add_argument("classes", nargs="+")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--seeds", type=int, nargs=2, default=[100, 110], metavar=("FROM", "BEFORE"))
    options = parser.parse_args()
    for name in options.classes:
        scenarios = (api.generate(options.family, name, seed=seed) for seed in range(*options.seeds))
        plans = (api.plan(scenario, time_limit=options.time_limit) for scenario in scenarios)
        overs = [100 * (plan.objective / plan.bound - 1) for plan in plans]
        print(
            f"class {name}: {' '.join(f'{x:.3f}' for x in overs)}; mean {mean(overs):.3f} %, worst {max(overs):.3f} %"
        )


if __name__ == "__main__":
    main()
