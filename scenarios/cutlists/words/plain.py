"""Text as plain words, so that case, accents and punctuation make no difference."""

import re
import unicodedata
from functools import lru_cache

_DIAMETER = re.compile(r"⌀|(?<![^\W\d])[øφ](?![^\W\d]{2})")
#: Letters that Unicode does not take apart into a plain one and its accent.
_UNACCENTED = str.maketrans({"ł": "l", "đ": "d", "ı": "i", "ø": "o", "æ": "ae", "œ": "oe"})
_ACCENTS = re.compile("[\u0300-\u036f]")
#: From Thai on, scripts mostly write no spaces between words.
_FIRST_WITHOUT_SPACES = "\u0e00"


@lru_cache(maxsize=16_384)
def plain_words(text: str) -> str:
    """In lower case, with one space between words and numbers."""
    text = _DIAMETER.sub("diameter ", unicodedata.normalize("NFKC", text).casefold()).translate(_UNACCENTED)
    text = unicodedata.normalize("NFC", _ACCENTS.sub("", unicodedata.normalize("NFD", text)))
    kept = "".join(c if c == "#" or unicodedata.category(c)[0] in "LMN" else " " for c in text)
    return " ".join(re.findall(r"[0-9]+|#|[^\s0-9#]+", kept))


class Words(frozenset[str]):
    """Words and phrases, as `plain_words` has them."""

    @classmethod
    def of(cls, listed: str) -> "Words":
        return cls(plain_words(word) for word in listed.split(","))

    def occur_in(self, words: str) -> bool:
        """Whole, or anywhere if their script has no spaces."""
        spaced = f" {words} "
        return any(f" {word} " in spaced or (word >= _FIRST_WITHOUT_SPACES and word in words) for word in self)

    def border(self, words: str) -> bool:
        """Whether one of them begins or ends the text."""
        gaps = ((word, "" if word >= _FIRST_WITHOUT_SPACES else " ") for word in self)
        return any((words + gap).startswith(word + gap) or (gap + words).endswith(gap + word) for word, gap in gaps)
