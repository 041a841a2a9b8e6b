"""Small workbooks of each kind, built from their formats' records."""

import io
import struct
import zipfile

import xlsxwriter

_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_END, _FREE = 0xFFFFFFFE, 0xFFFFFFFF


def zipped(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(file := io.BytesIO(), "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def written(fill, **options):
    """An XLSX file as a library writes it."""
    with xlsxwriter.Workbook(file := io.BytesIO(), options) as book:
        fill(book, book.add_worksheet("List"))
    return file.getvalue()


def _links(**targets):
    links = (f'<Relationship Id="{kind}" Type="{_RELATIONS}/{kind}" Target="{to}"/>' for kind, to in targets.items())
    return f"<Relationships>{''.join(links)}</Relationships>"


def _package(ending, book, sheet, strings):
    return zipped(
        {
            "_rels/.rels": _links(officeDocument=f"xl/workbook.{ending}"),
            f"xl/_rels/workbook.{ending}.rels": _links(worksheet=f"a.{ending}", sharedStrings=f"/xl/b.{ending}"),
            f"xl/workbook.{ending}": book,
            f"xl/a.{ending}": sheet,
            f"xl/b.{ending}": strings,
        }
    )


def xlsx(rows, after="", strings="", prologue=""):
    book = '<workbook><sheets><sheet name="List" r:id="worksheet"/></sheets></workbook>'
    sheet = f"{prologue}<worksheet><sheetData>{rows}</sheetData>{after}</worksheet>"
    return _package("xml", book, sheet, f"<sst>{strings}</sst>")


def ods(rows):
    table = f'<table:table table:name="List">{rows}</table:table>'
    return zipped({"content.xml": f"<office:document-content>{table}</office:document-content>"})


def xlsb_record(kind, layout="", *values, text=()):
    def short(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + short(number >> 7)

    data = struct.pack(f"<{layout}", *values)
    data += b"".join(struct.pack("<I", len(one)) + one.encode("utf-16-le") for one in text)
    return short(kind) + short(len(data)) + data


def xlsb(records, strings=()):
    book = xlsb_record(156, "II", 0, 1, text=("worksheet", "List"))
    return _package("bin", book, b"".join(records), b"".join(xlsb_record(19, "x", text=[one]) for one in strings))


def xls_record(kind, layout="", *values):
    return struct.pack(f"<HH{layout}", kind, struct.calcsize(f"<{layout}"), *values)


def xls(records, of_book=b""):
    def beginning(content):
        return xls_record(0x809, "HH12x", 0x600, content)

    def book(place):
        return beginning(5) + xls_record(0x85, "I2xBx4s", place, 4, b"List") + of_book + xls_record(0xA)

    return compound(book(len(book(0))) + beginning(0x10) + b"".join(records) + xls_record(0xA))


def compound(stream, name="Workbook"):
    """Sectors of 4 kB: the table, the directory, and then the stream."""

    def entry(name, kind, start, size):
        return struct.pack("<64sHB49xII4x", name.encode("utf-16-le"), 2 * len(name) + 2, kind, start, size)

    count = len(stream) // 4096 + 1
    head = struct.pack("<4s26xH16xI8xI4xI4xI", b"\xd0\xcf\x11\xe0", 12, 1, _END, _END, 0)
    table = struct.pack(f"<{count + 2}I", _FREE, _END, *range(3, count + 2), _END)
    directory = entry("Root Entry", 5, _END, 0) + entry(name, 2, 2, count * 4096)
    sectors = head.ljust(4096, b"\xff"), table.ljust(4096, b"\xff"), directory.ljust(4096, b"\0")
    return b"".join(sectors) + stream.ljust(count * 4096, b"\0")
