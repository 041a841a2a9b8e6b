"""Sequencing on random matrices of 100 patterns by 100 parts.

python tests/benchmarks/large_sequences.py [--time-limit 10] [--patience 100]

Planted matrices have a known optimum. For the others, the reference is the same search with `--patience` seconds.
"""

import argparse
import time

import numpy as np

from sawtwin import api

SIDE = 100


def planted(random, peak):
    """Patterns drawn from a sliding set of `peak` open parts. One holds them all, so no order does better."""
    matrix, bag = np.zeros((SIDE, SIDE), dtype=int), list(range(peak))
    for row in range(SIDE):
        if peak + row < SIDE and row:
            bag[random.integers(peak)] = peak + row
            matrix[row, peak + row] = 1
        matrix[row, random.choice(bag, peak if row == SIDE // 2 else 4, replace=False)] = 1
    return random.permutation(random.permutation(matrix), axis=1)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--patience", type=float, default=100)
    options, random = parser.parse_args(), np.random.default_rng(0)
    cases = [(f"planted, {peak} stacks", planted(random, peak), peak) for peak in (10, 20, 30)]
    cases += [(f"random, {n} parts a pattern", random.random((SIDE, SIDE)) < n / SIDE, None) for n in (2, 4, 6, 8, 10)]
    for name, matrix, optimum in cases:
        started = time.perf_counter()
        found = api.sequence(matrix.tolist(), time_limit=options.time_limit)
        seconds = time.perf_counter() - started
        reference = f"optimum {optimum or found.peak}"
        if not optimum and not found.optimal:
            longer = api.sequence(matrix.tolist(), time_limit=options.patience)
            reference = f"{'optimum' if longer.optimal else 'best known'} {longer.peak}"
        print(f"{name:28} peak {found.peak:3} in {seconds:4.1f} s; {reference}", flush=True)


if __name__ == "__main__":
    main()
