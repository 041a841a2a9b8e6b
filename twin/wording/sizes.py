"""Lengths as they are read off a rule or a fence."""

from decimal import Decimal

from sawtwin.scenarios.stored.lengths import Unit, show

_FINEST_MARK = 64


def ruled(length: Decimal, unit: Unit) -> str:
    """22.4375 inches are 22 7/16. A length between the marks keeps its decimals, so nothing is ever rounded."""
    numerator, denominator = length.as_integer_ratio()
    if unit != "in" or denominator == 1 or _FINEST_MARK % denominator:
        return show(length)
    whole, rest = divmod(numerator, denominator)
    return f"{whole or ''} {rest}/{denominator}".lstrip()


def ruled_size(length: Decimal, width: Decimal | None, unit: Unit) -> str:
    """Without the unit's name."""
    return " × ".join(ruled(side, unit) for side in (length, width) if side is not None)
