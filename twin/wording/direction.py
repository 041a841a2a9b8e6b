"""Names that are written from right to left, among words and sizes that are not."""

from unicodedata import bidirectional


def isolated(name: str) -> str:
    """Otherwise a size that follows an Arabic or Hebrew name is shown turned round: 720 × 560 as 560 × 720."""
    return f"\u2068{name}\u2069" if any(bidirectional(letter) in ("R", "AL") for letter in name) else name
