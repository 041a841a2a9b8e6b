"""Plans every scenario of a folder, and prints its quality and time beside the folder's reference.csv.

python tests/benchmarks/quality.py FOLDER [--time-limit 10] [--method auto] [--against COLUMN] [--set KEY=VALUE]

reference.csv has a column `instance` with each file's name, and columns of reference costs. Files ending in .txt are
0/1 matrices for `sawtwin sequence`.
"""

import argparse
import csv
import time
from pathlib import Path
from statistics import mean

from sawtwin import api
from sawtwin.scenarios.files.overrides import parse_setting


def solve(path, options):
    """The cost, the bound and whether the cost is proven optimal."""
    if path.suffix == ".txt":
        found = api.sequence(path, time_limit=options.time_limit)
        return found.peak, None, found.optimal
    scenario = api.load(path, dict(map(parse_setting, options.set)))
    plan = api.plan(scenario, method=options.method, time_limit=options.time_limit, seed=options.seed)
    return plan.objective, plan.bound, plan.status == "optimal"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--method", default="auto")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--against", help="the reference column (default: the last)")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    parser.add_argument("--only", nargs="+", metavar="INSTANCE")
    options = parser.parse_args()

    rows = list(csv.DictReader((options.folder / "reference.csv").read_text().splitlines()))
    column = options.against or list(rows[0])[-1]
    files = {path.stem: path for path in options.folder.iterdir()}
    print(f"{'instance':28}{column[:14]:>15}{'cost':>15}{'bound':>15}{'over %':>9}{'seconds':>9}")
    gaps, times, proven = [], [], 0
    for row in rows:
        if not row[column] or (options.only and row["instance"] not in options.only):
            continue
        started = time.perf_counter()
        cost, bound, optimal = solve(files[row["instance"]], options)
        times.append(time.perf_counter() - started)
        gaps.append(100 * (cost / float(row[column]) - 1))
        proven += optimal
        figures = f"{row[column]:>15}{cost:>15.10g}{'' if bound is None else f'{bound:.9g}':>15}"
        print(f"{row['instance']:28}{figures}{gaps[-1]:>9.3f}{times[-1]:>9.2f}{'  optimal' * optimal}", flush=True)
    better, worse = sum(gap < -1e-7 for gap in gaps), sum(gap > 1e-7 for gap in gaps)
    print(
        f"Against {column}: {better} better, {len(gaps) - better - worse} equal, {worse} worse; "
        f"mean {mean(gaps):+.3f} %, worst {max(gaps):+.3f} %. "
        f"{proven} of {len(gaps)} proven optimal. Mean {mean(times):.1f} s, longest {max(times):.1f} s."
    )


if __name__ == "__main__":
    main()
