"""The commands as functions. Each takes what `series` takes, and has the command's usual ring."""

import operator
from collections.abc import Iterable, Sequence
from typing import Any, Literal, SupportsIndex, Unpack, overload

from . import _ring_names
from ._algebra import RootFormula
from ._any_series import AnySeries
from ._bridge import call
from ._disc import Disc
from ._equations import Equation, Guess
from ._errors import BudgetError, TimeLimitError, UndecidedError
from ._factoring import Factorization, Irreducibility
from ._foreign import converter, unpacked
from ._local import LocalFactorization, Preparation
from ._multivariate import MultivariateSeries
from ._multivariate_results import MultivariateFactorization, MultivariatePreparation
from ._padic import Padic
from ._ring_names import Qp
from ._rings import Completion, Element
from ._series import Series
from ._sources import as_value, exponents_of, is_formula, read, series
from ._text import AnyReading, InVariables, Reading


def _over_domain(f: object, ring: object, reading: Any) -> Any:
    has_ring = isinstance(f, AnySeries | Equation | list | tuple) or converter(f)
    is_over_integers = ring is None and not has_ring and "variables" not in reading
    return series(f, "Z" if is_over_integers else ring, **reading)


@overload
def factor(
    f: object, ring: object = None, **reading: Unpack[InVariables]
) -> MultivariateFactorization: ...
@overload
def factor(
    f: object,
    ring: object = None,
    *,
    form: Literal["short", "canonical"] = "short",
    content: object = None,
    repeated: Iterable[tuple[object, SupportsIndex]] = (),
    **reading: Unpack[Reading],
) -> Factorization: ...
def factor(
    f: object,
    ring: object = None,
    *,
    form: Literal["short", "canonical"] = "short",
    content: object = None,
    repeated: Iterable[tuple[object, SupportsIndex]] = (),
    **reading: Any,
) -> Any:
    """The primes of a series in R[[x]], where R is Z unless given; see `Series.factor`.

    >>> [prime[0] for prime, _ in factor("5 + x", "Z[i]")]
    [2 + i, 2 - i]
    >>> [len(factor("30 + x", ring)) for ring in ("Z", "Z[1/2]", "Z_5")]
    [3, 2, 1]

    With `variables` the ring is Q unless given; see `MultivariateSeries.factor`.
    """
    g = _over_domain(f, ring, reading)
    if not isinstance(g, MultivariateSeries):
        return g.factor(form=form, content=content, repeated=repeated)
    if form != "short" or content is not None or repeated:
        raise TypeError("form, content and repeated are for a series in one variable")
    return g.factor()


def irreducible(f: object, ring: object = None, **reading: Unpack[AnyReading]) -> Irreducibility:
    """Whether a series is irreducible in R[[x]], where R is Z unless given, or in K[[x, y]]."""
    return _over_domain(f, ring, reading).irreducibility()


def _field(p: object) -> Completion:
    if isinstance(p, SupportsIndex):
        return Qp(p)
    field = _ring_names.ring(p)
    if not isinstance(field, Completion):
        raise TypeError(f"a prime number or a completion is expected, and not {field}")
    return field


def _over_field(f: object, p: object, reading: Any) -> Any:
    return series(f, None if p is None else _field(p), **reading)


def _in_one_variable(f: Series | MultivariateSeries) -> Series:
    if isinstance(f, MultivariateSeries):
        raise TypeError("a series in one variable is expected, and not one in several")
    return f


def _prepared(f: object, p: object, mu: SupportsIndex | None, reading: Any) -> Any:
    if "ring" in reading and "variables" in reading:
        if p is not None:
            raise TypeError("give p or ring, and not both")
        g = series(f, **reading)
    else:
        g = _over_field(f, p, reading)
    if not isinstance(g, MultivariateSeries):
        return g.prepare(mu)
    if mu is not None:
        raise TypeError("mu is asserted for a series in one variable only")
    return g.prepare()


def padic(a: object, p: object, **reading: Unpack[Reading]) -> Padic:
    """A number in Q_p. Here and below, `p` is a prime number or any `Completion`.

    >>> padic("sqrt(2)/7", 7).residue(4)
    Fraction(4567, 7)
    """
    return _field(p)(a, **reading)


def factor_local(f: object, p: object = None, **reading: Unpack[Reading]) -> LocalFactorization:
    """The factors of a polynomial over Q_p. Without `p`, over the field of its coefficients."""
    return _in_one_variable(_over_field(f, p, reading)).factor_local()


