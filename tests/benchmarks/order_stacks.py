"""Plans a made-to-order plant's first orders, stacked by order, under `floor` and under `saw-time`.

python tests/benchmarks/order_stacks.py order-book.csv [--orders 30] [--time-limit 10] [--seeds 0 1 2]

The list has the columns item_material, item_length, item_width, item_num and item_order. A sheet costs 30, and the saw
85 an hour.
"""

import argparse
import csv
from collections import defaultdict
from pathlib import Path

from sawtwin import api


def first_orders(path, count):
    rows = list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))
    names = list(dict.fromkeys(row["item_order"] for row in rows))[:count]
    parts, lines = {}, defaultdict(list)
    for row in (row for row in rows if row["item_order"] in names):
        part = {
            "material": row["item_material"],
            "length": float(row["item_length"]),
            "width": float(row["item_width"]),
        }
        parts[name := " ".join(map(str, part.values()))] = part
        lines[row["item_order"]].append({"item": name, "quantity": int(row["item_num"])})
    materials = sorted({part["material"] for part in parts.values()})
    return {
        "stock": [{"id": name, "material": name, "length": 2440, "width": 1220, "cost": 30} for name in materials],
        "parts": [{"id": name, **part} for name, part in parts.items()],
        "orders": [{"id": name, "lines": lines[name]} for name in names],
        "costs": {"saw_hour": 85},
        "shop": {"stack_by": "order", "stack_stations": 8},
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("book", type=Path)
    parser.add_argument("--orders", type=int, default=30)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1, 2])
    options = parser.parse_args()
    data = first_orders(options.book, options.orders)
    for seed in options.seeds:
        costs = {}
        for model in ("floor", "saw-time"):
            scenario = api.load(data, {"costs.model": model})
            m = api.simulate(scenario, api.plan(scenario, time_limit=options.time_limit, seed=seed)).measures
            costs[model] = m.total_cost
            hours = m.saw_seconds / 3600
            print(f"{model:9}{m.total_cost:10,.2f}: {m.stock_used} sheets, {hours:.1f} h, {m.stack_moves} moves")
        print(f"Seed {seed}: floor saves {1 - costs['floor'] / costs['saw-time']:.1%}.", flush=True)


if __name__ == "__main__":
    main()
