"""Questions that are answered by replaying plans."""
