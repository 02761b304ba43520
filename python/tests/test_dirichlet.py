"""Dirichlet series."""

import math
import pickle
from fractions import Fraction

import pytest
import sympy
from passagemath_combinat import QQ, ZZ, LazyDirichletSeriesRing

import seriatim
from seriatim import dirichlet, euler_product, multiplicative, recursive_dirichlet, series

ZETA = dirichlet("zeta(s)", "Z")
INDICES = range(1, 200)


def test_the_classical_identities() -> None:
    assert (ZETA.substitute(1, -1) / ZETA)[:200] == [sympy.totient(n) for n in INDICES]
    assert (ZETA * ZETA.substitute(1, -2))[:200] == [sympy.divisor_sigma(n, 2) for n in INDICES]
    assert (ZETA / ZETA.substitute(2))[:200] == [abs(c) for c in ZETA.inverse()[:200]]


def test_functions() -> None:
    zeta = dirichlet(ZETA, "Q")
    assert zeta.log()[:10] == [0, 1, 1, Fraction(1, 2), 1, 0, 1, Fraction(1, 3), Fraction(1, 2)]
    assert zeta.log().exp().agrees_to(zeta, 300)
    assert (zeta.sqrt() ** 2).agrees_to(zeta, 300)
    assert (zeta - 1).apply("1/(1 + x)").agrees_to(1 / zeta, 300)
    assert not zeta.agrees_to(zeta + dirichlet("300^(-s)"), 300)


def test_sources() -> None:
    assert dirichlet(lambda n: n**2, "Z")[:5] == [1, 4, 9, 16]
    assert dirichlet([1, 2], "Z")[:5] == [1, 2, 0, 0]
    assert dirichlet(series("x/(1 - x)", "Z")).agrees_to(ZETA, 50)
    assert multiplicative(lambda p, e: e + 1, "Z").agrees_to(ZETA**2, 300)
    assert euler_product(lambda p: [1, -1], "Z").agrees_to(1 / ZETA, 300)
    assert recursive_dirichlet(lambda f: 1 + f * (ZETA - 1), "Z").agrees_to(1 / (2 - ZETA), 300)


def test_sums_of_two_squares() -> None:
    counts = 4 * dirichlet("zeta(s)*lfun(-4, s)", "Z")
    sides = range(-15, 16)
    assert counts[:200] == [sum(a * a + b * b == n for a in sides for b in sides) for n in INDICES]


def test_sage_goes_both_ways() -> None:
    theirs = LazyDirichletSeriesRing(ZZ, "s")(lambda n: math.gcd(n, 6), valuation=1)
    square = dirichlet(theirs) * theirs
    assert square[:30] == [(theirs**2)[n] for n in range(1, 30)]
    back = (ZETA**2).sage()
    assert (back[12], back.base_ring()) == (6, ZZ)
    assert dirichlet("log(zeta(s))").sage()[8] == QQ(1) / 3


def test_a_pickle_goes_on() -> None:
    assert pickle.loads(pickle.dumps(ZETA**3))[720] == 270


def test_bad_input_is_named() -> None:
    with pytest.raises(seriatim.DomainError, match="counted from 1"):
        ZETA[0]
    with pytest.raises(seriatim.DomainError, match="start at x"):
        dirichlet(series("1 + x"))
    with pytest.raises(seriatim.DomainError, match="factor at 2"):
        euler_product(lambda p: [2, 1])[2]
    with pytest.raises(seriatim.InputError):
        (1 / (ZETA - 1))[1]
    with pytest.raises(TypeError):
        ZETA + series("x", "Z")
