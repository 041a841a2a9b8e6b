"""What a header says: its words, its unit, and the roles that it could stand for."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from sawtwin.scenarios.cutlists.words.headers import HEADERS
from sawtwin.scenarios.cutlists.words.key_words import (
    FINISHED,
    KEY_WORDS,
    LOCKS,
    NEGATIONS,
    NOT_OF_THE_PIECE,
    OF_THE_STOCK,
    OF_THE_WHOLE,
    RAW,
    TOTAL,
)
from sawtwin.scenarios.cutlists.words.plain import Words, plain_words
from sawtwin.scenarios.files.numbers import ListUnit, unit_named

_BRACKETS = re.compile(r"[(\[](.*?)[)\]]")
_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z]|[MC]M$)")
#: As in "Plattenbreite" or "cutsize".
_COMPOUND = re.compile(r"(?<=[a-z]{3})(length|width|height|size|qty|lange|laenge|breite|dicke|anzahl|lengte|breedte)\b")
_PREPOSITIONS = Words.of("in, em, en, w, в")
#: A sentence is no header, whatever words it has.
_MOST_WORDS = 9
#: The rank of a header that only has a key word. Those that are known whole rank before it, by their tier.
BY_A_WORD = 10
SIZES = ("length", "width", "height", "thickness", "diameter", "size")


class Header(NamedTuple):
    words: str
    unit: ListUnit | None
    #: Each role that it could stand for, with a rank: the lower, the likelier.
    ranks: dict[str, float]

    @property
    def is_total(self) -> bool:
        return TOTAL.occur_in(self.words)


@lru_cache(maxsize=4_096)
def header_of(title: str, is_stock: bool = False) -> Header:
    words, unit = _words_and_unit(title)
    ranks: dict[str, float] = {role: at for role, tiers in HEADERS.items() for at, t in enumerate(tiers) if words in t}
    if not ranks:
        parted, unit = _words_and_unit(_HUMP.sub(" ", title))
        ranks = _by_key_words(_COMPOUND.sub(r" \1", parted), is_stock) if len(parted.split()) <= _MOST_WORDS else {}
    return Header(words, unit, ranks)


def _words_and_unit(title: str) -> tuple[str, ListUnit | None]:
    title = unicodedata.normalize("NFKC", title)
    for inside in _BRACKETS.findall(title):
        if unit := unit_named(inside.strip().removeprefix("in ")):
            return plain_words(_BRACKETS.sub(" ", title)), unit
    *words, last = plain_words(title).split() or [""]
    if words and (unit := unit_named(last)) and " ".join(words[-1:]) != "per":
        return " ".join(words[:-1] if words[1:] and words[-1] in _PREPOSITIONS else words), unit
    # MaxCut explains its codes in brackets. Any other bracket may change the meaning, as in "Length (edge)".
    plain = plain_words(_BRACKETS.sub(lambda m: " " if "=" in m[1] or "/" in m[1] else m[0], title))
    stated = re.search(r"(?<![a-z/])(mm|cm|inches|feet|ft)(?![a-z0-9])|毫米|厘米|\"$", title.lower())
    return plain, unit_named(stated[0]) if stated else None


def _by_key_words(words: str, is_stock: bool) -> dict[str, float]:
    roles = [role for role, own in KEY_WORDS.items() if own.occur_in(words)]
    if not roles:
        return {}
    if "length" in roles and "width" in roles:
        return {"size": BY_A_WORD}
    role = roles[0]
    if role not in ("name", "cost", "due") and NOT_OF_THE_PIECE.occur_in(words):
        return {}
    if role in (*SIZES, "quantity") and role != "thickness" and not is_stock and OF_THE_STOCK.occur_in(words):
        return {"material": BY_A_WORD + 1} if role == "size" else {}
    if role in ("grain", "rotate") and (NEGATIONS.occur_in(words) or (role == "rotate" and LOCKS.occur_in(words))):
        return {"rotate" if role == "grain" else "grain": BY_A_WORD}
    if role in SIZES and (words.split()[-1].isdigit() or OF_THE_WHOLE.occur_in(words)):
        return {}
    if role in SIZES and RAW.occur_in(words):
        return {role: 0.5}
    if role == "grain" and "size" in roles:
        return {"size": BY_A_WORD}
    is_weaker = (
        len(words.split()) > 2 if role == "name" else OF_THE_WHOLE.occur_in(words) and " per " not in f" {words} "
    )
    return {role: BY_A_WORD + 2 * FINISHED.occur_in(words) + is_weaker}
