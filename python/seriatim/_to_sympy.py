"""Elements, series and equations, as expressions of SymPy."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import sympy

from ._bridge import call
from ._errors import DomainError
from ._rings import Element

if TYPE_CHECKING:
    from ._equations import Equation
    from ._multivariate import MultivariateSeries
    from ._series import Series

_USUAL_END = 10


def element(value: object) -> Any:
    if isinstance(value, int | Fraction):
        return sympy.Rational(value.numerator, value.denominator)
    if not isinstance(value, Element):
        raise TypeError("SymPy has no p-adic numbers; take their residues")
    built = value.parent()._built()
    if "generators" in built:
        return _sum(built["generators"], call("parts", value))
    parts = [element(c) for c in call("parts", value)]
    if built["kind"] == "fractions":
        return parts[0] / parts[1]
    is_gaussian = built["modulus"] == [1, 0, 1] and value.parent().characteristic() == 0
    generator = sympy.I if is_gaussian else sympy.Symbol(built["generator"])
    return sympy.Add(*(c * generator**n for n, c in enumerate(parts)))


def _sum(names: Iterable[str], terms: Iterable[tuple[Iterable[int], object]]) -> Any:
    symbols = [sympy.Symbol(name) for name in names]
    return sympy.Add(*(sympy.Mul(element(c), *map(pow, symbols, e)) for e, c in terms))


def multivariate(f: MultivariateSeries, end: int | None) -> Any:
    if end is not None:
        return _sum(f.variable_names(), f.terms(end))
    parts = f._ask("fraction")
    if parts is None:
        raise DomainError("the series is not seen to be rational; give the degree to cut it at")
    above, below = (sympy.Add(*map(element, part)) for part in parts)
    return above / below


def series(f: Series, end: int | Fraction | None) -> Any:
    layout, x = f._ask("layout"), sympy.Symbol(f.variable_name())
    center = sympy.oo if layout["center"] == "infinity" else element(layout["center"] or 0)
    t = 1 / x if center is sympy.oo else x - center
    parts = f._ask("fraction") if end is None else None
    if parts is not None:
        step = sympy.Rational(1, layout["ramification"])
        shifts = (element(layout["offset"]), 0)
        above, below = (
            sympy.Add(*(element(c) * t ** (shift + n * step) for n, c in enumerate(part)))
            for part, shift in zip(parts, shifts, strict=True)
        )
        return above / below
    if end is None and layout["kind"] == "truncated":
        last = f._known_end()
    else:
        last = f.precision(_USUAL_END if end is None else end)
    terms = (element(c) * t ** element(n) for n, c in f.terms(last))
    return sympy.Add(*terms, sympy.Order(t ** element(last), (x, center)))


def equation(found: Equation, name: str) -> Any:
    coefficients = [c.sympy() for c in found.coefficients()]
    x, y = sympy.Symbol(found.right_side().variable_name()), sympy.Function(name)
    count = range(len(coefficients))
    if found.kind() == "differential":
        terms = [y(x).diff(x, k) for k in count]
    else:
        terms = [y(x - k) if found.kind() == "recurrence" else y(x) ** k for k in count]
    left = sympy.Add(*(c * term for c, term in zip(coefficients, terms, strict=True)))
    return sympy.Eq(left, found.right_side().sympy())
