"""The saw for bars, whatever kind cuts the sheets. It feeds a piece's length, and then cuts."""

from sawtwin.scenarios.geometry.layout import Frame
from sawtwin.scenarios.saws.motions import Motions, Stroke, seconds_a_tick
from sawtwin.scenarios.stored.settings import Saw

KEYS = ("rip_speed", "bar_cut_time")


def motions(saw: Saw, frame: Frame, metres_a_tick: float) -> Motions:
    cut = Stroke(fixed=saw.bar_cut_time, feed=seconds_a_tick(saw.rip_speed, metres_a_tick))
    return Motions(load=saw.load_time, rip=Stroke(), first_group=None, next_group=0, crosscut=cut, recut=0)
