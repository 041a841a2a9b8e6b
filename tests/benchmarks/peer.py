"""Giving PackingSolver a scenario, under the same rules."""

import json
import subprocess
from pathlib import Path

from sawtwin.optimizers.problem.features import features_of

_KNOWN = {"sheets", "bars", "stock sizes", "limited stock"}


def can_take(scenario):
    has_strips = {"two-stage", "three-stage"} & set(scenario.rules.patterns)
    is_of_one_kind = len({stock.width is None for stock in scenario.stock}) == 1
    has_trim = any(dict(scenario.saw.edges).values())
    return set(features_of(scenario)) <= _KNOWN and has_strips and is_of_one_kind and not has_trim


def packingsolver(python, scenario, time_limit):
    """Its least cost, and the second at which it had it. Both are None where it found no plan."""
    ticks, rules, demand = scenario.grid.ticks, scenario.rules, scenario.tables.demand[0].tolist()
    stock = zip(scenario.stock, scenario.stock_costs, scenario.tables.stock_arrived[0].tolist(), strict=True)
    parts = zip(scenario.parts, demand, strict=True)
    order = {
        "bars": scenario.stock[0].width is None,
        "stock": [[ticks(s.length), ticks(s.width), cost, int(min(count, sum(demand)))] for s, cost, count in stock],
        "parts": [[ticks(part.length), ticks(part.width), count, part.rotate] for part, count in parts if count],
        "kerf": ticks(scenario.saw.kerf),
        "stages": 3 if "three-stage" in rules.patterns else 2,
        "exact": rules.exact,
        "first_cut": rules.first_cut,
        "time_limit": time_limit,
    }
    command = [python, Path(__file__).with_name("packingsolver_peer.py")]
    printed = subprocess.run(command, input=json.dumps(order), capture_output=True, text=True, check=True).stdout
    return min(map(tuple, json.loads(printed.splitlines()[-1])), default=(None, None))
