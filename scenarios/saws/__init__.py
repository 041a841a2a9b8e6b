"""The kinds of saw: how long each takes for its motions, and which keys it reads."""
