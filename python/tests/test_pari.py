"""Objects of PARI, and other objects that can be called and are no rule."""

from fractions import Fraction

import numpy as np
import pytest
import sympy
from passagemath_pari import pari

import seriatim
from seriatim import ring, series


@pytest.mark.parametrize(
    ("theirs", "ours", "base"),
    [
        ("-7^99", "-7^99", "Q"),
        ("-2/3", "-2/3", "Q"),
        ("Pol(0)", "0", "Q"),
        ("1 + t/2 + t^5", "1 + t/2 + t^5", "Q"),
        ("(1 + x)/(x - x^3)", "1/(x - x^2)", "Q"),
        ("y/(1 - x*y)", "y/(1 - x*y)", "Q[y]"),
        ("x/y + z*0", "x/y", "Q(y)"),
        ("x*y + x^2*z", "x*y + x^2*z", "Q[z][y]"),
        ("Mod(3, 5) + 7*x", "3 + 2x", "Z/5"),
        ("Mod(0, 5)*x", "0", "Z/5"),
        ("1 + I*x", "1 + i*x", "Q(i)"),
        ("x*Mod(a, a^2 - 2)^3", "2*a*x", "Q[a]/(a^2 - 2)"),
        ("x*quadgen(5)^2", "(1 + w)*x", "Q[w]/(w^2 - w - 1)"),
        ("[1, 2/3, 0, 4]", "1 + 2/3*x + 4*x^3", "Q"),
        ("[Mod(1, 4), 6]~", "1 + 2x", "Z/4"),
        ("Vecsmall([1, 2])", "1 + 2x", "Q"),
    ],
)
def test_what_is_exact_stays_so(theirs: str, ours: str, base: str) -> None:
    f = series(pari(theirs))
    assert f.base_ring() == ring(base)
    assert f.equal(series(ours, base))


def test_a_finite_field() -> None:
    b = series(pari("ffgen(Mod(1, 3)*(b^2 + 1)) + 1"))[0]
    assert (b.parent().characteristic(), b.list(), (b**2).list()) == (3, [1, 1], [0, 2])
    assert series(pari("ffgen(7)^0*10"))[0] == 3


@pytest.mark.parametrize(
    ("theirs", "terms", "end"),
    [
        ("1 + q + O(q^4)", [(0, 1), (1, 1)], 4),
        ("2/q^3 + O(q^2)", [(-3, 2)], 2),
        ("O(q^3)", [], 3),
        ("O(q^-2)", [], -2),
        ("Mod(0, 5) + O(q^3)", [], 3),
        ("Mod(2, 5)*q^2 + O(q^3)", [(2, 2)], 3),
    ],
)
def test_a_series_keeps_its_precision(theirs: str, terms: list[object], end: int) -> None:
    f = series(pari(theirs))
    assert (f.terms(end), f.prec(), f.variable_name()) == (terms, end, "q")


def test_a_padic_number_keeps_its_prime_and_its_precision() -> None:
    field = seriatim.Qp(5)
    a = field(pari("3/5 + 2*5 + O(5^3)"))
    assert (a[-1:3], a.precision(100)) == ([3, 0, 2, 0], 3)
    assert field(pari("O(5^-2)")).precision(100) == -2
    f = series(pari("O(5^2) + (1 + O(5^4))*x + O(x^2)"))
    assert [c.precision(100) for c in f[:2]] == [2, 4]
    with pytest.raises(seriatim.RingMismatchError, match="Q_7"):
        field(pari("1 + O(7^3)"))


def test_operands_and_arguments() -> None:
    x = series("x", "Z")
    assert (pari("1/2") * x ** pari(2))[pari(2)] == Fraction(1, 2)
    assert (pari("1 + x") * (1 / (1 - x)))[100] == 2
    assert (x + pari("Mod(1, 3)")).base_ring() == ring("Z/3")
    assert (series("t*x") + pari("t")).list() == [ring("Q[t]").gen()] * 2
    assert (1 / (1 - x))(pari("2*z + O(z^3)")).list() == [1, 2, 4]
    assert series(lambda n: pari(n).fibonacci(), "Z")[10] == 55
    assert series(pari("n -> n^2"))[:4] == [0, 1, 4, 9]
    assert len(seriatim.factor(pari("6 + x"))) == 2
    assert len(seriatim.roots(pari("x^2 - 2"), pari(7))) == 2
    assert seriatim.guess(pari("vector(12, n, 2^n)")).series()[20] == 2**21
    assert seriatim.curve(pari("y^2 - x^5"), pari("[0, 0]")).milnor() == 4
    assert series("1/(1 - x)", at=pari("oo"))[1] == -1


@pytest.mark.parametrize(
    ("theirs", "name"),
    [
        ("1.5", "float"),
        ("x + 1.5", "float"),
        ("1.5*I", "float"),
        ("[1, 2; 3, 4]", "t_MAT"),
        ('"1 + x"', "t_STR"),
        ("Qfb(1, 0, 1)", "t_QFB"),
        ("oo", "t_INFINITY"),
        ("List([1])", "t_LIST"),
        ("[[1], [2]]", "t_VEC"),
        ("x + O(y^2)", "t_SER"),
    ],
)
def test_the_rest_is_refused_by_name(theirs: str, name: str) -> None:
    with pytest.raises(TypeError, match=name):
        series(pari(theirs))


@pytest.mark.parametrize(
    "value",
    [
        np.poly1d([1, 2]),
        np.polynomial.Polynomial([1, 2]),
        sympy.field("x", sympy.QQ)[1],
        ring("Z"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_value_that_can_be_called_is_no_rule(value: object) -> None:
    for use in (series, seriatim.Qp(5).from_digits):
        with pytest.raises(TypeError, match=f"{type(value).__name__} of .* is no rule"):
            use(value)


def test_a_polynomial_is_no_rule_for_digits() -> None:
    for value in (pari("x + 1"), series("x + 1")):
        with pytest.raises(TypeError, match="no rule"):
            seriatim.Qp(5).from_digits(value)
