"""Quotient rings of R[[x]], the factors of a polynomial, and explicit formulas for a root."""

from __future__ import annotations

import operator
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, SupportsIndex

from ._bridge import Result
from ._display import Displayed, Shown, shown, words
from ._local import LocalFactor, Product
from ._sources import series

if TYPE_CHECKING:
    from ._padic import Padic
    from ._rings import Exact
    from ._series import Series  # noqa: F401


class QuotientRing(Displayed, Result):
    """R[[x]] modulo a prime element. Calling it on a series gives the class of that.

    >>> ring = series("2 - x^2", "Z").quotient_ring()
    >>> ring.kind(), ring.is_dvr(), ring("1/(1 - x)")[1].residue(4)
    ('order', True, 15)
    """

    __slots__ = ()

    def _shown(self) -> Shown:
        return Shown(self._record["text"], words(self._record["text"]))

    def kind(self) -> Literal["base", "residue series", "order"]:
        """R itself, the series over R modulo a prime, or an order over a completion of R."""
        return self._record["kind"]

    def is_dvr(self) -> bool | None:
        """Whether it is a discrete valuation ring; None for R itself."""
        return self._record["is_dvr"]

    def weierstrass(self) -> LocalFactor | None:
        """For an order, the minimal polynomial of the class of x."""
        record = self._record["weierstrass"]
        return record and LocalFactor._of(record)

    def trusted(self) -> list[str]:
        """What it rests on that is neither proved nor asserted, as sentences."""
        return self._record["trusted"]

    def __call__(self, g: object) -> Any:
        """By kind: an element, a series of least residues, or a polynomial over the completion."""
        return self._deferred("map", series(g, self._record["ring"]))


class PolynomialFactorization(Product["Series"]):
    """A constant times powers of irreducible polynomials, as pairs with their multiplicities.

    >>> series("2*x^3 - 2*x^2", "Z").factor_polynomial().unit()
    2
    """

    __slots__ = ()
    _FACTOR, _UNIT = "polynomial", "constant"

    def unit(self) -> Exact:
        """The constant. Unless the ring is a field, it holds the content, which is not factored."""
        return self._unit()


class RootFormula(Displayed, Result):
    """A p-adic root, as an integer plus an explicit series of rationals.

    >>> formula = root_formula("1 + 11*x - 5*x^2", 7, "quadratic", start=1)
    >>> formula.terms(3)[2], formula.value().residue(15)
    (Fraction(-17150, 1), 1937563805906)
    """

    __slots__ = ()

    def _shown(self) -> Shown:
        return shown(self.value())

    def start(self) -> int:
        """The integer that the series is added to."""
        return self._record["start"]

    def terms(self, count: SupportsIndex) -> list[Fraction]:
        """The first terms of the series."""
        return self._deferred("terms", operator.index(count))

    def terms_needed(self, digits: SupportsIndex) -> int:
        """How many terms give the root to so many digits."""
        return self._deferred("terms_needed", operator.index(digits))

    def value(self) -> Padic:
        """The root, computed from the formula when it is read."""
        return self._record["value"]
