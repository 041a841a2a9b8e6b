"""Cutting one bill: so many pieces of one material, in one period."""
