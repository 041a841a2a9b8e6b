"""The tables of a web page, which business programs often name .xls. As in Excel, they make one sheet."""

import html
import re
from collections.abc import Iterator

from sawtwin.scenarios.tables.budget import MAX_COLUMNS, Budget
from sawtwin.scenarios.tables.cells import Broken, Cell, uncalculated
from sawtwin.scenarios.tables.grid import Grid

# Python's own parser takes quadratic time over tags that never close. These patterns never step back.
_TAG = re.compile(r"<!--|<(/?[A-Za-z][\w:]*+|[!?])([^<>]*+)>")
_ATTRIBUTE = re.compile(r"""([\w:-]++)(?:\s*+=\s*+("[^"]*+"|'[^']*+'|[^\s"']*+))?""")
_UNSEEN = {name: re.compile(f"</{name}", re.IGNORECASE) for name in ("script", "style", "title", "xml")}
_COMMENT_END = re.compile("-->")
_BLOCKS = {"br", "p", "div", "li", "caption", "h1", "h2", "h3", "h4", "h5", "h6"}
#: What a cell of Excel holds.
_MAX_TEXT_LETTERS = 32_767
_TABLE_TAGS = {"table", "tr", "td", "th"}


def read_web_page(text: str, budget: Budget) -> list[Grid]:
    page = _Page(budget)
    for tag, attributes, before in _tags(text, budget):
        page.write(before)
        if (name := tag.lstrip("/")) in _TABLE_TAGS or (name in _BLOCKS and page.cell is None) or not tag:
            page.end_cell()
        elif name in _BLOCKS:
            page.write(" ")
        page.open(tag, attributes)
    return [page.grid]


class _Page:
    def __init__(self, budget: Budget) -> None:
        self.grid, self._budget = Grid("", budget), budget
        self._text = ""
        #: The attributes of the cell that is open.
        self.cell: dict[str, str] | None = None
        self._row, self._column, self._described_columns, self._is_in_row = -1, 0, 0, False
        #: For each column, the last row that a cell from above reaches.
        self._covered: dict[int, int] = {}

    def write(self, text: str) -> None:
        self._text += text if text.strip() else " " * (bool(text) and not self._text.endswith(" "))
        if len(self._text) > _MAX_TEXT_LETTERS:
            raise ValueError("a text in it is too long")

    def open(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "tr" or (tag in ("td", "th") and not self._is_in_row):
            self._row, self._column, self._is_in_row = self._row + 1, 0, True
            if tag == "tr" and _is_hidden(attributes):
                self.grid.hide_row(self._row)
        if tag in ("td", "th"):
            self.cell = attributes
        elif tag == "/tr":
            self._is_in_row = False
        elif tag in ("table", "/table"):
            self._covered, self._described_columns, self._is_in_row = {}, 0, False
        elif tag == "col":
            first = self._described_columns
            self._described_columns += _span(attributes, "span")
            if _is_hidden(attributes):
                self.grid.hide_columns(first, self._described_columns - 1)

    def end_cell(self) -> None:
        text = " ".join(html.unescape(self._text).split())
        attributes, self.cell, self._text = self.cell, None, ""
        if attributes is None:
            if text and not self._is_in_row:  # A heading between tables may name the material of the next.
                self._row += 1
                self.grid.put(self._row, 0, text)
            return
        while self._covered.get(self._column, -1) >= self._row:
            self._budget.steps.spend()
            self._column += 1
        first, bottom = self._column, self._row + _span(attributes, "rowspan") - 1
        self._column += _span(attributes, "colspan")
        self.grid.put(self._row, first, _value(text, attributes))
        self.grid.merge_down(self._row, bottom, first)
        if bottom > self._row:
            columns = range(first, min(self._column, MAX_COLUMNS))
            self._budget.steps.spend(len(columns))
            self._covered.update(dict.fromkeys(columns, bottom))


def _value(text: str, attributes: dict[str, str]) -> Cell:
    if "x:err" in attributes:
        return Broken(text or "#ERROR!")
    if not text and attributes.get("x:fmla") and "x:str" not in attributes:
        return uncalculated(attributes["x:fmla"])
    # Excel and LibreOffice note the number behind what is shown. Behind a date, it would be a count of days.
    exact = attributes.get("x:num") or attributes.get("sdval", "")
    is_number = re.fullmatch(r"-?\d{1,15}(\.\d{1,20})?", exact) and re.fullmatch(r"-?[\d.,' ]{1,30}", text)
    return float(exact) if is_number and not re.fullmatch(r"\d\d?\.\d\d?\.\d*", text) else text


def _span(attributes: dict[str, str], name: str) -> int:
    digits = re.match(r"\d{1,9}", attributes.get(name, ""))
    return max(int(digits[0]), 1) if digits else 1


def _is_hidden(attributes: dict[str, str]) -> bool:
    return "hidden" in attributes or "display:none" in attributes.get("style", "").replace(" ", "").lower()


def _tags(text: str, budget: Budget) -> Iterator[tuple[str, dict[str, str], str]]:
    """Each tag with its attributes and the text before it, and at the end a tag with no name."""
    at = 0
    while tag := _TAG.search(text, at):
        name, attributes = (tag[1] or "!").lower(), {}
        budget.steps.spend()
        for attribute in _ATTRIBUTE.finditer(tag[2]) if name in ("tr", "td", "th", "col") else ():
            budget.steps.spend()
            attributes[attribute[1].lower()] = (attribute[2] or "").strip("\"'")
        yield name, attributes, text[at : tag.start()]
        at = tag.end()
        if closing := _UNSEEN.get(name) if tag[1] else _COMMENT_END:
            if not (end := closing.search(text, at)):
                raise ValueError(f"{tag[0][:20]} is opened and not closed")
            at = end.start() if tag[1] else end.end()
    yield "", {}, text[at:]
