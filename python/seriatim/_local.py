"""Factorizations, roots and preparations over a completion."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, ClassVar, Generic, SupportsIndex, TypeVar

from ._bridge import Result, call, decided
from ._display import Displayed, Shown, product, shown, table, words
from ._errors import UndecidedError
from ._polygons import Drawn
from ._sources import series
from ._text import name_of

if TYPE_CHECKING:
    from ._padic import Padic
    from ._series import Series

_Prime = TypeVar("_Prime")


def root_pairs(record: dict[str, Any]) -> list[tuple[Padic, int]]:
    return decided([(root, count) for root, count in record["roots"]], record["doubt"])


class Product(Displayed, Result, Generic[_Prime]):
    """A unit times powers of primes, as a sequence of pairs."""

    __slots__ = ()
    # The names of these two parts in the record.
    _FACTOR: ClassVar[str]
    _UNIT: ClassVar[str]

    def _unit(self) -> Any:
        if self._record[self._UNIT] is None:
            raise UndecidedError("the unit is not known, since some factors are undecided")
        return self._record[self._UNIT]

    def _shown(self) -> Shown:
        unit = self._record[self._UNIT]
        first = Shown("(undecided)", words("(undecided)")) if unit is None else shown(unit).power(1)
        factors = [shown(factor).power(count) for factor, count in self]
        whole = product([first, *factors])
        if len(factors) < 2 or len(whole.text) < 80:
            return whole
        # A long product has a factor on each line.
        lines = r" \\ &\cdot ".join(part.latex for part in [first, *factors] if part.text != "1")
        return whole._replace(latex=rf"\begin{{aligned}} &{lines} \end{{aligned}}")

    def __len__(self) -> int:
        return len(self._record["factors"])

    def __getitem__(self, index: SupportsIndex) -> tuple[_Prime, int]:
        return list(self)[index]

    def __iter__(self) -> Iterator[tuple[_Prime, int]]:
        return ((f[self._FACTOR], f["multiplicity"]) for f in self._record["factors"])


class LocalFactor(Displayed, Result):
    """A monic irreducible polynomial over a completion, with lazy coefficients."""

    __slots__ = ()

    def _shown(self) -> Shown:
        return shown(self.polynomial()).power(self.multiplicity())

    def polynomial(self) -> Series:
        """The factor."""
        return self._record["polynomial"]

    def multiplicity(self) -> int:
        """How many times it divides the input."""
        return self._record["multiplicity"]

    def degree(self) -> int:
        """The degree, which is e times f."""
        return self._record["degree"]

    def ramification_index(self) -> int:
        """The e of the field of a root."""
        return self._record["ramification"]

    def residue_degree(self) -> int:
        """The f of the field of a root."""
        return self._record["residue_degree"]

    def root(self, name: str = "w") -> Padic:
        """A root. Above degree 1 it lies in a new extension of Q_p, whose generator has this name.

        >>> root = factor_local("x^2 - 3", 3).factors()[0].root()
        >>> root.parent().ramification_index(), (root**2).agrees_to(3, 50)
        (2, True)
        """
        if self.degree() == 1:
            return self._record["root"]
        return self._deferred("adjoin_root", name_of(name))


class LocalFactorization(Product["Series"], Drawn):
    """A constant times powers of monic irreducible polynomials over a completion.

    >>> found = factor_local("(x^2 - 17)*(x^4 + 1)", 2)
    >>> [(f.degree(), f.ramification_index()) for f in found.factors()]
    [(1, 1), (1, 1), (4, 4)]
    """

    __slots__ = ()
    _FACTOR, _UNIT = "polynomial", "leading"

    def factors(self) -> list[LocalFactor]:
        """The factors with what is known about each, by ascending degree."""
        return [LocalFactor._of(record) for record in self._record["factors"]]

    def unit(self) -> Padic:
        """The leading coefficient."""
        return self._unit()

    def sage(self, digits: SupportsIndex | None = None) -> Any:
        """A `Factorization` of Sage; see `Padic.sage`."""
        from . import _to_sage

        return _to_sage.local_factorization(self, digits)


class Prepared(Result):
    """A series f as a monic polynomial P times a unit U."""

    __slots__ = ()

    def polynomial(self) -> Series:
        """P."""
        return self._record["polynomial"]

    def unit(self) -> Series:
        """U."""
        return self._record["unit"]

    def trusted(self) -> list[str]:
        """What it rests on that is neither proved nor asserted, as sentences."""
        return self._record["trusted"]

    def factor(self) -> LocalFactorization:
        """The irreducible factors of P, with all the digits that the series supports."""
        return LocalFactorization._decided(self._deferred("factor"))

    def roots(self) -> list[tuple[Padic, int]]:
        """The zeros of P in the field, with their multiplicities."""
        return root_pairs(self._deferred("roots"))

    def divide(self, dividend: object) -> tuple[Series, Series]:
        """The q and r with dividend = q f + r, where r is a polynomial of lower degree than P."""
        quotient, remainder = self._deferred("divide", series(dividend, self.unit().base_ring()))
        call("warn_of_trust", quotient)
        return quotient, remainder


class Preparation(Displayed, Prepared):
    """f = p^mu U P, for a unit U and a Weierstrass polynomial P; p is the uniformizer.

    >>> prepared = prepare("(10 + O(5^6)) + (2 + O(5^4))*T + (1 + O(5^3))*T^2 + O(T^4)", 5)
    >>> prepared.mu(), prepared.degree(), prepared.roots()
    (0, 1, [(4*5 + 5^2 + 4*5^3 + O(5^4), 1)])
    """

    __slots__ = ()

    def _shown(self) -> Shown:
        mu, degree = str(self.mu()), str(self.degree())
        return table(
            [
                (Shown("mu", r"\mu"), Shown(mu, mu)),
                (Shown("lambda", r"\lambda"), Shown(degree, degree)),
                (Shown("P", "P"), shown(self.polynomial())),
            ]
        )

    def mu(self) -> int:
        """The least valuation of a coefficient."""
        return self._record["mu"]

    def degree(self) -> int:
        """Lambda, the degree of P."""
        return self._record["lambda_"]

    def input_terms(self, digits: SupportsIndex) -> dict[str, int]:
        """For so many digits of P: the terms of f that Elliott's Proposition 5.1 asks for, those
        that the Newton polygon asks for, and those that are read.

        >>> prepare("25 + 5*x + x^2*eta(x)", 5).input_terms(10)
        {'elliott': 30, 'bound': 11, 'read': 11}
        """
        # A saved preparation need not have this field.
        whole = "input_terms" in self._record
        record = self._record if whole else call("again", self._record["divide"])
        return call("apply", record["input_terms"], operator.index(digits))
