"""What settles the questions that a list can leave open."""

from typing import Literal, Self

from pydantic import Field, model_validator

from sawtwin.scenarios.errors import InputError
from sawtwin.scenarios.stored.fields import Data, Text
from sawtwin.scenarios.stored.lengths import Unit


class ListOptions(Data):
    unit: Unit | None = Field(None, description="Of the sizes that state none.")
    columns: dict[Text, Text] = Field(
        default_factory=dict, description="A header or a column's number by role, or none."
    )
    decimal: Literal["point", "comma"] | None = None
    dates: Literal["dmy", "mdy"] | None = None
    period: Literal["date", "day", "week"] = Field("date", description="What one period is, where rows have due dates.")
    encoding: Text | None = None
    sheet: Text | None = Field(None, description="Of a workbook.")
    deduct_edges: bool = Field(False, description="Reduce each size by the thickness of its bands.")
    premill: float | Text | None = Field(None, description="Milled off each banded edge; in mm unless it has a unit.")

    @model_validator(mode="after")
    def _premilling_is_part_of_deducting(self) -> Self:
        if self.premill and not self.deduct_edges:
            raise InputError("--premill changes sizes only where bands are deducted; add --deduct-edges")
        return self
