"""Objects of Sage, in and out."""

import subprocess
import sys
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import passagemath_combinat as combinat
import passagemath_flint as flint
import passagemath_pari as sage
import pytest
from passagemath_pari import GF, QQ, ZZ

import seriatim
from seriatim import series

X = QQ["x"].gen()
BASES: list[Callable[[], Any]] = [
    lambda: ZZ(3) ** 20_000,
    lambda: QQ((-2, 3)) ** 20_000,
    lambda: GF(7)(3),
    lambda: sage.Zmod(12)(5),
    lambda: GF(2**89 - 1)(-1),
    lambda: GF(ZZ(27), "b").gen() + 1,
    lambda: flint.QuadraticField(2, "r").gen() / 3,
    lambda: flint.NumberField(X**3 - X - 1, "c").maximal_order().gen(1),
    lambda: flint.GaussianIntegers()([2, 1]),
    lambda: flint.NumberField([X**2 - 2, X**2 - 3], "a").gen() + 1,
    lambda: QQ["t"]([1, 2]),
    lambda: ZZ["t"]([1, 2]),
    lambda: GF(5)["t"]([1, 2]),
    lambda: 1 / QQ["t"]([1, 2]),
]


@pytest.mark.parametrize("make", BASES)
def test_polynomials_come_back_to_their_ring(make: Callable[[], Any]) -> None:
    c = make()
    f = c.parent()["z"]([1, c, c * c])
    back = (series(f) ** 2 + c).sage()
    assert back == f**2 + c
    assert back.parent() is f.parent()


def test_numbers_are_operands_on_either_side() -> None:
    x = series("x", ZZ)
    assert (ZZ(2) * x ** ZZ(2) + QQ((1, 2)))[: ZZ(3)] == [Fraction(1, 2), 0, 2]
    assert (GF(7)(3) * x + 5 * x).base_ring() == seriatim.ring(GF(7))
    assert (x ** QQ((1, 2)))[QQ((1, 2))] == 1
    assert (ZZ["x"]([1, 1]) * x).list() == [0, 1, 1]
    assert (series("1 + t*x") * QQ["t"].gen()).degree() == 1
    assert (sage.Qp(5)(2) + seriatim.Qp(ZZ(5))(3)).valuation() == 1
    assert series(lambda n: ZZ(n).factorial(), ZZ)[5] == 120


@pytest.mark.parametrize("real", ["RR", "RDF", "CC"])
def test_a_float_is_refused(real: str) -> None:
    value = getattr(combinat, real, None) or getattr(sage, real)
    for use in (lambda: series("x") * value(1), lambda: series(value["x"]([1, 2]))):
        with pytest.raises(TypeError, match="float"):
            use()


@pytest.mark.parametrize(
    "make",
    [
        lambda: sage.PowerSeriesRing(ZZ, "q")([1, 2, 3], 50),
        lambda: sage.PowerSeriesRing(GF(5), "q")(0, 4),
        lambda: sage.LaurentSeriesRing(QQ, "q")([1, 2], -3).add_bigoh(2),
        lambda: sage.LaurentSeriesRing(QQ, "q")(0).add_bigoh(-2),
        lambda: sage.PuiseuxSeriesRing(QQ, "q")(
            sage.LaurentSeriesRing(QQ, "q")([1, 2], -1).add_bigoh(4), e=3
        ),
    ],
)
def test_a_truncated_series_keeps_its_precision(make: Callable[[], Any]) -> None:
    f = make()
    back = series(f).sage()
    assert (back, back.prec(), back.parent()) == (f, f.prec(), f.parent())


def test_exact_series_stay_exact() -> None:
    q = sage.LaurentPolynomialRing(ZZ, "q").gen()
    assert series(q**-2 + 3 * q).sage() == q**-2 + 3 * q
    assert series(1 / (1 - X)).equal(series("1/(1 - x)"))
    z = combinat.LazyLaurentSeriesRing(ZZ, "z").gen()
    assert series(z**-1 + 2 / (1 - z)).equal(series("1/z + 2/(1 - z)"))
    assert series(z - z).is_zero()


def test_lazy_series_stay_lazy_both_ways() -> None:
    asked = []
    lazy = combinat.LazyPowerSeriesRing(ZZ, "x")
    theirs = lazy(lambda n: asked.append(n) or n + 6, valuation=0)
    back = (series(theirs) ** 2).sage()
    assert (asked, back.parent()) == ([], lazy)
    assert (back[2], asked) == (2 * 6 * 8 + 49, [0, 1, 2])
    assert back[300] == (theirs**2)[300]


def test_a_lazy_pole() -> None:
    z = combinat.LazyLaurentSeriesRing(QQ, "z").gen()
    theirs = 1 / z.sin() ** 2
    assert series(theirs).agrees_to(series("1/sin(z)^2"), 20)
    assert series("1/sin(z)^2").sage()[-3:20] == theirs[-3:20]


