"""The stored types: what a scenario and a plan are, as immutable data that validates itself."""
