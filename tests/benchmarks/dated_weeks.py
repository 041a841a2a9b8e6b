"""Plans weeks from their cut lists, on a calendar, and says whether anything is late.

python tests/benchmarks/dated_weeks.py FOLDER [--time-limit 10] [--start 2027-01-11]

For each NAME-orders.csv the folder has NAME-boards.csv, and the same week as a scenario, NAME.json. That gives the
settings, and the lists must read as the same parts and demand. The plan is also replayed on a much slower saw.
"""

import argparse
import json
import sys
from collections import Counter, defaultdict, deque
from datetime import timedelta
from pathlib import Path

import numpy as np

from sawtwin import api


def demand_of(scenario):
    demand = Counter()
    for period, row in enumerate(scenario.tables.demand.tolist()):
        for part, quantity in zip(scenario.parts, row, strict=True):
            demand[period, part.material, part.length, part.width, part.rotate] += quantity
    return +demand


def late_by_arithmetic(scenario, log):
    """Gives the log's pieces out by due date, and sets each order's last against the working days up to its date."""
    waiting, late = defaultdict(deque), set()
    for order in sorted(scenario.orders, key=lambda order: order.due):
        for line in order.lines:
            waiting[line.item].extend([order] * line.quantity)
    for row in (dict(zip(log.COLUMNS, row, strict=True)) for row in log.rows()):
        for _ in range(row["quantity"] if row["event"] == "pieces" else 0):
            if waiting[row["item"]]:
                order = waiting[row["item"]].popleft()
                days = np.busday_count(scenario.calendar.start.date(), order.due + timedelta(days=1))
                if row["end"] > days * scenario.shop.period_hours * 3600:
                    late.add(order.id)
    return late


def week_is_on_time(orders, options):
    name = orders.name.removesuffix("-orders.csv")
    week = json.loads(orders.with_name(f"{name}.json").read_bytes())
    settings = {table: week[table] for table in ("rules", "costs", "saw", "shop") if table in week}
    settings["calendar.start"] = options.start
    scenario = api.load(orders, settings, stock=orders.with_name(f"{name}-boards.csv"), on_note=len)
    is_the_same = demand_of(scenario) == demand_of(api.load(week))
    plan = api.plan(scenario, time_limit=options.time_limit)
    measures = api.simulate(scenario, plan).measures
    slow = api.simulate(api.load(scenario, {"saw.load_time": options.slow_load}), plan)
    late = {order.id for order in slow.measures.orders if order.late}
    is_right = late == late_by_arithmetic(scenario, slow.log)
    print(
        f"{name:10}{len(scenario.orders):3} orders {len(scenario.parts):4} parts  "
        f"{'as' if is_the_same else 'NOT as'} in {name + '.json':14}cost {measures.total_cost:10,.2f}  "
        + (f"{measures.late_units:,} late units" if measures.late_units else "nothing is late")
        + f"; slowed, {len(late)} orders are, {'as' if is_right else 'NOT as'} by arithmetic",
        flush=True,
    )
    return is_the_same and is_right and not measures.late_units


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--start", default="2027-01-11")
    parser.add_argument("--slow-load", type=float, default=600, help="The slower saw's seconds to load.")
    options = parser.parse_args()
    if not (weeks := sorted(options.folder.glob("*-orders.csv"))):
        parser.error(f"{options.folder} has no NAME-orders.csv")
    sys.exit(sum(not week_is_on_time(orders, options) for orders in weeks) > 0)


if __name__ == "__main__":
    main()
