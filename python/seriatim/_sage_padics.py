"""p-adic numbers, as those of Sage. None gets a digit there that it does not have here."""

from __future__ import annotations

import operator
from fractions import Fraction
from typing import Any, NamedTuple, SupportsIndex

from ._bridge import call
from ._padic import Padic
from ._rings import Completion, Element
from ._sage_parents import USUAL, local_field, number, origin

# The end of an inexact value is sought this much further than four times the digits of its data.
_SEARCHED = 256


class _Extent(NamedTuple):
    """The digits of a value from its valuation to its precision. A zero has none."""

    start: int
    end: int


def _extent(value: Padic, limit: int) -> _Extent:
    end = value.precision(limit)
    return _Extent(end - value._ask("relative_precision", limit), end)


def _cap(parent: Any) -> int:
    return int(parent.default_prec() if parent.is_relaxed() else parent.precision_cap())


def _natural_extent(value: Padic, parent: Any) -> _Extent:
    """The digits that Sage would keep of the value in this parent."""
    cap = _cap(parent)
    known = _extent(value, cap)
    if parent.is_capped_absolute() or parent.is_fixed_mod():
        return known
    if known.start == cap:
        further = 4 * max(cap, call("given_digits", value)) + _SEARCHED
        if (found := _extent(value, further)).start == further:
            return known
        known = found
    return _extent(value, known.start + cap)


def _holds(parent: Any, known: _Extent) -> bool:
    if known.start < 0 and not parent.is_field():
        return False
    if parent.is_fixed_mod():
        # Its elements do not say how many of their digits are right.
        return known.end == _cap(parent)
    if parent.is_capped_absolute():
        return known.end <= _cap(parent)
    if parent.is_lattice_prec() and known.end > 2 * _cap(parent):
        return False
    return parent.is_relaxed() or known.end - known.start <= _cap(parent)


def _supported_digits(values: list[Padic], given: object) -> int:
    """All that inexact data supports of some values, or else the usual."""
    most = call("given_digits", given)
    # An exact factor or a derived value may have more digits than were given, or infinitely many.
    for limit in (4 * most + USUAL, 4 * most + _SEARCHED) if most else ():
        supported = [value.precision(limit) for value in reversed(values)]
        if any(count < limit for count in supported):
            return max(count for count in supported if count < limit)
    return max(most, USUAL)


def _in_generators(value: Element | Fraction, target: Any) -> Any:
    """An exact value in a p-adic parent that has the same generators."""
    if not isinstance(value, Element):
        return target(number(value))
    terms = (
        target(_in_generators(c, target.base_ring())) * target.gen() ** n
        for n, c in enumerate(call("parts", value))
        if c
    )
    return sum(terms, target.zero())


class Place(NamedTuple):
    """A parent, and the absolute precision for values in it; None for what the parent keeps."""

    parent: Any
    digits: int | None

    def element(self, value: Padic) -> Any:
        target = self.parent
        if call("is_plain_zero", value):
            return target.zero()
        start, end = self._extent(value)
        if start == end:
            is_plain = target.is_capped_relative() or target.is_capped_absolute()
            return target(0, absprec=end) if is_plain else self._cut(target(0), end)
        if target.absolute_degree() == 1:
            return self._cut(target(number(value.residue(end))), end)
        # Sage shifts exactly, but may lose digits when it multiplies by a power of p.
        unit = (value / value.parent().uniformizer() ** start).residue(end - start)
        return self._cut(_in_generators(unit, target), end - start) << start

    def _cut(self, element: Any, precision: int) -> Any:
        return element if self.parent.is_fixed_mod() else element.add_bigoh(precision)

    def _extent(self, value: Padic) -> _Extent:
        if self.digits is None:
            return _natural_extent(value, self.parent)
        return _extent(value, self.digits)


def _own_places(field: Completion, digits: int | None) -> list[Place]:
    own = origin(field)
    return [] if own is None else [Place(own, digits), Place(_fractions(own), digits)]


def _fractions(parent: Any) -> Any:
    # The fractions of a ring with a fixed modulus are floating-point numbers.
    return (
        parent.change(type="capped-rel", field=True)
        if parent.is_fixed_mod()
        else parent.fraction_field()
    )


def place_for(
    values: list[Padic], field: Completion, given: object, digits: SupportsIndex | None
) -> Place:
    """The parent that the values came from or its fractions, or else a field that holds them."""
    count = None if digits is None else operator.index(digits)
    values = [value for value in values if not call("is_plain_zero", value)]
    for place in _own_places(field, count):
        if all(_holds(place.parent, place._extent(value)) for value in reversed(values)):
            return place
    count = _supported_digits(values, given) if count is None else count
    spans = (value._ask("relative_precision", count) for value in values)
    return Place(local_field(field, max(USUAL, *spans, 0)), count)


def place_for_lazy(field: Completion, given: object, digits: SupportsIndex | None) -> Place:
    """The same for values that are not known yet, and so may not be integral."""
    if digits is None and (own := _own_places(field, None)):
        return own[-1]
    count = _supported_digits([], given) if digits is None else operator.index(digits)
    return Place(local_field(field, count if origin(field) else max(count, USUAL)), count)


def padic(value: Padic, digits: SupportsIndex | None) -> Any:
    return place_for([value], value.parent(), value, digits).element(value)
