"""The search for the cheapest way to cut one bill, in steps that can be shared out between several bills."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import count, cycle
from math import inf
from time import monotonic

import numpy as np

from sawtwin.optimizers.columns.bill import Bill
from sawtwin.optimizers.columns.generation import bound_from, generate
from sawtwin.optimizers.cutting import repacking
from sawtwin.optimizers.cutting.diving import Dive
from sawtwin.optimizers.cutting.recombining import every_bar_pattern, near_optimal_columns, recombine
from sawtwin.optimizers.cutting.sequential import ValueCorrection, first_fit_decreasing, price_with_few_new_parts
from sawtwin.optimizers.cutting.stack_limit import Bags
from sawtwin.optimizers.cutting.warm_up import is_compiled
from sawtwin.optimizers.deadline import Deadline
from sawtwin.optimizers.patterns.pricing import Priced, Pricer, Quote, price_exactly, price_quickly, price_within_caps
from sawtwin.optimizers.patterns.surplus import without_surplus
from sawtwin.optimizers.problem.workshop import Batch, Column, Workshop, rounded_up
from sawtwin.optimizers.search.finishing import in_cutting_order
from sawtwin.scenarios.checking.checker import surplus_allowed
from sawtwin.scenarios.checking.stacks import peak_open_stacks
from sawtwin.scenarios.stored.tables import Ints

Step = Callable[[Deadline], None]
#: Beyond this many parts a linear program takes longer to converge than it is worth.
MOST_PARTS_FOR_LP = 700
_FEW_PARTS = 60


class Cutter:
    """It holds a solution from the start, though one that may need more stock or hours than there are."""

    def __init__(self, bill: Bill, random: np.random.Generator, columns: Iterable[Column] = ()) -> None:
        self.bill, self._random = bill, random
        started = monotonic()
        self.best = first_fit_decreasing(bill)
        self._first_fit_seconds = monotonic() - started
        self.rank = bill.rank(self.best)
        self._cheapest = self.rank
        #: Linear programs see neither pattern changes nor half-empty books, so dives leave time for them.
        self._time_margin = bill.workshop.scenario.saw.pattern_change_time * (len(bill.parts) + 1)
        self.bound = rounded_up(by_area, bill.cost_step) if (by_area := bill.bound_by_area()) < inf else 0.0
        self.relaxation: float | None = None
        self.is_impossible = by_area == inf
        #: Every column met so far, and those near the linear optimum, which dives start from.
        self.pool: dict[object, Column] = {}
        self._core = [column for column in columns if column.stock in bill.family.stocks]
        self._quote: Quote | None = None
        self._correction = ValueCorrection(bill, random)
        self._unfinished: tuple[list[Batch], Ints] | None = None
        self._fruitless_steps, self._patience = 0, 3 * min(int(bill.need.sum()), 6 * len(bill.parts)) + 4
        self._is_guided = False
        self._steps = self._program()

    @property
    def is_optimal(self) -> bool:
        return self.rank.is_feasible and self.rank.cost <= self.bound * (1 + 1e-7) + 1e-12

    @property
    def is_done(self) -> bool:
        """Proven, hopeless, or so small that it has long stopped improving."""
        return self.is_optimal or self.is_impossible or self._fruitless_steps > self._patience

    @property
    def time_wanted(self) -> float:
        """How much more saw time the cheapest solution met so far would have needed."""
        return self._cheapest.overtime

    def follow(self, patterns: list[tuple[Column, float]]) -> None:
        """Starts from a linear solution that was found elsewhere."""
        self._core += [column for column, _ in patterns]
        self._is_guided = True
        self.offer([Batch(column, int(amount + 1e-6)) for column, amount in patterns if amount > 1 - 1e-6])

    def limit(self, bill: Bill) -> None:
        """Goes on with the same pieces, under another share of the stock and the hours."""
        if bill.seconds != self.bill.seconds or (bill.stock != self.bill.stock).any():
            if bill.seconds > self.bill.seconds or (bill.stock > self.bill.stock).any():
                self.bound, self.is_impossible = 0.0, False
            self.bill = self._correction.bill = bill
            self.rank = bill.rank(self.best)

    def step(self, deadline: Deadline) -> bool:
        """Does the next piece of work, and says whether the solution improved."""
        before = self.rank
        next(self._steps)(deadline)
        self._fruitless_steps = 0 if self.rank < before else self._fruitless_steps + 1
        return self.rank < before

    def offer(self, batches: list[Batch]) -> None:
        """Completes the batches if they fall short, leaves their surplus uncut, and keeps them if they are no worse."""
        bill, workshop = self.bill, self.bill.workshop
        if (rest := bill.after(batches)).need.any():
            batches = batches + first_fit_decreasing(rest)
        self._remember(batch.column for batch in batches)
        candidates = [without_surplus(workshop, batches, bill.need)]
        if workshop.rules.max_surplus:
            costs_nothing = ~workshop.scenario.tables.holding_cost[:, : len(bill.need)].any(axis=0)
            allowed = surplus_allowed(workshop.scenario, bill.need) * costs_nothing
            candidates.insert(0, without_surplus(workshop, batches, bill.need, allowed))
        for candidate in candidates:
            rank = bill.rank(candidate)
            if rank.cost < self._cheapest.cost:
                self._cheapest = rank
            if (rank, len(candidate)) < (self.rank, len(self.best)) and (
                ordered := self._within_stack_limit(candidate)
            ):
                self._unfinished = None if rank < self.rank else self._unfinished
                self.best, self.rank = ordered, rank

    def _within_stack_limit(self, batches: list[Batch]) -> list[Batch] | None:
        limit = self.bill.stack_limit or inf
        if limit < inf and peak_open_stacks([batch.column.counts for batch in batches]) > limit:
            batches = in_cutting_order(batches, Deadline(0.2), effort=20_000)
            if peak_open_stacks([batch.column.counts for batch in batches]) > limit:
                return None
        return batches

    def _remember(self, columns: Iterable[Column]) -> None:
        for column in columns:
            self.pool.setdefault(column.key, column)

    def _program(self) -> Iterator[Step]:
        bill = self.bill
        if len(bill.parts) > MOST_PARTS_FOR_LP:
            yield from cycle([self._correct_values])
        # With many parts, or a guide to follow, a good solution is more urgent than the bound.
        bound_first = self._relaxes_quickly and not self._is_guided
        yield from [self._correct_values] * (not self._is_guided) + [self.relax] * bound_first
        yield self._relax_within_caps
        yield self._dive_in_bags if bill.stack_limit else self._first_dive
        yield from [self.relax] * (not bound_first)
        if bill.stack_limit:
            yield from cycle([self._correct_values, self._dive_in_bags])
        for turn in count():
            yield self._empty_a_sheet
            yield self._recombine if turn % 4 == 1 else self._correct_values
            yield self._dive

    @property
    def _relaxes_quickly(self) -> bool:
        return len(self.bill.parts) <= _FEW_PARTS or self.bill.workshop.is_bars(self.bill.family)

    def relax(self, deadline: Deadline) -> None:
        """Solves the classical relaxation, whose patterns may hold more than is wanted."""
        master = self.bill.master()
        for column in (*self._core, *(batch.column for batch in self.best)):
            if all(self.bill.need[part] for part in column.counts):
                master.add(0, column)
        result = generate(master, [price_quickly, price_exactly], deadline.share(0.5 if self._relaxes_quickly else 0.1))
        if result is None:
            return
        bound = result.bound if result.is_closed else bound_from(master, result.solution, price_exactly, deadline)
        self.bound = max(self.bound, rounded_up(max(bound, result.bound, 0), self.bill.cost_step))
        if result.is_closed:
            self.is_impossible |= master.runs_short(result.solution.values)
            self.relaxation = result.solution.objective
        if self._quote is None:
            self._core = [column for _, column, _ in master.used(result.solution.values)]
        self._remember(column for _, column in master.columns.values())
        if self.is_impossible:
            self.offer([Batch(c, int(amount + 1e-6)) for _, c, amount in master.used(result.solution.values)])

    def _relax_within_caps(self, deadline: Deadline) -> None:
        master = Dive(self.bill, [*self._core, *(batch.column for batch in self.best)], price_within_caps).master
        if result := generate(master, [price_within_caps], deadline.share(0.4)):
            self.bound = max(self.bound, rounded_up(max(result.bound, 0), self.bill.cost_step))
            self._quote = master.quote(result.solution, master.slots[0])
            costs = master.reduced_costs(result.solution)
            cheapest = sorted(costs, key=costs.__getitem__)[: 3 * len(self.bill.parts) + 30]
            self._core = [master.columns[variable][1] for variable in cheapest]
            self._remember(column for _, column in master.columns.values())
            self._correction.second_price = self._quote.second_price
            self._correction.values += 0.8 * (self._quote.values - self._correction.values) * (self.bill.need > 0)

    @property
    def _target(self) -> float:
        """The dearest cost that would be an improvement."""
        step = self.bill.cost_step or 1e-4 * self.bill.workshop.cost_unit
        return self.rank.cost - step * (1 - 1e-4) if self.rank.is_feasible else inf

    def _run_dive(self, columns: list[Column], pricer: Pricer, deadline: Deadline, noise: float) -> list[Batch]:
        bill = self.bill
        dive = Dive(replace(bill, seconds=max(0, bill.seconds - self._time_margin)), columns, pricer)
        target = self._target if noise else min(self._target, self.bound + 1e-6 * self.bill.workshop.cost_unit)
        batches = dive.run(deadline.share(0.85), self._random, target, noise)
        self._remember(column for _, column in dive.master.columns.values())
        if bill.seconds < inf and not deadline.passed:
            over = bill.workshop.seconds_of(batches) - bill.seconds
            self._time_margin = max(0, self._time_margin + (1.2 * over if over > 0 else 0.3 * over))
        return batches

    def _first_dive(self, deadline: Deadline) -> None:
        self.offer(self._run_dive(self._core, price_within_caps, deadline, noise=0))

    def _dive(self, deadline: Deadline) -> None:
        self.offer(self._run_dive(self._core, price_within_caps, deadline, noise=0.4))

    def _dive_in_bags(self, deadline: Deadline) -> None:
        bill, random = self.bill, self._random
        limit = bill.stack_limit or 0
        guide = self.best[:: 1 if random.random() < 0.5 else -1]
        if random.random() < 0.3:

            def few_parts(workshop: Workshop, quote: Quote) -> Priced:
                return price_with_few_new_parts(workshop, quote, bill.parts[:0], limit, random, tries=2)

            narrow = [column for column in self._core if len(column.counts) < limit]
            guide = in_cutting_order(self._run_dive(narrow, few_parts, deadline, noise=0.3), deadline, effort=30_000)
            self.offer(guide)
            guide += self.best
        bags = Bags([batch.column for batch in guide], limit, random)
        columns = [batch.column for batch in guide] + self._core
        allowed = [column for column in columns if bags.position(column) is not None]
        self.offer(bags.in_order(self._run_dive(allowed, bags.price, deadline, noise=0.2)))

    def _correct_values(self, deadline: Deadline) -> None:
        # A pass that is cut short is completed by first fit, which on a large bill needs time of its own.
        deadline = deadline.at_most(deadline.remaining - self._first_fit_seconds)
        if deadline.passed:
            self._fruitless_steps += 1 + self._patience // 2
        for _ in range(3 if self.bill.stack_limit else 1):
            if deadline.passed:
                return
            head: list[Batch] = []
            if self.bill.stack_limit and self._random.random() < 0.6:
                # A sequence of runs opens as many stacks backwards as forwards, so either end can be rebuilt.
                head = self.best[:: 1 if self._random.random() < 0.5 else -1][: self._random.integers(len(self.best))]
            self.offer(self._correction.one_pass(deadline, head))

    def _recombine(self, deadline: Deadline) -> None:
        bill = self.bill
        if complete := every_bar_pattern(bill):
            batches, bound = recombine(bill, complete, self.best, deadline.share(0.5), self._random, nodes=20_000)
            self.bound = max(self.bound, rounded_up(bound, bill.cost_step) if 0 < bound < inf else 0)
        elif self._quote:
            self._remember(near_optimal_columns(bill, self._quote, deadline.share(0.1), self._random))
            quote = self._quote
            ranked = sorted(self.pool.values(), key=lambda column: -column.profit(quote.values, quote.second_price))
            columns = ranked[: 250 + 4 * len(bill.parts)] + self._core
            batches, _ = recombine(bill, columns, self.best, deadline.share(0.3), self._random, nodes=300)
        else:
            return
        if batches:
            self.offer(batches)

    def _empty_a_sheet(self, deadline: Deadline) -> None:
        """Takes the pieces off the emptiest sheet, and looks for room for them on the others, over many steps."""
        bill, workshop, random = self.bill, self.bill.workshop, self._random
        if not is_compiled():
            return
        if self._unfinished is None or random.random() < 0.1:
            emptiest = min(self.best, key=lambda batch: repacking.fill_of(bill, batch.column))
            others = [batch._replace(sheets=batch.sheets - (batch is emptiest)) for batch in self.best]
            self._unfinished = others, workshop.pieces_of([Batch(emptiest.column, 1)])
        batches, loose = self._unfinished
        for _ in range(6 if bill.need.sum() > 20 else 1):
            sheets, others = repacking.take_sheets(bill, batches, random, int(random.integers(40, 160)))
            if not sheets or deadline.passed or not 0 < loose.sum() < 200:
                break
            repacked, loose = repacking.repack(bill, sheets, loose, min(8_000, 200 * int(bill.need.sum())), random)
            batches = others + repacked
        self._unfinished = (batches, loose) if loose.any() else None
        self.offer([batch for batch in batches if batch.sheets])
