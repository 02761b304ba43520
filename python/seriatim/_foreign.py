"""Numbers from outside. No other system is imported unless one of its objects is at hand."""

import numbers
import operator
import sys
from collections.abc import Callable
from fractions import Fraction
from types import ModuleType
from typing import Any, NoReturn

from ._bridge import Wrapper, coprime


def is_sage(value: object) -> bool:
    module = sys.modules.get("sage.structure.sage_object")
    return module is not None and isinstance(value, module.SageObject)


def is_sympy(value: object) -> bool:
    module = sys.modules.get("sympy")
    return module is not None and isinstance(value, module.Basic)


def is_pari(value: object) -> bool:
    return type(value).__name__ == "Gen" and type(value).__module__.startswith("cypari")


def has_class(value: object, *names: str) -> bool:
    """Whether it is of a class with one of these names, whose module need not be installed."""
    return any(ancestor.__name__ in names for ancestor in type(value).__mro__)


def converter(value: object) -> ModuleType | None:
    """For an object of Sage or PARI, the module that has its `element`, `operand` and `text`."""
    if is_sage(value):
        from . import _from_sage

        return _from_sage
    if is_pari(value):
        from . import _from_pari

        return _from_pari
    return None


def unpacked(value: Any) -> Any:
    """A vector of Sage or PARI as a list, and anything else as it is."""
    module = converter(value)
    entries = module.entries(value) if module else None
    return value if entries is None else entries


def as_rule(rule: Any) -> Callable[[int], object]:
    """A function of an index. A polynomial of another library can be called too, and is none."""
    kind, module = type(rule), converter(rule)
    if not callable(rule):
        raise TypeError(f"a function is expected, and not {kind.__name__}")
    has_arithmetic = hasattr(kind, "__add__") and hasattr(kind, "__mul__")
    is_closure = module is not None and is_pari(rule) and module.is_rule(rule)
    if (has_arithmetic or isinstance(rule, Wrapper)) and not is_closure:
        raise TypeError(
            f"a {kind.__name__} of {kind.__module__.partition('.')[0]} is no rule for terms; "
            "give a list or a text, or write lambda n: f(n) for its values at 0, 1, 2, ..."
        )
    return rule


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
    if is_pari(value):
        if value.type() == "t_REAL":
            refuse_float(value)
        if value.type() == "t_INT":
            return int(value)
        if value.type() == "t_FRAC":
            return coprime(int(value.numerator()), int(value.denominator()))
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
    if module := converter(value):
        return module.element(value)
    raise TypeError(f"a number or an element of a ring is expected, and not {type(value).__name__}")
