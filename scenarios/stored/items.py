"""What is cut and what it is cut from: stock, parts, and the products that parts go into."""

from decimal import Decimal
from typing import Annotated

from pydantic import BeforeValidator, Field

from sawtwin.scenarios.stored.fields import (
    ByPeriod,
    Count,
    Data,
    Flag,
    Id,
    Money,
    PositiveCount,
    Text,
)
from sawtwin.scenarios.stored.lengths import Size

MAX_HEADINGS = 100


def _four_edges(edges: object) -> object:
    if isinstance(edges, list | tuple) and len(edges) != 4:
        raise ValueError('should name four bands, with "" for none: the two along the length, then along the width')
    return edges


#: The band on each edge, or "": the two along the length, then the two along the width.
Edges = Annotated[tuple[Text, Text, Text, Text], BeforeValidator(_four_edges)]
#: Text that travels with a piece to its label, by heading.
Label = Annotated[dict[Id, Text], Field(max_length=MAX_HEADINGS)]


class Stock(Data):
    """A size of sheet or, without a width, of bar."""

    id: Id
    material: Text = ""
    length: Size
    width: Size | None = None
    cost: Money | None = None
    available: ByPeriod[Count] | None = None
    book_size: PositiveCount | None = None
    thickness: Size | None = None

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
    edges: Edges | None = None
    label: Label | None = None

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
