"""The failures that a user can cause and mend."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches


class SawtwinError(Exception):
    """A failure whose message is meant for the user."""


class InputError(SawtwinError, ValueError):
    """A file, option or plan is wrong. The message names the place, the value and the way out."""


class NoPlanError(SawtwinError):
    """No plan exists, or none was found in time. The message names what ran short."""


def suggest(word: str, known: Iterable[str]) -> str:
    """The way out of a misspelt name: the nearest known one, or else the choices."""
    choices = list(known)
    if nearest := get_close_matches(word.lower(), choices, n=1):
        return f'did you mean "{nearest[0]}"?'
    if not choices:
        return "there are none to choose from"
    return "choose from " + ", ".join(choices[:16]) + (", …" if len(choices) > 16 else "")


def some_of(texts: Sequence[str], most: int = 6) -> str:
    return ", ".join(texts[:most]) + ", …" * (len(texts) > most)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
