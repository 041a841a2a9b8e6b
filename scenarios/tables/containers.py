"""The two kinds of file that hold a workbook's parts: ZIP archives, and the compound files of old Excel."""

import io
import struct
import zipfile
from collections.abc import Iterator, Sequence

from sawtwin.scenarios.tables.budget import Budget

CHUNK_BYTES = 65_536
#: The directory of an archive is read whole. A workbook has a few members for each sheet and picture.
_MAX_MEMBERS = 20_000
#: Sector numbers from here on are marks, such as the end of a chain.
_FIRST_MARK = 0xFFFFFFFA
_SMALL_SECTOR_BYTES, _SMALL_STREAM_BYTES = 64, 4096


class Archive:
    def __init__(self, content: bytes, budget: Budget) -> None:
        if content.count(b"PK\x01\x02") > _MAX_MEMBERS:
            raise ValueError(f"it has more than {_MAX_MEMBERS:,} parts")
        self._zip, self.budget = zipfile.ZipFile(io.BytesIO(content)), budget
        self._members = {member.filename.replace("\\", "/").lower(): member for member in self._zip.infolist()}

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._members

    def chunks(self, name: str) -> Iterator[bytes]:
        if name not in self:
            raise ValueError(f"its part {name[:100]} is missing")
        member = self._members[name.lower()]
        # The other methods cannot be unpacked a little at a time, and no spreadsheet writes them.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("it is packed by an unusual method")
        self.budget.unpacked.spend(member.compress_size)
        with self._zip.open(member) as file:
            while chunk := file.read(CHUNK_BYTES):
                self.budget.unpacked.spend(len(chunk))
                yield chunk


def compound_stream(content: bytes, names: Sequence[str]) -> bytes | None:
    """The first of the named streams that a compound file has. The format is Microsoft's MS-CFB."""
    (shift,) = struct.unpack_from("<H", content, 30)
    if shift not in (9, 12):
        raise ValueError("its sectors have no valid size")
    size = 1 << shift
    body = content[size:]
    directory_at, small_table_at, more_at = struct.unpack_from("<I8xI4xI", content, 48)
    table = _sector_table(_numbers(content[76:512]), more_at, body, size)
    directory = _chain(body, size, table, directory_at)
    entries: dict[str, tuple[int, int]] = {}
    for name, length, kind, start, extent in struct.iter_unpack("<64sHB49xII4x", directory):
        if kind:
            entries.setdefault(name[: length - 2].decode("utf-16-le", "replace").lower(), (start, extent))
    if not (found := [entries[name] for name in names if name in entries]):
        return None
    start, extent = found[0]
    if extent >= _SMALL_STREAM_BYTES:
        return _chain(body, size, table, start)[:extent]
    small_body = _chain(body, size, table, next(iter(entries.values()))[0])
    small_table = _chain(body, size, table, small_table_at)[: 4 * (len(small_body) // _SMALL_SECTOR_BYTES + 1)]
    return _chain(small_body, _SMALL_SECTOR_BYTES, _numbers(small_table), start)[:extent]


def _sector_table(places: list[int], more_at: int, body: bytes, size: int) -> list[int]:
    """For each sector, the next one of its stream. Only as much is read as the file has sectors."""
    needed = len(body) // size // (size // 4) + 1
    while len(places) < needed and more_at < _FIRST_MARK:
        *more, more_at = _numbers(body[more_at * size : (more_at + 1) * size])
        if not more:
            raise ValueError("it is cut short")
        places += more
    return _numbers(b"".join(body[at * size : (at + 1) * size] for at in places[:needed]))


def _chain(body: bytes, size: int, table: list[int], at: int) -> bytes:
    stream, seen = bytearray(), set()
    while at < _FIRST_MARK:
        if at in seen:
            raise ValueError("its sectors run in a circle")
        seen.add(at)
        stream += body[at * size : (at + 1) * size]
        at = table[at]
    return bytes(stream)


def _numbers(data: bytes) -> list[int]:
    return list(struct.unpack_from(f"<{len(data) // 4}I", data))
