"""Data that a report carries deflated, and its script inflates."""

import zlib
from base64 import b64encode


def packed(content: bytes) -> str:
    return b64encode(zlib.compress(content, 3)).decode()
