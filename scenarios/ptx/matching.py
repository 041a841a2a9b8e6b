"""Which of a scenario's stock and parts a job means: by code, and otherwise by size and material."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import TypeVar

from sawtwin.scenarios.errors import InputError, some_of
from sawtwin.scenarios.ptx.codes import as_imported, codes_for
from sawtwin.scenarios.ptx.cuts import Pair
from sawtwin.scenarios.ptx.items import Items
from sawtwin.scenarios.ptx.job import Job
from sawtwin.scenarios.stored.items import Part, Stock
from sawtwin.scenarios.stored.lengths import show_size
from sawtwin.scenarios.stored.scenario import Scenario

_Sized = TypeVar("_Sized", Part, Stock)
#: Thicknesses within this share of each other are one board's, as a nominal 18 mm and a measured 18.3 are.
_SAME_THICKNESS = Decimal("0.025")


class Matching:
    def __init__(self, job: Job, scenario: Scenario, wanted: Mapping[str, int]) -> None:
        """`wanted` has the pieces that the scenario needs of each part."""
        self._job, self._scenario, self._wanted = job, scenario, dict(wanted)
        self.items = Items(job)
        self._sheets = [stock for stock in scenario.stock if stock.width]
        self._panels = sorted((part for part in scenario.parts if part.width), key=_longer_side)
        self._exported = {
            kind: codes_for(names)
            for kind, names in (
                (Part, scenario.part_index),
                (Stock, scenario.stock_index),
                (str, [stock.material for stock in scenario.stock]),
            )
        }
        self._of_size = {index: self._parts_of_size(job.size(part)) for index, part in job.parts.items()}
        self._by_code = {
            index: self._named(self._of_size[index], self.items.part_ids[index], part.text("CODE"))
            for index, part in job.parts.items()
        }
        self._spoken_for = {parts[0].id for parts in self._by_code.values() if parts}
        self._materials: dict[int, str] = {}
        self._candidates: dict[int, list[Part]] = {}
        #: The codes that the scenario does not have, by what they were taken for.
        self.by_size: defaultdict[str, dict[str, None]] = defaultdict(dict)

    def _is_same(self, one: Iterable[Decimal], other: Iterable[Decimal]) -> bool:
        return all(abs(a - b) <= self._job.rounding for a, b in zip(one, other, strict=True))

    def _parts_of_size(self, size: Pair) -> list[Part]:
        """The nearest first."""
        sides, rounding = sorted(size), self._job.rounding
        first = bisect_left(self._panels, sides[1] - rounding, key=_longer_side)
        near = self._panels[first : bisect_right(self._panels, sides[1] + rounding, key=_longer_side)]
        found = [part for part in near if self._is_same(sorted(size_of(part)), sides)]
        return sorted(found, key=lambda part: sorted(size_of(part)) != sides)

    def _named(self, entries: Sequence[_Sized], own_id: str, code: str) -> list[_Sized]:
        """Under the code that an export gives it, the id that an import gives it, or the code as it stands."""
        return (
            [entry for entry in entries if entry.id == own_id != code]
            or [entry for entry in entries if self._exported[type(entry)][entry.id] == code]
            or [entry for entry in entries if as_imported(entry.id) == as_imported(code)]
        )

    def _boards_like(self, board: int) -> tuple[list[Stock], list[Stock]]:
        """The stock of its size, and of that the stock of its code."""
        record = self._job.boards[board]
        sized = [stock for stock in self._sheets if self._is_same(size_of(stock), self._job.size(record))]
        return sized, self._named(sized, self.items.stock_ids.get(board, ""), record.text("CODE"))

    def stock(self, board: int) -> Stock:
        record, (sized, named) = self._job.boards[board], self._boards_like(board)
        name = f'board "{record.text("CODE")}" ({show_size(*self._job.size(record), self._job.unit)})'
        if not sized:
            raise InputError(f"the scenario has no stock of the size of {name}")
        material = self._material(record.whole("MAT_INDEX"))
        plenty_first = sorted(sized, key=lambda stock: stock.available is not None)
        for stock in (stock for stock in (*named, *plenty_first) if stock.material == material):
            if stock not in named:
                self.by_size["board"][record.text("CODE")] = None
            return stock
        raise InputError(f'the scenario has no stock of "{material}" of the size of {name}')

    def _material(self, index: int) -> str:
        if index not in self._materials:
            self._materials[index] = self._only_material(index)
        return self._materials[index]

    def _only_material(self, index: int) -> str:
        """Each sign narrows the choice, unless it would leave nothing."""
        job, record = self._job, self._job.materials[index]
        left, code = list(dict.fromkeys(stock.material for stock in self._sheets)), record.text("CODE")
        parts = [part for part in job.parts if job.material_of(job.parts[part]) is record]
        boards = [board for board in job.boards if job.material_of(job.boards[board]) is record]
        thickness, names = job.length(record, "THICK"), {as_imported(code), as_imported(record.text("DESC") or code)}
        for sign in (
            {self.items.materials.get(index)} - {code},
            {name for name in left if self._exported[str][name] == code},
            {name for name in left if as_imported(name) in names},
            {part.material for index in parts for part in self._by_code[index]},
            {stock.material for board in boards for stock in self._boards_like(board)[1]},
            {name for name in left if all(name in (p.material for p in self._of_size[index]) for index in parts)},
            {s.material for s in self._sheets if abs((s.thickness or 0) - thickness) < _SAME_THICKNESS * thickness},
        ):
            left = [name for name in left if name in sign] or left
        if len(left) > 1:
            quoted = some_of([f'"{name}"' for name in left])
            raise InputError(f'material "{code}" could be any of {quoted}; give it one name in both files')
        if left[0] and not as_imported(left[0]).startswith(tuple(names)) and self._exported[str][left[0]] != code:
            self.by_size["material"][f'{code}" as "{left[0]}'] = None
        return left[0]

    def candidates(self, index: int) -> list[Part]:
        """The parts that its pieces may be, the likeliest first. All have one size."""
        if index not in self._candidates:
            record = self._job.parts[index]
            material = self._material(record.whole("MAT_INDEX"))
            sized = [part for part in self._of_size[index] if part.material == material]
            named = [part for part in self._by_code[index] if part.material == material][:1]
            if not (found := named + [part for part in sized if part.id not in self._spoken_for] or sized):
                size = show_size(*self._job.size(record), self._job.unit)
                raise InputError(
                    f'no part of the scenario has the size and material of "{record.text("CODE")}" ({size})'
                )
            self._candidates[index] = [part for part in found if sorted(size_of(part)) == sorted(size_of(found[0]))]
            if not named:
                self.by_size["part"][record.text("CODE")] = None
        return self._candidates[index]

    def give_out(self, index: int, lying: Pair, count: int) -> list[tuple[str, int]]:
        """So many pieces of one of the job's parts, as the scenario's parts that still need them."""
        candidates, given = self.candidates(index), []
        suited = [part for part in candidates if part.rotate or size_of(part) == lying] or candidates
        for part in sorted(suited, key=lambda part: part is not candidates[0] and part.rotate):
            if taken := min(count, self._wanted[part.id]):
                self._wanted[part.id], count = self._wanted[part.id] - taken, count - taken
                given.append((part.id, taken))
        return given + [(suited[0].id, count)] * (count > 0)


def size_of(entry: Part | Stock) -> Pair:
    return entry.length, entry.width or Decimal(0)


def _longer_side(part: Part) -> Decimal:
    return max(size_of(part))
