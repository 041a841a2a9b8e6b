"""Text as plain words, so that case, accents and punctuation make no difference."""

import re
import unicodedata
from functools import cached_property, lru_cache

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
        return cls(filter(None, map(plain_words, listed.split(","))))

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        """Each of them whole, or anywhere if its script has no spaces."""
        spaced, others = ("|".join(w for w in self if (w < _FIRST_WITHOUT_SPACES) == has) for has in (True, False))
        return re.compile("|".join([rf"(?<!\S)(?:{spaced})(?!\S)"] * bool(spaced) + [others] * bool(others)))

    def occur_in(self, words: str) -> bool:
        return bool(self._pattern.search(words))

    def border(self, words: str) -> bool:
        """Whether one of them begins or ends the text."""
        return any(not found.start() or found.end() == len(words) for found in self._pattern.finditer(words))
