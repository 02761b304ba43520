"""Numbers from outside. Neither Sage nor SymPy is imported unless one of its objects is at hand."""

import numbers
import operator
import sys
from fractions import Fraction
from typing import Any, NoReturn

from ._bridge import Wrapper, coprime


def is_sage(value: object) -> bool:
    module = sys.modules.get("sage.structure.sage_object")
    return module is not None and isinstance(value, module.SageObject)


def is_sympy(value: object) -> bool:
    module = sys.modules.get("sympy")
    return module is not None and isinstance(value, module.Basic)


def is_text(value: object) -> bool:
    """Whether it is for the reader, as an expression of SymPy is too."""
    return isinstance(value, str) or is_sympy(value)


def refuse_float(value: object) -> NoReturn:
    raise TypeError(f"{value!r} is a float, and not exact; write an int, a Fraction or text")


def rational(value: Any) -> int | Fraction | None:
    """The value as an int or a Fraction, if it is a rational number of any library."""
    if type(value) is int or type(value) is Fraction:
        return value
    if isinstance(value, numbers.Integral):
        return operator.index(value)
    if isinstance(value, numbers.Rational):
        # In Sage these two are methods.
        parts: Any = (value.numerator, value.denominator)
        return coprime(*(int(part() if callable(part) else part) for part in parts))
    if isinstance(value, numbers.Number):
        refuse_float(value)
    return None


def exponent(value: object) -> int | Fraction:
    number = rational(value)
    if number is None:
        raise TypeError(f"an exponent is an int or a Fraction, and not {type(value).__name__}")
    return number


def scalar(value: object) -> object:
    """A number or an element of a ring, in a form that the library takes."""
    if isinstance(value, Wrapper):
        return value
    number = rational(value)
    if number is not None:
        return number
    if is_sage(value):
        from . import _from_sage

        return _from_sage.element(value)
    raise TypeError(f"a number or an element of a ring is expected, and not {type(value).__name__}")
