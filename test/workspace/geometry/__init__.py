"""Plane shapes and their measures."""

from .shapes import Circle, Point, Unit, largest

__all__ = ["Circle", "Point", "Unit", "largest"]
