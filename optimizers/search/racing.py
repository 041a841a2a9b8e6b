"""Choosing among plans by replications. All meet the same luck, and one that is clearly beaten gets no more."""

from collections.abc import Iterator, Sequence
from math import sqrt
from statistics import fmean, stdev

from sawtwin.optimizers.deadline import Deadline
from sawtwin.optimizers.search.options import Judgement

_MOST_ROUNDS, _ROUNDS_A_LOOK = 200, 10
#: In standard errors: by how much a plan must trail to be dropped, and to be worth passing over for a dearer one.
_BEATEN, _TRAILING = 2.5, 1.0


def race(trials: Sequence[Iterator[Judgement]], prices_lateness: bool, deadline: Deadline) -> int:
    """The winner's position: the cheapest on average, but first of all the least late if lateness has no price."""
    results: dict[int, list[Judgement]] = {rival: [] for rival in range(len(trials))}
    for done in range(1, _MOST_ROUNDS + 1):
        for rival, own in results.items():
            if deadline.passed:
                return _winner({rival: own[: done - 1] for rival, own in results.items()}, prices_lateness)
            own.append(next(trials[rival]))
        if done % _ROUNDS_A_LOOK == 0:
            figures = {
                rival: [each.cost if prices_lateness else each.lateness for each in own]
                for rival, own in results.items()
            }
            results = {rival: results[rival] for rival in _near_the_best(figures, _BEATEN)}
        if len(results) == 1:
            break
    return _winner(results, prices_lateness)


def _winner(results: dict[int, list[Judgement]], prices_lateness: bool) -> int:
    if len(results[min(results)]) < 2:
        return min(results)
    lateness: dict[int, list[float]] = {rival: [each.lateness for each in own] for rival, own in results.items()}
    rivals = list(results) if prices_lateness else _near_the_best(lateness, _TRAILING)
    return min(rivals, key=lambda rival: fmean(each.cost for each in results[rival]))


def _near_the_best(figures: dict[int, list[float]], errors: float) -> list[int]:
    """Those whose mean is within so many standard errors of the least, pair by pair."""
    best, near = min(figures.values(), key=fmean), []
    for rival, own in figures.items():
        gaps = [figure - other for figure, other in zip(own, best, strict=True)]
        if fmean(gaps) <= errors * stdev(gaps) / sqrt(len(gaps)):
            near.append(rival)
    return near
