"""What each event does to a shop."""
