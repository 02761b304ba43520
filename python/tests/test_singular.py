"""Equations at singular points, logarithms, and approximants."""

import math
from fractions import Fraction

import pytest

import seriatim
from seriatim import implicit, recursive, report, series, solutions

X = series("x")


def test_an_unknown_with_a_pole() -> None:
    root = series("(1 + sqrt(1 - 4*x))/(2*x)")
    assert implicit(lambda y: X * y**2 - y + 1, series("1/x + O(1)")).agrees_to(root, 40)
    assert series("x*y^2 - y + 1 = 0", initial="y = 1/x + O(1)").agrees_to(root, 40)


def test_an_unknown_with_fractional_exponents() -> None:
    root = (1 - (1 - 4 * X * X.sqrt()).sqrt()) / (2 * X)
    found = recursive(lambda f: X.sqrt() + X * f**2, valuation=Fraction(1, 2))
    assert found.agrees_to(root, 30)
    with pytest.raises(seriatim.DomainError, match=r"O\(\) term"):
        implicit(lambda y: y**2 - X, X.sqrt())


def test_powers_of_the_logarithm() -> None:
    tower = series("x^x")
    for k in range(5):
        assert tower.coefficient_in("log(x)", k).terms(9) == [(k, Fraction(1, math.factorial(k)))]
    assert tower.integral().derivative().agrees_to(tower, 9)


def test_the_basis_of_bessels_equation() -> None:
    j, y = solutions("x*y''(x) + y'(x) + x*y(x) = 0")
    assert [(each.exponent(), each.log_power()) for each in (j, y)] == [(0, 0), (0, 1)]
    assert j.series().agrees_to(series("BesselJ(0, x)"), 40)
    f = y.series()
    assert (X * f.derivative().derivative() + f.derivative() + X * f).agrees_to(0, 30)


def test_other_points_and_exponents() -> None:
    gauss = "x*(1 - x)*y'' + (1 - 2*x)*y' - y/4 = 0"
    assert [each.exponent() for each in solutions(gauss, "infinity")] == [Fraction(1, 2)] * 2
    (both,) = solutions("x^2*y'' + x*y' + (1 + x)*y = 0")
    assert (both.exponent() ** 2, both.conjugates()) == (-1, 2)
    assert len(solutions("x^2*y'' + x*y' + (1 + x)*y = 0", ring="Q(i)")) == 2
    with pytest.raises(seriatim.DomainError, match="irregular"):
        solutions("y'' = x*y", "infinity")


def test_a_proved_equation_has_a_basis() -> None:
    sine, cosine = series("sin(x)"), series("cos(x)")
    first, second = solutions(sine.differential_equation())
    assert first.series().agrees_to(sine, 20)
    assert second.series().agrees_to(cosine, 20)


@pytest.mark.parametrize(("m", "n"), [(0, 5), (4, 4), (30, 29)])
def test_pade(m: int, n: int) -> None:
    above, below = seriatim.pade("exp(x)", m, n)
    assert (below * X.exp()).agrees_to(above, m + n + 1)
    assert (above[m + 1 : m + 9], below[0], below[n + 1 : n + 9]) == ([0] * 8, 1, [0] * 8)


def test_hermite_pade() -> None:
    powers = [1, X.exp(), X.exp() ** 2]
    p, q, r = seriatim.hermite_pade(powers, [3, 3, 3])
    assert (p + q * powers[1] + r * powers[2]).valuation() == 11
    assert len(report("pade", "1", degrees=[1, 1], companions=["exp(x)"])["polynomials"]) == 2


def test_the_fractions_of_the_bell_numbers() -> None:
    bell = series("serlaplace(exp(exp(x) - 1))")
    b, weights = bell.j_fraction()
    assert (b[:20], weights[1:20]) == (list(range(1, 21)), list(range(1, 20)))
    assert bell.s_fraction()[:8] == [1, 1, 1, 1, 2, 1, 3, 1]
    with pytest.raises(seriatim.DomainError):
        series("1 + x^3").j_fraction()[0][:4]
