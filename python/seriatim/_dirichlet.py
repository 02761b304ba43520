"""Lazy Dirichlet series."""

from __future__ import annotations

import itertools
import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any, NoReturn, SupportsIndex, Unpack, overload

from . import _ring_names
from ._bridge import Result, call
from ._callbacks import MonomialRule
from ._display import Displayed, Shown
from ._errors import DomainError
from ._foreign import exponent, has_class, is_text, rational, unpacked
from ._rings import Element, Ring
from ._series import Series
from ._solving import recursive
from ._sources import is_formula, read, series
from ._text import Reading

_SHOWN_TERMS = 10


class DirichletSeries(Displayed, Result):
    """The sum of a_n n^-s, from `dirichlet`. `f[n]` is a_n, and slices and iterations start at 1.

    >>> zeta = dirichlet("zeta(s)", "Z")
    >>> (zeta.substitute(1, -1) / zeta)[:11], (zeta**2)[360]
    ([1, 1, 2, 2, 4, 2, 6, 4, 6, 4], 24)
    >>> (1 / zeta).format(5)
    '1 - 2^(-s) - 3^(-s) - 5^(-s) + O(6^(-s))'
    """

    __slots__ = ()
    # NumPy then leaves a mixed operation to this class.
    __array_ufunc__ = None

    def series(self) -> Series:
        """The power series with the same coefficients: the sum of a_n x^n."""
        return self._record["series"]

    def base_ring(self) -> Ring:
        """The ring of the coefficients."""
        return self.series().base_ring()

    def trusted(self) -> list[str]:
        """What the terms rest on that is neither proved nor asserted, as sentences."""
        return self.series().trusted()

    def _shown(self, count: int = _SHOWN_TERMS) -> Shown:
        return Shown(**self.series()._ask("dirichlet_text", count))

    def format(self, count: SupportsIndex) -> str:
        """So many terms as text."""
        return self._shown(operator.index(count)).text

    @overload
    def __getitem__(self, index: SupportsIndex) -> Any: ...
    @overload
    def __getitem__(self, index: slice) -> list[Any]: ...
    def __getitem__(self, index: SupportsIndex | slice) -> Any:
        first = index.start if isinstance(index, slice) else index
        if first is not None and operator.index(first) < 1:
            raise DomainError("the coefficients of a Dirichlet series are counted from 1")
        if isinstance(index, slice):
            return self.series()[first or 1 : index.stop : index.step]
        return self.series()[index]

    def __iter__(self) -> Iterator[Any]:
        return (self[n] for n in itertools.count(1))

    def __contains__(self, item: object) -> NoReturn:
        raise TypeError("`in` might never end on a lazy value; look in a slice of it")

    def __eq__(self, other: object) -> NoReturn:
        raise TypeError("== cannot always be decided for a lazy value; use a.agrees_to(b, n)")

    def __hash__(self) -> int:
        return object.__hash__(self)

    def agrees_to(self, other: object, count: SupportsIndex) -> bool:
        """Whether the coefficients from a_1 to a_count are the same."""
        return (self - other).series().agrees_to(0, operator.index(count) + 1)

    def _operand(self, other: object) -> Series | None:
        if isinstance(other, DirichletSeries) or has_class(other, "LazyDirichletSeries"):
            return dirichlet(other).series()
        number = other if isinstance(other, Element) else rational(other)
        return None if number is None else series([0, 1], self.base_ring()) * number

    def _binary(self, other: object, operation: Callable[[Series, Series], Series]) -> Any:
        operand = self._operand(other)
        return NotImplemented if operand is None else _of(operation(self.series(), operand))

    def __add__(self, other: object) -> DirichletSeries:
        return self._binary(other, operator.add)

    __radd__ = __add__

    def __sub__(self, other: object) -> DirichletSeries:
        return self._binary(other, operator.sub)

    def __rsub__(self, other: object) -> DirichletSeries:
        return self._binary(other, lambda f, g: g - f)

    def __neg__(self) -> DirichletSeries:
        return _of(-self.series())

    def __mul__(self, other: object) -> DirichletSeries:
        return self._binary(other, lambda f, g: call("dirichlet", "product", f, g))

    __rmul__ = __mul__

    def __truediv__(self, other: object) -> DirichletSeries:
        return self._binary(other, lambda f, g: call("dirichlet", "quotient", f, g))

    def __rtruediv__(self, other: object) -> DirichletSeries:
        return self._binary(other, lambda f, g: call("dirichlet", "quotient", g, f))

    def _function(self, name: str, *arguments: object) -> DirichletSeries:
        return _of(call("dirichlet", name, self.series(), *arguments))

    def __pow__(self, power: object) -> DirichletSeries:
        return self._function("power", exponent(power))

    def inverse(self) -> DirichletSeries:
        """1 / self."""
        return self**-1

    def sqrt(self) -> DirichletSeries:
        """The square root. Here and for any other root, a_1 must be 1."""
        return self ** Fraction(1, 2)

    def exp(self) -> DirichletSeries:
        """The exponential. a_1 must be 0."""
        return self._function("exp")

    def log(self) -> DirichletSeries:
        """The logarithm. a_1 must be 1."""
        return self._function("log")

    def apply(self, outer: object) -> DirichletSeries:
        """A power series at this one, whose a_1 must be 0."""
        own = None if isinstance(outer, Series) else self.base_ring()
        return self._function("composition", series(outer, own))

    def substitute(self, a: SupportsIndex, b: SupportsIndex = 0) -> DirichletSeries:
        """The series with a*s + b in place of s."""
        return self._function("substitution", operator.index(a), operator.index(b))

    def sage(self) -> Any:
        """The lazy Dirichlet series of Sage, in s."""
        from . import _to_sage

        return _to_sage.dirichlet(self.series())


