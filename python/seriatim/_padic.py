"""Lazy p-adic numbers, and their like in any completion."""

from __future__ import annotations

import itertools
import math
import operator
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, ClassVar, SupportsIndex, overload

from ._arithmetic import Lazy
from ._bridge import call
from ._display import shown
from ._equations import NumberGuess
from ._errors import DomainError
from ._foreign import converter, scalar
from ._indexing import bounds, format_amount
from ._rings import Completion


class Padic(Lazy, kind="Adic"):
    """A lazy element of a `Completion`. Every digit that it gives is final.

    Precision is absolute, and counts powers of the uniformizer. `a[i]` is the digit of power i.
    A slice or an iteration starts at 0, or at the valuation if that is negative.

    >>> a = Qp(7)(2).sqrt()
    >>> a
    3 + 7 + 2*7^2 + 6*7^3 + 7^4 + 2*7^5 + 7^6 + 2*7^7 + 4*7^8 + 6*7^9 + O(7^10)
    >>> a[:3], a.residue(3), (a * a).agrees_to(2, 1000)
    ([3, 1, 2], 108, True)
    """

    __slots__ = ()
    _INSTEAD: ClassVar[dict[str, str]] = {
        "expansion": "a[:n], or iterate over it",
        "lift": "a.residue(n)",
        "precision_absolute": "a.precision(limit)",
        "precision_relative": "a.unit_part().precision(limit)",
    }

    def _ask(self, question: str, *amounts: SupportsIndex) -> Any:
        return call("adic", self, question, *map(operator.index, amounts))

    def _convert(self, other: object) -> object:
        return scalar(other) if converter(other) else self.parent()(other)

    @overload
    def __getitem__(self, index: SupportsIndex) -> Any: ...
    @overload
    def __getitem__(self, index: slice) -> list[Any]: ...
    def __getitem__(self, index: SupportsIndex | slice) -> Any:
        if not isinstance(index, slice):
            return self._ask("digits", index, operator.index(index) + 1)[0]
        start, stop, step = bounds(index, lambda: self._ask("first_exponent"))
        return self._ask("digits", start, stop)[::step]

    def __iter__(self) -> Iterator[Any]:
        return map(self.__getitem__, itertools.count(self._ask("first_exponent")))

    def __format__(self, spec: str) -> str:
        return self.format(format_amount(spec)) if spec else repr(self)

    def format(self, digits: SupportsIndex) -> str:
        """So many digits as text, or as many as inexact data supports; also `f"{a:.20}"`."""
        return shown(self, digits=operator.index(digits)).text

    def parent(self) -> Completion:
        """The field that it lies in."""
        return self._ask("field")

    def residue(self, precision: SupportsIndex = 1) -> Any:
        """The exact value that has these digits and no later ones.

        In Q_p it is an `int` below p^precision, or a `Fraction` if the valuation is negative.
        """
        return self._ask("residue", precision)

    def precision(self, limit: SupportsIndex) -> int:
        """How many digits the data supports, up to `limit`. It computes them.

        >>> Qp(7)("10 + O(7^4)").log().precision(100)
        4
        """
        return self._ask("precision", limit)

    def add_bigoh(self, precision: SupportsIndex) -> Padic:
        """The value with its digits from this one on unknown."""
        return self + call("big_o", self.parent(), operator.index(precision))

    def valuation(self) -> int | float:
        """The exponent of the first digit that is not zero, or `math.inf` for a proved zero."""
        order = self._ask("valuation")
        return math.inf if order is None else order

    def trusted(self) -> list[str]:
        """What the digits rest on that is neither proved nor asserted, as sentences."""
        return self._ask("trusted")

    def unit_part(self) -> Padic:
        """The value over the power of the uniformizer that leaves a unit."""
        order = self.valuation()
        if order == math.inf:
            raise DomainError("zero has no unit part")
        return self / self.parent().uniformizer() ** order

    def is_zero(self) -> bool:
        """Whether it is zero. Only what the four operations make from exact values is proved so."""
        return call("is_zero", self)

    def agrees_to(self, other: object, precision: SupportsIndex) -> bool:
        """Whether the two have the same digits below this one."""
        difference = self._minus(other)
        if not isinstance(difference, Padic):
            raise TypeError("a number is compared with a number, and not with a series")
        return difference._ask("is_zero_below", precision)

    def teichmuller(self) -> Padic:
        """The root of unity that is congruent to this unit."""
        return self._function("teichmuller")

    def gamma(self) -> Padic:
        """Morita's gamma function on Z_p.

        >>> Qp(7)(5).gamma().agrees_to(-24, 20)
        True
        """
        return self._function("morita_gamma")

    def zeta(self) -> Padic:
        """The p-adic zeta function, L_p(s, 1). It has a pole at 1.

        >>> (30 * Qp(5)(-3).zeta()).agrees_to(-31, 20)
        True
        """
        return self._function("zeta")

    def artin_hasse_exp(self) -> Padic:
        """The Artin-Hasse exponential, for a positive valuation."""
        return self._function("artin_hasse")

    def frobenius(self) -> Padic:
        """The image under the Frobenius automorphism of an unramified extension."""
        return self._function("frobenius")

    def norm(self) -> Padic:
        """The norm from an extension to Q_p.

        >>> w = Qp(3).extension("w^2 + w + 1").gen()
        >>> (1 - w).norm().residue(10), w.trace().residue(2)
        (3, 8)
        """
        return self._ask("norm")

    def trace(self) -> Padic:
        """The trace from an extension to Q_p."""
        return self._ask("trace")

    def relative_norm(self) -> Padic:
        """The norm to the `base_field` of its parent.

        >>> K = Qp(3).extension("w^2 + w + 1")
        >>> (1 - K.extension("v^3 - w").gen()).relative_norm().agrees_to(1 - K.gen(), 50)
        True
        """
        return self._ask("relative_norm")

    def relative_trace(self) -> Padic:
        """The trace to the same field."""
        return self._ask("relative_trace")

    def coordinates(self) -> list[Padic]:
        """The coordinates in Q_p on 1, w, w^2, ..., where w generates the extension.

        In a tower they are on the monomials in the generators, the first running fastest.
        """
        return self._ask("coordinates")

    def rational_reconstruction(self, digits: SupportsIndex = 20) -> Fraction | None:
        """The one small fraction that has these digits, if there is one. It is a guess."""
        return self._ask("reconstruct", digits)

    def guess(self, degree: SupportsIndex = 8, digits: SupportsIndex = 200) -> NumberGuess | None:
        """A polynomial over Z that fits the digits with some to spare, if one is found.

        >>> Qp(7)("sqrt(2) + 1/3").guess().polynomial()
        -17 - 6*x + 9*x^2
        """
        found = self._ask("guess", degree, digits)
        return found and NumberGuess._of(found)

    def sage(self, digits: SupportsIndex | None = None) -> Any:
        """The number in Sage: to so many digits, or else as many as its parent there keeps.

        One that did not come from Sage has all the digits that inexact data supports, or else 20.
        """
        from . import _sage_padics

        return _sage_padics.padic(self, digits)
