"""The operators of series and elements, and the functions of those that are lazy."""

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, ClassVar, NoReturn, Self, SupportsIndex

from ._bridge import Wrapper, call
from ._display import Displayed, Shown, shown
from ._errors import DomainError
from ._foreign import converter, exponent, is_sympy, rational, scalar


class Arithmetic(Displayed, Wrapper):
    """Each operator is a formula for the library, in which it means what it does in a text."""

    __slots__ = ()
    # NumPy then leaves a mixed operation to this class.
    __array_ufunc__ = None
    # So does SymPy, whose expressions have priority 10.
    _op_priority = 20.0

    def __pari__(self) -> NoReturn:
        # PARI then does so too. It would otherwise read what the value prints as.
        raise TypeError(f"a {type(self).__name__} is no object of PARI; give it terms or a text")

    def _shown(self) -> Shown:
        return shown(self)

    def _convert(self, other: object) -> object:
        """An object of Sage, PARI or SymPy, as an operand beside this one."""
        raise NotImplementedError

    def _operand(self, other: object) -> object:
        if isinstance(other, Arithmetic):
            return other
        number = rational(other)
        if number is None and (converter(other) or is_sympy(other)):
            return self._convert(other)
        return number

    def _required(self, other: object) -> object:
        operand = self._operand(other)
        if operand is None:
            raise TypeError(f"a number or a value is expected, and not {type(other).__name__}")
        return operand

    def _binary(self, formula: str, other: object) -> Any:
        operand = self._operand(other)
        return NotImplemented if operand is None else call("formula", formula, self, operand)

    def __add__(self, other: object) -> Self:
        return self._binary("u v: u + v", other)

    def __radd__(self, other: object) -> Self:
        return self._binary("u v: v + u", other)

    def __sub__(self, other: object) -> Self:
        return self._binary("u v: u - v", other)

    def __rsub__(self, other: object) -> Self:
        return self._binary("u v: v - u", other)

    def __mul__(self, other: object) -> Self:
        return self._binary("u v: u*v", other)

    def __rmul__(self, other: object) -> Self:
        return self._binary("u v: v*u", other)

    def __truediv__(self, other: object) -> Self:
        return self._binary("u v: u/v", other)

    def __rtruediv__(self, other: object) -> Self:
        return self._binary("u v: v/u", other)

    def __pow__(self, other: object) -> Self:
        operand = self._operand(other)
        result: Any = NotImplemented if operand is None else call("power", self, operand)
        return result

    def __rpow__(self, other: object) -> Self:
        operand = self._operand(other)
        result: Any = NotImplemented if operand is None else call("power", operand, self)
        return result

    def __xor__(self, other: object) -> NoReturn:
        raise TypeError("^ is not a power in Python; write **")

    def __neg__(self) -> Self:
        return call("formula", "u: -u", self)

    def __pos__(self) -> Self:
        return self

    def __invert__(self) -> Self:
        return call("formula", "u: 1/u", self)

    def inverse(self) -> Self:
        """1 / self."""
        return ~self

    def sqrt(self) -> Self:
        """The square root; see `nth_root`."""
        return self.nth_root(2)

    def nth_root(self, n: SupportsIndex) -> Self:
        """The n-th root that the reader takes: over Z and Q the positive one, if there is a choice.

        >>> series("1 + 3*x").nth_root(3)[:3]
        [Fraction(1, 1), Fraction(1, 1), Fraction(-1, 1)]
        """
        if not exponent(n):
            raise DomainError("there is no root of degree 0")
        return self ** (Fraction(1) / exponent(n))


