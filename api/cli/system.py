"""The command as a process: its exit statuses, its signals, its log, and its console on Windows."""

import gc
import io
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Timer
from typing import Any

BAD_INPUT, NO_PLAN = 2, 3
#: Ctrl-Break is the nearest that Windows has to SIGTERM.
_REQUESTS_TO_END = [getattr(signal, name) for name in ("SIGTERM", "SIGBREAK") if hasattr(signal, name)]
#: Tidying up takes a fraction of a second, unless it is stuck.
_SECONDS_TO_TIDY_UP = 5
_STDERR_HANDLE, _VIRTUAL_TERMINAL_PROCESSING = -12, 4


@contextmanager
def heeding_signals() -> Iterator[None]:
    """SIGTERM unwinds the command, which ends its processes and removes its drafts, and only then takes effect."""
    received: list[int] = []

    def unwind(number: int, _: object) -> None:
        if not received:  # `timeout` sends it twice, and the second must not cut the tidying short.
            received.append(number)
            last_resort = Timer(_SECONDS_TO_TIDY_UP, os._exit, [128 + number])
            last_resort.daemon = True
            last_resort.start()
            raise SystemExit(128 + number)

    # A shell starts background jobs with interrupts off, and `kill -INT` should still fetch the best plan.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    for number in _REQUESTS_TO_END:
        signal.signal(number, unwind)
    try:
        yield
    finally:
        for number in _REQUESTS_TO_END:
            signal.signal(number, signal.SIG_IGN if received else signal.SIG_DFL)
        if received:
            _end_by(received[0])


def _end_by(number: int) -> None:
    """A supervisor takes death by its own signal for a clean stop, and any status but 0 for a failure."""
    gc.collect()  # Or the semaphores of a pool that was cut short are reported as leaked.
    if sys.platform != "win32":  # There it would give status 3, which means that no plan exists.
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)
    os._exit(128 + number)


class _Log(io.FileIO):
    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except OSError:
            return len(data)


def outlast_a_full_log() -> None:
    """What a redirected stderr cannot take is dropped. It is no reason to lose hours of work."""
    if sys.stderr and not sys.stderr.isatty():
        log = io.BufferedWriter(_Log(sys.stderr.fileno(), "w", closefd=False))
        sys.stderr = io.TextIOWrapper(log, sys.stderr.encoding, sys.stderr.errors, line_buffering=True)


def allow_escape_codes() -> None:
    """The classic Windows console prints the progress line's escape codes, unless it is told to obey them."""
    if sys.platform == "win32":
        import ctypes
        from ctypes import wintypes

        kernel, mode = ctypes.WinDLL("kernel32"), wintypes.DWORD()
        kernel.GetStdHandle.restype = wintypes.HANDLE
        console = wintypes.HANDLE(kernel.GetStdHandle(_STDERR_HANDLE))
        if kernel.GetConsoleMode(console, ctypes.byref(mode)):
            kernel.SetConsoleMode(console, mode.value | _VIRTUAL_TERMINAL_PROCESSING)
