"""The problem in a planner's terms: parts by number, patterns with their costs, and drafts of a plan."""
