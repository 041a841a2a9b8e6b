"""What settles the questions that a list can leave open."""

from typing import Literal

from pydantic import Field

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
