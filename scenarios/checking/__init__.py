"""Whether a plan can be cut and meets its demand, and the counting that this takes."""
