"""Nothing outlives a search: seen from outside, in processes that plan as a user's program would."""

import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from math import inf

import loky
import numpy as np
import psutil
import pytest

from sawtwin.optimizers.deadline import Deadline
from sawtwin.optimizers.solvers.integer import solve_integer
from sawtwin.optimizers.solvers.model import Model

from server import eventually

#: HiGHS takes far longer than any test over this model, so it is still at work whenever the search ends.
PROGRAM = """
import signal, sys, threading, time, psutil
from sawtwin import api

signal.signal(signal.SIGINT, signal.default_int_handler)
api.plan(api.generate("lot-sizing", 6), method="ww-kt", time_limit=float(sys.argv[1]))
assert not [child for child in psutil.Process().children() if "process_main" in " ".join(child.cmdline())]
for thread in set(threading.enumerate()) - {threading.current_thread()}:
    thread.join(10)
    assert not thread.is_alive(), thread
"""


def solvers_of(pid=None):
    found = []
    for child in psutil.Process(pid).children():
        with suppress(psutil.Error):
            found += [child] * ("process_main" in " ".join(child.cmdline()))
    return found


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture
def planning():
    processes = []

    def start(time_limit):
        command = [sys.executable, "-c", PROGRAM, str(time_limit)]
        processes.append(subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True))
        return processes[-1]

    yield start
    for process in processes:
        process.kill()
        process.wait()


def solvers_at_work(process):
    def is_one_at_work():
        with suppress(psutil.NoSuchProcess):  # One that overruns its stage is replaced.
            return any(solver.cpu_times().user > 0.6 for solver in solvers_of(process.pid))

    eventually(is_one_at_work)
    return solvers_of(process.pid)


def test_a_program_that_plans_prints_nothing_and_exits(planning):
    process = planning(2)
    assert (*process.communicate(timeout=60), process.returncode) == ("", "", 0)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="signals")
def test_ctrl_c_ends_the_solver_and_not_the_program(planning):
    process = planning(1000)
    solvers = solvers_at_work(process)
    process.send_signal(signal.SIGINT)
    assert (*process.communicate(timeout=60), process.returncode) == ("", "", 0)
    assert all(map(is_gone, solvers))


@pytest.mark.slow
def test_the_solver_dies_with_a_program_that_is_killed(planning):
    process = planning(1000)
    solvers = solvers_at_work(process)
    process.kill()
    eventually(lambda: all(map(is_gone, solvers)), seconds=30)


def test_a_worker_of_a_pool_has_its_own_solver():
    def cost():
        model = Model()
        model.at_least({model.variable(1, integer=True): 3}, 4)
        return solve_integer(model, Deadline(120)).objective

    with loky.ProcessPoolExecutor(1) as pool:
        assert pool.submit(cost).result() == pytest.approx(2)


def at_least(pieces):
    """Bars of three pieces each, at a cost of 1."""
    model = Model()
    model.at_least({model.variable(1, integer=True): 3}, pieces)
    return model


def test_threads_get_their_own_answers_from_solvers_that_are_reused():
    deadline, before = Deadline(120), set(solvers_of())
    with ThreadPoolExecutor(2) as pool:
        costs = list(pool.map(lambda pieces: solve_integer(at_least(pieces), deadline).objective, range(1, 13)))
    assert costs == pytest.approx([-(-pieces // 3) for pieces in range(1, 13)])
    assert 1 <= len(set(solvers_of()) - before) <= 2
    deadline.cancel()
    assert set(solvers_of()) <= before


@pytest.mark.skipif(sys.platform == "win32", reason="signals")
def test_a_solver_that_overruns_is_killed_proves_nothing_and_is_replaced():
    deadline, before = Deadline(120), set(solvers_of())
    solve_integer(at_least(1), deadline)
    (solver,) = set(solvers_of()) - before
    solver.suspend()
    assert solve_integer(at_least(4), deadline.at_most(0.3)) == (None, inf, -inf)
    assert is_gone(solver)
    assert np.array_equal(solve_integer(at_least(4), deadline).values, [2])
    deadline.cancel()
