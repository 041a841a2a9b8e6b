"""Stand-ins for the two jobs whose time HOMAG's intelliDivide documentation estimates, replayed on each saw.

python tests/benchmarks/vendor_estimates.py

Only the jobs' counts are known. The patterns are invented to match those counts, and never the times.
"""

from collections import Counter
from typing import NamedTuple

from sawtwin import api

SHEET = {"length": 2800, "width": 2070, "thickness": 19}
KERF, TRIM = 4.4, 10
SAWS = {
    "beam-saw": ("beam-saw", {}),
    "beam-saw, no operator": ("beam-saw", {"shop.operators": None}),
    "sliding-table-saw": ("sliding-table-saw", {}),
    "turning default": (None, {}),
}


class Strip(NamedTuple):
    width: int
    #: Each piece's length and width. One that is narrower than the strip needs a recut.
    pieces: list[tuple[int, int]]


class Run(NamedTuple):
    strips: list[Strip]
    sheets: int


def small_parts(*, alike):
    """69 parts on one sheet. Equal strips are crosscut together, so the job is quickest where all are alike."""
    widths = [280 if alike else 265 + 5 * strip for strip in range(7)]
    return [Run([Strip(width, [(270, width)] * (10 - (at == 6))) for at, width in enumerate(widths)], 1)]


def sixteen_sheets():
    """Nine patterns of seven parts, seven of them in books of two. Their cycles have 25 recuts."""

    def run(sheets, recuts):
        last = [(520, 300 if recuts == 3 else 340), (500, 340)]
        strips = [Strip(400, [(1300, 400), (900, 400), (500, 360)]), Strip(370, [(2100, 370), (500, 330)])]
        return Run([*strips, Strip(340, last)], sheets)

    return [run(2, 3)] * 7 + [run(1, 2)] * 2


JOBS = {
    "69 parts in equal strips": (small_parts(alike=True), 754),
    "69 parts in different strips": (small_parts(alike=False), 754),
    "112 parts, 16 sheets, 9 cycles, 150 cuts of 149 m, 25 recuts": (sixteen_sheets(), 8116),
}


def placements(strips):
    y = TRIM
    for strip in strips:
        x = TRIM
        for length, width in strip.pieces:
            yield {"part": f"{length}x{width}", "x": x, "y": y, "length": length, "width": width}
            x = round(x + length + KERF, 1)
        y = round(y + strip.width + KERF, 1)


def replayed(runs, preset, settings):
    demand = Counter(piece for run in runs for strip in run.strips for piece in strip.pieces * run.sheets)
    parts = [{"id": f"{a}x{b}", "length": a, "width": b, "demand": count} for (a, b), count in demand.items()]
    order = {"stock": [{"id": "sheet"} | SHEET], "parts": parts, "saw": {"kerf": KERF, "trim": TRIM}}
    # The thesis's saw has no height of its own, and is given the books that the job has.
    settings = settings if preset else {"saw.book_size": 2}
    scenario = api.load(order, settings, preset=preset, on_note=lambda note: None)
    pattern = {"stock": "sheet", "kind": "two-stage", "first_cut": "length"}
    plan = api.Plan(
        patterns=[
            pattern | {"id": f"P{at}", "placements": list(placements(run.strips))} for at, run in enumerate(runs)
        ],
        periods=[{"runs": [{"id": f"R{at}", "pattern": f"P{at}", "count": run.sheets} for at, run in enumerate(runs)]}],
    )
    api.check_plan(scenario, plan)
    return demand.total(), api.simulate(scenario, plan).measures


def main():
    for job, (runs, estimate) in JOBS.items():
        print(f"{job}: HOMAG estimates {estimate:,} s")
        for saw, (preset, settings) in SAWS.items():
            parts, measures = replayed(runs, preset, settings)
            print(
                f"  {saw:22} {measures.makespan_seconds:6,.0f} s, {measures.makespan_seconds / estimate:4.0%} of it: "
                f"{parts} parts, {measures.stock_used} sheets, {measures.cycles} cycles, "
                f"{measures.cuts} cuts of {measures.cut_length:.0f} m"
            )


if __name__ == "__main__":
    main()
