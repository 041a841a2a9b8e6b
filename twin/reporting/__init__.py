"""Results as tables, charts, drawings and one self-contained page."""
