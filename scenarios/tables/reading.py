"""The cells of a CSV, TSV or Excel file, however it was saved."""

import codecs
import csv
import io
import re
import zipfile
from collections import Counter
from datetime import date
from typing import TYPE_CHECKING, Any

from sawtwin.scenarios.errors import InputError, suggest
from sawtwin.scenarios.tables.cells import Cell, Row, Sheet, Tabular
from sawtwin.scenarios.tables.decoding import decode, unicode_encoding

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

MAX_ROWS = 100_000
MAX_COLUMNS = 1_100
MAX_CELLS = 12_000_000
MAX_UNPACKED_BYTES = 200_000_000
_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")
_CODE_PAGES = {"cp1252": "Windows-1252", "mac_roman": "Mac Roman", "cp850": "DOS 850"}
_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]{1,9})(\d{1,12})["'][^<>]*(?<!/)>""")
_WESTERN = set("áàâãäçéèêëíîïñóôõöúùûüßœ")


def is_tabular(content: bytes, name: str) -> bool:
    """By the name's ending or, where that says nothing, by not looking like TOML or JSON."""
    if name.lower().endswith((".toml", ".json")):
        return False
    head = content[:4000].decode(unicode_encoding(content), errors="ignore").lstrip("\ufeff")
    is_document = re.search(
        r'\A\s*\{|^\s*(\[\[?\w+\]\]?\s*$|(?!sep=)\w+\s*=\s*[\["\d])', head, re.MULTILINE | re.IGNORECASE
    )
    if name.lower().endswith(".txt") or not name.lower().endswith(_SUFFIXES):
        return not is_document and (bool(head.strip()) or name.lower().endswith(".txt"))
    return True


def read_tabular(content: bytes, source: str, encoding: str | None = None) -> Tabular:
    if content.startswith(b"PK\x03\x04"):
        return Tabular(_workbook(content, source), [])
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{source} is an old or password-protected Excel file; save it as XLSX or CSV")
    if source.lower().endswith((".xlsx", ".xlsm")):
        raise InputError(f"{source} is not an Excel workbook; save it again as XLSX, or name it .csv if it is text")
    text, notes = _text(content, source, encoding)
    if "\0" in text:
        raise InputError(
            f"{source} line {text.count(chr(10), 0, text.index(chr(0))) + 1} is not text; save it again as CSV"
        )
    return Tabular([Sheet("", _delimited(text, source))], notes)


def _text(content: bytes, source: str, encoding: str | None) -> tuple[str, list[str]]:
    if encoding:
        try:
            return decode(content, source, codecs.lookup(encoding).name), []
        except (LookupError, UnicodeError, ValueError) as error:
            if isinstance(error, InputError):
                raise
            raise InputError(
                f'--encoding "{encoding}" is unknown; {suggest(encoding, ["utf-8", "utf-16", "cp1252", "cp1250"])}'
            ) from None
    try:
        return decode(content, source), []
    except InputError:
        # Valid UTF-8 beside the bad bytes means a damaged or mixed file, and no code page.
        if unicode_encoding(content) != "utf-8" or re.search(rb"[\xc2\xc3][\x80-\xbf]|\xe2\x80", content):
            raise
    page = _code_page(content)
    return decode(content, source, page), [f"read as {_CODE_PAGES.get(page, page)}; use --encoding if names look wrong"]


def _code_page(content: bytes) -> str:
    """Short files defeat statistics, so first see under which Western code page the accents fall on likely letters."""

    def oddities(page: str) -> int:
        text = content[:200_000].decode(page, errors="replace")
        letters = re.finditer(r"[^\x00-\x7f×ºª°²–—’“”\xa0½¼¾Ø]", text)
        return sum(m[0].lower() not in _WESTERN or (m[0].isupper() and text[m.start() - 1].islower()) for m in letters)

    if not oddities(best := min(_CODE_PAGES, key=oddities)):
        return best
    from charset_normalizer import from_bytes

    match = from_bytes(content[:200_000], cp_isolation=[*_CODE_PAGES, "cp1250", "cp1251", "cp1253", "cp1254"]).best()
    return match.encoding if match else best


