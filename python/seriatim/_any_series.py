"""What a series in one variable and one in several have in common."""

from __future__ import annotations

import math
import operator
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, Self, SupportsIndex

from ._arithmetic import Lazy
from ._bridge import call
from ._display import shown
from ._errors import DomainError
from ._foreign import exponent
from ._indexing import format_amount
from ._rings import Completion, Ring
from ._text import required_name


class AnySeries(Lazy):
    """In several variables, read "degree" for "exponent", and "below degree n" for "below x^n"."""

    __slots__ = ()

    def _ask(self, question: str, *arguments: object) -> Any:
        return call("series", self, question, *arguments)

    def _in_names(self, operation: str, *arguments: object) -> Any:
        return call("several", self, operation, *arguments)

    def _value(self, value: object) -> object:
        """An operand, or a text in the same variables."""
        raise NotImplementedError

    def _known_end(self) -> int | Fraction:
        """The exponent of the O() term, which is sought within the budget."""
        return self.precision(2**40)

    def _is_local(self) -> bool:
        return isinstance(self.base_ring(), Completion)

    def __format__(self, spec: str) -> str:
        return self.format(format_amount(spec)) if spec else repr(self)

    def format(self, end: object, digits: SupportsIndex | None = None) -> str:
        """The terms below x^end as text, with `digits` of each if they are lazy; also `f"{f:.20}"`.

        The text ends early at an O() term.
        """
        count = None if digits is None else operator.index(digits)
        return shown(self, exponent(end), count).text

    def base_ring(self) -> Ring:
        """The ring of the coefficients."""
        return self._ask("layout")["ring"]

    def terms(self, end: object) -> list[tuple[Any, Any]]:
        """The exponents and coefficients below x^end, without those that are plainly zero."""
        raise NotImplementedError

    def precision(self, limit: object) -> int | Fraction:
        """The exponent of the O() term, or `limit` if there is none before that."""
        return self._ask("precision", exponent(limit))

    def prec(self) -> int | Fraction | float:
        """The exponent of the O() term, or `math.inf` if the series was made from none."""
        return self._known_end() if self._ask("layout")["kind"] == "truncated" else math.inf

    def valuation(self) -> int | Fraction | float:
        """The exponent of the lowest term, or `math.inf` for a proved zero."""
        order = self._ask("valuation")
        return math.inf if order is None else order

    def trusted(self) -> list[str]:
        """What the terms rest on that is neither proved nor asserted, as sentences."""
        return self._ask("trusted")

    def is_zero(self) -> bool:
        """Whether it is zero. That is proved from an equation; see `equal`."""
        return self._ask("first_difference") is None

    def agrees_to(self, other: object, end: object, digits: SupportsIndex | None = None) -> bool:
        """Whether the terms below x^end are the same; over a completion, to so many `digits`."""
        difference = self._minus(other)
        if digits is None:
            return difference._ask("is_zero_below", exponent(end))
        if not difference._is_local():
            raise DomainError("digits are compared over a completion only")
        return all(c.agrees_to(0, digits) for _, c in reversed(difference.terms(end)))

    def truncate(self, end: object) -> Self:
        """The sum of the terms below x^end, which is exact."""
        return self._ask("truncate", exponent(end))

    def add_bigoh(self, end: object) -> Self:
        """The series plus O(x^end)."""
        return self._ask("big_o", exponent(end))

    O = add_bigoh  # noqa: E741

    def subs(self, values: Mapping[Any, object] | None = None, /, **named: object) -> Self:
        """The series with these values for some of its variables and parameters, all at once.

        A parameter that no value has is gone from the ring.

        >>> f = series("1/(1 - u*x - x^2)")
        >>> f.subs(u=1)[:6], f.subs(u="u*x")[:5]
        ([Fraction(1, 1), Fraction(1, 1), Fraction(2, 1), ...], [1, 0, 1 + u, 0, 1 + 2*u + u^2])
        """
        pairs = [*(values or {}).items(), *named.items()]
        given = [(required_name(name), self._value(value)) for name, value in pairs]
        return self._in_names("substitute", given) if given else self

    def derivative_in(self, name: object, times: SupportsIndex = 1) -> Self:
        """The partial derivative in a variable or a parameter, taken so many times.

        >>> series("1/(1 - u*x)").derivative_in("u")[:4]
        [0, 1, 2*u, 3*u^2]
        """
        if operator.index(times) < 0:
            raise DomainError("a derivative is not taken a negative number of times")
        return self._in_names("derivative", required_name(name), operator.index(times))

    def integral_in(self, name: object) -> Self:
        """The integral from 0 in a variable or a parameter."""
        return self._in_names("integral", required_name(name))

    def coefficient_in(self, name: object, power: SupportsIndex) -> Self:
        """The coefficient of a power of a variable or a parameter, as a series.

        >>> series("1/(1 - x*(u + 1/u))", "Z[u, 1/u]").coefficient_in("u", 0)[:7]
        [1, 0, 2, 0, 6, 0, 20]
        """
        return self._in_names("column", required_name(name), operator.index(power))
