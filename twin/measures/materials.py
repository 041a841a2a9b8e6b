"""What was cut of each material, and what became of it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import NamedTuple

from sawtwin.scenarios.stored.fields import Data
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.twin.floor.log import Event
from sawtwin.twin.measures.totals import Totals


class MaterialMeasures(Data):
    material: str
    stock_used: int
    stock_by_id: dict[str, int]
    waste_percent: float
    #: Without the offcuts that are kept.
    net_waste_percent: float
    material_cost: float
    offcut_credit: float
    #: In metres, with a book's cuts counted once.
    cut_length: float


class _Loaded(NamedTuple):
    """So many sheets or bars of one stock. `kept` is counted in sheets too."""

    stock: int
    sheets: int
    kept: float
    credit: float
    metres: float


def measure_materials(scenario: Scenario, totals: Totals) -> tuple[MaterialMeasures, tuple[MaterialMeasures, ...]]:
    """All of them together, and each one that was cut, in the order of the scenario's stock."""
    loads = [
        _Loaded(scenario.stock_index[a.item], n := a.quantity * rows, n * a.kept, n * a.credit, rows * a.metres)
        for a, rows, _ in totals.of(Event.LOAD)
    ]
    good = totals.quantities(Event.PIECES) - totals.quantities(Event.REJECT)
    loads_of: defaultdict[str, list[_Loaded]] = defaultdict(list)
    good_of: defaultdict[str, dict[str, int]] = defaultdict(dict)
    for load in sorted(loads):
        loads_of[scenario.stock[load.stock].material].append(load)
    for name, count in good.items():
        good_of[scenario.parts[scenario.part_index[name]].material][name] = count
    each = tuple(_summed(scenario, material, own, good_of[material]) for material, own in loads_of.items())
    return _summed(scenario, "", loads, good), each


def _summed(scenario: Scenario, material: str, loads: list[_Loaded], good: Mapping[str, int]) -> MaterialMeasures:
    used: Counter[int] = Counter()
    for load in loads:
        used[load.stock] += load.sheets
    waste, kept = _waste_and_offcuts(scenario, used, loads, good)
    return MaterialMeasures(
        material=material,
        stock_used=used.total(),
        stock_by_id={scenario.stock[stock].id: count for stock, count in used.items()},
        waste_percent=round(100 * waste, 6),
        net_waste_percent=round(100 * max(0.0, waste - kept), 6),
        material_cost=tidy(sum(scenario.stock_costs[stock] * count for stock, count in used.items())),
        offcut_credit=tidy(sum(load.credit for load in loads)),
        cut_length=round(sum(load.metres for load in loads), 6),
    )


def _waste_and_offcuts(
    scenario: Scenario, used: Counter[int], loads: Iterable[_Loaded], good: Mapping[str, int]
) -> tuple[float, float]:
    """As shares, by area for sheets and by length for bars. Where there are both, they weigh by their numbers."""
    waste = kept = 0.0
    parts = [(scenario.parts[scenario.part_index[name]], count) for name, count in good.items()]
    for is_bar in (False, True):
        if sizes := {s: scenario.stock[s].size for s in used if (scenario.stock[s].width is None) == is_bar}:
            weight = sum(used[stock] for stock in sizes) / used.total()
            whole = sum(size * used[stock] for stock, size in sizes.items())
            in_pieces = sum((part.size * count for part, count in parts if (part.width is None) == is_bar), Decimal(0))
            waste += weight * float(1 - in_pieces / whole)
            kept += weight * sum(load.kept * float(sizes.get(load.stock, 0)) for load in loads) / float(whole)
    return waste, kept


def tidy(cost: float) -> float:
    """Without the last digits, which depend on the order of a sum."""
    return float(f"{cost:.12g}")
