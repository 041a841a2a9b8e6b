"""The HTTP service: jobs, shops and a web page, on one SQLite file."""
