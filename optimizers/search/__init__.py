"""What every method shares: its options, the best plan so far, and the way to a checked plan."""
