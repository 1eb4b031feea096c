"""Conversions between units of length."""

FOOT = 0.3048


def to_metres(feet):
    """Converts feet to metres."""
    return feet * FOOT


class Ruler:
    """Rounds lengths to its marks."""

    def __init__(self, step):
        self.step = step

    def measure(self, length):
        """The nearest mark to `length`."""
        return round(length / self.step) * self.step
