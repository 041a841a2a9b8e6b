"""What the saw operator and the store need from a plan."""
