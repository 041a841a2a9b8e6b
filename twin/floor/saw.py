"""The saw, as a SimPy process."""

from itertools import count

from sawtwin.twin.floor.floor import Floor, Process
from sawtwin.twin.floor.log import HANDLING, Activity, Event
from sawtwin.twin.floor.work import FloorRun, Stack

#: A step as the saw runs it: its code in the log, its seconds, whether people do it, and what it frees.
_Motion = tuple[int, float, bool, tuple[tuple[int, int], ...]]


class Saw:
    def __init__(self, floor: Floor, number: int) -> None:
        self._floor, self._number = floor, number
        self._pace = floor.chance.handling_factors(number)
        self._times_to_failure = floor.chance.times_to_failure(number)
        self._repair_times = floor.chance.repair_times(number)
        self._until_failure = next(self._times_to_failure)
        self._cycle = floor.cycles[number]
        self._prepared: tuple[FloorRun, int, list[_Motion], list[int]] | None = None

    def work(self) -> Process:
        floor = self._floor
        for period in count():
            yield floor.period_begins[period]
            while book := floor.next_book(period):
                run, sheets = book
                rejects = floor.foresee_rejects(run, sheets)
                is_new_pattern = self._cycle.run is not None and run is not self._cycle.run
                self._cycle.run, self._cycle.delivered = run, 0
                if is_new_pattern:
                    yield from self._handle(floor.scenario.saw.pattern_change_time, self._activity(run, Event.CHANGE))
                yield from self._cut_book(run, sheets)
                self._hand_over(run, sheets, rejects)

    def _cut_book(self, run: FloorRun, sheets: int) -> Process:
        """Load, rip, turn, crosscut, recut: each step takes its time, and the pieces that it frees are stacked."""
        floor, period = self._floor, run.period
        env, append, timeout = floor.env, floor.log.append, floor.env.timeout
        in_place, outstanding = floor.stations.in_place, floor.work.outstanding[period]
        now, cycle = env.now, self._cycle
        for code, seconds, is_handling, freed in self._prepare(run, sheets)[0]:
            if is_handling:
                seconds *= next(self._pace)
            yield timeout(seconds)
            append((code, now, now := now + seconds))
            self._until_failure -= seconds
            if self._until_failure < 0:
                yield from self._break_down(run)
                now = env.now
            for part, pieces in freed:
                if (period, part) not in in_place:
                    yield from self._find_station(run, Stack(period, part))
                    now = env.now
                cycle.delivered += 1
                outstanding[part] = left = outstanding[part] - pieces
                if not left:
                    floor.close_stack(Stack(period, part))

    def _break_down(self, run: FloorRun) -> Process:
        """A failure shows when the step that it happened in is over."""
        while self._until_failure < 0:
            yield from self._spend(next(self._repair_times), self._activity(run, Event.REPAIR))
            self._until_failure += next(self._times_to_failure)

    def _find_station(self, run: FloorRun, stack: Stack) -> Process:
        """The saw waits while stacks are moved."""
        floor = self._floor
        for event, moved, station in floor.stations.make_place(stack, floor.next_use):
            activity = self._activity(run, event, floor.scenario.parts[moved.part].id)._replace(station=station)
            if event is Event.STACK_OPEN:
                floor.log.record(activity, floor.env.now)
            else:
                yield from self._handle(floor.scenario.shop.stack_move_time, activity)

    def _hand_over(self, run: FloorRun, sheets: int, rejects: dict[int, int]) -> None:
        """A book's pieces count as made when its cycle ends."""
        floor, now = self._floor, self._floor.env.now
        finished = floor.finished[run.period]
        for code, (part, pieces) in zip(self._prepare(run, sheets)[1], run.counts.items(), strict=True):
            floor.log.append((code, now, now))
            finished[part] += pieces * sheets
        for part, pieces in rejects.items():
            floor.log.record(self._activity(run, Event.REJECT, floor.scenario.parts[part].id, pieces), now)
            finished[part] -= pieces
        run.sheets_cut += sheets

    def _handle(self, seconds: float, activity: Activity) -> Process:
        yield from self._spend(seconds * next(self._pace), activity)

    def _spend(self, seconds: float, activity: Activity) -> Process:
        env = self._floor.env
        start = env.now
        if seconds:
            yield env.timeout(seconds)
        self._floor.log.record(activity, start, env.now)

    def _activity(self, run: FloorRun, event: Event, item: str = "", quantity: int = 0) -> Activity:
        return Activity(event, run.period, self._number, run.id, item, quantity)

    def _prepare(self, run: FloorRun, sheets: int) -> tuple[list[_Motion], list[int]]:
        """The motions of one book, and the log's code for each part's pieces. They serve until the book changes."""
        if not self._prepared or self._prepared[0] is not run or self._prepared[1] != sheets:
            scenario, code = self._floor.scenario, self._floor.log.code
            codes = {
                event: code(self._activity(run, event)) for event in dict.fromkeys(step.event for step in run.steps[1:])
            }
            codes[Event.LOAD] = code(self._activity(run, Event.LOAD, scenario.stock[run.layout.frame.stock].id, sheets))
            motions = [
                (codes[event], seconds, event in HANDLING, tuple((part, pieces * sheets) for part, pieces in freed))
                for event, seconds, freed in run.steps
            ]
            yields = [
                code(self._activity(run, Event.PIECES, scenario.parts[part].id, pieces * sheets))
                for part, pieces in run.counts.items()
            ]
            self._prepared = run, sheets, motions, yields
        return self._prepared[2:]
