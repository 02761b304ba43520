"""Rings, elements, series and results, as those of Sage."""

from __future__ import annotations

import math
import operator
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple, SupportsIndex

from . import _load_sage  # noqa: F401

# isort: split

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.factorization import Factorization as Product

from ._bridge import call
from ._errors import DomainError, PrecisionError
from ._foreign import exponent
from ._from_sage import ORIGINS
from ._padic import Padic
from ._rings import Completion, Element, Ring, ring

if TYPE_CHECKING:
    from ._equations import Equation
    from ._factoring import Factorization
    from ._local import LocalFactorization
    from ._series import Series

# Sage's own default, for terms and for digits.
_USUAL = 20
# The end of an inexact value is sought this much further than four times the digits of its data.
_SEARCHED = 256
# The usual GF(p) proves p prime, which takes too long for one of more bits than this.
_PROVED_BITS = 1024


def _numbers(base: Ring) -> Any:
    from sage.rings.finite_rings.finite_field_constructor import GF
    from sage.rings.finite_rings.integer_mod_ring import Zmod

    modulus = ZZ(base.characteristic())
    if not modulus:
        return ZZ if base == ring("Z") else QQ
    if not modulus.is_pseudoprime():
        return Zmod(modulus)
    return GF(modulus) if modulus.nbits() <= _PROVED_BITS else GF(modulus, proof=False)


def _modulus(built: dict[str, Any]) -> Any:
    below = parent(built["base"])
    return PolynomialRing(below, "x")([element(c, below) for c in built["modulus"]])


def _local_field(field: Completion, digits: int) -> Any:
    from sage.rings.padics.factory import Qp

    built = field._built()
    if built["kind"] == "padics":
        return Qp(ZZ(built["prime"]), digits)
    if built["kind"] != "extension":
        raise DomainError(f"Sage has no counterpart of {field}; take residues")
    origin = ORIGINS.get(field)
    if origin is not None and origin.is_capped_relative() and origin.precision_cap() >= digits:
        return origin
    inner, ground = built["base"]._built(), _local_field(built["ground"], digits)
    try:
        return ground.extension(_modulus(inner), names=inner["generator"])
    except (NotImplementedError, ValueError) as refusal:
        message = f"Sage has no field for {field}, as the modulus is not of a kind that it takes"
        raise DomainError(f"{message}; take coordinates") from refusal


def parent(base: Ring, digits: int = _USUAL) -> Any:
    if isinstance(base, Completion):
        return _local_field(base, digits)
    built = base._built()
    if built["kind"] == "numbers":
        return _numbers(base)
    if built["kind"] == "fractions":
        return parent(built["base"]).fraction_field()
    if built["kind"] == "polynomials":
        return PolynomialRing(parent(built["base"]), built["generator"])
    origin = ORIGINS.get(base)
    if origin is not None:
        return origin
    return parent(built["base"]).extension(_modulus(built), built["generator"])


def _rational(value: int | Fraction) -> Any:
    return ZZ(value.numerator) / ZZ(value.denominator) if value.denominator > 1 else ZZ(int(value))


def _exact(value: Element, target: Any) -> Any:
    parts, built = call("parts", value), value.parent()._built()
    below = parent(built["base"])
    coefficients = [element(c, below) for c in parts]
    if built["kind"] == "fractions":
        return target(coefficients[0]) / target(coefficients[1])
    if built["kind"] == "polynomials":
        return target(coefficients)
    # The first generator of an order is 1.
    generator = target.number_field().gen() if below is ZZ else target.gen()
    return target(sum((c * generator**n for n, c in enumerate(coefficients)), target.zero()))


def element(value: object, target: Any, digits: int = _USUAL) -> Any:
    if isinstance(value, int | Fraction):
        return target(_rational(value))
    if isinstance(value, Element):
        return _exact(value, target)
    assert isinstance(value, Padic)
    precision = value.precision(digits)
    residue = value.residue(precision)
    if call("is_plain_zero", value):
        return target.zero()
    if isinstance(residue, Element):
        powers = (
            _rational(c) * target.gen() ** n for n, c in enumerate(call("parts", residue)) if c
        )
        return sum(powers, target.zero()).add_bigoh(precision)
    return target(_rational(residue), absprec=precision)


def _digits(values: list[Padic], given: object, digits: SupportsIndex | None) -> int:
    """Those that were asked for, or all that inexact data supports of some values, or the usual."""
    if digits is not None:
        return operator.index(digits)
    most = call("given_digits", given)
    # An exact factor or a derived value may have more digits than were given, or infinitely many.
    for limit in (4 * most + _USUAL, 4 * most + _SEARCHED) if most else ():
        supported = [value.precision(limit) for value in reversed(values)]
        if any(count < limit for count in supported):
            return max(count for count in supported if count < limit)
    return max(most, _USUAL)


