"""How a list was read, as data: every column and every row is used, skipped for a reason, or asked about."""

from typing import Any, Literal

from pydantic import Field

from sawtwin.scenarios.cutlists.options import ListOptions
from sawtwin.scenarios.files.documents import StoredScenario
from sawtwin.scenarios.stored.fields import Data
from sawtwin.scenarios.stored.lengths import Unit


class ColumnAccount(Data):
    number: int = Field(description="From 1.")
    header: str
    roles: tuple[str, ...] = Field(description="Those of --column, or period, or label. Empty where it is not used.")
    unit: str | None
    reason: str


class RowAccount(Data):
    number: int
    cells: tuple[str, ...]
    skipped: str | None = Field(description="Why it is no part, if it is not.")


class Fault(Data):
    row: int
    column: int | None = Field(description="From 1. Without one it is the row as a whole.")
    reason: str
    message: str = Field(description="With the place and the value.")


class Answer(Data):
    text: str
    options: dict[str, Any] = Field(description="What to add to this list's options, by dotted key.")
    flags: str = Field(description="The same on the command line.")


class Question(Data):
    text: str
    answers: tuple[Answer, ...]

    def __str__(self) -> str:
        return f"{self.text} " + "; ".join(f"{answer.text}: {answer.flags}" for answer in self.answers)


class ListAccount(Data):
    source: str
    kind: Literal["parts", "stock"]
    sheets: tuple[str, ...] = Field(description="Those of a workbook that have anything on them.")
    sheet: str | None = Field(description="The one that is read.")
    header_row: int | None
    unit: str | None = Field(description="Of the sizes that state none, where the file or an option gives it.")
    columns: tuple[ColumnAccount, ...]
    rows: tuple[RowAccount, ...]
    faults: tuple[Fault, ...]
    questions: tuple[Question, ...]
    notes: tuple[str, ...]
    mapping: ListOptions = Field(description="The options that read another list of this layout in the same way.")


class MaterialAccount(Data):
    name: str
    thickness: float | None
    is_sheet: bool
    pieces: int
    is_stocked: bool


class Account(Data):
    """Of a cut list and its stock lists."""

    lists: tuple[ListAccount, ...]
    unit: Unit = Field(description="The scenario's, which is that of `stock` and `materials` too.")
    stock: tuple[dict[str, Any], ...] = Field(description="As it is given, before it is matched to the materials.")
    materials: tuple[MaterialAccount, ...] = Field(description="Of the cut list's rows that can be read.")
    failures: tuple[str, ...] = Field(description="What `problem` says besides the lists' faults and questions.")
    problem: str | None = Field(description="All that keeps them from being a scenario, in words.")
    scenario: StoredScenario | None = Field(description="Given where there is stock, and no problem.")
    notes: tuple[str, ...]
