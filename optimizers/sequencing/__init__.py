"""Ordering patterns so that few stacks are open at once."""
