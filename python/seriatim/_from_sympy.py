"""Expressions of SymPy, as text for the reader."""

from __future__ import annotations

import math
import re
from typing import TYPE_CHECKING, Any

import sympy
from sympy.core.function import AppliedUndef
from sympy.printing.str import StrPrinter

from ._bridge import call
from ._errors import DomainError
from ._foreign import refuse_float
from ._ring_names import ring
from ._to_sympy import element

if TYPE_CHECKING:
    from ._text import Writer

# What the reader understands as SymPy does. It would take any other name for a parameter.
_FORMS = (AppliedUndef, sympy.Rational, sympy.Float, sympy.Symbol, sympy.Tuple, sympy.Poly)
_RENAMED = {"RisingFactorial": "pochhammer", "totient": "phi", "mobius": "mu"}
_NAMES = {
    *_RENAMED,
    *re.findall(
        r"\w+",
        """Add Mul Pow Mod Equality Order Sum Product Integral Derivative
        Exp1 Pi GoldenRatio ImaginaryUnit Infinity NegativeInfinity
        exp log LambertW hyper erf besseli besselj polylog gamma
        factorial factorial2 binomial floor ceiling Abs Min Max fibonacci lucas catalan""",
    ),
    *(
        f"{inverse}{name}{hyperbolic}"
        for name in ("sin", "cos", "tan", "cot", "sec", "csc")
        for inverse in ("", "a")
        for hyperbolic in ("", "h")
    ),
}


class _Printer(StrPrinter):  # type: ignore[misc]
    """SymPy's own notation, but for the forms that the reader takes otherwise."""

    # An expression that prints itself would do so in decimals.
    printmethod = None

    def __init__(self, writer: Writer) -> None:
        super().__init__({"order": "none"})
        self._writer = writer

    def _print_Integer(self, n: Any) -> str:
        return self._writer.integer(int(n))

    def _print_Rational(self, q: Any) -> str:
        return f"{self._writer.integer(int(q.p))}/{self._writer.integer(int(q.q))}"

    def _print_Float(self, number: Any) -> str:
        refuse_float(number)

    def _print_Symbol(self, symbol: Any) -> str:
        if not call("is_name", symbol.name):
            raise DomainError(f"a symbol cannot be named {symbol.name!r} here; rename it")
        if not symbol.is_commutative:
            raise DomainError(f"the symbol {symbol.name} does not commute, and has no counterpart")
        if self._writer.symbols.setdefault(symbol.name, symbol) != symbol:
            raise DomainError(f"two different symbols are named {symbol.name}")
        return symbol.name

    _print_Dummy = _print_Symbol

    def _print_Exp1(self, _: Any) -> str:
        return "exp(1)"

    def _print_GoldenRatio(self, _: Any) -> str:
        return "((1 + sqrt(5))/2)"

    def _print_Mod(self, residue: Any) -> str:
        a, b = map(self._print, residue.args)
        return f"(({a}) - ({b})*floor(({a})/({b})))"

    def _print_Function(self, function: Any) -> str:
        name = type(function).__name__
        if isinstance(function, AppliedUndef):
            self._writer.undefined = name
        elif name == "gamma" and not function.free_symbols:
            # Over Q_p the reader would take it for Morita's.
            raise DomainError(f"{function} has no counterpart")
        return f"{_RENAMED.get(name, name)}({self.stringify(function.args, ', ')})"

    def _print_Sum(self, total: Any) -> str:
        body = self._print(total.function)
        for index, *ends in total.limits:
            if (ends[1] - ends[0] + 1).is_negative:
                raise DomainError(f"the limits of {index} are reversed")
            bounds = (str(end) if end.is_infinite else self._print(end) for end in ends)
            body = f"{type(total).__name__}({body}, ({self._print(index)}, {', '.join(bounds)}))"
        return body

    _print_Product = _print_Sum

    def _print_Infinity(self, _: Any) -> str:
        raise DomainError("infinity is no coefficient")

    _print_NegativeInfinity = _print_Infinity

    def _print_Equality(self, equation: Any) -> str:
        self._writer.has_equation = True
        return f"{self._print(equation.lhs)} = {self._print(equation.rhs)}"

    def _print_Order(self, order: Any) -> str:
        if self._writer.has_variables and not any(order.point):
            terms = (f"O({self._print(term)})" for term in sympy.Add.make_args(order.expr))
            return f"({' + '.join(terms)})"
        if len(order.variables) > 1 or any(a != self._writer.center for a in order.point):
            raise DomainError(f"{order} is not in one variable, at the point of the expansion")
        return f"O({self._print(order.expr)})"

    def _print_Poly(self, polynomial: Any) -> str:
        modulus = polynomial.domain.characteristic()
        if modulus:
            self._writer.modulus = int(modulus)
        one = f"Mod(1, {modulus})*" if modulus else ""
        return f"{one}({self._print(polynomial.as_expr())})"

    def _print_Derivative(self, derivative: Any) -> str:
        done = derivative.doit(deep=False)
        if not done.has(sympy.Derivative, sympy.Subs):
            return f"({text(done, self._writer)})"
        inner = self._print(derivative.expr)
        for variable, count in derivative.variable_count:
            inner = f"diff({inner}, {self._print(variable)}, {self._print(count)})"
        return inner


def text(expression: Any, writer: Writer) -> str:
    if expression is sympy.oo:
        return "infinity"
    for part in sympy.preorder_traversal(expression):
        if not isinstance(part, _FORMS) and type(part).__name__ not in _NAMES:
            raise DomainError(f"{type(part).__name__} of SymPy has no counterpart")
    return _Printer(writer).doprint(expression)


def place(expression: Any, at: object) -> tuple[str | None, Any]:
    """The variable, if the expression says which it is, and the point of the expansion."""
    order = next((order for order in expression.atoms(sympy.Order) if order.variables), None)
    if order is not None:
        if at is None:
            point = order.point[0]
        else:
            point = sympy.oo if at in ("infinity", math.inf, sympy.oo) else element(ring("Q")(at))
        return order.variables[0].name, point
    if isinstance(expression, sympy.Poly) and expression.is_univariate and expression.gen.is_Symbol:
        return expression.gen.name, None
    # The reader would take the only name for the variable.
    return None if expression.free_symbols or not expression.has(sympy.I, sympy.pi) else "x", None
