"""Rejected pieces are cut again when the period's planned runs are done."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterator

import numpy as np

from sawtwin.scenarios.checking.ownership import Share, Shares, take_pieces
from sawtwin.scenarios.geometry.arranging import within
from sawtwin.scenarios.geometry.layout import Layout
from sawtwin.scenarios.stored.scenario import Scenario


class Remakes:
    """Operators do not optimise: they take one of the period's patterns and leave out what they do not need."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        #: The rejected pieces, by period and part. Each keeps its owner.
        self.wanted: defaultdict[int, dict[int, deque[Share]]] = defaultdict(dict)
        self._layouts: defaultdict[int, list[tuple[Layout, dict[int, int]]]] = defaultdict(list)
        self._spare = scenario.tables.stock_arrived.copy()
        #: The sheets that remakes took, by stock.
        self.stock_taken: Counter[int] = Counter()

    def reserve(self, period: int, layout: Layout, counts: dict[int, int], sheets: int) -> None:
        """Notes a planned run: its pattern may serve again, and its stock may not."""
        self._layouts[period].append((layout, counts))
        self._spare[min(period, len(self._spare) - 1) :, layout.frame.stock] -= sheets

    def want(self, period: int, rejects: Shares) -> None:
        for part, shares in rejects.items():
            self.wanted[period].setdefault(part, deque()).extend(shares)

    def runs(self, period: int) -> Iterator[tuple[Layout, int, Shares]]:
        """Layouts, their sheets and their owners. What stays in `wanted` afterwards has no stock to be cut from."""
        owners, spare = self.wanted[period], self._spare[min(period, len(self._spare) - 1) :]
        wanted = Counter({part: sum(share.quantity for share in shares) for part, shares in owners.items()})
        while wanted:
            usable = [entry for entry in self._layouts[period] if spare[:, entry[0].frame.stock].min() >= 1]
            covers = [sum(min(pieces, wanted[part]) for part, pieces in counts.items()) for _, counts in usable]
            if not any(covers):
                return
            caps = np.zeros(len(self._scenario.parts), dtype=np.int64)
            caps[list(wanted)] = list(wanted.values())
            layout = within(usable[int(np.argmax(covers))][0], caps)
            stock, counts = layout.frame.stock, layout.counts()
            sheets = int(min(spare[:, stock].min(), *(wanted[part] // pieces for part, pieces in counts.items())))
            spare[:, stock] -= sheets
            self.stock_taken[stock] += sheets
            wanted -= Counter({part: pieces * sheets for part, pieces in counts.items()})
            yield layout, sheets, {part: take_pieces(owners[part], each * sheets) for part, each in counts.items()}
