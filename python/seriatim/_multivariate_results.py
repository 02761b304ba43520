"""Preparations and factorizations in several variables."""

from __future__ import annotations

import operator
from typing import TYPE_CHECKING, Any, SupportsIndex

from ._bridge import Result
from ._display import Displayed, Shown, shown, table
from ._local import Product

if TYPE_CHECKING:
    from ._multivariate import MultivariateSeries


class MultivariatePreparation(Displayed, Result):
    """f = p^mu U P, for a unit U and a Weierstrass polynomial P in the last variable.

    >>> prepared = prepare("y^2 + x*exp(y)", variables="x, y")
    >>> [c.format(3) for c in prepared.coefficients()]
    ['x - 1/2*x^2 + O(x)^3', 'x - 2/3*x^2 + O(x)^3', '1']
    """

    __slots__ = ()

    def _shown(self) -> Shown:
        mu, degree = str(self.mu()), str(self.degree())
        rows = [
            (Shown("mu", r"\mu"), Shown(mu, mu)),
            (Shown("lambda", r"\lambda"), Shown(degree, degree)),
            (Shown("P", "P"), shown(self.polynomial())),
        ]
        return table(rows if self.unit()._is_local() else rows[1:])

    def mu(self) -> int:
        """Over a completion, the power of the uniformizer that was taken out; else 0."""
        return self._record["mu"]

    def degree(self) -> int:
        """Lambda, the degree of P."""
        return len(self._record["polynomial"]) - 1

    def polynomial(self) -> MultivariateSeries:
        """P, as a series in all the variables."""
        return self._record["series"]

    def coefficients(self) -> list[MultivariateSeries]:
        """The coefficients of P, which are series in the other variables. The last is 1."""
        return list(self._record["polynomial"])

    def unit(self) -> MultivariateSeries:
        """U."""
        return self._record["unit"]

    def input_degree(self, degree: SupportsIndex) -> int | None:
        """The terms of the coefficients below a degree need only those of f below this one.

        Over a completion that depends on the digits too, and this is None.
        """
        return self._deferred("input_degree", operator.index(degree))

    def trusted(self) -> list[str]:
        """What the preparation rests on that is neither proved nor asserted, as sentences."""
        return self._record["trusted"]

    def divide(self, dividend: object) -> tuple[MultivariateSeries, list[MultivariateSeries]]:
        """The q with dividend = q f + r, and the lambda coefficients of r in the last variable."""
        quotient, remainder = self._deferred("divide", self.unit()._value(dividend))
        return quotient, remainder


class MultivariateFactorization(Product["MultivariateSeries"]):
    """A unit times powers of primes. Its items are pairs of a prime and a multiplicity.

    >>> [prime.format(3) for prime, _ in factor("y^2 - x^2 - x^3", variables="x, y")]
    ['-x + y - 1/2*x^2 + O(x, y)^3', 'x + y + 1/2*x^2 + O(x, y)^3']
    """

    __slots__ = ()
    _FACTOR, _UNIT = "series", "unit"

    def unit(self) -> MultivariateSeries:
        """The series over the product of the primes."""
        return self._unit()

    def trusted(self) -> list[str]:
        """What the factorization rests on that is neither proved nor asserted, as sentences."""
        return self._record["trusted"]

    def sage(self, end: SupportsIndex | None = None) -> Any:
        """A `Factorization` of Sage, whose parts are lazy series unless cut at a degree."""
        from . import _sage_multivariate

        return _sage_multivariate.factorization(self, None if end is None else operator.index(end))
