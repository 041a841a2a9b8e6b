"""Lot sizing: in which period each part is cut, and in which mode each product is assembled."""
