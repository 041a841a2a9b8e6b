"""Finding a list's header, and what each column means."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date

from sawtwin.scenarios.cutlists.options import ListOptions
from sawtwin.scenarios.cutlists.vocabulary import (
    EDGE_LETTERS,
    EDGES,
    HEADERS,
    ITEM_HEADERS,
    PERIOD_HEADER,
    WEEKDAYS,
    plain_words,
)
from sawtwin.scenarios.errors import InputError, counted, suggest
from sawtwin.scenarios.files.numbers import UNITS
from sawtwin.scenarios.stored.lengths import Unit
from sawtwin.scenarios.tables.cells import Cell, Row, Sheet, text_of
from sawtwin.scenarios.tables.reading import read_tabular

_ROWS_ABOVE_A_HEADER = 50
_BRACKETS = re.compile(r"[(\[](.*?)[)\]]")
_DATE = re.compile(r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{2,4}")
#: For these, two columns that could both be meant are a question. For the others the first will do.
_MUST_BE_CLEAR = ("length", "width", "quantity", "material", "thickness", "grain", "due")
#: A spreadsheet's guard against formulas, and characters that do not show.
_NO_PART_OF_THE_TEXT = re.compile(r"^'(?=[=+\-@])|[\x00-\x1f\x7f-\x9f\u200b\ufeff]")


def _words_and_unit(header: str) -> tuple[str, Unit | None]:
    for inside in _BRACKETS.findall(header):
        if inside.strip().lower() in UNITS:
            return plain_words(_BRACKETS.sub(" ", header)), UNITS[inside.strip().lower()]
    *words, last = plain_words(header).split() or [""]
    if words and last in UNITS:
        return " ".join(words[:-1] if words[1:] and words[-1] in ("in", "em", "en") else words), UNITS[last]
    # MaxCut explains its codes in brackets. Any other bracket may change the meaning, as in "Length (edge)".
    return plain_words(_BRACKETS.sub(lambda m: " " if "=" in m[1] or "/" in m[1] else m[0], header)), None


@dataclass
class Columns:
    """A list's rows, and which column has each role."""

    source: str
    header: Row
    rows: list[Row]
    notes: list[str]
    roles: dict[str, int] = field(default_factory=dict)
    units: dict[int, Unit] = field(default_factory=dict)
    #: Columns of demand by period.
    periods: list[int] = field(default_factory=list)
    #: Columns that became label text.
    labelled: list[int] = field(default_factory=list)

    def title(self, column: int) -> str:
        return text_of(self.header.cells[column]) or f"{column + 1}"

    def words(self, column: int) -> str:
        return _words_and_unit(text_of(self.header.cells[column]))[0]

    def cell(self, row: Row, role: str | int) -> Cell:
        column = role if isinstance(role, int) else self.roles.get(role, len(row.cells))
        return row.cells[column] if column < len(row.cells) else ""

    def text(self, row: Row, role: str | int) -> str:
        return _NO_PART_OF_THE_TEXT.sub("", text_of(cell)) if (cell := self.cell(row, role)) != "" else ""

    def fault(self, row: Row, role: str | int, reason: object) -> InputError:
        column, value = role if isinstance(role, int) else self.roles[role], text_of(self.cell(row, role))
        return InputError(f'{self.source} row {row.number}, column "{self.title(column)}": "{value[:40]}": {reason}')

    @property
    def unused(self) -> list[int]:
        taken = {*self.roles.values(), *self.periods, *self.labelled}
        return [
            c for c in range(len(self.header.cells)) if c not in taken and any(self.cell(r, c) != "" for r in self.rows)
        ]


def read_columns(content: bytes, source: str, options: ListOptions) -> Columns:
    for role in options.columns:
        if role not in HEADERS:
            raise InputError(f'--column {role}=…: there is no role "{role}"; {suggest(role, HEADERS)}')
    sheets, notes = read_tabular(content, source, options.encoding)
    if options.sheet is not None:
        names = [sheet.name for sheet in sheets if sheet.name]
        if not (sheets := [sheet for sheet in sheets if sheet.name == options.sheet]):
            raise InputError(f'{source} has no sheet "{options.sheet}"; {suggest(options.sheet, names)}')
    found = [(sheet, at) for sheet in sheets if (at := _header_position(sheet, options)) is not None]
    if not found:
        rows = [row for sheet in sheets for row in sheet.rows]
        if not rows:
            raise InputError(f"{source} is empty; it needs a header row, and a row for each part")
        seen = ", ".join(f'"{text_of(cell)[:30]}"' for cell in rows[0].cells[:8])
        raise InputError(
            f"{source} has no header with a length column; row {rows[0].number} reads {seen}. Add a header such as "
            "name,length,width,quantity, or name the columns, as in --column length=HEADER"
        )
    if len(found) > 1:
        raise InputError(f"{source} has lists on sheets {', '.join(s.name for s, _ in found)}; choose one with --sheet")
    sheet, position = found[0]
    notes += [f'sheet "{sheet.name}" of {len(sheets)}'] * (len(sheets) > 1)
    notes += [f"skipped {counted(position, 'row')} above the header"] * bool(position)
    columns = Columns(source, sheet.rows[position], sheet.rows[position + 1 :], notes)
    _assign_roles(columns, options)
    if columns.rows and columns.text(below := columns.rows[0], "length").strip("()[]").lower() in UNITS:
        named = (text_of(cell).strip("()[]").lower() for cell in below.cells)
        columns.units |= {column: UNITS[name] for column, name in enumerate(named) if name in UNITS}
        del columns.rows[0]
    return columns


