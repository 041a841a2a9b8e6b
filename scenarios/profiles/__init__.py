"""A shop's profile: what holds for every order that it cuts."""
