"""What the two flow models share: arcs between positions along a bar, and the paths that a flow is made of."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from sawtwin.optimizers.papers.blocks.cutting import MAX_VARIABLES, TooLargeError

WASTE = -1
#: A flow below this is the solver's rounding.
NO_FLOW = 1e-6


class Arc(NamedTuple):
    tail: int
    head: int
    #: So two parts of one length have their own arcs.
    part: int = WASTE
    is_reflected: bool = False

    @property
    def indices(self) -> tuple[int | str, ...]:
        return self.tail, self.head, "waste" if self.part == WASTE else self.part + 1


def arcs_in_decreasing_order(sizes: Mapping[int, int], room: int) -> Iterator[tuple[int, list[int]]]:
    """For each part, longest first, the positions up to `room` that it and the longer parts can reach."""
    reached, count = {0}, 0
    for part, size in sizes.items():
        frontier = reached
        while frontier := {node + size for node in frontier if node + size <= room} - reached:
            reached |= frontier
            if count + len(reached) > 2 * MAX_VARIABLES:
                raise TooLargeError
        count += len(reached)
        yield part, sorted(reached)


def paths_in(flow: Mapping[Arc, float], stops: Mapping[int, float]) -> Iterator[tuple[list[Arc], float]]:
    """Takes a flow from position 0 apart. A path ends with a reflected arc, or where so much of the flow `stops`.

    Each follows the fullest arc, so that few paths carry most of the flow and little is lost in rounding them down.
    """
    leaving: defaultdict[int, dict[Arc | None, float]] = defaultdict(dict)
    for arc, amount in flow.items():
        leaving[arc.tail][arc] = amount
    for node, amount in stops.items():
        leaving[node][None] = amount
    while leaving[0]:
        node, steps = 0, list[tuple[int, Arc | None]]()
        while ways := leaving[node]:
            step = max(ways, key=ways.__getitem__)
            steps.append((node, step))
            if step is None or step.is_reflected:
                break
            node = step.head
        amount = min(leaving[node][step] for node, step in steps)
        for node, step in steps:
            leaving[node][step] -= amount
            if leaving[node][step] < NO_FLOW:
                del leaving[node][step]
        yield [step for _, step in steps if step], amount


def parts_on(path: list[Arc]) -> list[int]:
    return [arc.part for arc in path if arc.part != WASTE]
