"""Series in several variables, as those of Sage."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, SupportsIndex

from . import _load_sage  # noqa: F401

# isort: split

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from ._errors import DomainError
from ._foreign import has_class
from ._rings import Completion
from ._sage_padics import place_for, place_for_lazy
from ._sage_parents import exact, parent
from ._sources import series as converted
from ._to_sage import product

if TYPE_CHECKING:
    from ._multivariate import MultivariateSeries
    from ._multivariate_results import MultivariateFactorization

_LAZY, _FINITE = "LazyPowerSeriesRing", "MPowerSeriesRing_generic"
_Terms = list[tuple[tuple[int, ...], Any]]


def _origin(f: MultivariateSeries, *classes: str) -> Any:
    """A parent in the variables of `f` that it came from, of the first class that has one."""
    own = [p for p, base in f._origins if base is None and p.variable_names() == f.variable_names()]
    return next((p for wanted in classes for p in own if has_class(p, wanted)), None)


def _place(
    f: MultivariateSeries, terms: _Terms | None, digits: SupportsIndex | None
) -> tuple[Any, Callable[[Any], Any]]:
    """The parent for some coefficients or for all, and the map into it."""
    own = f.base_ring()
    if not isinstance(own, Completion):
        base = parent(own)
        return base, partial(exact, target=base)
    if terms is None:
        place = place_for_lazy(own, f, digits)
    else:
        place = place_for([c for _, c in terms], own, f, digits)
    return place.parent, place.element


def _polynomial(f: MultivariateSeries, end: int, digits: SupportsIndex | None) -> Any:
    terms = f.terms(end)
    base, element = _place(f, terms, digits)
    own = _origin(f, "MPolynomialRing_base")
    if own is None or own.base_ring() is not base:
        own = PolynomialRing(base, f.variable_names())
    return own({exponents: element(c) for exponents, c in terms})


def _in_series_ring(f: MultivariateSeries, polynomial: Any) -> Any:
    from sage.rings.power_series_ring import PowerSeriesRing

    own, base = _origin(f, _FINITE), polynomial.base_ring()
    if own is None or own.base_ring() is not base:
        own = PowerSeriesRing(base, f.variable_names())
    return own(polynomial)


def _lazy_ring(f: MultivariateSeries, base: Any) -> Any:
    from sage.rings.lazy_series_ring import LazyPowerSeriesRing

    own = _origin(f, _LAZY)
    is_own = own is not None and own.base_ring() is base
    return own if is_own else LazyPowerSeriesRing(base, f.variable_names())


def _lazy(f: MultivariateSeries, digits: SupportsIndex | None) -> Any:
    base, element = _place(f, None, digits)
    forms = PolynomialRing(base, f.variable_names())
    return _lazy_ring(f, base)(
        lambda n: forms({exponents: element(c) for exponents, c in f.homogeneous_part(n)}),
        valuation=0,
    )


def _unweighted(f: MultivariateSeries) -> MultivariateSeries:
    return f if set(f.weights()) == {1} else converted(f, variables=f.variable_names())


def series(f: MultivariateSeries, end: int | None, digits: SupportsIndex | None) -> Any:
    names, own = f.variable_names(), _origin(f, _LAZY, _FINITE)
    if len(names) == 1:
        return f.restrict(names[0]).sage(end, digits)
    if digits is not None and not f._is_local():
        raise DomainError(f"digits are taken over a completion only, and not over {f.base_ring()}")
    if end is None and digits is None and (original := getattr(f, "_original", None)) is not None:
        return original
    if end is None and (support := f._in_names("end")) is not None:
        whole = _polynomial(f, support, digits)
        if own is None:
            return whole
        return (
            _lazy_ring(f, whole.base_ring())(whole)
            if has_class(own, _LAZY)
            else _in_series_ring(f, whole)
        )
    is_truncated, f = f._ask("layout")["kind"] == "truncated", _unweighted(f)
    if end is None and not is_truncated and not has_class(own, _FINITE):
        return _lazy(f, digits)
    if end is None:
        last = int(f._known_end() if is_truncated else f.precision(own.default_prec()))
    else:
        last = int(f.precision(end))
    return _in_series_ring(f, _polynomial(f, last, digits)).add_bigoh(last)


def factorization(found: MultivariateFactorization, end: int | None) -> Any:
    parts = [found.unit(), *(prime for prime, _ in found)]
    if end is None and len(parts[0].weights()) > 1:
        unit, *primes = (_lazy(_unweighted(f), None) for f in parts)
    else:
        unit, *primes = (series(f, end, None) for f in parts)
    return product(unit, [(f, k) for f, (_, k) in zip(primes, found, strict=True)])
