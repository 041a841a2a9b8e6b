"""Simulated annealing over a whole horizon: pieces, patterns and runs move between periods under the true cost."""
