"""What every method shares: the best plan and bound so far, the clock, and the way to a checked plan."""

from collections.abc import Callable
from math import inf
from threading import Event, Thread
from time import monotonic
from traceback import format_exception
from warnings import warn

import numpy as np

from sawtwin.optimizers.deadline import Deadline
from sawtwin.optimizers.problem.drafts import Assessment, Draft, assess
from sawtwin.optimizers.problem.workshop import Column, Workshop
from sawtwin.optimizers.search.finishing import patterns_and_periods, seconds_to_finish, tidied
from sawtwin.optimizers.search.options import INTERRUPTED, Options, Progress
from sawtwin.scenarios.checking.checker import check_plan
from sawtwin.scenarios.errors import InputError, NoPlanError
from sawtwin.scenarios.geometry.placements import layout_of
from sawtwin.scenarios.stored.plan import Plan
from sawtwin.scenarios.stored.scenario import Scenario

#: How long a search may take to notice that its deadline has passed, and again that it is cancelled.
_GRACE = 0.3
_OVERRUN = "No plan was found that fits the saw's hours, so work runs past the end of its period and is late."


class Search:
    def __init__(self, scenario: Scenario, options: Options) -> None:
        self.started = monotonic()
        self.deadline = Deadline(options.time_limit)
        self.scenario, self.options = scenario, options
        self.workshop = Workshop(scenario)
        self.random = np.random.default_rng(options.seed)
        self.best: tuple[Draft, Assessment] | None = None
        self.bound: float | None = None
        self.relaxation: float | None = None
        self.notes: list[str] = []
        #: Set once it is clear that no plan fits the saw's hours. Drafts then compete on cost alone.
        self.must_overrun = False
        #: What kept the last draft from being a plan.
        self.shortage = "the time limit passed first"
        self._reserved = 0.0

    @property
    def cost(self) -> float:
        return self.best[1].cost if self.best else inf

    @property
    def fits(self) -> bool:
        """Whether there is a plan that keeps within the saw's hours."""
        return self.best is not None and not self.best[1].overruns

    @property
    def is_proven(self) -> bool:
        return self.fits and self.bound is not None and self.cost - self.bound <= 1e-7 * self.bound + 1e-12

    def offer(self, draft: Draft, even_if_dearer: bool = False) -> bool:
        """Keeps the draft if it is a plan and no dearer than the best. Says whether it is a plan."""
        assessment = assess(self.workshop, draft)
        if assessment.shortage:
            self.shortage = assessment.shortage
        elif even_if_dearer or not self.best or self._rank(assessment) <= self._rank(self.best[1]):
            if not self.best:
                self._reserved = seconds_to_finish(draft)
                self.deadline.bring_forward(self._reserved)
            self.best = draft, assessment
        return not assessment.shortage

    def _rank(self, assessment: Assessment) -> tuple[bool, float]:
        return assessment.overruns and not self.must_overrun, assessment.cost

    def prove(self, bound: float) -> None:
        """Records a lower bound on the cost of any plan."""
        if abs(bound) < inf:
            self.bound = max(bound, self.bound or 0.0)

    def starting_columns(self) -> list[Column]:
        """The patterns of the plan to start from, as far as they still fit."""
        columns = []
        for pattern in self.options.start.patterns if self.options.start else ():
            try:
                columns.append(self.workshop.column(layout_of(self.scenario, pattern)))
            except InputError:
                continue
        return [column for column in columns if column]

    def run(self, method: str, work: Callable[["Search"], None]) -> Plan:
        """Runs `work` in a thread, so that progress is told, and Ctrl-C is heard, whatever `work` is doing."""
        failures: list[BaseException] = []
        finished = Event()

        def guarded() -> None:
            try:
                work(self)
            except BaseException as failure:
                failures.append(failure)
            finally:
                finished.set()

        thread = Thread(target=guarded, name="sawtwin-search")
        notes = []
        try:
            thread.start()
            self._wait_for(finished)
        except KeyboardInterrupt:
            if not self.best:
                raise
            notes.append(INTERRUPTED)
        finally:
            self.deadline.cancel()
            if thread.is_alive():
                thread.join(_GRACE)
        if failures and not self.best:
            raise failures[0]
        if failures:
            # The plan at hand still has to pass the checker, and is worth more to the user than a traceback.
            notes.append(f"The search stopped early on an internal error, {failures[0]!r}. Please report it.")
            warn("".join(format_exception(failures[0])), RuntimeWarning, stacklevel=1)
        return self._plan(method, [*self.notes, *notes])

    def _wait_for(self, finished: Event) -> None:
        while not finished.wait(0.05):
            if self.options.on_progress:
                self.options.on_progress(
                    Progress(monotonic() - self.started, self.cost if self.best else None, self.bound)
                )
            if self.best and self.deadline.passed:
                finished.wait(_GRACE)
                return

    def _plan(self, method: str, notes: list[str]) -> Plan:
        ran_out_of_time = monotonic() - self.started > 0.8 * self.options.time_limit
        if not (best := self.best):
            more_time = " A longer time limit may also find one." if ran_out_of_time else ""
            stacks = " rules.max_open_stacks adds to what is needed." if self.scenario.rules.max_open_stacks else ""
            raise NoPlanError(f"no plan was found: {self.shortage}.{stacks}{more_time}")
        left = self.options.time_limit - self._reserved - (monotonic() - self.started)
        draft = tidied(self.workshop, best[0], Deadline(min(max(left, 0.3), 1.5)))
        assessment = assess(self.workshop, draft)
        if assessment.shortage or self._rank(assessment) > self._rank(best[1]):
            draft, assessment = best
        cost, bound, relaxation = assessment.cost, self.bound, self.relaxation
        if assessment.overruns:
            # Bounds hold for plans that keep within the hours.
            bound, relaxation, notes = None, None, [*notes, _OVERRUN]
        if not self.scenario.tables.demand.any():
            notes = [*notes, "Nothing is demanded: give the parts or products a demand."]
        optimal = bound is not None and cost - bound <= 1e-7 * bound + 1e-12
        if bound is not None and bound > cost + 1e-5 * max(cost, self.workshop.cost_unit):
            raise RuntimeError(f"{method} claims a bound of {bound}, above its own plan's cost of {cost}")
        patterns, periods = patterns_and_periods(self.workshop, draft)
        plan = Plan(
            unit=self.scenario.unit,
            kerf=self.scenario.saw.kerf,
            trim=self.scenario.saw.edges,
            method=method,
            status="optimal" if optimal else "feasible",
            cost_model=self.scenario.costs.chosen_model,
            objective=cost,
            bound=cost if optimal else _tidy(bound),
            relaxation=_tidy(relaxation),
            predicted=assessment.prediction,
            notes=tuple(notes),
            patterns=patterns,
            periods=periods,
        )
        try:
            check_plan(self.scenario, plan)
        except InputError as error:
            raise RuntimeError(f"{method} made a plan that fails the checker: {error}") from error
        return plan.model_copy(update={"seconds": round(monotonic() - self.started, 3)})


def _tidy(number: float | None) -> float | None:
    return None if number is None else float(f"{number:.11g}")
