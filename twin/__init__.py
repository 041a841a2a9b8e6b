"""From a scenario and a plan to an event log and measures, and the studies and reports that build on them."""

from sawtwin.twin.floor.log import Event, EventLog
from sawtwin.twin.measures import Measures
from sawtwin.twin.replay import Replay
from sawtwin.twin.results import Result
from sawtwin.twin.studies.compare import Comparison

__all__ = ["Comparison", "Event", "EventLog", "Measures", "Replay", "Result"]
