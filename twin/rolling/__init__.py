"""The rolling horizon: a shop's state, the events that change it, and replanning."""
