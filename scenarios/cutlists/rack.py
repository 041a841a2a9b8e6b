"""Stock that is given as data, in a unit of its own."""

from typing import Any

from pydantic import Field

from sawtwin.scenarios.files.numbers import converted
from sawtwin.scenarios.stored.fields import Data
from sawtwin.scenarios.stored.items import Stock
from sawtwin.scenarios.stored.lengths import Unit, plain
from sawtwin.scenarios.stored.scenario import MAX_STOCK

_DECIMALS = 9


class Rack(Data):
    """It serves a list's materials as a stock list does."""

    unit: Unit = "mm"
    stock: tuple[Stock, ...] = Field(max_length=MAX_STOCK)

    def tables(self, unit: Unit) -> list[dict[str, Any]]:
        """As a scenario in that unit has them."""
        return [
            entry.model_dump(mode="json", exclude_unset=True, exclude_none=True)
            | {
                side: plain(round(converted(size, self.unit, unit), _DECIMALS))
                for side in ("length", "width", "thickness")
                if (size := getattr(entry, side))
            }
            for entry in self.stock
        ]
