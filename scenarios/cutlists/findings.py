"""What the reading of one list has to tell and to ask, gathered so that it can all be said at once."""

import json
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, TypeVar

from sawtwin.scenarios.cutlists.account import Answer, Fault, Question
from sawtwin.scenarios.cutlists.options import ListOptions, merged_options
from sawtwin.scenarios.errors import InputError, counted

#: Writes options, by dotted key, as the user would give them for this list.
Spelling = Callable[[Mapping[str, Any]], str]
_Value = TypeVar("_Value")
_OWN_FLAGS = ("unit", "decimal", "dates", "period", "encoding", "sheet")
_COLUMNS = "columns."
_MOST_FAULTS_SHOWN = 20


def _quoted(text: str) -> str:
    return text if re.fullmatch(r"[\w.,=/+-]+", text) else '"' + text.replace('"', '\\"') + '"'


def as_flags(options: Mapping[str, Any]) -> str:
    flags = []
    for key, value in options.items():
        if key in _OWN_FLAGS:
            flags.append(f"--{key} {_quoted(str(value))}")
        else:
            flag = "--column" if key.startswith("columns.") else "--answer"
            flags.append(f"{flag} {_quoted(f'{key.removeprefix(_COLUMNS)}={value}')}")
    return " ".join(flags)


def in_the_stock_flag(typed: str) -> Spelling:
    def spelt(options: Mapping[str, Any]) -> str:
        keys = (
            key if key.removeprefix(_COLUMNS) in ListOptions.model_fields else key.removeprefix(_COLUMNS)
            for key in options
        )
        return "--stock " + _quoted(",".join([typed, *map("{}={}".format, keys, options.values())]))

    return spelt


def in_the_stock_key(name: str, given: Mapping[str, Any]) -> Spelling:
    def spelt(options: Mapping[str, Any]) -> str:
        keys = {"file": name} | merged_options(ListOptions(**given), options).model_dump(
            mode="json", exclude_unset=True
        )
        return f"stock = {_inline(keys)}"

    return spelt


def _inline(value: object) -> str:
    """As TOML has it."""
    if not isinstance(value, dict):
        return json.dumps(value, ensure_ascii=False)
    pairs = (
        f"{key if key.isascii() and key.isidentifier() else _inline(key)} = {_inline(own)}"
        for key, own in value.items()
    )
    return f"{{ {', '.join(pairs)} }}"


class FaultError(InputError):
    def __init__(self, fault: Fault) -> None:
        super().__init__(fault.message)
        self.fault = fault


class UnansweredError(InputError):
    """A question has been asked, and what is being read cannot do without its answer."""


@dataclass
class Findings:
    source: str
    is_stock: bool = False
    spelling: Spelling = as_flags
    notes: list[str] = field(default_factory=list)
    #: Those of a workbook that have anything on them, and the one that is read.
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    #: The reason, by row.
    skipped: dict[int, str] = field(default_factory=dict)
    faults: dict[tuple[int, int], Fault] = field(default_factory=dict)
    #: By what they are about.
    questions: dict[str, Question] = field(default_factory=dict)
    #: What ended the reading, if it was neither of those.
    failure: str | None = None

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def ask(self, about: str, text: str, answers: Mapping[str, Mapping[str, Any]]) -> UnansweredError:
        """Once for each matter. `answers` has the options for each, by its words. Raise the result to give up."""
        if about not in self.questions:
            offered = (Answer(text=said, options=dict(own), flags=self.spelling(own)) for said, own in answers.items())
            self.questions[about] = Question(text=text, answers=tuple(offered))
        return UnansweredError(text)

    def tried(self, read: Callable[[], _Value], otherwise: _Value) -> _Value:
        """A fault is noted, and the reading goes on."""
        try:
            return read()
        except FaultError as error:
            self.add(error)
        except UnansweredError:
            pass
        return otherwise

    def add(self, error: FaultError) -> None:
        self.faults.setdefault((error.fault.row, error.fault.column or 0), error.fault)

    @contextmanager
    def gathering(self) -> Iterator[None]:
        """Whatever ends the reading of this list is noted, so that the other lists are still read."""
        try:
            yield
        except FaultError as error:
            self.add(error)
        except UnansweredError:
            pass
        except InputError as error:
            self.failure = str(error)

    def problems(self) -> list[str]:
        """Questions come first, as their answers may mend the faults."""
        lines = [*map(str, self.questions.values()), *filter(None, [self.failure])]
        faults = [self.faults[place] for place in sorted(self.faults)]
        lines += [fault.message for fault in faults[:_MOST_FAULTS_SHOWN]]
        if rows := sorted({fault.row for fault in faults}):
            more = ", which `sawtwin read` lists" * (len(faults) > _MOST_FAULTS_SHOWN)
            lines.append(
                f"{self.source} has {counted(len(rows), 'faulty row')}{more}. Mend each, or leave it out, as in "
                + self.spelling({"skip_rows": rows[0]})
            )
        return lines
