"""Slices and format specifications of values that have no end."""

import operator
from collections.abc import Callable


def bounds(index: slice, first: Callable[[], int]) -> tuple[int, int, int]:
    """The start, stop and step of a slice. Its bounds are exponents, also if negative."""
    if index.stop is None:
        raise ValueError("a slice of a lazy value needs an end; iterate for all that follows")
    step = 1 if index.step is None else operator.index(index.step)
    if step < 1:
        raise ValueError("a slice of a lazy value needs a positive step")
    stop = operator.index(index.stop)
    return first() if index.start is None else operator.index(index.start), stop, step


def format_amount(spec: str) -> int:
    if not (spec.startswith(".") and spec[1:].isdecimal()):
        raise ValueError(f"a format is a point and a number of terms or digits, and not {spec!r}")
    return int(spec[1:])