def _field_for(values: list[Padic], field: Ring, digits: int) -> Any:
    """A field whose relative precision holds all those digits."""
    spans = (value._ask("relative_precision", digits) for value in values)
    return parent(field, max(_USUAL, *spans, 0))


def padic(value: Padic, digits: SupportsIndex | None) -> Any:
    count = _digits([value], value, digits)
    return element(value, _field_for([value], value.parent(), count), count)


def _name(f: Series) -> str:
    """A series at another center is one in its local parameter."""
    return "T" if f._ask("layout")["center"] else f.variable_name()


def _lazy(f: Series, digits: SupportsIndex | None) -> Any:
    from sage.rings.lazy_series_ring import LazyLaurentSeriesRing, LazyPowerSeriesRing

    count = _digits([], f, digits)
    base = parent(f.base_ring(), max(count, _USUAL))
    start = f._ask("first_exponent") if f._ask("layout")["offset"] < 0 else 0
    lazy = (LazyLaurentSeriesRing if start else LazyPowerSeriesRing)(base, _name(f))
    return lazy(lambda n: element(f[n], base, count), valuation=start)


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
    values = [c for _, c in terms if isinstance(c, Padic)]
    count = _digits(values, f, digits)
    base = _field_for(values, own, count)
    exponents = [n for n, _ in terms] + [end] * (not is_exact)
    steps, start = math.lcm(*(n.denominator for n in exponents)), min([0, *exponents])
    coefficients = [base.zero()] * (int((terms[-1][0] - start) * steps) + 1 if terms else 0)
    for n, c in terms:
        coefficients[int((n - start) * steps)] = element(c, base, count)
    if values and (start or steps > 1) and not element(values[0], base, count):
        raise PrecisionError(
            f"the coefficient of exponent {terms[0][0]} is zero to {count} digits or to all that "
            "are known, and Sage would take it for an exact zero"
        )
    return _Terms(base, coefficients, start, steps)


def _finite(f: Series, end: int | Fraction, is_exact: bool, digits: SupportsIndex | None) -> Any:
    from sage.rings.laurent_series_ring import LaurentSeriesRing
    from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
    from sage.rings.power_series_ring import PowerSeriesRing

    (base, coefficients, start, steps), name = _terms(f, end, is_exact, digits), _name(f)
    if steps > 1:
        from sage.rings.puiseux_series_ring import PuiseuxSeriesRing

        whole = LaurentSeriesRing(base, name)(coefficients, int(start * steps))
        whole = whole if is_exact else whole.add_bigoh(int(end * steps))
        return PuiseuxSeriesRing(base, name)(whole, e=steps)
    if is_exact:
        whole = PolynomialRing(base, name)(coefficients)
        return LaurentPolynomialRing(base, name)(whole).shift(int(start)) if start else whole
    if start:
        return LaurentSeriesRing(base, name)(coefficients, int(start)).add_bigoh(int(end))
    return PowerSeriesRing(base, name)(coefficients, int(end))


def series(f: Series, end: int | Fraction | None, digits: SupportsIndex | None) -> Any:
    layout = f._ask("layout")
    if end is not None:
        return _finite(f, f.precision(end), False, digits)
    if layout["kind"] == "polynomial":
        return _finite(f, f._last_exponent() + 1, True, digits)
    if layout["kind"] == "truncated":
        return _finite(f, f._known_end(), False, digits)
    if layout["ramification"] == 1 and isinstance(layout["offset"], int):
        return _lazy(f, digits)
    return _finite(f, f.precision(_USUAL), False, digits)


def _product(unit: Any, factors: list[tuple[Any, int]]) -> Any:
    return Product(factors, unit=unit, sort=False, simplify=False)


def factorization(found: Factorization, end: object) -> Any:
    last = None if end is None else exponent(end)
    parts = [found.unit(), *(prime for prime, _ in found)]
    if last is None and not any(f._ask("layout")["kind"] == "truncated" for f in parts):
        converted = [_lazy(f, None) for f in parts]
    else:
        converted = [series(f, last, None) for f in parts]
    return _product(converted[0], [(f, k) for f, (_, k) in zip(converted[1:], found, strict=True)])


def local_factorization(found: LocalFactorization, digits: SupportsIndex | None) -> Any:
    return _product(found.unit().sage(digits), [(f.sage(None, digits), k) for f, k in found])


def equation(found: Equation, unknown: str) -> Any:
    coefficients = [c.sage() for c in found.coefficients()]
    if found.kind() in ("differential", "recurrence"):
        return coefficients
    inner = coefficients[0].parent()
    plane = PolynomialRing(inner.base_ring(), [inner.variable_name(), unknown])
    return plane({(i, j): a for j, c in enumerate(coefficients) for i, a in c.dict().items()})
