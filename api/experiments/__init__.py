"""The five papers' experiments, run again: a file for each, with its published figures beside it."""