def test_a_factorization_multiplies_back_in_sage() -> None:
    f = ZZ["x"]([12, 4, 0, 1])
    found = seriatim.factor(f)
    assert found.sage().value()[0:50] == f.padded_list(50)
    assert found.sage(30).value() == sage.PowerSeriesRing(ZZ, "x")(f, 30)


@pytest.mark.parametrize(
    "make",
    [
        lambda: sage.Qp(7, 50)(2).sqrt(),
        lambda: sage.Qp(7)(QQ((3, 49))),
        lambda: sage.Qp(7)(49, 3),
        lambda: sage.Qp(7)(0, 5),
        lambda: sage.Qp(7)(0, -2),
        lambda: sage.Qp(7)(0),
        lambda: sage.Zp(2, 200)(-1),
        lambda: sage.Zp(5, 8, "fixed-mod")(-1),
    ],
)
def test_a_padic_number_keeps_its_precision(make: Callable[[], Any]) -> None:
    a = make()
    back = seriatim.ring(a.parent())(a).sage()
    assert (back.lift(), back.precision_absolute()) == (a.lift(), a.precision_absolute())


@pytest.mark.parametrize("modulus", [[-3, 0, 1], [1, 0, 1]], ids=["ramified", "unramified"])
def test_an_extension_goes_both_ways(modulus: list[int]) -> None:
    w = sage.Qp(3).extension(QQ["x"](modulus), names="w").gen()
    a = ((1 + w) / 3).add_bigoh(11)
    ours = seriatim.ring(w.parent())(a)
    assert ours.norm().sage() == a.norm()
    assert str(ours.sage()) == str(a)


def test_an_extension_that_sage_lacks() -> None:
    with pytest.raises(seriatim.DomainError, match="coordinates"):
        seriatim.Qp(3).extension("w^2 - 27").gen().sage()


def test_a_relaxed_number_stays_lazy() -> None:
    a = seriatim.Qp(7)(sage.QpER(7)(2).sqrt() / 49)
    assert (a * a).agrees_to(Fraction(2, 7**4), 200)


def test_roots_are_those_of_sage() -> None:
    field = sage.Qp(2, 30)
    f = field["x"]([-17, 0, 1])
    ours = [root.sage() for root, _ in seriatim.roots(f)]
    assert [root.precision_absolute() for root in ours] == [29, 29]
    assert all(f(root) == 0 for root in ours)
    assert seriatim.factor_local(X**4 + 2, 3).sage(30).value() == (X**4 + 2).change_ring(
        sage.Qp(3, 30)
    )
    assert seriatim.series("1/(1 - x/5)", "Q_5").sage(digits=8)[3] == QQ((1, 125))


def test_curves_and_equations() -> None:
    x, y = QQ["x, y"].gens()
    assert seriatim.curve(y**2 - ZZ(7) ** 20_000 * x**5).milnor() == 4
    assert series(1 / (1 - x - x * y))[2].sage() == QQ["y"]([1, 2, 1])
    assert series((x * y + 4).change_ring(GF(3))).base_ring() == seriatim.ring("GF(3)[y]")
    assert series("C(x) = 1 + x*C(x)^2").minimal_polynomial().sage() == x * y**2 - y + 1
    assert sage.latex(series("x/2")) == r"\frac{1}{2} x"


def test_sage_is_started_on_demand() -> None:
    program = "import seriatim; print(seriatim.series('1/(1 - x)', 'GF(9)').sage(3))"
    assert (
        subprocess.check_output([sys.executable, "-c", program], text=True)
        == "1 + x + x^2 + O(x^3)\n"
    )


def test_an_exact_puiseux_series_with_a_pole() -> None:
    q = sage.PuiseuxSeriesRing(QQ, "q").gen()
    f = q ** QQ((-1, 2)) + 3 * q
    assert series(f).sage() == f


def test_an_inexact_zero_is_not_made_exact() -> None:
    f = series([seriatim.Qp(5)(0, 3), 1]) / series("x")
    with pytest.raises(seriatim.PrecisionError, match="exact zero"):
        f.sage(5)
    with pytest.raises(TypeError, match="float"):
        series([sage.QpFP(5)(0)])


def test_no_element_goes_back_with_another_embedding() -> None:
    fields = [flint.QuadraticField(11, "s", embedding=sage.RR(sign * 3.3)) for sign in (1, -1)]
    roots = [seriatim.ring(field)(field.gen()) for field in fields]
    assert [root.sage().parent() for root in roots] == fields
    assert (roots[0] + roots[1]).sage().parent().coerce_embedding() is None


def test_a_local_element_goes_back_to_its_field() -> None:
    w = sage.Qp(5, 30).extension(X**2 - 5, names="w").gen()
    assert seriatim.ring(w.parent())(1 + w).sage() - w == 1


def test_a_high_valuation_loses_no_digits() -> None:
    a = seriatim.Qp(5)(1, 3) * 5**30
    assert [b.sage().precision_absolute() for b in (a, a + 1)] == [33, 33]


def test_a_generator_is_not_the_variable() -> None:
    assert series(QQ["t"].gen() + 1, "Q[t]").degree() == 0
    assert repr(series([X, 1])) == "x + T"
