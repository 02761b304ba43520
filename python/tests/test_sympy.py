"""Expressions of SymPy, in and out."""

import subprocess
import sys
from fractions import Fraction

import pytest
import sympy
from sympy.abc import k, n, t, x, y

import seriatim
from seriatim import series

f = sympy.Function("f")


@pytest.mark.parametrize(
    "expression",
    [
        1 / (1 - x - x**2),
        sympy.exp(sympy.sin(x)) - sympy.Rational(-2, 3) * x,
        sympy.sqrt(1 - 4 * x) / x**2,
        sympy.cot(x) + x ** sympy.Rational(-1, 3),
        sympy.asinh(x) * sympy.log(1 + x) + sympy.LambertW(x),
        sympy.besselj(1, x) + sympy.hyper([1, sympy.S.Half], [3], x),
        (1 + x) ** x,
        sympy.exp(1 + x) / sympy.E,
        1 / (1 - t * x),
    ],
)
def test_expansions_are_those_of_sympy(expression: sympy.Expr) -> None:
    difference = series(expression).sympy(5) - sympy.series(expression, x, 0, 5)
    assert sympy.expand(difference) == sympy.Order(x**5)


@pytest.mark.parametrize("at", [2, sympy.Rational(-1, 2), sympy.oo])
def test_other_centers(at: object) -> None:
    ours = series(1 / (1 + x**2), at=at).sympy(4)
    theirs = sympy.series(1 / (1 + x**2), x, at, 4)
    assert (ours.getO(), sympy.expand(ours.removeO() - theirs.removeO())) == (theirs.getO(), 0)


@pytest.mark.parametrize(
    "expression", [x**3 - x / 2, (1 + x) / (1 - 3 * x), 2 / x + sympy.sqrt(x), sympy.S.Zero]
)
def test_what_is_exact_comes_back_exact(expression: sympy.Expr) -> None:
    assert sympy.cancel(sympy.sympify(series(expression)) - expression) == 0


def test_an_order_term_goes_both_ways() -> None:
    truncated = 1 + x**20 + sympy.Order(x**30)
    assert series(truncated).precision(100) == 30
    assert series(truncated).sympy() == truncated


def test_sums_equations_and_polynomials() -> None:
    assert series(sympy.Product(1 - x**k, (k, 1, sympy.oo)))[:6] == [1, -1, -1, 0, 0, 1]
    assert series(sympy.Sum(x**k / sympy.factorial(k), (k, 0, sympy.oo)))[3] == Fraction(1, 6)
    assert series(sympy.Integral(sympy.exp(t), (t, 0, x))).equal(series("exp(x) - 1"))
    airy = series(sympy.Eq(f(x).diff(x, 2), x * f(x)), initial=[1, 0])
    assert airy[3] == Fraction(1, 6)
    assert series(sympy.Poly(x**2 + 9, x, modulus=7)).list() == [2, 0, 1]
    assert series(1 + sympy.I * x, "Z[i]").sympy() == 1 + sympy.I * x


def test_operands_and_commands() -> None:
    assert (series("1/(1 - x)") * (1 - x) + sympy.Rational(1, 2)).equal(Fraction(3, 2))
    assert series("1/(1 - x)")(t**2).variable_name() == "t"
    assert len(seriatim.factor(6 + x)) == 2
    assert seriatim.curve(y**2 - (x**2 - 2) ** 3, at=(sympy.sqrt(2), 0)).milnor() == 2
    assert seriatim.padic(sympy.sqrt(2), 7)[:3] == [3, 1, 2]


def test_equations_hold_in_sympy() -> None:
    closed = (1 - sympy.sqrt(1 - 4 * x)) / (2 * x)
    found, unknown = seriatim.equation(closed), sympy.Function("y")(x)
    for kind in ("algebraic", "differential"):
        equation = found[kind].sympy()
        assert sympy.simplify((equation.lhs - equation.rhs).subs(unknown, closed).doit()) == 0
    recurrence = found["recurrence"].sympy().lhs.replace(sympy.Function("a"), sympy.catalan)
    assert [recurrence.subs(n, index) for index in range(2, 6)] == [0] * 4