def _header_position(sheet: Sheet, options: ListOptions) -> int | None:
    """The row that names most roles. It needs a length, or what can stand for one."""
    lengths = {"l", "c", plain_words(options.columns.get("length", "l"))}.union(*HEADERS["length"], *HEADERS["height"])
    lengths.add(ITEM_HEADERS["length"])
    known = lengths.union(
        *(tier for tiers in HEADERS.values() for tier in tiers), map(plain_words, options.columns.values())
    )
    scores = {}
    for position, row in enumerate(sheet.rows[:_ROWS_ABOVE_A_HEADER]):
        words = {_words_and_unit(cell)[0] for cell in row.cells if isinstance(cell, str) and cell}
        is_text = not any(isinstance(cell, float) or re.fullmatch(r"[\d.,]+", text_of(cell)) for cell in row.cells)
        if words & (lengths - {"l", "c", "h"}) or (
            is_text and (words & lengths or options.columns.get("length", "").isdigit())
        ):
            scores[position] = len(words & known)
    return max(scores, key=scores.__getitem__, default=None)


def _assign_roles(columns: Columns, options: ListOptions) -> None:
    words = []
    for column, cell in enumerate(columns.header.cells):
        header, unit = _words_and_unit(text_of(cell))
        words.append(header)
        columns.units |= {column: unit} if unit else {}
    for role, wanted in options.columns.items():
        if wanted != "none":
            columns.roles[role] = _named_column(columns, role, wanted, words)
    tiers = {role: list(listed) for role, listed in HEADERS.items()}
    # L is the length, except beside a C (comprimento), where it is the width (largura).
    has_length = "length" in columns.roles or any(header in tier for header in words for tier in tiers["length"])
    tiers["length"].append(frozenset("c" if "c" in words else "l"))
    tiers["width"] += [frozenset("l")] * (has_length or "c" in words) + [frozenset("a")] * ("l" in words)
    if "nom" in words or "longueur" in words:  # In French, "nombre" is a count.
        tiers["quantity"].append(frozenset(["nombre"]))
    for role, header in _known_by_their_company(set(words)).items():
        tiers[role].append(frozenset([header]))
    for role in [role for role in HEADERS if role not in options.columns]:
        for tier in tiers[role]:
            matches = [c for c, header in enumerate(words) if header in tier and c not in columns.roles.values()]
            if len(matches) > 1 and role in _MUST_BE_CLEAR:
                titles = " and ".join(f'{c + 1} ("{columns.title(c)}")' for c in matches)
                raise InputError(
                    f"{columns.source} row {columns.header.number}: columns {titles} could each be the {role}; "
                    f"choose one, as in --column {role}={matches[0] + 1}"
                )
            if matches:
                columns.roles[role] = matches[0]
                break
    _place_the_height(columns)
    free = [column for column in range(len(words)) if column not in columns.roles.values()]
    if "quantity" not in options.columns:
        columns.periods = [column for column in free if period_key(columns.header.cells[column]) is not None]


def _known_by_their_company(words: set[str]) -> dict[str, str]:
    """Headers that have a role only beside certain others. Alone, W1 is a week; among weekdays, So is Sunday."""
    found = dict(ITEM_HEADERS) if words >= {"item id", *ITEM_HEADERS.values()} else {}
    if not any(words & names for names in WEEKDAYS[:-1]):
        found["order"] = "so"
    for letters in EDGE_LETTERS:
        if all(f"{letter} 1" in words and f"{letter} 3" not in words for letter in letters):
            return found | dict(zip(EDGES, (f"{letter} {n}" for letter in letters for n in (1, 2)), strict=True))
    return found


def _named_column(columns: Columns, role: str, wanted: str, words: list[str]) -> int:
    titles = [text_of(cell) for cell in columns.header.cells]
    for names, name in ((titles, wanted), (words, _words_and_unit(wanted)[0])):
        with suppress(ValueError):
            return names.index(name)
    if wanted.isascii() and wanted.isdigit() and 1 <= int(wanted) <= len(titles):
        return int(wanted) - 1
    raise InputError(f"--column {role}={wanted}: {columns.source} has no such column; {suggest(wanted, titles)}")


def _place_the_height(columns: Columns) -> None:
    """Beside a width alone, a height is the length. Beside both sides it is the thickness."""
    roles = columns.roles
    if (height := roles.pop("height", None)) is not None:
        if "length" in roles and "width" not in roles:
            raise InputError(
                f'{columns.source} row {columns.header.number}: column "{columns.title(height)}" could be the width or '
                f"the thickness; say which with --column width={height + 1} or --column thickness={height + 1}"
            )
        if (role := "thickness" if "length" in roles else "length") not in roles:
            roles[role] = height
            columns.notes.append(f'"{columns.title(height)}" is taken as the {role}')
    if "length" not in roles:
        raise InputError(f"{columns.source} has no length column; name it with --column length=HEADER")


def period_key(header: Cell) -> int | Cell | None:
    """A period column's number or date, or None for any other column."""
    if isinstance(header, date) or _DATE.fullmatch(text_of(header)):
        return header
    words = plain_words(text_of(header))
    if numbered := PERIOD_HEADER.fullmatch(words):
        return int(numbered[1])
    return next((day for day, names in enumerate(WEEKDAYS) if words in names), None)
