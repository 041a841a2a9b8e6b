"""The twin's speed: a year cut by cut, replications, and a bare SimPy loop with as many events.

python tests/benchmarks/twin_speed.py [--report year.html]
"""

import argparse
import resource
import time

import simpy

from sawtwin import api
from sawtwin.twin.floor.log import TIMED

TROUBLE = {"mtbf_hours": 8, "mttr_hours": 0.5, "handling_noise": 0.2, "reject_rate": 0.005}
MANNED = {"saw.kind": "beam", "shop.operators": 1}
FULL_LINE = MANNED | {"shop.operators": 2, "shop.recut_saws": 1, "shop.stack_height": 1000, "variability": TROUBLE}
CASES = [
    (10, "", {}),
    (25, "", {}),
    (50, "", {}),
    (50, ", disturbed", {"variability": TROUBLE}),
    (50, ", a beam saw and an operator", MANNED),
    (50, ", disturbed, with two operators, a recut saw and full stacks", FULL_LINE),
]


def timed(work, clock=time.process_time):
    started = clock()
    return work(), clock() - started


def repeated(scenario, plan, periods):
    """The order three times over in every period, which makes about 1,050 sheets a period."""
    demand = {f"parts.{part.id}.demand": [3 * part.demand] * periods for part in scenario.parts}
    weeks = [
        {"runs": [run.replace(id=f"{run.id}.{period}", count=3 * run.count) for run in plan.runs]}
        for period in range(periods)
    ]
    return api.load(scenario, demand | {"shop.period_hours": 80}), plan.replace(periods=weeks)


def bare_loop(events):
    def process(env):
        for _ in range(events):
            yield env.timeout(1.5)

    env = simpy.Environment()
    env.process(process(env))
    env.run()


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--report", help="write the year's report here")
    options, furniture = parser.parse_args(arguments), api.load("furniture")
    plan = api.plan(furniture, time_limit=3)
    thickness = {f"stock.{stock.id}.thickness": 15 for stock in furniture.stock}
    for periods, name, settings in CASES:
        case = repeated(api.load(furniture, thickness | settings), plan, periods)
        replay, seconds = timed(lambda case=case: api.simulate(*case))
        events = int(replay.log.where(*TIMED).sum())
        _, bare = timed(lambda events=events: bare_loop(events))
        print(
            f"{periods} periods{name}: {replay.measures.stock_used:,} sheets, {events:,} "
            f"timed events in {seconds:.2f} s of CPU, {seconds / bare:.2f} times the bare loop's {bare:.2f} s"
        )
    print(f"Peak memory, planning included: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")
    if options.report:
        print(f"The last year's report is written in {timed(lambda: api.save_report(replay, options.report))[1]:.1f} s")
    disturbed = api.load(furniture, {"variability": TROUBLE})
    _, seconds = timed(lambda: api.simulate(disturbed, plan, replications=200), time.perf_counter)
    print(f"200 replications of the furniture order: {seconds:.1f} s")


if __name__ == "__main__":
    main()
