"""From a scenario to a plan: pattern generators, cost functions, the default planner and the papers' models."""

from sawtwin.optimizers.methods import METHODS, Method
from sawtwin.optimizers.search.options import Options, Progress

__all__ = ["METHODS", "Method", "Options", "Progress"]