class Lazy(Arithmetic):
    """A value with infinitely many terms or digits."""

    __slots__ = ()
    # What to write for a method that Sage has, and that has no meaning without a precision.
    _INSTEAD: ClassVar[dict[str, str]]

    # A type checker would take any name for an attribute.
    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> NoReturn:
            if name not in self._INSTEAD:
                return object.__getattribute__(self, name)
            raise AttributeError(f"a lazy value has no {name}; write {self._INSTEAD[name]}")

    def _undecidable(self, what: str) -> NoReturn:
        raise TypeError(
            f"{what} cannot always be decided for a lazy value; use equal(a, b), which proves its "
            "answer or raises UndecidedError, or a.agrees_to(b, n)"
        )

    def __eq__(self, other: object) -> NoReturn:
        self._undecidable("==")

    def __ne__(self, other: object) -> NoReturn:
        self._undecidable("!=")

    def __bool__(self) -> NoReturn:
        self._undecidable("truth")

    def __contains__(self, item: object) -> NoReturn:
        raise TypeError("`in` might never end on a lazy value; look in a slice of it")

    def __hash__(self) -> int:
        return object.__hash__(self)

    def _minus(self, other: object) -> Any:
        """The difference, for a method. The operator would leave a strange operand to its class."""
        return call("formula", "u v: u - v", self, self._required(other))

    def is_zero(self) -> bool:
        """Whether the value is zero, with proof; see `equal`."""
        raise NotImplementedError

    def equal(self, other: object) -> bool:
        """Whether the two are equal. Both answers are proved, and otherwise it is undecided.

        >>> x = series("x")
        >>> (x.sin() ** 2 + x.cos() ** 2).equal(1), x.sin().equal(x)
        (True, False)
        """
        return self._minus(other).is_zero()

    def _function(self, name: str, *parameters: object) -> Self:
        names = [f"a{place}" for place in range(len(parameters))] + ["u"]
        formula = f"{' '.join(names)}: {name}({', '.join(names)})"
        return call("formula", formula, *map(exponent, parameters), self)

    def exp(self) -> Self:
        """The exponential.

        >>> series("x").exp().format(4), Qp(7)(7).exp().format(3)
        ('1 + x + 1/2*x^2 + 1/6*x^3 + O(x^4)', '1 + 7 + 4*7^2 + O(7^3)')
        """
        return self._function("exp")

    def log(self) -> Self:
        """The logarithm. For a p-adic number it is Iwasawa's, with log p = 0."""
        return self._function("log")

    def sin(self) -> Self:
        """The sine."""
        return self._function("sin")

    def cos(self) -> Self:
        """The cosine."""
        return self._function("cos")

    def tan(self) -> Self:
        """The tangent."""
        return self._function("tan")

    def cot(self) -> Self:
        """The cotangent."""
        return self._function("cot")

    def sec(self) -> Self:
        """The secant."""
        return self._function("sec")

    def csc(self) -> Self:
        """The cosecant."""
        return self._function("csc")

    def sinh(self) -> Self:
        """The hyperbolic sine."""
        return self._function("sinh")

    def cosh(self) -> Self:
        """The hyperbolic cosine."""
        return self._function("cosh")

    def tanh(self) -> Self:
        """The hyperbolic tangent."""
        return self._function("tanh")

    def coth(self) -> Self:
        """The hyperbolic cotangent."""
        return self._function("coth")

    def sech(self) -> Self:
        """The hyperbolic secant."""
        return self._function("sech")

    def csch(self) -> Self:
        """The hyperbolic cosecant."""
        return self._function("csch")

    def arcsin(self) -> Self:
        """The inverse sine."""
        return self._function("arcsin")

    def arctan(self) -> Self:
        """The inverse tangent."""
        return self._function("arctan")

    def arcsinh(self) -> Self:
        """The inverse hyperbolic sine."""
        return self._function("arcsinh")

    def arctanh(self) -> Self:
        """The inverse hyperbolic tangent."""
        return self._function("arctanh")

    def lambert_w(self) -> Self:
        """Lambert's function: the W with W exp(W) = self."""
        return self._function("LambertW")

    def polylog(self, weight: SupportsIndex) -> Self:
        """The sum of self^k / k^weight, for k from 1."""
        return self._function("polylog", weight)

    def bessel_j(self, order: SupportsIndex) -> Self:
        """Bessel's function J of this order."""
        return self._function("BesselJ", order)

    def bessel_i(self, order: SupportsIndex) -> Self:
        """Bessel's function I of this order."""
        return self._function("BesselI", order)

    def hypergeometric(self, upper: Sequence[object], lower: Sequence[object]) -> Self:
        """The hypergeometric series with these parameters, at this value.

        >>> series("x").hypergeometric([1, 1], [2]).format(3)
        '1 + 1/2*x + 1/3*x^2 + O(x^3)'
        """
        above = [f"a{place}" for place in range(len(upper))]
        below = [f"b{place}" for place in range(len(lower))]
        body = f"hypergeom([{', '.join(above)}], [{', '.join(below)}], u)"
        formula = f"{' '.join(above + below)} u: {body}"
        return call("formula", formula, *map(scalar, upper), *map(scalar, lower), self)
