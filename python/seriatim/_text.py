"""Input as text for the reader. A large integer goes beside the text, and never as decimals."""

import math
import operator
from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Required, SupportsIndex, TypeAlias, TypedDict

from ._bridge import call
from ._errors import DomainError
from ._foreign import converter, is_sympy, rational, scalar

if TYPE_CHECKING:
    from ._rings import Ring

# In the text, this and a place in the list of numerals stand for an integer.
_MARK = "\ufffc"


class Reading(TypedDict, total=False):
    """The options of the command line that bear on how text is read."""

    define: str | Iterable[object]
    initial: object
    variable: object
    order: str


def check_options(reading: Reading) -> None:
    for name in reading.keys() - Reading.__annotations__.keys():
        raise TypeError(f"there is no option {name!r}")


Names: TypeAlias = str | Iterable[object]


class AnyReading(Reading, total=False):
    """The same where the series may have several variables."""

    variables: Names
    weights: Iterable[SupportsIndex]


class InVariables(Reading, total=False):
    """The same where it has."""

    variables: Required[Names]
    weights: Iterable[SupportsIndex]


class Writer:
    """Writes the input and the options of one call."""

    def __init__(self) -> None:
        self._numerals: list[int] = []
        # What the expressions of SymPy so far have, which their text does not show.
        self.symbols: dict[str, object] = {}
        self.undefined: str | None = None
        self.has_equation = False
        self.center: object = 0
        self.has_variables = False
        self.modulus: int | None = None
        # The ring of the constants so far, unless they are all rational. No text shows that.
        self.constants: Ring | None = None

    def meet(self, base: "Ring") -> None:
        """Notes the ring of what is written. Its polynomial generators are just names in a text."""
        while (built := base._built())["kind"] in ("polynomials", "fractions", "laurent"):
            base = built["base"]
        if built["kind"] != "numbers" or base.characteristic():
            self.constants = call("common_ring", base, self.constants)

    def ring(self, named: "Ring | None") -> "Ring | None":
        """The ring to read the text over, once all is written. The constants must map into it."""
        if named is not None and self.constants is not None:
            call("element", named, call("typed_element", self.constants, 1))
        return self.constants if named is None else named

    def require_rationals(self, what: str) -> None:
        base = call("modular", self.modulus) if self.modulus else self.constants
        if base is not None:
            raise DomainError(f"{what} must be over Q, and not over {base}")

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
        if module := converter(value):
            return module.text(value, self)
        if hasattr(value, "_write"):
            return value._write(self)
        raise TypeError(f"an object of type {type(value).__name__} cannot be read as a formula")

    def sum(self, terms: Iterable[tuple[object, str]]) -> str:
        """The sum of coefficients times monomials."""
        return " + ".join(f"({self.write(scalar(c))})*{power}" for c, power in terms) or "0"

    def as_input(self, text: str) -> str:
        # An answer repeats a short input, unless that has several lines.
        return f"{text}\n" if self._numerals else text

    def optional(self, value: object) -> str | None:
        return None if value is None else self.write(value)

    def options(self, reading: Reading, **others: object) -> dict[str, object]:
        """The record for the library, once all else is written."""
        check_options(reading)
        define, initial = reading.get("define", ()), reading.get("initial")
        if isinstance(define, dict):
            define = [f"{name} = {self.write(value)}" for name, value in define.items()]
        elif (
            isinstance(define, str)
            or is_sympy(define)
            or (converter(define) and not isinstance(define, list))
        ):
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


def required_name(variable: object) -> str:
    """The name of a variable or a parameter, or log(x) for a series that has powers of it."""
    name = str(variable) if str(variable).startswith("log(") else name_of(variable)
    if name is None:
        raise TypeError("a variable or its name is expected, and not None")
    return name


def names_of(variables: Names) -> list[str]:
    """The names in a text such as "x, y", or those of some symbols."""
    each = variables.replace(",", " ").split() if isinstance(variables, str) else variables
    return [required_name(variable) for variable in each]


def weights_of(weights: Iterable[SupportsIndex] | None) -> list[int] | None:
    return None if weights is None else [operator.index(weight) for weight in weights]


def monomial(names: Iterable[str], exponents: Iterable[int]) -> str:
    powers = (f"{name}^({n})" for name, n in zip(names, exponents, strict=True) if n)
    return "*".join(powers) or "1"