def roots(f: object, p: object = None, **reading: Unpack[Reading]) -> list[tuple[Padic, int]]:
    """The roots of a polynomial in Q_p, with their multiplicities.

    >>> [root.residue(15) for root, _ in roots("x^2 - 17", 2)]
    [9961, 22807]
    """
    return _in_one_variable(_over_field(f, p, reading)).roots()


def root_formula(
    f: object,
    p: object,
    formula: str = "inversion",
    *,
    start: SupportsIndex = 0,
    **reading: Unpack[Reading],
) -> RootFormula:
    """A root in Z_p of a series over Z, by a formula of Birmajer, Gil and Weiner.

    `inversion` and `binomials` take any series that has 0 as a simple zero modulo p. For
    polynomials there are `trinomial` and `quadrinomial`; and near a `start`, `hensel`,
    `quadratic`, `cubic` and `teichmuller`.
    """
    g = _in_one_variable(series(f, "Z", **reading))
    return RootFormula._of(call("root_formula", formula, g, _field(p), operator.index(start)))


def disc(
    f: object, p: object = None, *, radius: object, center: object = 0, **reading: Unpack[Reading]
) -> Disc:
    """The zeros of a series over Q_p on a closed disc; see `Series.disc`."""
    return _in_one_variable(_over_field(f, p, reading)).disc(radius, center)


@overload
def prepare(
    f: object, p: object = None, *, ring: object = None, **reading: Unpack[InVariables]
) -> MultivariatePreparation: ...
@overload
def prepare(
    f: object, p: object = None, *, mu: SupportsIndex | None = None, **reading: Unpack[Reading]
) -> Preparation: ...
def prepare(f: object, p: object = None, *, mu: SupportsIndex | None = None, **reading: Any) -> Any:
    """The Weierstrass preparation of a series over Q_p; see `Series.prepare`.

    With `variables` it is over Q, unless `p` or `ring` is given; see `MultivariateSeries.prepare`.
    """
    return _prepared(f, p, mu, reading)


@overload
def divide(
    g: object, f: object, p: object = None, *, ring: object = None, **reading: Unpack[InVariables]
) -> tuple[MultivariateSeries, list[MultivariateSeries]]: ...
@overload
def divide(
    g: object,
    f: object,
    p: object = None,
    *,
    mu: SupportsIndex | None = None,
    **reading: Unpack[Reading],
) -> tuple[Series, Series]: ...
def divide(
    g: object, f: object, p: object = None, *, mu: SupportsIndex | None = None, **reading: Any
) -> Any:
    """Weierstrass division: the q and r with g = q f + r.

    >>> quotient, remainder = divide("1/(1 - x)", "5 + x^2", 5)
    >>> [c.residue(3) for c in remainder.list()]
    [21, 21]
    """
    reading = _with_variables(reading, f, g)
    shared = reading.copy()
    # Initial terms without a name are those of the first formula.
    if is_formula(g) and not isinstance(shared.get("initial"), dict):
        shared.pop("initial", None)
    prepared = _prepared(f, p, mu, _for_source(f, g, shared))
    reading.pop("ring", None)
    return prepared.divide(series(g, prepared.unit().base_ring(), **_for_source(g, f, reading)))


def _with_variables(reading: Any, *sources: object) -> Any:
    """The options, with the variables of an input that has several."""
    for f in sources:
        if isinstance(f, MultivariateSeries) and "variables" not in reading:
            return {"variables": f.variable_names(), "weights": f.weights(), **reading}
    return dict(reading)


def _for_source(source: object, other: object, reading: Any) -> Any:
    """The options for one of two inputs, without those that can be for the other only."""
    if is_formula(other) and not is_formula(source):
        return {name: reading[name] for name in ("variables", "weights", "ring") if name in reading}
    return reading


def coefficient(
    f: object, index: object, ring: object = None, **reading: Unpack[AnyReading]
) -> Any:
    """One coefficient, however far out; see `Series.far_coefficient`.

    >>> coefficient("x/(1 - x - x^2)", 10**18, "Z/1000000007")
    209783453
    >>> coefficient("1/(1 - x - y)", (3, 2), "Z", variables="x, y")
    10
    """
    options: Any = reading
    g: Any = series(f, ring, **options)
    return g[exponents_of(index)] if isinstance(g, MultivariateSeries) else g.far_coefficient(index)


