"""Series and results, as those of Sage."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple, SupportsIndex

from . import _load_sage  # noqa: F401

# isort: split

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.factorization import Factorization as Product

from ._errors import DomainError, PrecisionError
from ._foreign import exponent, has_class
from ._ring_names import ring
from ._rings import Completion
from ._sage_padics import place_for, place_for_lazy
from ._sage_parents import USUAL, at_variable, constants, exact, parent, series_origin

if TYPE_CHECKING:
    from ._equations import Equation
    from ._factoring import Factorization
    from ._local import LocalFactorization
    from ._series import Series

# The classes of parents, of which each holds the series of the later ones.
_LAZY = ("LazyLaurentSeriesRing", "LazyPowerSeriesRing")
_FINITE = ("PuiseuxSeriesRing", "LaurentSeriesRing", "PowerSeriesRing_generic")
_FRACTIONS = "FractionField_generic"
_LAURENT_POLYNOMIALS = "LaurentPolynomialRing_univariate"
_MULTIVARIATE = "MPolynomialRing_base"
_POLYNOMIALS = ("PolynomialRing_generic", "PolynomialRing_general")


def _name(f: Series) -> str:
    """A series at another center is one in its local parameter."""
    return "T" if f._ask("layout")["center"] else f.variable_name()


def _lazy_ring(f: Series, base: Any, has_pole: bool) -> Any:
    from sage.rings.lazy_series_ring import LazyLaurentSeriesRing, LazyPowerSeriesRing

    own = series_origin(f, *_LAZY)
    kind = LazyLaurentSeriesRing if has_pole or has_class(own, _LAZY[0]) else LazyPowerSeriesRing
    if own is None:
        return kind(base, _name(f))
    if isinstance(own, kind) and own.base_ring() is base:
        return own
    return kind(base, _name(f), sparse=own.is_sparse())


def _lazy(f: Series, digits: SupportsIndex | None) -> Any:
    own = f.base_ring()
    start = f._ask("first_exponent") if f._ask("layout")["offset"] < 0 else 0
    if isinstance(own, Completion):
        place = place_for_lazy(own, f, digits)
        lazy = _lazy_ring(f, place.parent, start < 0)
        return lazy(lambda n: place.element(f[n]), valuation=start)
    base = parent(own)
    return _lazy_ring(f, base, start < 0)(lambda n: exact(f[n], base), valuation=start)


class _Terms(NamedTuple):
    """Coefficients over a ring of Sage, from the exponent `start` on, with so many to a unit."""

    base: Any
    coefficients: list[Any]
    start: int | Fraction = 0
    steps: int = 1


def _terms(f: Series, end: int | Fraction, is_exact: bool, digits: SupportsIndex | None) -> _Terms:
    layout, own = f._ask("layout"), f.base_ring()
    is_plain = (layout["offset"], layout["ramification"]) == (0, 1) and type(own(0)) is int
    if is_plain and isinstance(end, int) and end > 0:
        # Sage converts a whole list of integers much faster.
        return _Terms(parent(own), f[0:end])
    terms = f.terms(end)
    if isinstance(own, Completion):
        place = place_for([c for _, c in terms], own, f, digits)
        base, values = place.parent, [place.element(c) for _, c in terms]
    else:
        base = parent(own)
        values = [exact(c, base) for _, c in terms]
    exponents = [n for n, _ in terms] + [end] * (not is_exact)
    steps, start = math.lcm(*(n.denominator for n in exponents)), min([0, *exponents])
    coefficients = [base.zero()] * (int((terms[-1][0] - start) * steps) + 1 if terms else 0)
    for (n, _), c in zip(terms, values, strict=True):
        coefficients[int((n - start) * steps)] = c
    if values and (start or steps > 1) and not values[0]:
        raise PrecisionError(
            f"the coefficient of exponent {terms[0][0]} is zero to all the digits that are taken, "
            "and Sage would take it for an exact zero"
        )
    return _Terms(base, coefficients, start, steps)


def _series_ring(kind: Any, f: Series, base: Any) -> Any:
    """A ring of series with O() terms, as like the one that `f` came from as can be."""
    own = series_origin(f, *_FINITE)
    if own is None:
        return kind(base, _name(f))
    return kind(base, _name(f), default_prec=own.default_prec(), sparse=own.is_sparse())


def _in_series_ring(f: Series, terms: _Terms, end: int | Fraction | None) -> Any:
    from sage.rings.laurent_series_ring import LaurentSeriesRing
    from sage.rings.power_series_ring import PowerSeriesRing

    (base, coefficients, start, steps), own = terms, series_origin(f, *_FINITE)
    is_puiseux = steps > 1 or has_class(own, "PuiseuxSeriesRing")
    is_laurent = is_puiseux or start < 0 or has_class(own, "LaurentSeriesRing")

    def chosen(kind: Any, name: str) -> Any:
        is_own = has_class(own, name) and own.base_ring() is base
        return own if is_own else _series_ring(kind, f, base)

    if is_laurent:
        whole = chosen(LaurentSeriesRing, "LaurentSeriesRing")(coefficients, int(start * steps))
    else:
        whole = chosen(PowerSeriesRing, "PowerSeriesRing_generic")(coefficients)
    whole = whole if end is None else whole.add_bigoh(int(end * steps))
    if not is_puiseux:
        return whole
    from sage.rings.puiseux_series_ring import PuiseuxSeriesRing

    return chosen(PuiseuxSeriesRing, "PuiseuxSeriesRing")(whole, e=steps)


def _truncated(f: Series, end: int | Fraction, digits: SupportsIndex | None) -> Any:
    return _in_series_ring(f, _terms(f, end, False, digits), end)


def _exact_terms(f: Series, digits: SupportsIndex | None) -> _Terms:
    return _terms(f, f._last_exponent() + 1, True, digits)


def _in_polynomial_ring(f: Series, terms: _Terms) -> Any:
    from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing

    own = series_origin(f, _LAURENT_POLYNOMIALS, *_POLYNOMIALS)
    if own is None:
        own = PolynomialRing(terms.base, _name(f))
    elif own.base_ring() is not terms.base:
        own = own.change_ring(terms.base)
    if has_class(own, _LAURENT_POLYNOMIALS):
        return own(own.polynomial_ring()(terms.coefficients)).shift(int(terms.start))
    whole = own(terms.coefficients)
    if not terms.start:
        return whole
    return LaurentPolynomialRing(terms.base, _name(f))(whole).shift(int(terms.start))


def _as_formula(f: Series) -> Any:
    """The series among the fractions or multivariate polynomials that it came from, or None."""
    own, layout = series_origin(f, _FRACTIONS, _MULTIVARIATE), f._ask("layout")
    if own is None or f._is_local() or layout["ramification"] > 1 or layout["offset"] % 1:
        return None
    is_field, numbers = has_class(own, _FRACTIONS), ring(own.base_ring())
    allowed = [numbers, ring("Q")] if is_field and numbers == ring("Z") else [numbers]
    if constants(layout["ring"], own) not in allowed or (parts := f._ask("fraction")) is None:
        return None
    if not is_field and (parts[1] != [1] or layout["offset"] < 0):
        return None
    above, below, x = (at_variable(part, _name(f), own) for part in (*parts, [0, 1]))
    value = above * x ** layout["offset"]
    return value / below if is_field else value


def _polynomial(f: Series, digits: SupportsIndex | None) -> Any:
    terms = _exact_terms(f, digits)
    if terms.steps == 1 and series_origin(f, *_LAZY) is not None:
        lazy = _lazy_ring(f, terms.base, terms.start < 0)
        return lazy(terms.coefficients, valuation=int(terms.start))
    if terms.steps > 1 or series_origin(f, *_FINITE) is not None:
        return _in_series_ring(f, terms, None)
    return _in_polynomial_ring(f, terms)


def series(f: Series, end: int | Fraction | None, digits: SupportsIndex | None) -> Any:
    layout, own = f._ask("layout"), series_origin(f, *_LAZY, *_FINITE)
    if digits is not None and not f._is_local():
        raise DomainError(f"digits are taken over a completion only, and not over {layout['ring']}")
    if end is not None:
        return _truncated(f, f.precision(end), digits)
    if digits is None and (original := getattr(f, "_original", None)) is not None:
        return original
    if layout["kind"] == "truncated":
        return _truncated(f, f._known_end(), digits)
    if own is None and (formula := _as_formula(f)) is not None:
        return formula
    if layout["kind"] == "polynomial":
        return _polynomial(f, digits)
    if has_class(own, *_FINITE):
        return _truncated(f, f.precision(own.default_prec()), digits)
    if layout["ramification"] == 1 and isinstance(layout["offset"], int):
        return _lazy(f, digits)
    return _truncated(f, f.precision(USUAL), digits)


def product(unit: Any, factors: list[tuple[Any, int]]) -> Any:
    return Product(factors, unit=unit, sort=False, simplify=False)


def factorization(found: Factorization, end: object) -> Any:
    last = None if end is None else exponent(end)
    parts = [found.unit(), *(prime for prime, _ in found)]
    is_finite = has_class(series_origin(parts[0], *_LAZY, *_FINITE), *_FINITE)
    if last is not None or is_finite or any(f._ask("layout")["kind"] == "truncated" for f in parts):
        converted = [series(f, last, None) for f in parts]
    else:
        converted = [_lazy(f, None) for f in parts]
    return product(converted[0], [(f, k) for f, (_, k) in zip(converted[1:], found, strict=True)])


def local_factorization(found: LocalFactorization, digits: SupportsIndex | None) -> Any:
    factors = [(_in_polynomial_ring(f, _exact_terms(f, digits)), k) for f, k in found]
    return product(found.unit().sage(digits), factors)


def equation(found: Equation, unknown: str) -> Any:
    coefficients = [_in_polynomial_ring(c, _exact_terms(c, None)) for c in found.coefficients()]
    if found.kind() in ("differential", "recurrence"):
        return coefficients
    inner = coefficients[0].parent()
    plane = PolynomialRing(inner.base_ring(), [inner.variable_name(), unknown])
    return plane({(i, j): a for j, c in enumerate(coefficients) for i, a in c.dict().items()})


def dirichlet(f: Series) -> Any:
    from sage.rings.lazy_series_ring import LazyDirichletSeriesRing

    base = parent(f.base_ring())
    return LazyDirichletSeriesRing(base, "s")(lambda n: exact(f[int(n)], base), valuation=1)
