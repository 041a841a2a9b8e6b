"""A scenario's tables of settings: the rules, the prices, the saw, the floor and how it misbehaves."""

import json
from decimal import Decimal
from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, field_validator, model_validator

from sawtwin.scenarios.stored.fields import (
    SEVERAL,
    SINGLE,
    ByPeriod,
    Count,
    Data,
    Factor,
    Flag,
    Hours,
    Id,
    Money,
    PositiveCount,
    Seconds,
    Speed,
    by_shape,
)
from sawtwin.scenarios.stored.lengths import Length, Size

MAX_SAWS = 32
MAX_OPERATORS = 64
SawKind = Literal["turning", "beam"]
SheetKind = Literal["checkerboard", "two-stage", "three-stage"]
CostModel = Literal["material", "fixed", "per-cut", "saw-time", "floor"]


_OneOrTwoSides = Annotated[
    Annotated[Length, Tag(SINGLE)] | Annotated[tuple[Length, ...], Field(min_length=1, max_length=2), Tag(SEVERAL)],
    Discriminator(by_shape),
]


class Rules(Data):
    patterns: tuple[SheetKind, ...] = Field(("checkerboard", "two-stage", "three-stage"), min_length=1)
    exact: Flag = False
    first_cut: Literal["any", "length", "width"] = "any"
    max_open_stacks: PositiveCount | None = None
    max_pieces: PositiveCount | None = None
    max_surplus: Factor = 0
    max_periods_early: Count | None = None
    #: The least remnant that is kept: its length and width, or one number for both, and for bars.
    min_offcut: _OneOrTwoSides | None = None


class Costs(Data):
    """A coefficient that is not set counts as 0. It stays None so that `compare` can tell, and estimate it."""

    model: CostModel | None = None
    non_checkerboard: Money | None = None
    rip: Money | None = None
    sheet_crosscut: Money | None = None
    strip_crosscut: Money | None = None
    recut: Money | None = None
    saw_hour: Money | None = None
    late_unit: Money | None = None
    late_order: Money | None = None
    offcut_credit: float | None = Field(None, strict=True, ge=0, le=1)

    @property
    def chosen_model(self) -> CostModel:
        """By this table alone. `Scenario.cost_model` also looks at the floor."""
        return self.model or ("material" if self.saw_hour is None else "saw-time")


class Trim(Data):
    """What is lost at each edge, its kerf included. `left` is at x = 0 and `bottom` at y = 0."""

    left: Length = Decimal(0)
    right: Length = Decimal(0)
    bottom: Length = Decimal(0)
    top: Length = Decimal(0)


class Saw(Data):
    """Times are in seconds and speeds in metres a minute."""

    kerf: Length = Decimal(0)
    trim: Annotated[Annotated[Length, Tag(SINGLE)] | Annotated[Trim, Tag(SEVERAL)], Discriminator(by_shape)] = Decimal(
        0
    )
    rip_speed: Speed = 60
    cross_speed: Speed = 30
    rotation_time: Seconds = 3
    load_time: Seconds = 20
    group_time: Seconds = 10
    recut_time: Seconds = 6
    bar_cut_time: Seconds = 4
    pattern_change_time: Seconds = 0
    book_size: PositiveCount = 1
    kind: SawKind = "turning"
    cut_speed: Speed = 30
    return_speed: Speed = 100
    pusher_speed: Speed = 50
    cut_time: Seconds = 3
    book_height: Size | None = None

    @cached_property
    def edges(self) -> Trim:
        if isinstance(self.trim, Trim):
            return self.trim
        return Trim(left=self.trim, right=self.trim, bottom=self.trim, top=self.trim)


class Shop(Data):
    stack_stations: PositiveCount | None = None
    stack_move_time: Seconds = 90
    period_hours: ByPeriod[Hours] | None = None
    saws: int = Field(1, strict=True, ge=1, le=MAX_SAWS)
    stack_by: Literal["part", "order"] = "part"
    stack_height: Size | None = None
    #: Without them, pieces are stacked in no time.
    operators: Annotated[PositiveCount, Field(le=MAX_OPERATORS)] | None = None
    piece_time: Seconds = 6
    #: A saw starts no step while more of its pieces than this wait for an operator or a recut saw.
    outfeed: Count = 4
    recut_saws: Annotated[Count, Field(le=MAX_SAWS)] = 0


class Variability(Data):
    """How the floor misbehaves. Noise is a standard deviation, as a share of the mean."""

    mtbf_hours: float | None = Field(None, strict=True, ge=0.001, le=1e9)
    mttr_hours: Hours | None = None
    handling_noise: float = Field(0, strict=True, ge=0, le=3)
    reject_rate: float = Field(0, strict=True, ge=0, le=0.9)
    demand_noise: float = Field(0, strict=True, ge=0, le=3)
    #: How many periods before its own a demand's final figure is known.
    demand_notice: Count = 1

    @model_validator(mode="after")
    def _failures_are_repaired(self) -> Self:
        if (self.mtbf_hours is None) != (self.mttr_hours is None):
            raise ValueError("breakdowns need both mtbf_hours and mttr_hours; add the other")
        return self

    @property
    def is_random(self) -> bool:
        return bool(self.mtbf_hours or self.handling_noise or self.reject_rate or self.demand_noise)


class Variant(Data):
    """A what-if with a name: dotted keys and their values."""

    name: Id
    set: dict[str, Any]

    @field_validator("set")
    @classmethod
    def _dotted(cls, settings: dict[str, Any]) -> dict[str, Any]:
        """TOML reads an unquoted saw.kerf = 3 as a table inside a table, which must not replace all of [saw]."""
        flat: dict[str, Any] = {}
        for key, value in settings.items():
            inner = value.items() if isinstance(value, dict) and value else ()
            nested = {f"{key}.{json.dumps(name) if '.' in name else name}": entry for name, entry in inner}
            flat |= cls._dotted(nested) if nested else {key: value}
        return flat
