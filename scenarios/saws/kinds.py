"""Which kind of saw cuts a stock."""

from collections.abc import Callable
from typing import NamedTuple

from sawtwin.scenarios.geometry.layout import Frame
from sawtwin.scenarios.saws import bar, beam, turning
from sawtwin.scenarios.saws.motions import Motions
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.scenarios.stored.settings import Saw, SawKind


class Kind(NamedTuple):
    #: The keys of [saw] that not every kind reads.
    keys: tuple[str, ...]
    motions: Callable[[Saw, Frame, float], Motions]


BAR_SAW = Kind(bar.KEYS, bar.motions)
SHEET_SAWS: dict[SawKind, Kind] = {
    "turning": Kind(turning.KEYS, turning.motions),
    "beam": Kind(beam.KEYS, beam.motions),
}


def motions_of(scenario: Scenario, frame: Frame) -> Motions:
    kind = BAR_SAW if frame.is_bar else SHEET_SAWS[scenario.saw.kind]
    return kind.motions(scenario.saw, frame, scenario.metres_per_tick)


def keys_of_other_kinds(scenario: Scenario) -> list[str]:
    """Those of [saw] that this scenario's saw does not read."""
    used = {*SHEET_SAWS[scenario.saw.kind].keys, *(BAR_SAW.keys if "bars" in scenario.stock_word else ())}
    return [key for kind in SHEET_SAWS.values() for key in kind.keys if key not in used]
