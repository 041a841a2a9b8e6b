"""What Excel's three formats share: dates that are numbers with a format, error codes, and packed numbers."""

import math
import re
import struct
from datetime import datetime, time, timedelta

from sawtwin.scenarios.tables.cells import Broken, Cell

_DATE_FORMATS = {*range(14, 23), *range(27, 37), 45, 47, *range(50, 59)}
_DURATION_FORMAT = 46
_MAX_FORMAT_LETTERS = 255
#: Formats have numbers of 16 bits, and Excel holds fewer styles than that.
_MAX_STYLES = 65_536
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|standard', re.IGNORECASE)


class Styles:
    """Which of a workbook's styles show a number as a date or a duration."""

    def __init__(self) -> None:
        self.starts_in_1904 = False
        self._formats: list[int] = []
        self._kinds = dict.fromkeys(_DATE_FORMATS, "date") | {_DURATION_FORMAT: "duration"}
        self._definitions = 0

    def define(self, number: int, code: str) -> None:
        self._definitions += 1
        if self._definitions > _MAX_STYLES:
            raise ValueError("it has too many number formats")
        code = _LITERALS.sub("", code[:_MAX_FORMAT_LETTERS]).partition(";")[0].lower()
        # Programs write 0 mm without the quotes that would tell the unit from a month.
        is_date = re.search("[dmyhs]", code) and not re.search("[0#]", re.sub(r"s[.,]0+", "", code))
        self._kinds[number] = "" if not is_date else "duration" if "[" in code else "date"

    def add(self, number_format: int) -> None:
        if len(self._formats) < _MAX_STYLES:
            self._formats.append(number_format)

    def cell(self, number: float, style: int) -> Cell:
        if not math.isfinite(number):
            return Broken("#NUM!")
        kind = style < len(self._formats) and self._kinds.get(self._formats[style])
        if not kind or number < 0:
            return number
        try:
            span = timedelta(milliseconds=round(number * 86_400_000))
            if kind == "duration":
                return str(span)
            # Excel counts a 29 February 1900 that never was.
            epoch = datetime(1904, 1, 1) if self.starts_in_1904 else datetime(1899, 12, 30 + (number < 60))
            return str((epoch + span).time()) if number < 1 else day_or_moment(epoch + span)
        except OverflowError:
            return number


def day_or_moment(moment: datetime) -> Cell:
    return moment.date() if moment.time() == time() else moment.replace(tzinfo=None)


def error_of(code: int) -> Broken:
    return Broken(_ERRORS.get(code, "#ERROR!"))


def truth_of(value: object) -> str:
    return "true" if value else "false"


def unpacked_number(packed: int) -> float:
    """An RK number: a signed integer or the top of a double in 30 bits, which may stand for hundredths."""
    number = float(packed >> 2) if packed & 2 else struct.unpack("<d", struct.pack("<Ii", 0, packed & ~3))[0]
    return number / 100 if packed & 1 else number
