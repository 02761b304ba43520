"""The ways to make a series."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from typing import TYPE_CHECKING, Any, SupportsIndex, Unpack

from . import _ring_names
from ._arithmetic import Arithmetic
from ._bridge import call, is_series
from ._callbacks import Items, Rule, coefficient, defining
from ._equations import Equation
from ._foreign import (
    as_rule,
    converter,
    is_pari,
    is_sage,
    is_sympy,
    is_text,
    rational,
    unpacked,
)
from ._origins import Origins, from_parent, marked, moved_to, origins_of
from ._text import Reading, Writer, name_of

if TYPE_CHECKING:
    from ._rings import Ring
    from ._series import Series


def series(
    source: Any,
    ring: object = None,
    *,
    at: object = None,
    precision: object = None,
    **reading: Unpack[Reading],
) -> Series:
    """A lazy series over `ring`, which is Q unless the source has a ring of its own.

    | source | series |
    |---|---|
    | text, or an expression of SymPy | as the command `expand` reads it, with its options |
    | a list, tuple or range | the polynomial with these coefficients |
    | a function | coefficient n is its value at n; it is called in order, once for each n |
    | an iterator | its items, taken when needed; what follows their end is unknown |
    | an object of Sage or PARI, a number, an `Equation` | the same; a lazy one stays lazy |

    `precision` adds O(x^precision). `define` takes texts or a dict, and `initial` a list, a text,
    or a dict of those by name.

    >>> series("y''(x) = x*y(x)", initial=[1, 0]).format(7)
    '1 + 1/6*x^3 + 1/180*x^6 + O(x^7)'
    >>> series([1, 2, 3], "Z/2", precision=4), series(lambda n: n * n, "Z", variable="q")[:4]
    (1 + x^2 + O(x^4), [0, 1, 4, 9])
    """
    base = None if ring is None else _ring_names.ring(ring)
    if is_text(source):
        f = read(source, base, at, reading)
    elif _is_formula_of_sage(source):
        from . import _from_sage

        f = read(source, base or _from_sage.ring_of_formula(source), at, reading)
        f = from_parent(f, source.parent()) if _from_sage.has_variables(source) else f
    else:
        for name in (*(reading.keys() - {"variable"}), *(["at"] if at is not None else [])):
            raise TypeError(f"{name} is not an option for a source other than a formula")
        f = _converted(source, base, name_of(reading.get("variable")))
    return f if precision is None else f.add_bigoh(precision)


def read(source: object, base: Ring | None, at: object, reading: Reading, **others: bool) -> Series:
    writer = Writer()
    if is_sympy(source):
        from . import _from_sympy

        name, point = _from_sympy.place(source, at)
        if name and reading.get("variable") is None:
            reading = {**reading, "variable": name}
        if point is not None:
            at = writer.center = point
    text, center = writer.write(source), writer.optional(at)
    options = writer.options(reading, at=center, **others)
    return call("read", text, {**options, "over": writer.ring(base)})


def is_formula(source: object) -> bool:
    """Whether it is for the reader, and so takes its options."""
    return is_text(source) or _is_formula_of_sage(source)


def _is_formula_of_sage(source: object) -> bool:
    if not is_sage(source):
        return False
    from . import _from_sage

    return _from_sage.is_formula(source)


def _is_element(value: object) -> bool:
    """Whether it is an `Element` or a `Padic`."""
    return isinstance(value, Arithmetic) and not is_series(value)


def _converted(source: Any, base: Ring | None, name: str | None) -> Series:
    source = unpacked(source)
    if isinstance(source, Equation):
        source = source.solution()
    elif (module := converter(source)) and not (is_pari(source) and module.is_rule(source)):
        source = module.operand(source, None, base)
    if is_series(source):
        f = source if base is None else source.change_ring(base)
        return f if name is None else f._ask("rename", name)
    if _is_element(source) or rational(source) is not None:
        source = [source]
    if isinstance(source, Mapping | Set | bytes | bytearray):
        raise TypeError(f"a series cannot be made from {type(source).__name__}")
    if isinstance(source, Sequence):
        return polynomial(source, base, name)
    if callable(source):
        return by_rule(as_rule(source), base or _ring_names.ring("Q"), name)
    if isinstance(source, Iterable):
        return by_rule(Items(iter(source)), base or _ring_names.ring("Q"), name)
    raise TypeError(f"a series cannot be made from {type(source).__name__}")


def polynomial(coefficients: Iterable[object], base: Ring | None, name: str | None) -> Series:
    over = base or _ring_names.ring("Q")
    values = [c if type(c) is int else coefficient(c, over) for c in coefficients]
    if base is None:
        over = call("common_ring", over, *(c for c in values if _is_element(c)))
    return moved_to(call("polynomial", over, values, name), over)


def by_rule(rule: Callable[[int], object], base: Ring, name: str | None) -> Series:
    return call("rule", base, Rule.of(rule, base), name)


def as_value(value: object) -> object:
    """A number or an element as it is, and a formula or a series of any kind as a series."""
    if isinstance(value, Arithmetic):
        return value
    number = rational(value)
    if number is not None:
        return number
    if is_formula(value):
        return series(value)
    if module := converter(value):
        return module.operand(value, None)
    raise TypeError(f"a series or a number is expected, and not {type(value).__name__}")


class _Sides:
    """The caller's equations, as a function that gives a list. It notes where they came from."""

    def __init__(self, equations: Callable[..., object]) -> None:
        self._equations = equations
        self.origins: Origins = ()

    def __call__(self, *unknowns: Series) -> list[object]:
        with defining():
            values = self._equations(*unknowns)
        sides = [as_value(v) for v in (values if isinstance(values, list | tuple) else [values])]
        self.origins = origins_of(sides)
        return sides


