"""Cutting and sequencing in one model (Teixeira and Poldi)."""
