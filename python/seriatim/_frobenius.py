"""Frobenius's basis of a linear differential equation."""

from __future__ import annotations

from typing import Any, Unpack

from . import _ring_names
from ._bridge import Result, call
from ._display import Displayed, Shown, shown, typeset
from ._equations import Equation
from ._errors import DomainError
from ._series import Series
from ._text import Reading, Writer


class Solution(Displayed, Result):
    """A solution that starts with x^exponent log(x)^log_power, which no other of its basis has."""

    __slots__ = ()

    def _shown(self) -> Shown:
        formula = shown(self.series())
        if self._record["is_whole"]:
            return formula
        power = typeset(f"{self.series().variable_name()}^({self.exponent()})")
        factor = formula.power(1)
        return Shown(f"{power.text}*{factor.text}", power.latex + factor.latex, formula.fault)

    def exponent(self) -> Any:
        """A rational number, or an element of a number field."""
        return self._record["exponent"]

    def log_power(self) -> int:
        """The power of the logarithm in its first term."""
        return self._record["power"]

    def conjugates(self) -> int:
        """How many solutions it stands for: the degree of the exponent over the given field."""
        return self._record["conjugates"]

    def series(self) -> Series:
        """The solution; or, if the exponent is irrational, the solution over x^exponent."""
        return self._record["series"]


def solutions(
    equation: object, at: object = None, ring: object = None, **reading: Unpack[Reading]
) -> list[Solution]:
    """A basis at a regular singular point: 0, a number of the field `ring`, or "infinity".

    >>> j, y = solutions("x*y''(x) + y'(x) + x*y(x) = 0")
    >>> j.series().format(3), y.series().format(3)
    ('1 - 1/4*x^2 + O(x^3)', 'log(x) + (1/4 - 1/4*log(x))*x^2 + O(x^3)')
    >>> y.series().coefficient_in("log(x)", 0)[2]
    Fraction(1, 4)
    """
    writer = Writer()
    text = _without_start(equation, writer) if isinstance(equation, Equation) else None
    text = text or writer.write(equation)
    options = writer.options(reading, at=writer.optional(at))
    base = writer.ring(None if ring is None else _ring_names.ring(ring))
    return [Solution._of(found) for found in call("solutions", text, {**options, "ring": base})]


def _without_start(equation: Equation, writer: Writer) -> str:
    if equation.kind() != "differential":
        raise DomainError(f"a differential equation is expected, and this is {equation.kind()}")
    name, unknown = equation.right_side().variable_name(), equation._record["unknown"]
    primed = (unknown + "'" * k for k in range(equation.order() + 1))
    terms = zip(equation.coefficients(), primed, strict=True)
    left = " + ".join(f"({writer.write(c)})*{y}({name})" for c, y in terms)
    return f"{left} = {writer.write(equation.right_side())}"
