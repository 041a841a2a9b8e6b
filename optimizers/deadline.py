"""When to stop."""

from threading import Event
from time import monotonic


class Deadline:
    """A moment in time. Cancelling one deadline ends all that were shared out from it."""

    def __init__(self, seconds: float, cancelled: Event | None = None) -> None:
        self._moment = monotonic() + seconds
        self._cancelled = cancelled or Event()

    @property
    def remaining(self) -> float:
        return 0.0 if self._cancelled.is_set() else max(0.0, self._moment - monotonic())

    @property
    def passed(self) -> bool:
        return self.remaining == 0

    def share(self, fraction: float) -> "Deadline":
        return Deadline(self.remaining * fraction, self._cancelled)

    def at_most(self, seconds: float) -> "Deadline":
        return Deadline(min(self.remaining, seconds), self._cancelled)

    def bring_forward(self, seconds: float) -> None:
        self._moment -= seconds

    def cancel(self) -> None:
        self._cancelled.set()
