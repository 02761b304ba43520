"""Lazy series, with whole or fractional exponents."""

from __future__ import annotations

import builtins
import itertools
import math
import operator
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any, ClassVar, Literal, SupportsIndex, overload

from ._algebra import PolynomialFactorization, QuotientRing
from ._any_series import AnySeries
from ._bridge import call
from ._disc import Disc
from ._equations import Equation, Guess
from ._errors import DivergenceError, DomainError
from ._factoring import Factorization, Irreducibility, is_short_form
from ._foreign import converter, exponent
from ._indexing import bounds
from ._local import LocalFactorization, Preparation, root_pairs
from ._origins import moved_to
from ._padic import Padic
from ._ring_names import ring
from ._sources import as_value, series
from ._text import Writer


class Series(AnySeries, kind="Series"):
    """A power, Laurent or Puiseux series, from `series`. Its terms are computed once, when read.

    `f[n]` is the coefficient of x^n, for any rational n. A slice or an iteration starts at x^0, or
    at the lowest term if that is a pole, and needs whole exponents; `terms` takes any.

    >>> x = series("x", "Z")
    >>> fibonacci = x / (1 - x - x**2)
    >>> fibonacci[100], fibonacci[:8]
    (354224848179261915075, [0, 1, 1, 2, 3, 5, 8, 13])
    >>> (1 / fibonacci)[-1], (x + x**2).change_ring("Q").sqrt()[Fraction(3, 2)]
    (1, Fraction(1, 2))
    """

    # The lazy series of Sage that it stands for, if it is one.
    __slots__ = ("_original",)
    _original: Any
    _INSTEAD: ClassVar[dict[str, str]] = {
        "coefficients": "f[:n], or f.terms(n) for those that are not zero",
        "map_coefficients": "series(lambda n: g(f[n]), ring)",
        "parent": "f.base_ring() and f.variable_name()",
        "polynomial": "f.truncate(n)",
    }

    def _convert(self, other: Any) -> object:
        if module := converter(other):
            return module.operand(other, self)
        return series(other, self.base_ring(), variable=self._ask("layout")["variable"])

    def _value(self, value: object) -> object:
        if isinstance(value, str):
            return series(value, self.base_ring(), variable=self.variable_name())
        return self._required(value)

    def _write(self, writer: Writer) -> str:
        layout = self._ask("layout")
        if layout["kind"] != "polynomial" or layout["center"] or self._is_local():
            raise TypeError("only an exact polynomial can stand here; give the formula as text")
        name = self.variable_name()
        writer.meet(layout["ring"])
        return writer.sum((c, f"{name}^({n})") for n, c in self.terms(self._last_exponent() + 1))

    @overload
    def __getitem__(self, index: SupportsIndex | Fraction) -> Any: ...
    @overload
    def __getitem__(self, index: slice) -> builtins.list[Any]: ...
    def __getitem__(self, index: SupportsIndex | Fraction | slice) -> Any:
        if not isinstance(index, slice):
            n = index if type(index) is int else exponent(index)
            return call("series", self if self._origins else self._handle, "coefficient", n)
        start, stop, step = bounds(index, lambda: self._ask("first_exponent"))
        coefficients = self._ask("coefficients", start, stop)
        return coefficients if step == 1 else coefficients[::step]

    def __iter__(self) -> Iterator[Any]:
        return map(self._whole_term, itertools.count(self._ask("first_exponent")))

    def _whole_term(self, n: int) -> Any:
        return call("series", self if self._origins else self._handle, "coefficients", n, n + 1)[0]

    def __call__(self, inner: object, *, integral: bool = False) -> Any:
        """The series at another, or at a point.

        Unless it is rational, a point or a constant term must lie in a completion, where the
        series is proved to converge. `bounded` asserts a bound, and `integral=True` asserts that
        all coefficients are integral. Digits may be wrong if such an assertion is false.

        >>> x = series("x")
        >>> x.exp()(x**2).format(5), (1 + x**2)(3), (1 / (1 - x))(Qp(5)(5)).residue(3)
        ('1 + x^2 + 1/2*x^4 + O(x^5)', Fraction(10, 1), 31)
        """
        try:
            return call("compose", self, as_value(inner), bool(integral))
        except DomainError as fault:
            if "integral=True" in str(fault):
                raise DivergenceError(*fault.args) from None
            raise

    def variable_name(self) -> str:
        """The name of the variable."""
        return self._ask("layout")["variable"] or "x"

    def change_ring(self, base: object) -> Series:
        """The image over another ring. A coefficient that has none fails when it is read.

        >>> series("(1 + x)^4").change_ring("Z/2")
        1 + x^4
        """
        target = ring(base)
        return moved_to(self._ask("change_ring", target), target)

    def terms(self, end: object) -> builtins.list[tuple[int | Fraction, Any]]:
        """The exponents and coefficients below x^end, without those that are plainly zero.

        >>> series("sqrt(x) + 2/x", "Z").terms(1)
        [(-1, 2), (Fraction(1, 2), 1)]
        """
        return [(n, c) for n, c in self._ask("terms", exponent(end))]

    def coefficient(self, index: SupportsIndex | Fraction) -> Any:
        """The same as `f[index]`."""
        return self._ask("coefficient", exponent(index))

    def far_coefficient(self, index: object) -> Any:
        """One coefficient, without the earlier ones if the series has an equation.

        >>> series("M(x) = 1 + x*M(x) + x^2*M(x)^2", "Z/1000000007").far_coefficient(10**9)
        370370373
        """
        return self._ask("far_coefficient", exponent(index))

    def _last_exponent(self, *, must_count: bool = False) -> int | Fraction:
        """That of the last stored term of a polynomial, or of the last one that is not zero."""
        layout, parts = self._ask("layout"), self._ask("fraction")
        if parts is None or len(parts[1]) > 1:
            raise DomainError("the series is not seen to be a polynomial")
        terms = parts[0]
        while must_count and terms and isinstance(terms[-1], Padic) and terms[-1].is_zero():
            terms.pop()
        if not terms:
            return -1
        last = layout["offset"] + Fraction(len(terms) - 1, layout["ramification"])
        return last.numerator if last.denominator == 1 else last

    def degree(self) -> int | Fraction:
        """The highest exponent of a polynomial; -1 for zero."""
        return self._last_exponent(must_count=True)

    def list(self) -> builtins.list[Any]:
        """The slice that has all terms of a polynomial, or all before an O() term.

        >>> series("(1 - x^3)/(1 - x)", "Z").list(), series("1/x + 2x + O(x^3)", "Z").list()
        ([1, 1, 1], [1, 0, 2, 0])
        """
        end = self.prec()
        return self[: math.ceil(self._last_exponent() + 1 if end == math.inf else end)]

    def shift(self, n: object) -> Series:
        """The series times x^n, for any rational n."""
        return self * call("polynomial", ring("Z"), [0, 1], None) ** exponent(n)

    def derivative(self, times: SupportsIndex = 1) -> Series:
        """The derivative, taken so many times."""
        if operator.index(times) < 0:
            raise DomainError("a derivative is not taken a negative number of times")
        result = self
        for _ in range(times):
            result = result._function("derivative")
        return result

    diff = derivative

    def integral(self, constant: object = 0) -> Series:
        """The integral with this constant term."""
        return self._function("integral") + constant

    def revert(self) -> Series:
        """The series g with f(g) = x.

        >>> series("x - x^2", "Z").revert()[:6]
        [0, 1, 1, 2, 5, 14]
        """
        return self._function("revert")

    reverse = revert

    def egf_to_ogf(self) -> Series:
        """The series with coefficient n times n!."""
        return self._function("egf_to_ogf")

    def ogf_to_egf(self) -> Series:
        """The series with coefficient n over n!."""
        return self._function("ogf_to_egf")

    def hadamard_product(self, other: object) -> Series:
        """The product term by term."""
        return self._ask("hadamard", self._required(other))

    def euler_transform(self) -> Series:
        """The product of (1 - x^k)^(-f[k]) for k from 1: the multisets of what f counts.

        >>> series("x/(1 - x)", "Z").euler_transform()[:8]
        [1, 1, 2, 3, 5, 7, 11, 15]
        """
        return self._ask("euler_transform")

    def pade(self, m: SupportsIndex, n: SupportsIndex) -> tuple[Series, Series]:
        """The numerator and the denominator of the Padé approximant of degrees at most m and n.

        >>> series("exp(x)").pade(1, 1)
        (1 + 1/2*x, 1 - 1/2*x)
        """
        above, below = self._ask("pade", operator.index(m), operator.index(n))
        return above, below

    def j_fraction(self) -> tuple[Series, Series]:
        """The lazy b and c with f = c[0]/(1 - b[0] x - c[1] x^2/(1 - b[1] x - c[2] x^2/...)).

        >>> [stream[:5] for stream in series("Sum_{n>=0} n!*x^n", "Z").j_fraction()]
        [[1, 3, 5, 7, 9], [1, 1, 4, 9, 16]]
        """
        diagonal, numerators = self._ask("j_fraction")
        return diagonal, numerators

    def s_fraction(self) -> Series:
        """The lazy a with f = a[0]/(1 - a[1] x/(1 - a[2] x/...))."""
        return self._ask("s_fraction")

    def minimal_polynomial(self) -> Equation:
        """The irreducible polynomial equation of an algebraic series, proved from its formula.

        >>> series("sqrt(1 - 4x)").minimal_polynomial()
        -1 + 4*x + y(x)^2 = 0, y(0) = 1
        """
        return Equation._of(call("equation", self, "algebraic"))

    def differential_equation(self) -> Equation:
        """A linear differential equation, proved from the formula; not always of least order."""
        return Equation._of(call("equation", self, "differential"))

    def recurrence(self) -> Equation:
        """The recurrence that `differential_equation` gives for the coefficients."""
        return Equation._of(call("equation", self, "recurrence"))

    def guess(self, sample: SupportsIndex | None = None) -> Guess | None:
        """An equation that fits the first terms with some to spare, if one is found.

        The sample is all terms before an O() term, or else 200. None does not say that there is
        no equation.
        """
        found = call("guess", self, None if sample is None else operator.index(sample))
        return found and Guess._of(found)

    def factor(
        self,
        *,
        form: Literal["short", "canonical"] = "short",
        content: object = None,
        repeated: Iterable[tuple[object, SupportsIndex]] = (),
    ) -> Factorization:
        """The primes in R[[x]]. For a series over Q or Q_p, R is Z or Z_p.

        In the `canonical` form every prime is in normal form; in the `short` one, a prime that is
        associate to a polynomial is that. For a series without an equation, `content` asserts a
        common divisor of the coefficients, and `repeated` some factors with their multiplicities.

        >>> [(prime[:4], multiplicity) for prime, multiplicity in series("6 + x").factor()]
        [([2, 1, 1, 0], 1), ([3, 2, 1, 2], 1)]
        """
        is_short, base = is_short_form(form), self.base_ring()
        options = {
            "is_short": is_short,
            "content": None if content is None else base(content),
            "repeated": [(series(g, base), operator.index(count)) for g, count in repeated],
        }
        return Factorization._decided(call("factor", self, options))

    def irreducibility(self) -> Irreducibility:
        """Whether it is irreducible in R[[x]], and why. The constant term is not factored."""
        return Irreducibility._of(call("irreducibility", self))

    def is_irreducible(self) -> bool:
        """Whether it is irreducible in R[[x]]; see `irreducibility`."""
        return bool(self.irreducibility())

    def factor_local(self) -> LocalFactorization:
        """The monic irreducible factors of a polynomial over a completion."""
        return LocalFactorization._decided(call("factor_local", self))

    def roots(self) -> builtins.list[tuple[Padic, int]]:
        """The roots of a polynomial over a completion, with their multiplicities."""
        return root_pairs(call("roots", self))

    def prepare(self, mu: SupportsIndex | None = None) -> Preparation:
        """The Weierstrass preparation over a completion. `mu` asserts the least valuation."""
        return Preparation._of(call("prepare", self, None if mu is None else operator.index(mu)))

    def disc(self, radius: object, center: object = 0) -> Disc:
        """The series over a completion, on the closed disc v(x - center) >= radius."""
        return Disc._of(call("disc", self, exponent(radius), as_value(center)))

    def converges_on(self, radius: object) -> bool:
        """Whether it converges wherever v(x) >= radius. Both answers are proved.

        >>> f = series("exp(x)", Qp(5))
        >>> f.converges_on(1), f.converges_on(Fraction(1, 4)), f.converges_above()
        (True, False, Fraction(1, 4))
        """
        return call("convergence", self, exponent(radius))

    def converges_above(self) -> int | Fraction | None:
        """An s such that it is proved to converge wherever v(x) > s; None for a polynomial."""
        return call("convergence", self, None)

    def bounded(self, intercept: object, slope: object, logarithms: SupportsIndex = 0) -> Series:
        """The same series, on your word that v(a_n) >= intercept - slope n - logarithms log_p n.

        >>> f = series(lambda n: Fraction(1, n or 1), Qp(5)).bounded(0, 0, 1)
        >>> f(5).agrees_to(1 - Qp(5)(-4).log(), 30)
        True
        """
        numbers = f"{exponent(intercept)}, {exponent(slope)}, {operator.index(logarithms)}"
        return call("formula", f"u: bounded(u, {numbers})", self)

    def product_over_roots(self, monic: object) -> Padic:
        """The product of its values at the zeros of a monic polynomial: their resultant.

        >>> series("exp(5*x) + x", Qp(5)).product_over_roots("x^2 + 5*x + 15").residue(4)
        136
        """
        return call("formula", "u v: resultant(u, v)", series(monic, self.base_ring()), self)[0]

    def gcd(self, other: object) -> Series:
        """A gcd in R[[x]]. Over a completion it is p^mu times a Weierstrass polynomial.

        >>> series("(2 + x)*(3 + x)", "Z").gcd("4 - x^2")
        2 + x
        >>> series("(x^2 - 9)*eta(x)", Qp(3)).gcd("(x + 3)*(2 + eta(x))")[0].residue(9)
        3
        """
        return call("gcd", self, series(other, self.base_ring()))

    def quotient_ring(self) -> QuotientRing:
        """R[[x]] modulo this series, which must be prime."""
        return QuotientRing._of(call("quotient_ring", self))

    def factor_polynomial(self) -> PolynomialFactorization:
        """The irreducible factors of a polynomial in R[x]."""
        return PolynomialFactorization._of(call("factor_polynomial", self))

    def sage(self, end: object = None, digits: SupportsIndex | None = None) -> Any:
        """The series in Sage: in the parent that it came from, if that holds it.

        Otherwise it is a polynomial, a series with its O() term, or a lazy series. With `end` it
        is cut at x^end, as one with fractional exponents is at x^20 otherwise.
        `digits` is as for `Padic.sage`.
        """
        from . import _to_sage

        return _to_sage.series(self, None if end is None else exponent(end), digits)

    def sympy(self, end: object = None) -> Any:
        """The series in SymPy, to O(x^end). Without `end` a rational one is exact, and others go
        to their O() term or to O(x^10).
        """
        from . import _to_sympy

        return _to_sympy.series(self, None if end is None else exponent(end))

    def _sympy_(self) -> Any:
        return self.sympy()
