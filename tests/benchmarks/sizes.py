"""How long the whole `sawtwin plan` command takes for 20,000 parts, and for one pattern of very many pieces.

python tests/benchmarks/sizes.py [--time-limit SECONDS] [--order-book order-book.csv] [CASE ...]
"""

import argparse
import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
import tomli_w

PARTS = 20_000


class Case(NamedTuple):
    bars: bool = False
    materials: int = 1
    most_demand: int = 1
    periods: int = 1
    as_list: bool = False
    settings: tuple[str, ...] = ()


STACKS, HOUR = "rules.max_open_stacks=8", "costs.saw_hour=60"
CASES = {
    "sheets": Case(),
    "sheets-30": Case(most_demand=30),
    "sheets-150": Case(materials=150),
    "sheets-list": Case(most_demand=30, as_list=True),
    "sheets-stacks": Case(most_demand=30, settings=(STACKS,)),
    "sheets-hour": Case(most_demand=30, settings=(HOUR,)),
    "sheets-week": Case(periods=5),
    "sheets-all": Case(materials=150, most_demand=30, periods=5, settings=(STACKS, HOUR)),
    "bars": Case(bars=True),
    "bars-30": Case(bars=True, most_demand=30),
    "bars-list": Case(bars=True, materials=150, most_demand=30, as_list=True),
    "bars-all": Case(bars=True, most_demand=30, periods=5, settings=(STACKS, HOUR)),
}


def arguments_for(case: Case, folder: Path) -> list[str]:
    """Writes the case's file. Each part is due in one period."""
    random, parts = np.random.default_rng(0), []
    size = {"length": 6000} if case.bars else {"length": 2800, "width": 2070}
    for number in range(PARTS):
        demand = [0] * case.periods
        demand[random.integers(case.periods)] = int(random.integers(case.most_demand)) + 1
        part = {"id": f"p{number}", "material": f"m{number % case.materials}"}
        part |= {"length": int(random.integers(2000, 14000)) / 10, "demand": demand if case.periods > 1 else demand[0]}
        parts.append(part if case.bars else part | {"width": int(random.integers(800, 7000)) / 10})
    options = ["--kerf=4.4", *(f"--set={setting}" for setting in case.settings)]
    materials = [f"m{number}" for number in range(case.materials)]
    if not case.as_list:
        stock = [{"id": material, "material": material, "cost": 40} | size for material in materials]
        (path := folder / "scenario.toml").write_text(tomli_w.dumps({"stock": stock, "parts": parts}))
        return [str(path), *options]
    with (path := folder / "list.csv").open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["Name", "Material", "Length", "Quantity", "Width"][: len(parts[0])])
        writer.writerows(part.values() for part in parts)
    return [str(path), *options, *stock_options("x".join(map(str, size.values())), materials)]


def stock_options(size: str, materials: list[str]) -> list[str]:
    return [f"--stock={size},material={material}" for material in materials]


def one_pattern(folder: Path) -> list[str]:
    stock = [{"id": "sheet", "length": 2500, "width": 2500}]
    parts = [{"id": "chip", "length": 5, "width": 5, "demand": 250_000}]
    (path := folder / "scenario.toml").write_text(tomli_w.dumps({"stock": stock, "parts": parts}))
    return [str(path)]


def order_book(path: Path) -> list[str]:
    with path.open(encoding="utf-8") as file:
        materials = sorted({row["item_material"] for row in csv.DictReader(file)})
    roles = {"name": "id", "material": "material", "quantity": "num", "length": "length", "width": "width"}
    columns = [f"--column={role}=item_{header}" for role, header in roles.items()]
    return [str(path), *columns, *stock_options("2440x1220", materials)]


def measure(name: str, arguments: list[str], time_limit: str, output: Path) -> None:
    command = [sys.executable, "-m", "sawtwin.api", "plan", *arguments, "--time-limit", time_limit, "-o", str(output)]
    started, before = time.monotonic(), os.times()
    done = subprocess.run(command, capture_output=True, text=True)
    seconds, cpu = time.monotonic() - started, sum(os.times()[2:4]) - sum(before[2:4])
    if done.returncode:
        print(f"{name:14} failed after {seconds:.1f} s: {done.stderr[-500:]}")
        return
    plan = json.loads(output.read_text(encoding="utf-8"))
    print(
        f"{name:14} {seconds:5.1f} s, {cpu:5.1f} s of CPU, {plan['seconds']:5.1f} s planning: "
        f"{plan['predicted']['stock_used']} of stock, {len(plan['patterns'])} patterns, cost {plan['objective']:.0f}",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", help=f"Of {', '.join(CASES)}, one-pattern and order-book.")
    parser.add_argument("--time-limit", default="10")
    parser.add_argument("--order-book", type=Path)
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        for name in asked.cases or [*CASES, "one-pattern", *["order-book"] * bool(asked.order_book)]:
            if name in CASES:
                arguments = arguments_for(CASES[name], folder)
            else:
                arguments = order_book(asked.order_book) if name == "order-book" else one_pattern(folder)
            measure(name, arguments, asked.time_limit, folder / "plan.json")


if __name__ == "__main__":
    main()