def equal(a: object, b: object, ring: object = None, **reading: Unpack[AnyReading]) -> bool:
    """Whether two series or two numbers are equal. Both answers are proved.

    If neither can be, it raises `UndecidedError`. For two series, the `valuation` of their
    difference says where they first differ.

    >>> equal("tan(2x)", "2*tan(x)/(1 - tan(x)^2)"), equal("sin(x)", "sin(x) + x^5000")
    (True, False)
    """
    if ring is None:
        lazy = [
            value.base_ring() if isinstance(value, MultivariateSeries) else value
            for value in (a, b)
            if isinstance(value, AnySeries | Padic | Element)
        ]
        ring = call("common_ring", _ring_names.ring("Q"), *lazy) if lazy else None
    options = _with_variables(reading, a, b)
    first = series(a, ring, **_for_source(a, b, options))
    return first.equal(series(b, ring, **_for_source(b, a, options)))


def equation(f: object, ring: object = None, **reading: Unpack[Reading]) -> dict[str, Equation]:
    """Those of the `algebraic`, the `differential` and the `recurrence` equation that are proved.

    >>> equation("exp(x)")["recurrence"]
    n*a(n) - a(n - 1) = 0, a(0) = 1
    """
    g, found, doubts = _in_one_variable(series(f, ring, **reading)), {}, []
    for derive in (g.minimal_polynomial, g.differential_equation, g.recurrence):
        try:
            proved = derive()
        except TimeLimitError:
            raise
        except UndecidedError as doubt:
            doubts.append(doubt)
            if derive == g.differential_equation:
                break
        else:
            found[str(proved.kind())] = proved
    if not found:
        raise next((doubt for doubt in doubts if isinstance(doubt, BudgetError)), doubts[0])
    return found


def guess(
    terms: object,
    ring: object = None,
    *,
    sample: SupportsIndex | None = None,
    **reading: Unpack[Reading],
) -> Guess | None:
    """An equation that fits a list of first terms, or a `sample` of a series; see `Series.guess`.

    >>> guess("0, 1, 1, 2, 3, 5, 8, 13, 21, 34").equation()
    x/(1 - x - x^2)
    """
    if isinstance(terms, str):
        base = None if ring is None else _ring_names.ring(ring)
        return read(terms, base, None, reading, is_sample=True).guess(sample)
    terms = unpacked(terms)
    count = len(terms) if isinstance(terms, Sequence) else None
    return _in_one_variable(series(terms, ring, precision=count, **reading)).guess(sample)


def kubota_leopoldt(
    character: SupportsIndex | tuple[SupportsIndex, SupportsIndex], twist: SupportsIndex, p: object
) -> Series:
    """The series F in T with F(u^s - 1) = L_p(s, chi omega^twist), where u is 1 + p, or 5 at 2.

    The character chi is Kronecker's for a fundamental discriminant or 1, or is given by Conrey's
    modulus and index. Q_p is extended if the values of chi need that.

    >>> ((zero, _),) = kubota_leopoldt(1, 32, 37).prepare().roots()
    >>> s_of(zero)[:5]
    [13, 20, 30, 8, 11]
    """
    field = _field(p)
    label = [
        operator.index(n) for n in (character if isinstance(character, tuple) else [character])
    ]
    if len(label) == 2 and field._built()["kind"] == "padics" and label[0] > 0:
        field = call("character_field", field, label[0], label[1] % label[0])
    return series(f"kubota_leopoldt({', '.join(map(str, [*label, operator.index(twist)]))})", field)


def _number(value: object) -> Padic:
    number = as_value(value)
    if not isinstance(number, Padic):
        raise TypeError(f"a p-adic number is expected, and not {type(value).__name__}")
    return number


def t_of(s: object) -> Padic:
    """The T = u^s - 1 at which the series of `kubota_leopoldt` is L_p(s), for a p-adic s."""
    return _number(s)._ask("t_of")


def s_of(t: object) -> Padic:
    """The s with T = u^s - 1. Reading it fails if T lies outside the disc of the exponential."""
    return _number(t)._ask("s_of")


def pade(
    f: object, m: SupportsIndex, n: SupportsIndex, ring: object = None, **reading: Unpack[Reading]
) -> tuple[Series, Series]:
    """The Padé approximant of degrees at most m and n; see `Series.pade`."""
    return series(f, ring, **reading).pade(m, n)


def hermite_pade(
    all_series: Iterable[object], degrees: Iterable[SupportsIndex], ring: object = None
) -> list[Series]:
    """Polynomials of at most these degrees, with which the series add up to O(x^N).

    N is one less than the number of their coefficients.

    >>> c = series("C(x) = 1 + x*C(x)^2")
    >>> hermite_pade([1, c, c**2], [1, 1, 1])
    [1, -1, x]
    """
    given = [as_value(f) if ring is None else series(f, ring) for f in all_series]
    return call("hermite_pade", given, [operator.index(degree) for degree in degrees])
