"""The search for less stock, one piece and one sheet at a time. It knows nothing of time, runs or stacks."""
