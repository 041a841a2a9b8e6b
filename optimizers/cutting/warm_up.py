"""Compiling the repacking kernel takes seconds, once per installation. Another process does it while we search."""

import subprocess
import sys
from functools import cache
from pathlib import Path
from time import sleep

import numpy as np

from sawtwin.optimizers.cutting import repacking_kernel
from sawtwin.optimizers.deadline import Deadline
from sawtwin.optimizers.patterns import knapsack


@cache
def start_compiling() -> subprocess.Popen[bytes] | None:
    """The compiling process, or None where the kernel is cached already or cannot be."""
    folder = vars(repacking_kernel)["improve"].stats.cache_path
    if folder is None:
        return None
    edited = Path(repacking_kernel.__file__).stat().st_mtime
    cached = Path(folder).glob(f"repacking_kernel.improve-*.py{sys.version_info.major}{sys.version_info.minor}.*.nbc")
    if any(file.stat().st_mtime >= edited for file in cached):
        return None
    quiet = subprocess.DEVNULL
    try:
        return subprocess.Popen([sys.executable, "-P", "-m", __name__], stdin=quiet, stdout=quiet, stderr=quiet)
    except OSError:
        return None


def load_kernels() -> None:
    """Pays now what the first search would, so that searches which share a time limit start level."""
    start_compiling()
    sizes, values = np.array([1]), np.array([1.0])
    knapsack.best_fill(sizes, values, 1)
    knapsack.best_bounded(sizes, values, sizes, 1)


def is_compiled(wait: Deadline | None = None) -> bool:
    process = start_compiling()
    while process and process.poll() is None:
        if wait is None or wait.passed:
            return False
        sleep(0.05)
    return True


if __name__ == "__main__":
    states, sizes, rules = (
        np.zeros((3, 6, 1), dtype=np.int64),
        np.ones((3, 1), dtype=np.int64),
        np.ones(4, dtype=np.int64),
    )
    repacking_kernel.improve(states, sizes, np.ones((2, 1)), rules, np.ones((6, 1)), np.ones(1), 0.0, 0, 0)
