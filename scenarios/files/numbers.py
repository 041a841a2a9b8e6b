"""Sizes and counts as people type them: with units, fractions, decimal commas and thousands marks."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from sawtwin.scenarios.errors import InputError
from sawtwin.scenarios.stored.lengths import MILLIMETRES, Unit
from sawtwin.scenarios.tables.cells import Cell, text_of

UNITS: dict[str, Unit] = {
    **dict.fromkeys(("mm", "millimetre", "millimetres", "millimeter", "millimeters"), "mm"),
    **dict.fromkeys(("cm", "centimetre", "centimetres", "centimeter", "centimeters"), "cm"),
    **dict.fromkeys(("m", "metre", "metres", "meter", "meters", "metros"), "m"),
    **dict.fromkeys(("in", "inch", "inches", '"', "″", "”", "''", "pol", "pulg", "zoll", "po"), "in"),
}
_FEET = re.compile(r"(\d{1,4}(?:\.\d+)?) ?(?:'(?!')|′|ft|feet)[ -]*(?!\d{3})(.*)")
_FRACTION = re.compile(r"(?:(\d{1,6})[ -]+)?(\d{1,4}) ?/ ?([1-9]\d{0,3})")
_UNIT = re.compile(r"(.*?) ?([a-z]+|\"|″|”|'')\.?")
_GROUPED = re.compile(r"([1-9]\d{0,2}([., '’])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,])(\d*))?")
_PLAIN = re.compile(r"(\d*)(?:([.,])(\d*))?(e[+-]?\d{1,2})?")


class Number(NamedTuple):
    """`1.200` is 1.2 with `mark` "." and, if that mark separates thousands after all, `otherwise` 1200."""

    value: Decimal
    unit: Unit | None = None
    #: The decimal mark that this reading takes.
    mark: str | None = None
    otherwise: Decimal | None = None
    is_fraction: bool = False


def number_in(cell: Cell) -> Number:
    if isinstance(cell, float) and 0 <= cell < 1e15:
        return Number(Decimal(text_of(cell)))
    if not isinstance(cell, str | float):
        raise InputError("a spreadsheet has turned it into a date; format the column as text, and type it again")
    return _number(text_of(cell))


@lru_cache(maxsize=65_536)
def _number(typed: str) -> Number:
    text = re.sub(r"[¼½¾⅛⅜⅝⅞]", lambda m: " " + unicodedata.normalize("NFKC", m[0]).replace("\u2044", "/"), typed[:60])
    text = text.lower().replace("\u200b", "").lstrip("~≈+' ")
    if len(typed) > 60 or re.match(r"[-−–(]\s*\d", text):
        raise InputError("it is negative, or far too long; write a number from 0")
    if feet := _FEET.fullmatch(text):
        return Number(12 * Decimal(feet[1]) + (_number(feet[2]).value if feet[2] else 0), "in")
    unit = None
    if (suffixed := _UNIT.fullmatch(text)) and suffixed[2] in UNITS:
        text, unit = suffixed[1], UNITS[suffixed[2]]
    if text.isascii() and (fraction := _FRACTION.fullmatch(text)):
        return Number(int(fraction[1] or 0) + Decimal(fraction[2]) / int(fraction[3]), unit, is_fraction=True)
    if grouped := _GROUPED.fullmatch(text):
        whole = Decimal(re.sub(r"\D", "", grouped[1]) + "." + (grouped[4] or "0"))
        if grouped[2] in ".," and not grouped[3] and text.count(grouped[2]) == 1:
            return Number(whole / 1000, unit, grouped[2], otherwise=whole)
        return Number(whole, unit, grouped[3] or {".": ",", ",": "."}.get(grouped[2]))
    if (plain := _PLAIN.fullmatch(text)) and (plain[1] or plain[3]):
        return Number(Decimal(f"{plain[1] or 0}.{plain[3] or 0}{plain[4] or ''}"), unit, plain[2] if plain[3] else None)
    raise InputError("it is not a number; write it like 720, 540.5, 72 cm or 21 1/2")


def decimal_mark(cells: Iterable[Cell]) -> str | None:
    """The mark that the cells which can be read in only one way agree on, if they do."""
    marks = set()
    for cell in set(cells):
        try:
            number = number_in(cell)
        except InputError:
            continue
        if number.mark and number.otherwise is None:
            marks.add(number.mark)
    return marks.pop() if len(marks) == 1 else None


def converted(value: Decimal, unit: Unit, to: Unit) -> Decimal:
    return value * MILLIMETRES[unit] / MILLIMETRES[to]
