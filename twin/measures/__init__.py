"""What is read from an event log, and how sure it is over replications."""
