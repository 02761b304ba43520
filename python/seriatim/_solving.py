"""Series from equations that the caller's functions state."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Mapping, Set
from fractions import Fraction
from typing import Any, NamedTuple, SupportsIndex, overload

from . import _ring_names
from ._bridge import call
from ._callbacks import coefficient, defining
from ._errors import DomainError
from ._foreign import exponent, is_pari, unpacked
from ._multivariate import MultivariateSeries
from ._origins import Origins, marked, origins_of
from ._rings import Ring
from ._series import Series
from ._sources import as_value, series
from ._text import Names, names_of, weights_of

Weights = Iterable[SupportsIndex] | None


class _Sides:
    """The caller's equations, as a function that gives a list. It notes where they came from."""

    def __init__(self, equations: Callable[..., object]) -> None:
        self._equations = equations
        self.origins: Origins = ()

    def __call__(self, *unknowns: Series | MultivariateSeries) -> list[object]:
        with defining():
            values = self._equations(*unknowns)
        sides = [as_value(v) for v in (values if isinstance(values, list | tuple) else [values])]
        self.origins = origins_of(sides)
        return sides


def _ring_of_terms(ring: object, variables: Names | None, weights: Weights) -> Ring:
    base = _ring_names.ring(ring)
    if variables is None and weights is not None:
        raise TypeError("weights are for a series with variables")
    if variables is None:
        return base
    return call("forms", base, names_of(variables), weights_of(weights))


@overload
def recursive(
    equation: Callable[[Series], object],
    ring: object = "Q",
    *,
    valuation: SupportsIndex | Fraction = 0,
    ramification: SupportsIndex | None = None,
    variables: None = None,
) -> Series: ...
@overload
def recursive(
    equation: Callable[[MultivariateSeries], object],
    ring: object = "Q",
    *,
    valuation: SupportsIndex = 0,
    variables: Names,
    weights: Weights = None,
) -> MultivariateSeries: ...
def recursive(
    equation: Callable[[Any], object],
    ring: object = "Q",
    *,
    valuation: SupportsIndex | Fraction = 0,
    ramification: SupportsIndex | None = None,
    variables: Names | None = None,
    weights: Weights = None,
) -> Any:
    """The solution of f = equation(f), in which each coefficient depends on earlier ones only.

    The function is called once. `valuation` says that x^valuation divides the solution, which
    gives a start to an equation such as f = x + f^2.

    >>> x = series("x", "Z")
    >>> recursive(lambda c: 1 + x * c**2, "Z")[:7]
    [1, 1, 2, 5, 14, 42, 132]

    The valuation may be negative or a fraction. The exponents are 1/`ramification` apart, which
    is the denominator of the valuation unless it is given.

    >>> recursive(lambda f: 1 / x + x**2 * f**2, "Z", valuation=-1).format(3)
    'x^-1 + 1 + 2*x + 5*x^2 + O(x^3)'

    With `variables`, the terms of each degree depend on lower degrees only.

    >>> x, y = variables("x, y", "Z")
    >>> recursive(lambda f: x + y * f(y, x), "Z", variables="x, y").format(4)
    'x + y^2 + x^2*y + O(x, y)^4'
    """
    base, lowest = _ring_of_terms(ring, variables, weights), exponent(valuation)
    steps = lowest.denominator if ramification is None else operator.index(ramification)
    if isinstance(lowest, int) and (variables is not None or lowest >= 0) and steps == 1:
        return _solved(equation, 1, base, lowest)[0]
    if variables is not None or steps < 1:
        raise DomainError("fractional exponents need one variable, and a positive ramification")
    layout = _Layout(lowest, steps)
    return layout.whole(_solved(lambda u: layout.stored(equation(layout.whole(u))), 1, base, 0)[0])


class _Layout(NamedTuple):
    """x^lowest times a power series in x^(1/steps)."""

    lowest: int | Fraction
    steps: int

    def _at_power(self, f: Series, power: int | Fraction) -> Series:
        if self.steps == 1:
            return f
        return f(series([0, 1], "Z", variable=f._ask("layout")["variable"]) ** power)

    def whole(self, stored: Series) -> Series:
        return self._at_power(stored, Fraction(1, self.steps)).shift(self.lowest)

    def stored(self, whole: object) -> Series:
        return self._at_power(series(as_value(whole)).shift(-self.lowest), self.steps)


