"""Series in several variables and rings with several parameters, to and from Sage and SymPy."""

from fractions import Fraction

import pytest
import sympy

import seriatim
import seriatim._load_sage
from seriatim import ring, series, variables

# isort: split

from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.lazy_series_ring import LazyPowerSeriesRing
from sage.rings.padics.factory import Qp
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.rational_field import QQ

x, y = variables("x, y")


@pytest.mark.parametrize("base", [ZZ, QQ, GF(7), GF(9, "a"), PolynomialRing(QQ, "t"), Qp(5, 8)])
def test_a_truncated_series_comes_back(base: object) -> None:
    parent = PowerSeriesRing(base, "x, y")
    u, v = parent.gens()
    given = (1 + parent.base_ring().gen() * u + 3 * v**2 * u).add_bigoh(5)
    f = series(given)
    assert (f.variable_names(), f.prec()) == (("x", "y"), 5)
    back = (1 / f).sage()
    assert (back.parent() is parent, back.prec(), back) == (True, 5, 1 / given)
    assert series(u * v).sage() == u * v


def test_a_lazy_series_stays_lazy_both_ways() -> None:
    parent = LazyPowerSeriesRing(QQ, "x, y")
    u, v = parent.gens()
    given = (u + 2 * v).exp()
    assert series(given)[20, 1] == (x + 2 * y).exp()[20, 1]
    assert series(given).sage() is given
    back = series(given).log().sage()
    assert (back.parent() is parent, back[1], back[15]) == (True, (u + 2 * v)[1], 0)
    assert (1 / (1 - x * y)).sage()[30] == ((u * v) ** 15)[30]
    assert series(1 + u * v).terms(9) == [((0, 0), 1), ((1, 1), 1)]
    assert series(parent.zero()).is_zero()


def test_polynomials_and_fractions_are_read_in_the_variables_that_are_named() -> None:
    parent = PolynomialRing(GF(5), "x, y")
    u, v = parent.gens()
    f = series(u**2 + 4 * v, variables="x, y")
    assert (f.base_ring(), (f * f).sage()) == (ring("GF(5)"), (u**2 + 4 * v) ** 2)
    assert series(1 / (1 - u - v), variables=parent.gens())[2, 2] == 1
    assert (f - u**2).sage() == 4 * v
    assert series(PolynomialRing(QQ, "y").gen(), variables="x, y").equal(y)


def test_weights_become_total_degrees() -> None:
    f = series("1/(1 - x - y)", variables="x, y", weights=[1, 3])
    assert f.sage(4) == (1 / (1 - x - y)).sage(4)
    assert f.O(7).sage().prec() == 3


def test_results_go_to_sage() -> None:
    f = y**2 - x**2 - x**3
    assert f.factor().sage(6).value() == f.sage(6)
    assert f.factor().sage().value()[3] == (-(x**3)).sage()
    assert (y + x * y.exp()).prepare().coefficients()[0].sage(3).list() == [0, 1, -1]


@pytest.mark.parametrize("names", ["u", "u, v"])
def test_laurent_polynomials_come_back(names: str) -> None:
    base = LaurentPolynomialRing(ZZ, names)
    step = sum(u + u**-1 for u in base.gens())
    walks = 1 / (1 - series([0, step], base))
    assert (walks[4].sage(), walks.base_ring().sage()) == (step**4, base)
    assert ring(f"Z[{', '.join(f'{u}, 1/{u}' for u in base.gens())}]")(str(step)).sage() == step


def test_rational_functions_in_several_parameters_come_back() -> None:
    base = PolynomialRing(QQ, "a, b").fraction_field()
    a, b = base.gens()
    f = 1 / series([a + b, a / b], base)
    assert (f[1].sage().parent(), f[1].sage()) == (base, -a / b / (a + b) ** 2)
    assert str(ring("Q(a, b)")("a/(a + b)").sage()) == "a/(b + a)"


def test_sympy_goes_in_and_out() -> None:
    u, v, t = sympy.symbols("x y t")
    f = series(sympy.exp(u + t * v), variables=[u, v])
    assert f.sympy(2) == 1 + u + t * v
    assert sympy.simplify((x / (1 - x - y)).sympy() - u / (1 - u - v)) == 0
    assert (x + sympy.sin(v))[0, 3] == Fraction(-1, 6)
    assert ring("Z[u, 1/u]")("2/u").sympy() == 2 / sympy.Symbol("u")
    assert series(1 + sympy.Order(u**3 + v**3), variables="x, y").prec() == 3
    with pytest.raises(seriatim.DomainError, match="degree"):
        f.sympy()
