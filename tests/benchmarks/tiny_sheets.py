"""Plans small scenarios whose optimum is known, and prints those that are missed or not proven.

python tests/benchmarks/tiny_sheets.py FILE [--time-limit 2] [--only LINE ...]

Each line of the file is {"scenario": {...}, "optimum": 33.8}, with null where no plan exists.
"""

import argparse
import json
import time
from math import isclose
from pathlib import Path
from statistics import median

from sawtwin import api


def attempt(case, time_limit):
    """Whether the answer is right, whether it is said to be proven, and the answer in words."""
    optimum = case["optimum"]
    try:
        plan = api.plan(api.load(case["scenario"]), time_limit=time_limit)
    except api.NoPlanError as error:
        return optimum is None, str(error).startswith("no plan exists"), str(error)
    is_right = optimum is not None and isclose(plan.objective, optimum, rel_tol=1e-6, abs_tol=1e-4)
    return is_right, plan.status == "optimal", f"cost {plan.objective}, bound {plan.bound}. {' '.join(plan.notes)}"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("file", type=Path)
    parser.add_argument("--time-limit", type=float, default=2)
    parser.add_argument("--only", nargs="+", type=int, metavar="LINE")
    options = parser.parse_args()

    right, proven, times = 0, 0, []
    for number, line in enumerate(options.file.read_text(encoding="utf-8").splitlines(), start=1):
        if options.only and number not in options.only:
            continue
        case, started = json.loads(line), time.perf_counter()
        is_right, is_proven, answer = attempt(case, options.time_limit)
        times.append(time.perf_counter() - started)
        right, proven = right + is_right, proven + (is_right and is_proven)
        if not (is_right and is_proven):
            verdict = "not proven" if is_right else "MISSED"
            print(f"{number:4} {verdict:10} {times[-1]:5.2f} s  optimum {case['optimum']}: {answer}", flush=True)
    print(f"{right} of {len(times)} right, {proven} proven. Median {median(times):.2f} s, longest {max(times):.2f} s.")


if __name__ == "__main__":
    main()
