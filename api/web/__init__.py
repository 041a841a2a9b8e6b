"""The web page, which uses only the public routes."""
