"""Objects of PARI, as cypari2 has them, as those of the library.

PARI has no rings: the coefficients of a polynomial may all be of different types. So the ring is
found first, from every part of the object.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ._bridge import call
from ._foreign import rational
from ._ring_names import Qp, ring
from ._rings import Ring
from ._sources import polynomial

if TYPE_CHECKING:
    from ._series import Series
    from ._text import Writer

_VECTORS = ("t_VEC", "t_COL", "t_VECSMALL")
_FORMULAS = ("t_POL", "t_RFRAC")


def _parts(value: Any) -> list[Any]:
    """The coefficients from the lowest on, the two parts of a fraction, and so on."""
    return [value.component(place + 1) for place in range(int(value.length()))]


def _name(value: Any) -> str:
    return str(value.variable())


def _algebraic(modulus: list[Any], coordinates: list[Any], name: str, base: Ring) -> Any:
    below, below_coordinates = ([element(c) for c in part] for part in (modulus, coordinates))
    base = call("common_ring", base, *below, *below_coordinates)
    if len(below) == 2:
        return call("typed_element", base, polynomial(below_coordinates, base, None)[0])
    return base.extension(polynomial(below, base, name))(below_coordinates)


def _coefficients(value: Any, name: str) -> list[Any]:
    return _parts(value) if value.type() == "t_POL" and _name(value) == name else [value]


def _constant(value: Any) -> Any:
    """An object without a variable."""
    kind, number = value.type(), rational(value)
    if number is not None:
        return number
    if kind == "t_INTMOD":
        return call("typed_element", call("modular", int(value.mod())), int(value.lift()))
    if kind == "t_PADIC":
        prime = value.padicprime()
        return Qp(int(prime))(rational(value.lift()), int(value.padicprec(prime)))
    if kind == "t_COMPLEX":
        return _algebraic([1, 0, 1], _parts(value), "i", ring("Q"))
    if kind == "t_QUAD":
        modulus, *coordinates = _parts(value)
        return _algebraic(_parts(modulus), coordinates, "w", ring("Q"))
    if kind in ("t_POLMOD", "t_FFELT"):
        modulus, lift = value.getattr("mod"), value.getattr("pol")
        base = ring("Q") if kind == "t_POLMOD" else call("modular", int(value.getattr("p")))
        name = _name(modulus)
        return _algebraic(_parts(modulus), _coefficients(lift, name), name, base)
    raise TypeError(f"a {kind} of PARI is no number and no element of a ring")


def _nodes(value: Any) -> Iterator[Any]:
    yield value
    if value.type() in _FORMULAS:
        for part in _parts(value):
            yield from _nodes(part)


def _ring_of(values: list[Any]) -> Ring:
    """A ring for all the values, in which their variables are generators."""
    nodes = [node for value in values for node in _nodes(value)]
    constants = [_constant(node) for node in nodes if node.type() not in _FORMULAS]
    base = call("common_ring", ring("Q"), *constants)
    for name in sorted({_name(node) for node in nodes if node.type() == "t_POL"}, reverse=True):
        base = call("polynomials", base, name)
    return call("fractions", base) if any(node.type() == "t_RFRAC" for node in nodes) else base


def _generator(base: Ring, name: str) -> Any:
    built = base._built()
    return base.gen() if built.get("generator") == name else _generator(built["base"], name)


def _evaluated(value: Any, base: Ring) -> Any:
    if value.type() == "t_RFRAC":
        above, below = (base(_evaluated(part, base)) for part in _parts(value))
        return above / below
    if value.type() != "t_POL":
        return _constant(value)
    total, generator = base(0), _generator(base, _name(value))
    for c in reversed(_parts(value)):
        total = total * generator + _evaluated(c, base)
    return total


def element(value: Any) -> Any:
    """An element that knows its ring, unless it is a rational number."""
    if isinstance(value, int | Fraction):
        return value
    return _evaluated(value, _ring_of([value])) if value.type() in _FORMULAS else _constant(value)


def _series(value: Any) -> Series:
    name, kind = _name(value), value.type()
    rows = [_coefficients(part, name) for part in _parts(value)] if kind == "t_RFRAC" else []
    rows = rows or [_parts(value)]
    base = _ring_of([c for row in rows for c in row])
    f, *below = (polynomial([_evaluated(c, base) for c in row], base, name) for row in rows)
    if kind == "t_SER":
        # The valuation does not say where the terms start if the first is an inexact zero.
        end = int(value.serprec(value.variable()))
        return f.shift(end - len(rows[0])).add_bigoh(end)
    return f / below[0] if below else f


def operand(value: Any, beside: Series | None, base: Ring | None = None) -> Any:
    """A series, or an element. A polynomial in a constant of the ring at hand is the latter."""
    base = base if beside is None else beside.base_ring()
    is_constant = value.type() in _FORMULAS and base is not None and _name(value) in base._names()
    if value.type() in ("t_SER", *_FORMULAS) and not is_constant:
        return _series(value)
    return element(value)


def is_rule(value: Any) -> bool:
    return value.type() == "t_CLOSURE"


def entries(value: Any) -> list[Any] | None:
    """Those of a vector."""
    return list(value) if value.type() in _VECTORS else None


def text(value: Any, writer: Writer) -> str:
    if value.type() == "t_INFINITY" and value > 0:
        return "infinity"
    if value.type() == "t_RFRAC":
        return "({})/({})".format(*map(writer.write, _parts(value)))
    if value.type() == "t_SER":
        raise TypeError("only an exact polynomial can stand here, and not a t_SER of PARI")
    return writer.write(entries(value) if value.type() in _VECTORS else element(value))
