"""Prints the area of a round plot."""

from geometry import Circle, Point


def report(radius: float, digits: int = 1):
    """One line about a plot of this radius."""
    return f"{Circle(Point(), radius).area:.{digits}f} square metres"


if __name__ == "__main__":
    print(report(12.5))
