"""The parts that first fit chooses from, kept so that the widest one that fits is found in logarithmic time."""

from bisect import bisect_right
from math import inf

import numpy as np

from sawtwin.optimizers.patterns.board import Items
from sawtwin.scenarios.geometry.layout import Piece


class Rack:
    """A place for each part, by rising width, and a binary tree of the shortest piece in each range of places."""

    def __init__(self, items: Items) -> None:
        """It starts empty."""
        # Narrow strips pack better, so a piece stands upright only when it must.
        self.items = items = items.only(np.sort(np.unique(items.part, return_index=True)[1]))
        parts, self._widths = items.part.tolist(), items.width.tolist()
        self.pieces = list(map(Piece, parts, items.length.tolist(), self._widths))
        self._places = {part: place for place, part in enumerate(parts)}
        self._leaves = 1 << len(parts).bit_length()
        self._shortest = [inf] * (2 * self._leaves)

    def put(self, part: int) -> None:
        """A part that does not fit the stock has no place, and is passed over."""
        if (place := self._places.get(part)) is not None:
            shortest, node, length = self._shortest, self._leaves + place, self.pieces[place].length
            while node and shortest[node] > length:
                shortest[node] = length
                node >>= 1

    def take(self, part: int) -> None:
        if (place := self._places.get(part)) is not None:
            shortest, node, length = self._shortest, self._leaves + place, inf
            while node and shortest[node] != length:
                shortest[node] = length
                if shortest[node ^ 1] < length:
                    length = shortest[node ^ 1]
                node >>= 1

    def places_within(self, width: int) -> int:
        """How many places are for pieces no wider than this."""
        return bisect_right(self._widths, width)

    def last_before(self, end: int, length: int) -> int | None:
        """The last place before `end` that holds a piece no longer than `length`."""
        shortest, leaves = self._shortest, self._leaves
        if shortest[1] > length:
            return None
        node = leaves + end
        while not (node & 1 and shortest[node - 1] <= length):
            node >>= 1
            if node <= 1:
                return None
        node -= 1
        while node < leaves:
            node = 2 * node + (shortest[2 * node + 1] <= length)
        return node - leaves
