"""The ways to make a series."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from operator import index
from typing import TYPE_CHECKING, Any, SupportsIndex, Unpack, overload

from . import _ring_names
from ._arithmetic import Arithmetic
from ._bridge import call, is_multivariate, is_series
from ._callbacks import Items, MonomialRule, Rule, coefficient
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
from ._origins import from_parent, moved_to
from ._text import InVariables, Names, Reading, Writer, name_of, names_of, weights_of

if TYPE_CHECKING:
    from ._multivariate import MultivariateSeries
    from ._rings import Ring
    from ._series import Series


@overload
def series(
    source: Any, ring: object = None, *, precision: object = None, **reading: Unpack[InVariables]
) -> MultivariateSeries: ...
@overload
def series(
    source: Any,
    ring: object = None,
    *,
    at: object = None,
    precision: object = None,
    variables: None = None,
    weights: None = None,
    **reading: Unpack[Reading],
) -> Series: ...
def series(
    source: Any,
    ring: object = None,
    *,
    at: object = None,
    precision: object = None,
    variables: Names | None = None,
    weights: Iterable[SupportsIndex] | None = None,
    **reading: Any,
) -> Any:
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

    With `variables` it is a `MultivariateSeries`. A function then takes one exponent for each
    variable, a dict maps exponents to coefficients, and `precision` is a degree.

    >>> series({(0, 0): 1, (1, 1): 2}, variables="x, y").inverse().format(5)
    '1 - 2*x*y + 4*x^2*y^2 + O(x, y)^5'
    """
    base = None if ring is None else _ring_names.ring(ring)
    if variables is None and weights is not None:
        raise TypeError("weights are for a series with variables")
    several: dict[str, Any] = {}
    if variables is not None:
        several = {"variables": names_of(variables), "weights": weights_of(weights)}
    options: Reading = reading  # type: ignore[assignment]
    f: Any
    if is_text(source):
        f = read(source, base, at, options, **several)
    elif _is_formula_of_sage(source, bool(several)):
        from . import _from_sage

        f = read(source, base or _from_sage.ring_of_formula(source), at, options, **several)
        f = from_parent(f, source.parent()) if _from_sage.has_variables(source) else f
    else:
        allowed = set() if several else {"variable"}
        for name in (*(reading.keys() - allowed), *(["at"] if at is not None else [])):
            raise TypeError(f"{name} is not an option for a source other than a formula")
        if several:
            f = _in_variables(source, base, *several.values())
        else:
            f = _converted(source, base, name_of(reading.get("variable")))
    return f if precision is None else f.add_bigoh(precision)


def variables(
    names: Names, ring: object = "Q", *, weights: Iterable[SupportsIndex] | None = None
) -> tuple[MultivariateSeries, ...]:
    """The variables of these names, as series in all of them.

    >>> x, y = variables("x, y")
    >>> (x + y).exp()[2, 1]
    Fraction(1, 2)
    """
    return monomials({}, _ring_names.ring(ring), names_of(names), weights_of(weights)).gens()


def read(source: object, base: Ring | None, at: object, reading: Reading, **others: Any) -> Series:
    writer = Writer()
    writer.has_variables = "variables" in others
    if is_sympy(source) and not writer.has_variables:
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


def _is_formula_of_sage(source: object, has_variables: bool = False) -> bool:
    if not is_sage(source):
        return False
    from . import _from_sage

    return _from_sage.is_formula(source) or (has_variables and _from_sage.is_quotient(source))


def _is_element(value: object) -> bool:
    """Whether it is an `Element` or a `Padic`."""
    return isinstance(value, Arithmetic) and not is_series(value) and not is_multivariate(value)


def _converted(source: Any, base: Ring | None, name: str | None) -> Any:
    source = unpacked(source)
    if isinstance(source, Equation):
        source = source.solution()
    elif (module := converter(source)) and not (is_pari(source) and module.is_rule(source)):
        source = module.operand(source, None, base)
    if is_multivariate(source):
        if name is not None:
            raise TypeError("a series in several variables has no one variable to name")
        return source if base is None else source.change_ring(base)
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


def _in_variables(
    source: Any, base: Ring | None, names: list[str], weights: list[int] | None
) -> MultivariateSeries:
    source = unpacked(source)
    if isinstance(source, Equation):
        source = source.solution()
    elif (module := converter(source)) and not (is_pari(source) and module.is_rule(source)):
        source = module.operand(source, None, base)
    if is_series(source) or is_multivariate(source):
        forms = call("forms", base or source.base_ring(), names, weights)
        return moved_to(source._ask("change_ring", forms), base or forms)
    if _is_element(source) or rational(source) is not None:
        source = {(0,) * len(names): source}
    if isinstance(source, Mapping):
        return monomials(source, base, names, weights)
    if callable(source):
        return by_monomials(as_rule(source), base or _ring_names.ring("Q"), names, weights)
    raise TypeError(f"a series in several variables cannot be made from {type(source).__name__}")


def _with_ring(coefficients: Iterable[object], base: Ring | None) -> tuple[list[object], Ring]:
    """Some coefficients, and the ring that was given or that they need."""
    over = base or _ring_names.ring("Q")
    values = [c if type(c) is int else coefficient(c, over) for c in coefficients]
    if base is None:
        over = call("common_ring", over, *(c for c in values if _is_element(c)))
    return values, over


def polynomial(coefficients: Iterable[object], base: Ring | None, name: str | None) -> Series:
    values, over = _with_ring(coefficients, base)
    return moved_to(call("polynomial", over, values, name), over)


def exponents_of(monomial: Any) -> list[int]:
    """Those of a monomial, as a list. In one variable a number stands for it."""
    each = [monomial] if isinstance(monomial, SupportsIndex) else monomial
    if isinstance(each, str | slice):
        raise TypeError(f"exponents are expected, and not a {type(each).__name__}")
    return [index(n) for n in each]


def monomials(
    terms: Mapping[Any, object], base: Ring | None, names: list[str], weights: list[int] | None
) -> MultivariateSeries:
    values, over = _with_ring(terms.values(), base)
    pairs = list(zip(map(exponents_of, terms), values, strict=True))
    forms = call("forms", over, names, weights)
    return moved_to(call("several", forms, "polynomial", pairs), over)


def by_monomials(
    rule: Callable[..., object], base: Ring, names: list[str], weights: list[int] | None
) -> MultivariateSeries:
    return call("several", call("forms", base, names, weights), "rule", MonomialRule.of(rule, base))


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