def recursive(
    equation: Callable[[Series], object], ring: object = "Q", *, valuation: SupportsIndex = 0
) -> Series:
    """The solution of f = equation(f), in which each coefficient depends on earlier ones only.

    The function is called once. `valuation` says that x^valuation divides the solution, which
    gives a start to an equation such as f = x + f^2.

    >>> x = series("x", "Z")
    >>> recursive(lambda c: 1 + x * c**2, "Z")[:7]
    [1, 1, 2, 5, 14, 42, 132]
    """
    return system(equation, 1, ring, valuation=valuation)[0]


def system(
    equations: Callable[..., object],
    count: SupportsIndex,
    ring: object = "Q",
    *,
    valuation: SupportsIndex = 0,
) -> list[Series]:
    """As `recursive`, for `count` unknowns. The function returns all their right sides.

    >>> sine, cosine = system(lambda s, c: (c.integral(), 1 - s.integral()), 2)
    >>> sine.format(5)
    'x - 1/6*x^3 + O(x^5)'
    """
    base, sides = _ring_names.ring(ring), _Sides(equations)
    found = call("recursive", base, sides, operator.index(count), operator.index(valuation))
    return marked(found, sides.origins)


def implicit(
    equation: Callable[[Series], object], initial: Iterable[object], ring: object = "Q"
) -> Series:
    """The series that starts with the `initial` terms, and at which the function is zero.

    The equation may be algebraic, differential or functional. The function is called many times,
    and must build its value from the unknown without reading any coefficient of it.

    >>> x = series("x")
    >>> implicit(lambda y: y(y) - x - x**2, [0, 1]).format(4)
    'x + 1/2*x^2 - 1/4*x^3 + O(x^4)'
    """
    base, sides = _ring_names.ring(ring), _Sides(equation)
    initial = unpacked(initial)
    if isinstance(initial, str | Mapping | Set) or is_pari(initial):
        raise TypeError(f"initial is a list of terms, and not {type(initial).__name__}")
    terms = [coefficient(c, base) for c in initial]
    return marked(call("implicit", base, sides, [terms])[0], sides.origins)
