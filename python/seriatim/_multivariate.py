"""Lazy series in several variables."""

from __future__ import annotations

import operator
from collections.abc import Iterable
from typing import Any, ClassVar, SupportsIndex

from ._any_series import AnySeries
from ._bridge import call
from ._factoring import Irreducibility
from ._foreign import converter
from ._multivariate_results import MultivariateFactorization, MultivariatePreparation
from ._origins import moved_to
from ._ring_names import ring
from ._rings import Ring
from ._series import Series
from ._sources import as_value, exponents_of, is_formula, series
from ._text import Writer, monomial, required_name


class MultivariateSeries(AnySeries, kind="Multivariate"):
    """A power series in several variables, from `variables` or from `series` with `variables`.

    `f[i, j]` is the coefficient of x^i y^j. All the terms of one degree are computed together. The
    degree of a monomial is the sum of its exponents times the weights, which are 1 unless given.
    Where a method speaks of the terms below x^end, read those below degree end.

    >>> x, y = variables("x, y")
    >>> ((x.sin() - y.sin()) / (x - y)).format(3)
    '1 - 1/6*x^2 - 1/6*x*y - 1/6*y^2 + O(x, y)^3'
    >>> (1 / (1 - x - y)).change_ring("Z").diagonal()[:5]
    [1, 2, 6, 20, 70]
    """

    # The lazy series of Sage that it stands for, if it is one.
    __slots__ = ("_original",)
    _original: Any
    _INSTEAD: ClassVar[dict[str, str]] = {
        "coefficients": "f.terms(n), or f.homogeneous_part(n)",
        "map_coefficients": "series(lambda *e: g(f[e]), ring, variables=f.variable_names())",
        "parent": "f.base_ring() and f.variable_names()",
        "polynomial": "f.truncate(n)",
    }
    # Python would otherwise read f[0], f[1] and so on.
    __iter__ = None

    def _forms(self) -> dict[str, Any]:
        return self._ask("layout")["ring"]._built()

    def _like(self, source: object, base: Ring | None) -> MultivariateSeries:
        return series(source, base, variables=self.variable_names(), weights=self.weights())

    def _convert(self, other: Any) -> object:
        module = converter(other)
        if module is None or is_formula(other):
            return self._like(other, self.base_ring())
        return module.operand(other, None, self.base_ring())

    def _value(self, value: object) -> object:
        return (
            self._like(value, self.base_ring()) if isinstance(value, str) else self._required(value)
        )

    def _write(self, writer: Writer) -> str:
        end = self._in_names("end")
        if end is None or self._is_local():
            raise TypeError("only an exact polynomial can stand here; give the formula as text")
        writer.meet(self.base_ring())
        return writer.sum((c, monomial(self.variable_names(), e)) for e, c in self.terms(end))

    def __getitem__(self, exponents: SupportsIndex | Iterable[SupportsIndex]) -> Any:
        return self._in_names("coefficient", exponents_of(exponents))

    def __call__(self, *values: object, **named: object) -> Any:
        """The series at a value for each variable; with names it is `subs`.

        The values may be series in other variables or in one. None may have a constant term,
        unless this series is a polynomial.

        >>> x, y = variables("x, y")
        >>> t = series("t")
        >>> (x * y.exp())(t**2, t).format(4), (x + y**2)(1, 2)
        ('t^2 + t^3 + O(t^4)', Fraction(5, 1))
        """
        if named and values:
            raise TypeError("give a value for each variable, or else name them")
        if named:
            return self.subs(named)
        own = [self._like(v, self.base_ring()) if is_formula(v) else as_value(v) for v in values]
        return self._in_names("compose", own)

    def base_ring(self) -> Ring:
        """The ring of the coefficients."""
        return self._forms()["base"]

    def variable_names(self) -> tuple[str, ...]:
        """The names of the variables."""
        return tuple(self._forms()["generators"])

    def weights(self) -> tuple[int, ...]:
        """Their weights."""
        return tuple(self._forms()["weights"])

    def gens(self) -> tuple[MultivariateSeries, ...]:
        """The variables, as series."""
        forms, places = self._ask("layout")["ring"], range(len(self.weights()))
        units = ([int(n == place) for n in places] for place in places)
        return tuple(call("several", forms, "polynomial", [(unit, 1)]) for unit in units)

    def change_ring(self, base: object) -> MultivariateSeries:
        """The image over another ring. A coefficient that has none fails when it is read."""
        target = ring(base)
        forms = call("forms", target, self.variable_names(), self.weights())
        return moved_to(self._ask("change_ring", forms), target)

    def coefficient(self, exponents: Iterable[SupportsIndex]) -> Any:
        """The same as `f[exponents]`. It computes all terms up to that degree."""
        return self[exponents]

    def _terms(self, start: int, end: int) -> list[tuple[tuple[int, ...], Any]]:
        found = self._in_names("terms", max(start, 0), max(end, 0))
        return [(tuple(exponents), c) for exponents, c in found]

    def terms(self, end: Any) -> list[tuple[tuple[int, ...], Any]]:
        """The exponents and coefficients below a degree, without those that are plainly zero.

        >>> series("(1 + x)/(1 - y^2)", "Z", variables="x, y").terms(3)
        [((0, 0), 1), ((1, 0), 1), ((0, 2), 1)]
        """
        return self._terms(0, operator.index(end))

    def homogeneous_part(self, degree: SupportsIndex) -> list[tuple[tuple[int, ...], Any]]:
        """The same for one degree."""
        return self._terms(operator.index(degree), operator.index(degree) + 1)

    def derivative(self, name: object, times: SupportsIndex = 1) -> MultivariateSeries:
        """The same as `derivative_in`."""
        return self.derivative_in(name, times)

    diff = derivative

    def integral(self, name: object) -> MultivariateSeries:
        """The same as `integral_in`."""
        return self.integral_in(name)

    def diagonal(self) -> Series:
        """The series in the first variable whose coefficient n is that of (x y ... z)^n."""
        return self._in_names("diagonal")

    def restrict(self, name: object) -> Series:
        """The series in one variable that is left when all the others are 0."""
        return self._in_names("restrict", required_name(name))

    def euler_transform(self) -> MultivariateSeries:
        """The product of (1 - m)^(-c) over the terms c m: the multisets of what f counts."""
        return self._ask("euler_transform")

    def prepare(self) -> MultivariatePreparation:
        """The Weierstrass preparation in the last variable.

        Over a completion the maximal ideal has the prime too, as in Z_p[[S]][[T]]. If the series
        is not regular in that variable, the error offers a change of coordinates.
        """
        return MultivariatePreparation._of(self._in_names("prepare"))

    def factor(self) -> MultivariateFactorization:
        """The primes in K[[x, y, ...]], for a number field or a finite field K.

        In two variables it is complete. In more it may raise `UndecidedError`.
        """
        return MultivariateFactorization._of(self._in_names("factor"))

    def irreducibility(self) -> Irreducibility:
        """Whether it is irreducible, and why; see `factor`."""
        return Irreducibility._of(self._in_names("irreducibility"))

    def is_irreducible(self) -> bool:
        """Whether it is irreducible; see `factor`."""
        return bool(self.irreducibility())

    def sage(self, end: SupportsIndex | None = None, digits: SupportsIndex | None = None) -> Any:
        """The series in Sage: a polynomial, a series with its O() term, or a lazy series.

        With `end` it is cut at that degree. Sage has no weights, so there it is the total degree.
        `digits` is as for `Padic.sage`.
        """
        from . import _sage_multivariate

        return _sage_multivariate.series(self, None if end is None else operator.index(end), digits)

    def sympy(self, end: SupportsIndex | None = None) -> Any:
        """A polynomial or a rational function in SymPy; with `end`, the terms below that degree.

        There is no O() term, since that of SymPy would swallow terms of lower degree.
        """
        from . import _to_sympy

        return _to_sympy.multivariate(self, None if end is None else operator.index(end))

    def _sympy_(self) -> Any:
        return self.sympy()


def _together(values: Iterable[object]) -> list[object]:
    given = list(values)
    first = next((f for f in given if isinstance(f, MultivariateSeries)), None)
    return [as_value(f) if first is None else first._value(f) for f in given]


def inverse_map(coordinates: Iterable[object]) -> list[MultivariateSeries]:
    """The inverse of the map that has these series as its coordinates, one for each variable.

    >>> x, y = variables("x, y", "Z")
    >>> inverse_map([x + y**2, y + x * y])[0].format(4)
    'x - y^2 + 2*x*y^2 + O(x, y)^4'
    """
    return call("several", _together(coordinates), "inverse_map")


def hensel_factors(coefficients: Iterable[object]) -> list[list[MultivariateSeries]]:
    """The lazy monic factors of a monic polynomial, each as its coefficients from the constant on.

    There is one for each irreducible factor of the polynomial at the origin, with its power.

    >>> x, y = variables("x, y")
    >>> [c.format(2) for c, _ in hensel_factors([x - 1, y, 1])]
    ['-1 + 1/2*x + 1/2*y + O(x, y)^2', '1 - 1/2*x + 1/2*y + O(x, y)^2']
    """
    return call("several", _together(coefficients), "hensel")