def _of(terms: Series) -> DirichletSeries:
    return DirichletSeries._of({"series": terms})


class FromOne:
    """A rule for a_n as one for the terms of a power series. Pickles name this class."""

    def __init__(self, rule: Callable[[int], object]) -> None:
        self.func = rule

    def __call__(self, n: int) -> object:
        return self.func(n + 1)


class EulerFactors:
    """Euler factors as a rule for prime powers. Pickles name this class."""

    def __init__(self, factor: Callable[[int], object], base: Ring) -> None:
        self.func, self._base = factor, base

    def __call__(self, p: int, e: int) -> object:
        factor = series(self.func(p), self._base)
        if not factor.agrees_to(1, 1):
            raise DomainError(f"the Euler factor at {p} does not start with 1")
        return factor[e]


def dirichlet(source: Any, ring: object = None, **reading: Unpack[Reading]) -> DirichletSeries:
    """A lazy Dirichlet series over `ring`, which is Q unless the source has a ring of its own.

    | source | series |
    |---|---|
    | text | as `expand` reads it after "Dirichlet g.f.:" |
    | a list or an iterator | its items, from a_1 on |
    | a function, such as a character of Sage | a_n is its value at n |
    | a `Series` without a constant term | a_n is its coefficient of x^n |
    | a lazy Dirichlet series of Sage | the same |

    >>> dirichlet("Product_{p prime} (1 + p^(-s))", "Z")[:10]
    [1, 1, 1, 0, 1, 1, 1, 0, 0]
    """
    if is_formula(source):
        base = None if ring is None else _ring_names.ring(ring)
        return _of(read(source, base, None, reading, is_dirichlet=True)._ask("rename", None))
    for name in reading:
        raise TypeError(f"{name} is not an option for a source other than a formula")
    if isinstance(source, DirichletSeries):
        return _of(series(source.series(), ring))
    if isinstance(source, Series):
        if not source.agrees_to(0, 1):
            raise DomainError("the series of the coefficients must start at x^1 or later")
        return _of(series(source, ring)._ask("rename", None))
    if has_class(source, "LazyDirichletSeries", "DirichletCharacter"):
        ring = source.base_ring() if ring is None else ring
        source = source.__getitem__ if has_class(source, "LazyDirichletSeries") else source.__call__
    source = unpacked(source)
    is_rule = callable(source) and not isinstance(source, Sequence) and not is_text(source)
    return _of(series(FromOne(source) if is_rule else source, ring).shift(1))


def multiplicative(rule: Callable[[int, int], object], ring: object = "Q") -> DirichletSeries:
    """The Dirichlet series of the multiplicative function whose value at p^e is `rule(p, e)`.

    >>> multiplicative(lambda p, e: p**e - p ** (e - 1), "Z")[1000]
    400
    """
    base = _ring_names.ring(ring)
    return _of(call("dirichlet", "multiplicative", base, MonomialRule.of(rule, base)))


def euler_product(factor: Callable[[int], object], ring: object = "Q") -> DirichletSeries:
    """The product of the series `factor(p)` at x = p^-s, over all primes.

    >>> x = series("x", "Z")
    >>> euler_product(lambda p: 1 / (1 - p * x), "Z")[:6]
    [1, 2, 3, 4, 5]
    """
    return multiplicative(EulerFactors(factor, _ring_names.ring(ring)), ring)


def recursive_dirichlet(
    equation: Callable[[DirichletSeries], object],
    ring: object = "Q",
    *,
    initial: Iterable[object] = (),
) -> DirichletSeries:
    """The solution of f = equation(f) that starts with the `initial` coefficients, from a_1 on.

    >>> zeta = dirichlet("zeta(s)", "Z")
    >>> recursive_dirichlet(lambda f: 1 + f * (zeta - 1), "Z")[12]
    8
    """
    terms = list(initial)
    head = dirichlet(terms, ring)

    def rest(unknown: Series) -> Series:
        return (-head + equation(head + _of(unknown))).series()

    return head + _of(recursive(rest, ring, valuation=len(terms) + 1))
