"""What a column's values look like, which a role needs as well as a header."""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import cached_property
from itertools import islice

from sawtwin.scenarios.cutlists.words.cells import NO, YES
from sawtwin.scenarios.cutlists.words.plain import plain_words
from sawtwin.scenarios.errors import some_of
from sawtwin.scenarios.files.numbers import Number, count_in, if_a_number, unit_named
from sawtwin.scenarios.tables.cells import Broken, Cell, text_of

#: So many of a column's first values stand for it.
_SAMPLE = 300
#: A column is of a kind if this share of its values are. The others are then faults, or totals.
MOSTLY = 0.6
_TIMES = re.compile(r"\s*[x×*х]\s*", re.IGNORECASE)


def sides_in(cell: Cell) -> list[str] | None:
    """The length and width of `720 x 560 mm`, each with its unit; then the least of three, as the thickness."""
    sides = _TIMES.split(text_of(cell)[:100])
    numbers = [number for side in sides if (number := if_a_number(side))]
    if not 2 <= len(sides) == len(numbers) <= 3:
        return None
    if unit := numbers[-1].unit:
        sides = [side if number.unit else f"{side} {unit}" for side, number in zip(sides, numbers, strict=True)]
    if len(sides) == 3:
        sides.append(sides.pop(min((2, 0, 1), key=lambda index: numbers[index].otherwise or numbers[index].value)))
    return sides


class Evidence:
    def __init__(self, rows: Sequence[Sequence[Cell]], column: int) -> None:
        filled = (cells[column] for cells in rows if column < len(cells) and cells[column] != "")
        self.cells = list(islice(filled, _SAMPLE))
        #: The share of the rows that it fills, as far as they are sampled.
        self.fullness = len(self.cells) / max(min(len(rows), _SAMPLE), 1)
        self.texts = [text_of(cell) for cell in self.cells if not isinstance(cell, Broken)]

    @property
    def sample(self) -> str:
        return some_of([text[:24] for text in dict.fromkeys(self.texts)], 3) or "empty"

    def share(self, test: Callable[[str], object]) -> float:
        return sum(bool(test(text)) for text in self.texts) / len(self.texts) if self.texts else 0.0

    @cached_property
    def numbers(self) -> list[Number]:
        return [number for text in self.texts if (number := if_a_number(text, count_in))]

    @cached_property
    def values(self) -> list[Decimal]:
        """Rising, and with 1.200 as 1200."""
        return sorted(number.otherwise or number.value for number in self.numbers)

    @property
    def median(self) -> Decimal:
        return self.values[len(self.values) // 2] if self.values else Decimal(0)

    @property
    def is_numbers(self) -> bool:
        return bool(self.texts) and len(self.numbers) >= MOSTLY * len(self.texts)

    @property
    def is_counts(self) -> bool:
        whole = [number for number in self.numbers if not (number.unit or (number.otherwise or number.value) % 1)]
        return bool(self.texts) and len(whole) >= MOSTLY * len(self.texts)

    @property
    def is_row_numbers(self) -> bool:
        values = [number.value for number in self.numbers]
        return len(values) > 2 and values[0] <= 1 and all(value == values[0] + n for n, value in enumerate(values))

    @property
    def is_flags(self) -> bool:
        return self.share(lambda text: (plain_words(text) or text) in YES | NO) == 1

    @property
    def is_units(self) -> bool:
        return self.share(unit_named) > 0

    @property
    def is_sizes(self) -> bool:
        """Both sides in one cell."""
        return self.share(sides_in) >= MOSTLY
