"""Input as text for the reader. A large integer goes beside the text, and never as decimals."""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, TypedDict

from ._errors import DomainError
from ._foreign import is_sage, is_sympy, rational, scalar

# In the text, this and a place in the list of numerals stand for an integer.
_MARK = "\ufffc"


class Reading(TypedDict, total=False):
    """The options of the command line that bear on how text is read."""

    define: str | Iterable[object]
    initial: object
    variable: object
    order: str


class Writer:
    """Writes the input and the options of one call."""

    def __init__(self) -> None:
        self._numerals: list[int] = []
        # What the expressions of SymPy so far have, which their text does not show.
        self.symbols: dict[str, object] = {}
        self.undefined: str | None = None
        self.has_equation = False
        self.center: object = 0

    def integer(self, n: int) -> str:
        if n.bit_length() <= 64:
            return str(n)
        self._numerals.append(abs(n))
        return f"{'-' if n < 0 else ''}{_MARK}{len(self._numerals) - 1} "

    def write(self, value: Any) -> str:
        if isinstance(value, str):
            return value
        if isinstance(value, float) and value == math.inf:
            return "infinity"
        if isinstance(value, list | tuple | range):
            return f"[{', '.join(map(self.write, value))}]"
        if is_sympy(value):
            from . import _from_sympy

            return _from_sympy.text(value, self)
        number = rational(value)
        if isinstance(number, Fraction):
            return f"{self.integer(number.numerator)}/{self.integer(number.denominator)}"
        if number is not None:
            return self.integer(number)
        if is_sage(value):
            from . import _from_sage

            return _from_sage.text(value, self)
        if hasattr(value, "_write"):
            return value._write(self)
        raise TypeError(f"an object of type {type(value).__name__} cannot be read as a formula")

    def sum(self, terms: Iterable[tuple[object, str]]) -> str:
        """The sum of coefficients times monomials."""
        return " + ".join(f"({self.write(scalar(c))})*{power}" for c, power in terms) or "0"

    def input(self, value: object) -> str:
        text = self.write(value)
        # An answer repeats a short input, unless that has several lines.
        return f"{text}\n" if self._numerals else text

    def optional(self, value: object) -> str | None:
        return None if value is None else self.write(value)

    def options(self, reading: Reading, **others: object) -> dict[str, object]:
        """The record for the library, once all else is written."""
        for name in reading.keys() - Reading.__annotations__.keys():
            raise TypeError(f"there is no option {name!r}")
        define, initial = reading.get("define", ()), reading.get("initial")
        if isinstance(define, dict):
            define = [f"{name} = {self.write(value)}" for name, value in define.items()]
        elif isinstance(define, str) or is_sympy(define):
            define = [define]
        definitions = [self.write(definition) for definition in define]
        if self.undefined and not definitions and not self.has_equation:
            raise DomainError(f"the function {self.undefined} has no definition")
        if isinstance(initial, dict):
            starts = [f"{name} = {self.write(terms)}" for name, terms in initial.items()]
        else:
            starts = [] if initial is None else [self.write(initial)]
        return {
            "define": definitions,
            "initial": starts,
            "variable": name_of(reading.get("variable")),
            "order": self.optional(reading.get("order")),
            **others,
            "numerals": self._numerals,
        }


def name_of(variable: object) -> str | None:
    """The name of a variable, which may be given as a symbol."""
    if variable is None or str(variable).rstrip("()[]0123456789").isidentifier():
        return None if variable is None else str(variable)
    raise ValueError(f"{variable!r} is no name for a variable")
