"""The scenario: what is in stock, what is ordered, and the saw and shop that will cut it."""

import json
from collections.abc import Iterator
from decimal import Decimal
from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, field_validator, model_validator

from sawtwin.scenarios.errors import InputError
from sawtwin.scenarios.stored.calendar import Calendar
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
    Text,
    by_shape,
)
from sawtwin.scenarios.stored.lengths import MILLIMETRES, Grid, Length, Size, Unit
from sawtwin.scenarios.stored.tables import Tables

MAX_PARTS = 20_000
MAX_STOCK = 2_000
MAX_SAWS = 32
SheetKind = Literal["checkerboard", "two-stage", "three-stage"]
CostModel = Literal["material", "fixed", "per-cut", "saw-time"]


class Stock(Data):
    """A size of sheet or, without a width, of bar."""

    id: Id
    material: Text = ""
    length: Size
    width: Size | None = None
    cost: Money | None = None
    available: ByPeriod[Count] | None = None
    book_size: PositiveCount | None = None

    @property
    def size(self) -> Decimal:
        return self.length * (self.width or 1)


class Part(Data):
    id: Id
    material: Text = ""
    length: Size
    width: Size | None = None
    rotate: Flag = True
    demand: ByPeriod[Count] = 0
    holding_cost: ByPeriod[Money] = 0
    setup_cost: ByPeriod[Money] = 0
    initial_stock: Count = 0
    incoming: ByPeriod[Count] = 0
    value: Money | None = None

    @property
    def size(self) -> Decimal:
        return self.length * (self.width or 1)

    def is_cut_from(self, stock: Stock) -> bool:
        return self.material == stock.material and (self.width is None) == (stock.width is None)


class Mode(Data):
    """One way to assemble a product."""

    id: Id
    parts: dict[Id, PositiveCount] = Field(min_length=1)


class Product(Data):
    id: Id
    demand: ByPeriod[Count] = 0
    holding_cost: ByPeriod[Money] = 0
    initial_stock: Count = 0
    modes: tuple[Mode, ...] = Field(min_length=1, max_length=1_000)


class Rules(Data):
    patterns: tuple[SheetKind, ...] = Field(("checkerboard", "two-stage", "three-stage"), min_length=1)
    exact: Flag = False
    first_cut: Literal["any", "length", "width"] = "any"
    max_open_stacks: PositiveCount | None = None
    max_pieces: PositiveCount | None = None
    max_surplus: Factor = 0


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

    @property
    def chosen_model(self) -> CostModel:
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


class Scenario(Data):
    format: Literal[1] = 1
    name: Text = ""
    demand_factor: Factor = 1
    unit: Unit = "mm"
    stock: tuple[Stock, ...] = Field(min_length=1, max_length=MAX_STOCK)
    parts: tuple[Part, ...] = Field(min_length=1, max_length=MAX_PARTS)
    products: tuple[Product, ...] = Field((), max_length=MAX_PARTS)
    rules: Rules = Rules()
    costs: Costs = Costs()
    saw: Saw = Saw()
    shop: Shop = Shop()
    calendar: Calendar | None = None
    variability: Variability = Variability()
    variants: tuple[Variant, ...] = Field((), max_length=1_000)

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        from sawtwin.scenarios.stored.coherence import check_coherence  # It needs the types above.

        check_coherence(self)
        return self

    def period_lists(self) -> Iterator[tuple[str, int]]:
        """Every value that is given by period: its dotted key and its length."""
        tables: list[tuple[str, Data]] = [
            (f"{name}.{entry.id}", entry) for name in ("stock", "parts", "products") for entry in getattr(self, name)
        ]
        for place, table in [*tables, ("shop", self.shop)]:
            for key in ("demand", "available", "holding_cost", "setup_cost", "incoming", "period_hours"):
                if isinstance(values := vars(table).get(key), tuple):
                    yield f"{place}.{key}", len(values)

    @cached_property
    def periods(self) -> int:
        return next((count for _, count in self.period_lists()), 1)

    @cached_property
    def tables(self) -> Tables:
        return Tables(self)

    @cached_property
    def grid(self) -> Grid:
        sized: list[Stock | Part] = [*self.stock, *self.parts]
        sides = [side for entry in sized for side in (entry.length, entry.width)]
        edges = self.saw.edges
        return Grid.holding([*sides, self.saw.kerf, edges.left, edges.right, edges.bottom, edges.top])

    @cached_property
    def metres_per_tick(self) -> float:
        return float(MILLIMETRES[self.unit]) / 1000 / self.grid.ticks_per_unit

    @cached_property
    def part_index(self) -> dict[str, int]:
        return {part.id: index for index, part in enumerate(self.parts)}

    @cached_property
    def stock_index(self) -> dict[str, int]:
        return {stock.id: index for index, stock in enumerate(self.stock)}

    @cached_property
    def product_index(self) -> dict[str, int]:
        return {product.id: index for index, product in enumerate(self.products)}

    @cached_property
    def stock_costs(self) -> tuple[float, ...]:
        """What each stock costs. Where that is not given it goes by size, the material's largest costing 1."""
        largest = {(stock.material, stock.width is None): stock.size for stock in sorted(self.stock, key=_size)}
        return tuple(
            float(stock.size / largest[stock.material, stock.width is None]) if stock.cost is None else stock.cost
            for stock in self.stock
        )

    @cached_property
    def book_sizes(self) -> tuple[int, ...]:
        return tuple(stock.book_size or self.saw.book_size for stock in self.stock)

    def seconds_in(self, period: int) -> float:
        """One saw's working time in a period, from 0. Past the horizon, periods are like the last one worked."""
        lengths = self.tables.period_seconds
        return float(lengths[period] if period < len(lengths) else next(filter(None, lengths[::-1]), 0))

    @property
    def stock_word(self) -> str:
        """What people call this scenario's stock."""
        kinds = {"bars" if stock.width is None else "sheets" for stock in self.stock}
        return " and ".join(sorted(kinds, reverse=True))

    def find_stock(self, stock_id: str) -> Stock:
        if stock_id not in self.stock_index:
            raise InputError(f'stock "{stock_id}" is not in the scenario; it has {", ".join(self.stock_index)}')
        return self.stock[self.stock_index[stock_id]]


def _size(stock: Stock) -> Decimal:
    return stock.size
