"""Linear and integer programs, written once and handed to OR-Tools."""
