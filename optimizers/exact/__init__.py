"""Small scenarios, solved over every pattern that there is."""
