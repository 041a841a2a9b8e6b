"""The annealer's compiled code. `loop.py` is the place to start."""