def test_large_integers_never_become_decimals() -> None:
    large = sympy.Integer(7) ** 20_000
    expression = large * x - x**2 / large - large
    assert series(expression).sympy() == expression
    assert seriatim.curve(y**2 - large * x**3).milnor() == 2


def test_a_float_is_refused() -> None:
    for expression in (0.5 * x, sympy.Float(2)):
        with pytest.raises(TypeError, match="float"):
            series(expression)


def test_neither_system_is_imported_unasked() -> None:
    program = """
import sys, seriatim
print(seriatim.factor([6, 1]) and [m for m in sys.modules if m.startswith(("sage", "sympy"))])
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "[]\n"


def test_sympy_on_the_left_keeps_the_ring() -> None:
    g = series("1/(1 - x)", "Z/7")
    for left in (sympy.Integer(8), sympy.Rational(1, 8), 1 + 7 * x):
        assert (left * g).equal(g)
        assert (left - g).base_ring() == g.base_ring()


def test_an_expression_may_say_its_variable_and_center() -> None:
    for center in (1, sympy.oo):
        expansion = sympy.series(1 / (1 + x), x, center, 3)
        assert series(expansion).agrees_to(series(1 / (1 + x), at=center), 3)
        assert series(expansion, at=center).prec() == 3
        with pytest.raises(seriatim.DomainError, match="point of the expansion"):
            series(expansion, at=2)
    assert series(x * t + sympy.Order(t**2)).variable_name() == "t"
    assert series(sympy.Poly(x * t**2 + x**5, t)).degree() == 2


@pytest.mark.parametrize(
    "expression",
    [
        sympy.E + 1,
        sympy.I + 1,
        sympy.pi + 1,
        sympy.GoldenRatio,
        sympy.EulerGamma * x,
        sympy.nan,
        sympy.zoo * x,
        x + sympy.oo,
        sympy.Symbol("xy") + 1,
        sympy.Symbol("e") ** x,
        sympy.Symbol("a+b") * x,
        sympy.Dummy("x") - x,
        sympy.Si(x),
        sympy.Sum(x**k, (k, 5, 2)),
        x * f(x),
        sympy.Piecewise((x, x > 0), (0, True)),
    ],
)
def test_what_has_no_counterpart_is_refused(expression: sympy.Expr) -> None:
    with pytest.raises(seriatim.DomainError):
        series(expression)[0]


@pytest.mark.parametrize(
    "term",
    [
        sympy.RisingFactorial(3, k),
        sympy.totient(k),
        sympy.mobius(k),
        sympy.Mod(k, 3) * k,
        sympy.gamma(k) + sympy.factorial2(k) + sympy.binomial(2 * k, k),
        sympy.fibonacci(k) + sympy.lucas(k) + sympy.catalan(k),
        sympy.floor(k / 2) + sympy.ceiling(k / 3) + sympy.Abs(k - 3),
        sympy.Min(k, 3) + sympy.Max(k, 3),
    ],
)
def test_functions_of_an_index(term: sympy.Expr) -> None:
    found = series(sympy.Sum(term * x**k, (k, 1, sympy.oo)))
    assert found[1:8] == [int(term.subs(k, index)) for index in range(1, 8)]


def test_forms_that_the_reader_would_take_otherwise() -> None:
    assert series(sympy.Derivative(x**3, y) + x).list() == [0, 1]
    assert series(sympy.GoldenRatio**2 - sympy.GoldenRatio + x, "Z/11").list() == [1, 1]
    assert series(x * f(x), define=[sympy.Eq(f(x), 1 + x)]).list() == [0, 1, 1]
    with pytest.raises(seriatim.DomainError, match="counterpart"):
        seriatim.padic(sympy.gamma(sympy.Rational(1, 3)), 7)
