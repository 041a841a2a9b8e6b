"""The beam saw. A pusher feeds every cut to one line, where the carriage cuts one way and returns empty."""

from sawtwin.scenarios.geometry.layout import Frame
from sawtwin.scenarios.saws.motions import Motions, Stroke, seconds_a_tick
from sawtwin.scenarios.stored.settings import Saw

KEYS = ("cut_speed", "return_speed", "pusher_speed", "cut_time")


def motions(saw: Saw, frame: Frame, metres_a_tick: float) -> Motions:
    cutting, returning, pushing = (
        seconds_a_tick(speed, metres_a_tick) for speed in (saw.cut_speed, saw.return_speed, saw.pusher_speed)
    )
    cut = Stroke(fixed=saw.cut_time, travel=cutting, back=returning, feed=pushing)
    # The strips are turned by hand, and the pusher draws them in by their whole length.
    group = saw.group_time + frame.length * pushing
    return Motions(load=saw.load_time, rip=cut, first_group=group, next_group=group, crosscut=cut, recut=saw.recut_time)
