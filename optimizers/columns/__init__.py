"""Column generation: linear programs whose variables are patterns, priced as they are needed."""
