"""Cutting as a flow (Valério de Carvalho 1999): a path from one end of the bar to the other is a pattern."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import gcd
from typing import Literal

import networkx as nx

from sawtwin.optimizers.papers.blocks.cutting import MAX_VARIABLES, CuttingBlock, TooLargeError
from sawtwin.optimizers.problem.workshop import Batch, Workshop
from sawtwin.optimizers.solvers.model import Model
from sawtwin.scenarios.stored.tables import Floats, Ints

#: The reduction criteria: none; decreasing sizes and no waste at the start; or those and the cap by demand.
Reduction = Literal["none", "order", "demand"]
_WASTE = -1
#: Between these sizes, a grid is coarse if it has at most so many steps for each position that pieces can reach.
_FEW_UNIT_STEPS, _MOST_UNIT_STEPS = 200, 5_000
_STEPS_PER_REACHED = 10


def arc_graph(sizes: dict[int, int], room: int, caps: Ints, reduction: Reduction) -> "nx.MultiDiGraph[int]":
    """Nodes are positions along the bar. An arc's key is its part, so two parts of one length have their own arcs."""
    step = gcd(*sizes.values()) or 1
    reached, starts = {0}, {}
    for part, size in sizes.items():
        starts[part], frontier = set[int](), reached
        for _ in range(int(caps[part]) if reduction == "demand" else room // size):
            frontier = {node for node in frontier if node + size <= room} - starts[part]
            starts[part] |= frontier
            frontier = {node + size for node in frontier}
            reached = reached | frontier
            if len(reached) > MAX_VARIABLES:
                raise TooLargeError
    if reduction == "none":
        # On a fine grid only the positions that pieces can reach are kept. The patterns are the same.
        is_coarse = room // step <= min(_MOST_UNIT_STEPS, max(_FEW_UNIT_STEPS, _STEPS_PER_REACHED * len(reached)))
        reached = set(range(0, room + 1, step)) if is_coarse else reached
        starts = {part: {node for node in reached if node + size in reached} for part, size in sizes.items()}
    if sum(map(len, starts.values())) > MAX_VARIABLES:
        raise TooLargeError
    graph: nx.MultiDiGraph[int] = nx.MultiDiGraph()
    for part, nodes in starts.items():
        for node in sorted(nodes):
            graph.add_edge(node, node + sizes[part], part)
    positions = sorted(reached | {room})
    for tail, head in pairwise(positions if reduction == "none" else positions[1:]):
        graph.add_edge(tail, head, _WASTE)
    return graph


class ArcFlow(CuttingBlock):
    def __init__(self, model: Model, workshop: Workshop, stock: int, caps: Ints, reduction: Reduction) -> None:
        super().__init__(workshop, stock, caps)
        self._end = self.frame.room_along
        graph = arc_graph(self.sizes, self._end, caps, reduction)
        if len(model.costs) + graph.number_of_edges() > MAX_VARIABLES:
            raise TooLargeError
        flow_is_conserved = {node: model.equal({}, 0) for node in {0, self._end, *graph}}
        self._total = model.variable(
            self.cost, integer=True, rows={flow_is_conserved[0]: 1, flow_is_conserved[self._end]: -1}
        )
        self.bars[self._total] = 1
        #: z(j, l, t): how many bars have this piece, or waste, from position j to l.
        self._flow = {
            (tail, head, key): model.variable(
                integer=True, rows={flow_is_conserved[tail]: -1, flow_is_conserved[head]: 1}
            )
            for tail, head, key in graph.edges(keys=True)
        }
        for (_, _, key), flow in self._flow.items():
            if key != _WASTE:
                self.pieces[key][flow] = 1

    def start(self, batches: Sequence[Batch]) -> dict[int, float]:
        values = dict.fromkeys(self._flow.values(), 0.0) | {self._total: sum(batch.sheets for batch in batches)}
        after_waste = {tail: head for tail, head, key in self._flow if key == _WASTE}
        for column, bars in batches:
            node = 0
            for part, size in self.sizes.items():
                for _ in range(column.counts.get(part, 0)):
                    values[self._flow[node, node + size, part]] += bars
                    node += size
            while node != self._end:
                values[self._flow[node, after_waste[node], _WASTE]] += bars
                node = after_waste[node]
        return values

    def batches(self, values: Floats) -> Iterator[Batch]:
        """Takes the flow apart into paths."""
        carrying: nx.MultiDiGraph[int] = nx.MultiDiGraph()
        for arc, flow in self._flow.items():
            if values[flow]:
                carrying.add_edge(*arc, bars=int(values[flow]))
        while carrying.number_of_edges():
            path = [(a, b, next(iter(carrying[a][b]))) for a, b in pairwise(nx.shortest_path(carrying, 0, self._end))]
            bars = min(carrying[a][b][key]["bars"] for a, b, key in path)
            for tail, head, key in path:
                carrying[tail][head][key]["bars"] -= bars
                if not carrying[tail][head][key]["bars"]:
                    carrying.remove_edge(tail, head, key)
            if parts := [part for _, _, key in path if (part := int(key)) != _WASTE]:
                yield Batch(self.column(parts), bars)
