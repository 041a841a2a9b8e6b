"""Patterns as the saw cuts them, in whole ticks of the grid."""
