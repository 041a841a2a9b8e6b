"""Bounds every scenario of a folder, and prints how far the bounds are below a cost in the folder's reference.csv.

python tests/benchmarks/bounds.py FOLDER COLUMN [--time-limit 1.5]

COLUMN holds the costs of real plans, so a negative gap is a false bound.
"""

import argparse
import csv
import time
from pathlib import Path
from statistics import mean

from sawtwin import api
from sawtwin.optimizers.bounds.area import bound_by_area
from sawtwin.optimizers.bounds.patterns import bound_by_patterns
from sawtwin.optimizers.deadline import Deadline
from sawtwin.optimizers.problem.needs import Needs
from sawtwin.optimizers.problem.workshop import Workshop


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("column")
    parser.add_argument("--time-limit", type=float, default=1.5)
    options = parser.parse_args()

    files, gaps = {path.stem: path for path in options.folder.iterdir()}, []
    print(f"{'instance':28}{'cost':>14}{'by area':>14}{'by patterns':>14}{'gap %':>9}{'CPU s':>8}")
    for row in csv.DictReader((options.folder / "reference.csv").read_text().splitlines()):
        if row[options.column]:
            scenario, cost = api.load(files[row["instance"]]), float(row[options.column])
            problem, started = (Workshop(scenario), Needs(scenario)), time.process_time()
            bound = bound_by_patterns(*problem, Deadline(options.time_limit))
            seconds = time.process_time() - started
            gaps.append(100 * (1 - bound / cost))
            figures = f"{cost:>14.2f}{bound_by_area(*problem):>14.2f}{bound:>14.2f}{gaps[-1]:>9.2f}{seconds:>8.2f}"
            print(f"{row['instance']:28}{figures}", flush=True)
    print(f"Mean gap {mean(gaps):.2f} %, from {min(gaps):.2f} to {max(gaps):.2f} %.")


if __name__ == "__main__":
    main()
