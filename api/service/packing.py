"""Plans and reports are stored compressed."""

import zlib


def packed(text: str) -> bytes:
    return zlib.compress(text.encode())


def unpacked(stored: bytes) -> str:
    return zlib.decompress(stored).decode()
