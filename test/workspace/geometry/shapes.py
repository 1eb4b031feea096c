"""Shapes in the plane."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum


class Unit(Enum):
    METRE = "m"
    FOOT = "ft"


@dataclass(frozen=True)
class Point:
    x: float = 0.0
    y: float = 0.0


class Circle:
    """All points at one distance from a centre."""

    def __init__(self, centre: Point, radius: float = 1.0):
        self.centre = centre
        self.radius = radius

    @property
    def area(self) -> float:
        """The area, in square units."""
        return math.pi * self.radius**2

    def is_unit(self):
        """Whether the radius is one."""
        return self.radius == 1

    def label(self, unit: Unit = Unit.METRE):
        return f"r = {self.radius} {unit.value}"


def largest(circles: Iterable[Circle]) -> Circle | None:
    """The circle with the largest area, if there is any."""
    return max(circles, key=_area, default=None)


def _area(circle):
    return circle.area
