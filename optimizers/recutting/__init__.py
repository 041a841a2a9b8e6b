"""Cutting a few of a plan's bars again, exactly, many thousand times a second."""
