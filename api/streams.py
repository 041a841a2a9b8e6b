"""The standard streams of a process that sawtwin owns."""

import os
import sys


def keep_stdout_for_results() -> None:
    """Solvers print from native code now and then. That goes to stderr, so that it cannot spoil JSON."""
    sys.stdout.flush()
    sys.stdout = os.fdopen(os.dup(1), "w", buffering=1, encoding=sys.stdout.encoding, errors="replace")
    os.dup2(2, 1)