def _from_start(equation: Callable[..., object], start: Series, ring: object) -> Series:
    start, end = series(start, ring), start.prec()
    if isinstance(end, float):
        raise DomainError("a start needs an O() term, which says how much is given: write f.O(n)")

    def values(y: Series) -> list[Series]:
        return [series(value) for value in _Sides(equation)(y)]

    terms = start.terms(end)
    exponents = [end, *(n for n, _ in terms)]
    steps = math.lcm(*(n.denominator for n in exponents))
    for layout in (value._ask("layout") for value in values(start)):
        steps = math.lcm(steps, layout["ramification"], layout["offset"].denominator)
    own = _Layout(min(exponents), steps)
    known = [start[own.lowest + Fraction(k, steps)] for k in range(int((end - own.lowest) * steps))]
    stored = implicit(
        lambda u: [own.stored(value) for value in values(own.whole(u))], known, start.base_ring()
    )
    return own.whole(stored)


def _solved(
    equations: Callable[..., object], count: SupportsIndex, base: Ring, valuation: SupportsIndex
) -> Any:
    sides = _Sides(equations)
    found = call("recursive", base, sides, operator.index(count), operator.index(valuation))
    return marked(found, sides.origins)


@overload
def system(
    equations: Callable[..., object],
    count: SupportsIndex,
    ring: object = "Q",
    *,
    valuation: SupportsIndex = 0,
    variables: None = None,
) -> list[Series]: ...
@overload
def system(
    equations: Callable[..., object],
    count: SupportsIndex,
    ring: object = "Q",
    *,
    valuation: SupportsIndex = 0,
    variables: Names,
    weights: Weights = None,
) -> list[MultivariateSeries]: ...
def system(
    equations: Callable[..., object],
    count: SupportsIndex,
    ring: object = "Q",
    *,
    valuation: SupportsIndex = 0,
    variables: Names | None = None,
    weights: Weights = None,
) -> Any:
    """As `recursive`, for `count` unknowns. The function returns all their right sides.

    >>> sine, cosine = system(lambda s, c: (c.integral(), 1 - s.integral()), 2)
    >>> sine.format(5)
    'x - 1/6*x^3 + O(x^5)'
    """
    return _solved(equations, count, _ring_of_terms(ring, variables, weights), valuation)


@overload
def implicit(
    equation: Callable[[MultivariateSeries], object], initial: MultivariateSeries
) -> MultivariateSeries: ...
@overload
def implicit(  # type: ignore[overload-overlap]
    equation: Callable[..., object], initial: tuple[MultivariateSeries, ...]
) -> list[MultivariateSeries]: ...
@overload
def implicit(
    equation: Callable[[Series], object], initial: Iterable[object], ring: object = "Q"
) -> Series: ...
def implicit(equation: Callable[..., object], initial: Any, ring: object = None) -> Any:
    """The series that starts with the `initial` terms, and at which the function is zero.

    The equation may be algebraic, differential or functional. The function is called many times,
    and must build its value from the unknown without reading any coefficient of it.

    >>> x = series("x")
    >>> implicit(lambda y: y(y) - x - x**2, [0, 1]).format(4)
    'x + 1/2*x^2 - 1/4*x^3 + O(x^4)'

    For a pole or fractional exponents, `initial` is a series with an O() term.

    >>> implicit(lambda y: x * y**2 - y + 1, series("1/x + O(1)")).format(3)
    'x^-1 - 1 - x - 2*x^2 + O(x^3)'

    In several variables `initial` is a series with an O() term, which has the ring. For a system
    it is a tuple of those, and the result is a list.

    >>> x, y = variables("x, y")
    >>> double = series("2x + x^2")
    >>> implicit(lambda f: f(double(x), double(y)) - double(f), (x + y).O(2)).format(5)
    'x + y + x*y + O(x, y)^5'
    """
    if isinstance(initial, Series):
        return _from_start(equation, initial, ring)
    if isinstance(initial, MultivariateSeries):
        return _from_starts(equation, [initial], ring)[0]
    if isinstance(initial, list | tuple) and any(
        isinstance(f, MultivariateSeries) for f in initial
    ):
        return _from_starts(equation, list(initial), ring)
    base, sides = _ring_names.ring("Q" if ring is None else ring), _Sides(equation)
    initial = unpacked(initial)
    if isinstance(initial, str | Mapping | Set) or is_pari(initial):
        raise TypeError(f"initial is a list of terms, and not {type(initial).__name__}")
    terms = [coefficient(c, base) for c in initial]
    return marked(call("implicit", base, sides, [terms])[0], sides.origins)


def _from_starts(equation: Callable[..., object], starts: list[Any], ring: object) -> Any:
    if not all(isinstance(start, MultivariateSeries) for start in starts):
        raise TypeError("each start must be a series in several variables, if one is")
    if ring is not None:
        starts = [start.change_ring(ring) for start in starts]
    if any(start._ask("layout")["kind"] != "truncated" for start in starts):
        raise DomainError("a start needs an O() term, which says how much is given: write f.O(n)")
    sides = _Sides(equation)
    found = call("implicit", call("common_ring", *starts), sides, starts)
    return marked(found, sides.origins)
