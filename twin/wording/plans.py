"""Plans by what they aim at, and not by the name of their cost function."""

from collections.abc import Callable
from typing import NamedTuple

from sawtwin.scenarios.stored.scenario import Scenario


class _Aim(NamedTuple):
    title: str
    sentence: str
    #: The measure in which the title claims to be least, and the title of a plan that is not.
    measure: str = ""
    modest_title: str = ""


_AIMS = {
    "floor": _Aim(
        "Cheapest on the floor",
        "Weighs all that costs money: {boards}, saw time, waiting, stack moves and lateness.",
        "total_cost",
        "Planned for the floor",
    ),
    "material": _Aim(
        "Fewest {boards}", "Saves material, however long it takes to cut.", "stock_used", "Sparing with material"
    ),
    "saw-time": _Aim(
        "Least saw time",
        "Takes more {boards} where the saw's time that they save is worth more.",
        "saw_seconds",
        "Sparing with saw time",
    ),
    "per-cut": _Aim(
        "Fewest cuts", "Takes more {boards} where the cuts that they save are worth more.", "cuts", "Sparing with cuts"
    ),
    "fixed": _Aim("Simplest patterns", "Prefers plain patterns, whose strips are all crosscut together."),
}


def boards_word(scenario: Scenario) -> str:
    return scenario.stock_word.replace("sheets", "boards")


def plan_title(name: str, scenario: Scenario, is_beaten_in: Callable[[str], bool] = lambda _: False) -> str:
    """`name` is that of a cost model, of a method, or of both with a comma between them."""
    method, comma, model = name.rpartition(", ")
    if not (aim := _AIMS.get(model)):
        return name
    title = aim.modest_title if aim.measure and is_beaten_in(aim.measure) else aim.title
    return method + comma + title.format(boards=boards_word(scenario))


def plan_aim(name: str, scenario: Scenario) -> str:
    """Empty for a name that is no cost model's."""
    aim = _AIMS.get(name.rpartition(", ")[2])
    return aim.sentence.format(boards=boards_word(scenario)) if aim else ""
