"""Exact lengths: decimals as the user typed them, and integers on a grid for geometry."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from math import lcm
from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, PlainSerializer, WithJsonSchema

Unit = Literal["mm", "cm", "m", "in"]
MILLIMETRES: dict[Unit, Decimal] = {"mm": Decimal(1), "cm": Decimal(10), "m": Decimal(1000), "in": Decimal("25.4")}
MAX_LENGTH = 1_000_000
# Nine decimals hold 1/64 in, in any unit, and drop the noise of a length that was computed in floats.
_FINEST = Decimal("1e-9")


def exact(number: object) -> Decimal:
    if isinstance(number, bool) or not isinstance(number, int | float | Decimal):
        raise ValueError("should be a number, without quotes or a unit")
    return _exact(str(number))


@lru_cache(maxsize=65_536)
def _exact(typed: str) -> Decimal:
    length = Decimal(typed)
    if not length.is_finite() or not 0 <= length <= MAX_LENGTH:
        raise ValueError(f"should be a length from 0 to {MAX_LENGTH:,}, not negative or larger")
    return Decimal(show(abs(length).quantize(_FINEST)))


def show(length: Decimal) -> str:
    return f"{length.normalize():f}"


def show_size(length: Decimal, width: Decimal | None, unit: str = "") -> str:
    sides = show(length) if width is None else f"{show(length)} × {show(width)}"
    return f"{sides} {unit}".rstrip()


@lru_cache(maxsize=65_536)
def plain(length: Decimal) -> int | float:
    """The length as a JSON or TOML number. A float prints back these at most 15 digits unchanged."""
    return int(length) if length == int(length) else float(length)


def _positive(length: Decimal) -> Decimal:
    if not length:
        raise ValueError("should be greater than 0")
    return length


Length = Annotated[
    Decimal,
    BeforeValidator(exact),
    PlainSerializer(plain),
    WithJsonSchema({"type": "number", "minimum": 0, "maximum": MAX_LENGTH}),
]
Size = Annotated[Length, AfterValidator(_positive)]


@dataclass(frozen=True, slots=True)
class Grid:
    """The coarsest ruler on which a set of lengths are all whole numbers."""

    ticks_per_unit: int

    @classmethod
    def holding(cls, lengths: Iterable[Decimal | None]) -> "Grid":
        return cls(lcm(*(length.as_integer_ratio()[1] for length in set(lengths) if length)))

    def ticks(self, length: Decimal | None) -> int:
        return int((length or 0) * self.ticks_per_unit)

    def length(self, ticks: int) -> Decimal:
        return _length(ticks, self.ticks_per_unit)


@lru_cache(maxsize=65_536)
def _length(ticks: int, ticks_per_unit: int) -> Decimal:
    """Equal lengths are one object, which saves memory and remembers its hash."""
    return Decimal(ticks) / ticks_per_unit