def _delimited(text: str, source: str) -> list[Row]:
    declared = re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE)
    lines = io.StringIO("\n" + text[declared.end() :] if declared else text)
    reader = csv.reader(
        lines,
        delimiter=declared[1] if declared and declared[1] not in '"\n' else _separator(text),
        skipinitialspace=True,
    )
    rows, number = [], 1
    try:
        for cells in reader:
            if any(cell.count("\n") > 20 for cell in cells) or (
                reader.line_num > number and _is_swallowing(cells, reader.dialect.delimiter)
            ):
                raise csv.Error("a quotation mark is opened and not closed")
            if any(stripped := [cell.strip() for cell in cells]):
                rows.append(Row(number, list(stripped)))
                _check_size(source, len(rows), len(cells))
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{source} row {number}: {error}; mend that row") from None
    return rows


def _is_swallowing(cells: list[str], separator: str) -> bool:
    """Whether a cell of several lines looks like whole rows that an open quote has taken in."""
    return any(line.count(separator) >= 2 and re.search(r"\d", line) for cell in cells for line in cell.split("\n")[1:])


def _separator(text: str) -> str:
    """The one that splits most lines into equally many cells. A comma may be a decimal mark, so it comes last."""
    sample = [line for line in text[:100_000].split("\n") if line.strip()][:200]

    def agreement(separator: str) -> int:
        try:
            widths = Counter(len(cells) for cells in csv.reader(sample, delimiter=separator, skipinitialspace=True))
        except csv.Error:
            return 0
        split = [count for width, count in widths.items() if width > 1]
        return sum(split) + max(split, default=0)

    return max("\t;|,", key=lambda separator: (agreement(separator), separator == "," and not agreement(separator)))


def _check_size(source: str, rows: int, columns: int) -> None:
    if rows > MAX_ROWS or columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        limits = f"{MAX_ROWS:,} rows, {MAX_COLUMNS:,} columns or {MAX_CELLS:,} cells"
        raise InputError(
            f"{source} has more than the limit of {limits}; split it, or delete stray cells far from the list"
        )


def _check_archive(content: bytes, source: str) -> None:
    """Before the workbook is parsed: one cell in a far corner would have the reader allocate the whole rectangle."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{source} unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**6} MB; save the list as CSV"
            )
        for member in archive.infolist():
            xml = archive.read(member)
            if b"sheetData" not in xml:
                continue
            places = _FILLED_CELL.findall(xml)
            letters = max((column for column, _ in places), key=lambda name: (len(name), name.upper()), default=b"A")
            columns = sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters.upper())))
            _check_size(source, max((int(row) for _, row in places), default=0), columns)


def _workbook(content: bytes, source: str) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    try:
        _check_archive(content, source)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = [sheet.name for sheet in book.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]
        tables = {name: _values_of(book.get_sheet_by_name(name)) for name in names}
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # The reader is written in Rust, whose panics are no Exception.
        raise InputError(
            f"{source} is a damaged workbook ({error}); open it in a spreadsheet and save it again"
        ) from None
    sheets = []
    for name, table in tables.items():
        rows = (Row(number, list(map(_cell, cells))) for number, cells in enumerate(table, start=1))
        sheets.append(Sheet(name, [row for row in rows if any(cell != "" for cell in row.cells)]))
    return sheets


def _values_of(sheet: "CalamineSheet") -> list[list[Any]]:
    """Text merged down a column holds for each of its rows. A merged number may be their sum, so it does not."""
    table: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        column = [row for row in table[top : bottom + 1] if left < len(row)]
        for row in column[1:] if column and isinstance(column[0][left], str) else ():
            row[left] = column[0][left] if any(cell != "" for cell in row) else ""
    return table


def _cell(value: object) -> Cell:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return float(value)
    return value if isinstance(value, date) else str(value).strip()
