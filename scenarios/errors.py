"""The failures that a user can cause and mend."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches

_MOST_CHOICES, _MOST_NAMED = 16, 6


class SawtwinError(Exception):
    """A failure whose message is meant for the user."""


class InputError(SawtwinError, ValueError):
    """A file, option or plan is wrong. The message names the place, the value and the way out."""


class NoPlanError(SawtwinError):
    """No plan exists, or none was found in time. The message names what ran short."""


def suggest(word: str, known: Iterable[str]) -> str:
    """The way out of a misspelt name: the nearest known one, or else the choices."""
    choices = list(known)
    spelt = {choice.lower(): choice for choice in choices}
    if nearest := get_close_matches(word.lower(), spelt, n=1):
        return f'did you mean "{spelt[nearest[0]]}"?'
    if not choices:
        return "there are none to choose from"
    return f"choose from {some_of(choices, _MOST_CHOICES)}"


def some_of(texts: Sequence[str], most: int = _MOST_NAMED) -> str:
    return ", ".join(texts[:most]) + ", …" * (len(texts) > most)


def some_quoted(names: Iterable[str], most: int = _MOST_NAMED) -> str:
    return some_of([f'"{name}"' for name in names], most)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
