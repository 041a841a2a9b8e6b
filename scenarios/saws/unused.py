"""Keys that are set, and yet change nothing on this saw and floor."""

import re
from collections.abc import Iterator, Sequence

from sawtwin.scenarios.saws.kinds import SHEET_SAWS, keys_of_other_kinds
from sawtwin.scenarios.stored.lengths import show
from sawtwin.scenarios.stored.scenario import Scenario

_MOST_NAMED = 3
#: How the notes below begin.
_BEGINNINGS = re.compile(r"(saw|shop)\.[\w., ]+ (not used|is for sheets|does not count)|The book_size of ")


def notes_on_unused_keys(scenario: Scenario) -> list[str]:
    return [*_of_other_kinds(scenario), *_of_books(scenario), *_of_the_floor(scenario)]


def is_on_unused_keys(note: str) -> bool:
    return bool(_BEGINNINGS.match(note))


def idle_without_operators(has_recut_saws: bool) -> list[str]:
    """Sections for a recut saw still wait on the outfeed table."""
    return ["shop.piece_time"] if has_recut_saws else ["shop.piece_time", "shop.outfeed"]


def _of_other_kinds(scenario: Scenario) -> Iterator[str]:
    saw, given = scenario.saw, scenario.saw.model_fields_set
    others = keys_of_other_kinds(scenario)
    for name, kind in SHEET_SAWS.items():
        if keys := [f"saw.{key}" for key in kind.keys if key in given and key in others]:
            yield f'{_unused(keys)} by saw.kind = "{saw.kind}". Set saw.kind = "{name}" if that is your saw.'
    if scenario.stock_word == "bars" and saw.kind != "turning":
        keys = [f"saw.{key}" for key in ("kind", *SHEET_SAWS[saw.kind].keys) if key in given]
        yield f"{_unused(keys)} on bars, whose times follow from saw.rip_speed and saw.bar_cut_time."


def _of_books(scenario: Scenario) -> Iterator[str]:
    saw, height = scenario.saw, scenario.saw.book_height
    if height is None:
        return
    follow = [stock for stock in scenario.stock if stock.book_size is None]
    if lacking := [stock.id for stock in follow if stock.width is None or stock.thickness is None]:
        yield (
            f"saw.book_height is for sheets with a thickness, so {_named(lacking)} "
            f"is cut in books of {saw.book_size}, as saw.book_size says."
        )
    elif "book_size" in saw.model_fields_set:
        yield f"{_unused(['saw.book_size'])}: books follow from saw.book_height and the stock's thickness."
    sheets = [stock for stock in scenario.stock if stock.width]
    if higher := [stock.id for stock in sheets if (stock.book_size or 0) * (stock.thickness or 0) > height]:
        yield f"The book_size of {_named(higher)} stands, though it is higher than saw.book_height = {show(height)}."


def _of_the_floor(scenario: Scenario) -> Iterator[str]:
    shop, given = scenario.shop, scenario.shop.model_fields_set
    idle = [] if shop.operators else idle_without_operators(bool(shop.recut_saws))
    if keys := [key for key in idle if key.removeprefix("shop.") in given]:
        yield f"{_unused(keys)} without shop.operators: pieces are stacked in no time."
    if shop.recut_saws and scenario.stock_word == "bars":
        yield f"{_unused(['shop.recut_saws'])}: bars have no recuts."
    measured = {stock.material for stock in scenario.stock if stock.thickness}
    if shop.stack_height and (lacking := [stock.id for stock in scenario.stock if stock.material not in measured]):
        yield f"shop.stack_height does not count the pieces of {_named(lacking)}, which has no thickness."


def _unused(keys: Sequence[str]) -> str:
    return f"{keys[0]} is not used" if len(keys) == 1 else f"{', '.join(keys[:-1])} and {keys[-1]} are not used"


def _named(ids: Sequence[str]) -> str:
    more = f" and {len(ids) - _MOST_NAMED} more" if len(ids) > _MOST_NAMED else ""
    return "stock " + ", ".join(f'"{name}"' for name in ids[:_MOST_NAMED]) + more
