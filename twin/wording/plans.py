"""Plans by what they aim at, and not by the name of their cost function."""

from sawtwin.scenarios.stored.scenario import Scenario

_NAMES = {
    "floor": (
        "Cheapest on the floor",
        "Weighs all that costs money: {boards}, saw time, waiting, stack moves and lateness.",
    ),
    "material": ("Fewest {boards}", "Saves {boards}, however long they take to cut."),
    "saw-time": ("Least saw time", "Takes more {boards} where the saw's time that they save is worth more."),
    "per-cut": ("Fewest cuts", "Takes more {boards} where the cuts that they save are worth more."),
    "fixed": ("Simplest patterns", "Prefers plain patterns, whose strips are all crosscut together."),
}


def boards_word(scenario: Scenario) -> str:
    return scenario.stock_word.replace("sheets", "boards")


def plan_title(name: str, scenario: Scenario) -> str:
    """`name` is that of a cost model, of a method, or of both with a comma between them."""
    method, comma, model = name.rpartition(", ")
    if model not in _NAMES:
        return name
    title = "Least spent on {boards}" if model == "material" and _has_choice_of_price(scenario) else _NAMES[model][0]
    return method + comma + title.format(boards=boards_word(scenario))


def plan_aim(name: str, scenario: Scenario) -> str:
    """Empty for a name that is no cost model's."""
    return _NAMES.get(name.rpartition(", ")[2], ("", ""))[1].format(boards=boards_word(scenario))


def _has_choice_of_price(scenario: Scenario) -> bool:
    """Then the cheapest boards need not be the fewest. Offcuts that cost nothing do not count."""
    prices = {(stock.material, cost) for stock, cost in zip(scenario.stock, scenario.stock_costs, strict=True) if cost}
    return len(prices) > len({material for material, _ in prices})
