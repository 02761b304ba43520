"""Factorizations and verdicts in R[[x]]."""

from __future__ import annotations

import operator
from typing import TYPE_CHECKING, Any, Literal, SupportsIndex

from ._bridge import Result
from ._display import Displayed, Shown, shown, words
from ._local import LocalFactor, Product
from ._polygons import Drawn

if TYPE_CHECKING:
    from ._rings import Exact
    from ._series import Series


def is_short_form(form: object) -> bool:
    if form not in ("short", "canonical"):
        raise ValueError(f"the forms are 'short' and 'canonical', and not {form!r}")
    return form == "short"


class Factor(Displayed, Result):
    """A prime of R[[x]], with what is known about it."""

    __slots__ = ()

    def _shown(self) -> Shown:
        return shown(self.series()).power(self.multiplicity())

    def series(self) -> Series:
        """The prime, in the form that was asked for."""
        return self._record["series"]

    def normal_form(self) -> Series:
        """The one associate with constant term p^t and all later coefficients reduced modulo it.

        Over Z_p it is the distinguished polynomial.
        """
        return self._record["normal_form"]

    def multiplicity(self) -> int:
        """How many times it divides the series."""
        return self._record["multiplicity"]

    def kind(self) -> Literal["constant", "x", "series"]:
        """Which of the three kinds of prime it is."""
        return self._record["kind"]

    def prime(self) -> Exact | None:
        """The prime of R that it lies over; None for x."""
        return self._record["over"]

    def weierstrass(self) -> LocalFactor | None:
        """For the kind `series`, its Weierstrass polynomial over the completion at that prime."""
        record = self._record["weierstrass"]
        return record and LocalFactor._of(record)


class Factorization(Product["Series"], Drawn):
    """A unit times powers of primes of R[[x]]. Its items are pairs of a prime and a multiplicity.

    >>> found = factor("12 - 4x^2 + 3x^3 - x^5")
    >>> found[0], found.unit()[:3]
    ((4 + x^3, 1), [1, 0, 0])
    >>> [(f.prime(), f.weierstrass().ramification_index()) for f in found.factors()]
    [(2, 3), (3, 2)]
    """

    __slots__ = ()
    _FACTOR, _UNIT = "series", "unit"

    def factors(self) -> list[Factor]:
        """The primes with what is known about each: constants, then x, then series by prime."""
        return [Factor._of(record) for record in self._record["factors"]]

    def unit(self) -> Series:
        """The series over the product of the primes. N terms of it take about N^2 bits."""
        return self._unit()

    def trusted(self) -> list[str]:
        """What the factorization rests on that is neither proved nor asserted, as sentences."""
        return self._record["trusted"]

    def compute(self, terms: SupportsIndex) -> None:
        """Compute so many terms of every prime now, on several threads if that pays."""
        self._deferred("compute", operator.index(terms))

    def sage(self, end: object = None) -> Any:
        """A `Factorization` of Sage, whose parts are lazy series unless they are cut at x^end."""
        from . import _to_sage

        return _to_sage.factorization(self, end)


class Irreducibility(Displayed, Drawn):
    """Whether a series is irreducible in R[[x]], and why. It is true if the series is.

    >>> answer = irreducible("4 + 2x + x^2 + O(x^3)")
    >>> bool(answer), answer.verdict()
    (True, 'irreducible')
    """

    __slots__ = ()

    def _shown(self) -> Shown:
        text = f"{self.verdict()}: {self.reason()}"
        return Shown(text, words(text))

    def __bool__(self) -> bool:
        return self.verdict() == "irreducible"

    def verdict(self) -> Literal["irreducible", "reducible", "unit", "zero"]:
        """What the series is."""
        return self._record["verdict"]

    def reason(self) -> str:
        """The fact that decides it."""
        return self._record["reason"]

    def trusted(self) -> list[str]:
        """What the verdict rests on that is neither proved nor asserted, as sentences."""
        return self._record["trusted"]
