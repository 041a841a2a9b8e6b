"""Saying which of several plans is cheapest, by how much, and when that cannot be told."""

from collections.abc import Mapping

from sawtwin.twin.measures.statistics import Replications
from sawtwin.twin.replay import show_cost


def ranked(measured: Mapping[str, Replications]) -> list[str]:
    return sorted(measured, key=lambda name: measured[name]["total_cost"].mean)


def level_with_best(measured: Mapping[str, Replications]) -> list[str]:
    """The cheapest, and all whose paired difference from it has 0 in its confidence interval."""
    names = ranked(measured)
    best = measured[names[0]]
    differences = {name: measured[name].dearer_than(best) for name in names}
    return [name for name, gap in differences.items() if gap.mean <= (gap.margin or 0) + 1e-9 * best["total_cost"].mean]


def verdict_on(measured: Mapping[str, Replications], noun: str, quote: str = "") -> str:
    level = level_with_best(measured)
    best, dearer = measured[level[0]], [name for name in ranked(measured) if name not in level]
    cost = show_cost(best["total_cost"])

    def called(names: list[str]) -> str:
        *others, last = [f"{quote}{name}{quote}" for name in names] if len(names) < 5 else [f"{len(names)} cheapest"]
        return f"{', '.join(others)}{' and ' * bool(others)}{last} {noun}{'s' * (len(names) > 1)}"

    if len(measured) == 1:
        return f"The {called(level)} costs {cost} on the saw."
    margins = []
    for name in dict.fromkeys(dearer[:1] + dearer[-1:]):
        gap = measured[name].dearer_than(best)
        margins.append(
            f"{show_cost(gap)} ({gap.mean / measured[name]['total_cost'].mean:.1%}) less than the {called([name])}"
        )
    lead = f", {' and '.join(margins)}" if margins else ""
    if len(level) == 1:
        return f"The {called(level)} wins: it costs {cost} on the saw{lead}."
    if any(measured[name].dearer_than(best).margin for name in level):
        return f"The {called(level)} cannot be told apart in {len(best)} replications. The cheapest costs {cost}{lead}."
    return f"The {called(level)} tie: each costs {cost} on the saw{lead}."
