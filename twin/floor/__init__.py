"""The simulated floor: the saw, its stack stations, and the log of what they do."""
