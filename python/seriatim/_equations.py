"""The equations of a series, proved or guessed."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal

from ._bridge import Result
from ._display import Displayed, Shown, shown, words

if TYPE_CHECKING:
    from ._series import Series


class Equation(Displayed, Result):
    """An equation with the initial terms that fix its solution. It prints as text that reads back.

    | kind | with the `coefficients` c |
    |---|---|
    | `rational`, `algebraic` | the sum of c[k] y^k is 0 |
    | `differential` | the sum of c[k] times derivative k of y is the `right_side` |
    | `recurrence` | the sum of c[k](n) a(n - k) is 0, for n from `start` on |

    >>> equation = series("exp(2x)").differential_equation()
    >>> equation, equation.coefficients()
    (y'(x) - 2*y(x) = 0, y(0) = 1, [-2, 1])
    """

    __slots__ = ()

    def _shown(self) -> Shown:
        return Shown(**self._record["shown"])

    def kind(self) -> Literal["rational", "algebraic", "differential", "recurrence"]:
        """Which form it has."""
        return self._record["kind"]

    def coefficients(self) -> list[Series]:
        """The coefficients, which are polynomials."""
        return list(self._record["coefficients"])

    def order(self) -> int:
        """The degree in y, or the order: one less than the number of coefficients."""
        return len(self._record["coefficients"]) - 1

    def right_side(self) -> Series:
        """A polynomial, which only a differential equation may have other than zero."""
        return self._record["right_side"]

    def start(self) -> int:
        """The first index at which a recurrence holds. A term with a negative index is zero."""
        return self._record["start"]

    def solution(self) -> Series:
        """The series."""
        return self._record["solution"]

    def sage(self) -> Any:
        """The polynomial in x and y of a rational or algebraic equation, in Sage.

        For the other kinds it is the list of the coefficients, as Sage has no type for them.
        """
        from . import _to_sage

        return _to_sage.equation(self, self._record["unknown"])

    def sympy(self) -> Any:
        """An `Eq` of SymPy in y(x) or a(n), without the initial terms."""
        from . import _to_sympy

        return _to_sympy.equation(self, self._record["unknown"])

    _sympy_ = sympy


def _guessed(formula: Shown, spare: int, what: str) -> Shown:
    note = f"a guess, with {spare} {what} to spare"
    return Shown(f"{formula.text}   # {note}", rf"{formula.latex} \qquad {words(f'({note})')}")


class Guess(Displayed, Result):
    """An equation that fits some terms. It is no proof.

    >>> found = guess([1, 1, 2, 4, 9, 21, 51, 127, 323, 835, 2188, 5798], "Z")
    >>> found
    1 + (-1 + x)*y(x) + x^2*y(x)^2 = 0, y(0) = 1   # a guess, with 7 terms to spare
    >>> found.series()[12]
    15511
    """

    __slots__ = ()

    def _shown(self) -> Shown:
        return _guessed(self.equation()._shown(), self.spare(), "terms")

    def equation(self) -> Equation:
        """The equation."""
        return Equation._of(self._record["equation"])

    def spare(self) -> int:
        """The number of terms that only confirmed it."""
        return self._record["spare"]

    def series(self) -> Series:
        """Its solution, which is the series that was sampled only if the guess is right."""
        return self.equation().solution()


class NumberGuess(Displayed, Result):
    """A polynomial over Z that fits the digits of a p-adic number. It is no proof."""

    __slots__ = ()

    def _shown(self) -> Shown:
        return _guessed(shown(self.polynomial()), self.spare(), "digits")

    def polynomial(self) -> Series:
        """The polynomial, which is irreducible."""
        return self._record["polynomial"]

    def spare(self) -> int:
        """The number of digits that only confirmed it."""
        return self._record["spare"]
