"""Rows of one cell, which may name the material or the cabinet of the rows below them."""

from typing import NamedTuple

from sawtwin.scenarios.cutlists.table.columns import Columns
from sawtwin.scenarios.cutlists.table.rows import HEADER_AGAIN, REMARK
from sawtwin.scenarios.cutlists.words.cells import GROUPS
from sawtwin.scenarios.cutlists.words.matching import header_of
from sawtwin.scenarios.cutlists.words.materials import looks_like_a_material
from sawtwin.scenarios.cutlists.words.plain import plain_words
from sawtwin.scenarios.errors import some_quoted
from sawtwin.scenarios.tables.cells import Row, text_of


class Headings(NamedTuple):
    role: str
    #: By the number of each row under one.
    texts: dict[int, str]


def read_headings(columns: Columns, parts: list[Row]) -> Headings:
    findings, given = columns.findings, columns.options.headings
    texts, rows = _above_each(columns, parts)
    names = list(dict.fromkeys(texts.values()))
    role = given or (_role_of(columns, names, is_complete=len(texts) == len(parts)) if names else "none")
    if role == "none":
        return Headings(role, {})
    findings.skipped |= dict.fromkeys(rows, f"the {role} of the rows below")
    return Headings(role, texts)


def _above_each(columns: Columns, parts: list[Row]) -> tuple[dict[int, str], set[int]]:
    """And the rows that they stand in. Where each block repeats the header, the first one's is above that."""
    skipped, numbers = columns.findings.skipped, {row.number for row in parts}
    remarks = {row.number: row for row in columns.rows if skipped.get(row.number) == REMARK}
    if remarks and parts and min(remarks) > parts[0].number and HEADER_AGAIN in skipped.values():
        titles = [row for row in columns.above if len(row.cells) - row.cells.count("") == 1]
        remarks |= {row.number: row for row in titles[-1:]}
    texts, used, latest = {}, set(), None
    for number in sorted({*remarks, *numbers}):
        if number in remarks:
            latest = number
        elif latest:
            texts[number] = _heading(remarks[latest])
            used.add(latest)
    return texts, used


def _heading(row: Row) -> str:
    """Without a word like `Material:` before it, or a rule round it."""
    text = next(text_of(cell) for cell in row.cells if cell != "").strip("#*=-_: ")[:100]
    before, colon, after = text.partition(":")
    return after.strip() if colon and header_of(before).ranks.keys() & {"material", "profile"} else text


def _role_of(columns: Columns, names: list[str], is_complete: bool) -> str:
    of_bars = columns.column_of("width") is None
    materials = [name for name in names if looks_like_a_material(name, of_bars)]
    if "material" in columns.roles or (of_bars and columns.roles.keys() & {"profile", "diameter"}):
        return "none"
    if len(materials) == len(names) and is_complete:
        return "material"
    is_harmless = len(names) == 1 or all(GROUPS.occur_in(plain_words(name)) for name in names)
    if not materials and (is_harmless or not is_complete):
        return "none"
    shown = some_quoted(names, 3)
    answers = {"each is a material": "material", "each is a cabinet or the like": "group", "they are remarks": "none"}
    text = f"{columns.source} has its rows under headings: {shown}. What are they?"
    columns.findings.ask("headings", text, {said: {"headings": role} for said, role in answers.items()})
    return "none"
