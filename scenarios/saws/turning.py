"""The saw of Katsurayama (2001, chapter 5). Its blade turns round (γ) between cuts, and cuts both ways."""

from sawtwin.scenarios.geometry.layout import Frame
from sawtwin.scenarios.saws.motions import Motions, Stroke, seconds_a_tick
from sawtwin.scenarios.stored.settings import Saw

KEYS = ("rip_speed", "cross_speed", "rotation_time")


def motions(saw: Saw, frame: Frame, metres_a_tick: float) -> Motions:
    speeds = (saw.rip_speed, saw.cross_speed) if frame.along_length else (saw.cross_speed, saw.rip_speed)
    along, across = (seconds_a_tick(speed, metres_a_tick) for speed in speeds)
    return Motions(
        load=saw.load_time,
        rip=Stroke(travel=along, ready=saw.rotation_time, feed=across),
        first_group=None,
        next_group=saw.group_time,
        crosscut=Stroke(travel=across, ready=saw.rotation_time, feed=along),
        recut=saw.recut_time,
    )
