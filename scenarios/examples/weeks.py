"""A random week of a cabinet plant: orders for base, wall and tall cabinets, in four materials, due on five days."""

from collections import defaultdict
from typing import Any, NamedTuple

from numpy.random import Generator

DAYS = 5
_CARCASS, _BACK = "White MFC 18", "HDF 3"
_FRONTS = ("White MFC 18", "Oak MFC 18", "MDF 19")
#: Length, width and price.
_BOARDS = {
    "White MFC 18": (2800, 2070, 46.0),
    "Oak MFC 18": (2800, 2070, 75.0),
    "MDF 19": (2440, 1220, 30.0),
    "HDF 3": (2800, 2070, 15.0),
}
#: Height, depth and shelves.
_CABINETS = {"base": (720, 560, 1), "wall": (900, 320, 1), "tall": (2150, 580, 2)}
_SLOW_SAW = {"rip_speed": 30, "cross_speed": 20, "rotation_time": 6, "group_time": 25, "recut_time": 20}


class Plant(NamedTuple):
    #: How many kinds of cabinet fall due each day, and the most of one kind.
    kinds: int
    most_alike: int
    #: Widths are multiples of this.
    width_step: int
    holding_cost: float
    saw: dict[str, int]
    stations: int
    hours: float


PLANTS = {
    "series": Plant(6, 40, 100, 0, {"book_size": 3, "load_time": 60}, 6, 7.5),
    "busy": Plant(6, 40, 100, 0.03, {"book_size": 3, "load_time": 90} | _SLOW_SAW, 6, 7.5),
    "tight": Plant(6, 40, 100, 0.03, {"book_size": 2, "load_time": 90} | _SLOW_SAW, 5, 4),
    "cramped": Plant(6, 30, 100, 0.03, {"book_size": 1, "load_time": 40}, 4, 7.5),
    "custom": Plant(7, 6, 1, 0.05, {"book_size": 2, "load_time": 90} | _SLOW_SAW, 8, 7.5),
}


def draw_week(random: Generator, plant: Plant) -> dict[str, Any]:
    demands: defaultdict[tuple[str, str, int, int], list[int]] = defaultdict(lambda: [0] * DAYS)
    for day in range(DAYS):
        for _ in range(plant.kinds):
            kind, front = str(random.choice(list(_CABINETS))), str(random.choice(_FRONTS))
            width = plant.width_step * int(random.integers(400 // plant.width_step, 1000 // plant.width_step + 1))
            cabinets = int(random.integers(1, plant.most_alike + 1))
            for part, count in _parts_of(kind, width, front).items():
                demands[part][day] += count * cabinets
    parts = [
        {"id": f"{name} {length}x{width} {material}", "material": material, "length": length, "width": width}
        | {"rotate": not material.startswith("Oak"), "demand": demand, "holding_cost": plant.holding_cost}
        for (name, material, length, width), demand in demands.items()
    ]
    stock: list[dict[str, Any]] = [
        {"id": material, "material": material, "length": length, "width": width, "cost": cost}
        for material, (length, width, cost) in _BOARDS.items()
    ]
    for number, material in enumerate((_CARCASS, *_FRONTS), start=1):
        length, width, count = random.integers((100, 60, 1), (230, 120, 4)).tolist()
        size = {"length": 10 * length, "width": 10 * width}
        stock.append({"id": f"offcut {number}", "material": material, **size, "cost": 0, "available": count})
    return {
        "stock": stock,
        "parts": parts,
        "costs": {"saw_hour": 80, "late_unit": 20},
        "saw": {"kerf": 4.4, "trim": 10, "pattern_change_time": 30} | plant.saw,
        "shop": {"stack_stations": plant.stations, "period_hours": plant.hours},
    }


def _parts_of(kind: str, width: int, front: str) -> dict[tuple[str, str, int, int], int]:
    """Each part's name, material, length and width, with how many one cabinet takes."""
    (height, depth, shelves), inside, doors = _CABINETS[kind], width - 36, 1 + (width > 600)
    parts = {
        ("Side", _CARCASS, height, depth): 2,
        ("Bottom", _CARCASS, inside, depth): 1 if kind == "base" else 2,
        ("Shelf", _CARCASS, inside - 2, depth - 40): shelves,
        ("Back", _BACK, height - 4, width - 4): 1,
        ("Door", front, height - 4, width // doors - 3): doors,
    }
    return parts | ({("Rail", _CARCASS, inside, 100): 2} if kind == "base" else {})
