"""`.sage()` goes back to the parent that a value came from."""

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
BASES: dict[str, Callable[[], Any]] = {
    "Z": lambda: ZZ,
    "Zmod(7)": lambda: sage.Zmod(7),
    "GF(7)": lambda: GF(7),
    "GF(9)": lambda: GF(9, "b", modulus=[1, 0, 1]),
    "GF(8) in x": lambda: GF(8, "x"),
    "embedded": lambda: flint.QuadraticField(13, "s", embedding=sage.RR(-3.6)),
    "not monic": lambda: flint.NumberField(2 * X**2 - 3, "c"),
    "relative": lambda: flint.NumberField([X**2 - 2, X**2 - 3], "a"),
    "order": lambda: flint.GaussianIntegers(),
    "Qp": lambda: sage.Qp(5, 7, print_mode="terse"),
    "Zp": lambda: sage.Zp(5, 30),
    "ZpCA": lambda: sage.ZpCA(5, 6),
    "Zq": lambda: sage.Zq(9, 5, names="a"),
    "ramified": lambda: sage.Qp(5, 6).extension(X**2 - 5, names="v"),
    "sparse": lambda: sage.PolynomialRing(QQ, "t", sparse=True),
    "Q[s,t]": lambda: QQ["s, t"],
    "Z(t)": lambda: ZZ["t"].fraction_field(),
}
KINDS: dict[str, Callable[[Any], Any]] = {
    "polynomials": lambda base: sage.PolynomialRing(base, "q"),
    "sparse": lambda base: sage.PolynomialRing(base, "q", sparse=True),
    "Laurent polynomials": lambda base: sage.LaurentPolynomialRing(base, "q"),
    "power": lambda base: sage.PowerSeriesRing(base, "q", default_prec=7),
    "Laurent": lambda base: sage.LaurentSeriesRing(base, "q", default_prec=7),
    "Puiseux": lambda base: sage.PuiseuxSeriesRing(base, "q", default_prec=7),
    "lazy": lambda base: combinat.LazyPowerSeriesRing(base, "q", sparse=False),
    "lazy Laurent": lambda base: combinat.LazyLaurentSeriesRing(base, "q"),
}


@pytest.mark.parametrize("name", BASES)
def test_rings_and_coefficients(name: str) -> None:
    base = BASES[name]()
    c = base.gens()[-1] + 2
    f = series(sage.PowerSeriesRing(base, "q", default_prec=5)([1, c], 4))
    assert seriatim.ring(base).sage() is f.base_ring().sage() is base
    square = (f * f).sage()
    assert (square.base_ring(), square.parent().default_prec()) == (base, 5)
    assert square.list()[:3] == [1, 2 * c, c * c]
    for ours in (f[1], f[:2][1], f.list()[1], f.terms(2)[1][1], seriatim.ring(base)(c)):
        if not isinstance(ours, int):
            assert (ours.sage().parent(), ours.sage()) == (base, c)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", ["Z", "Zmod(7)", "GF(9)"])
def test_an_exact_series_and_its_square(kind: str, name: str) -> None:
    parent = KINDS[kind](BASES[name]())
    theirs = 1 + 2 * parent.gen()
    for back, wanted in [(series(theirs), theirs), (series(theirs) ** 2 + 1, theirs**2 + 1)]:
        assert back.sage().parent() is parent
        assert back.sage() == wanted


@pytest.mark.parametrize("kind", ["power", "Laurent", "Puiseux"])
def test_a_series_without_end_is_cut_at_the_default_precision(kind: str) -> None:
    parent = KINDS[kind](QQ)
    theirs = 1 - parent.gen()
    back = (1 / series(theirs)).sage()
    assert (back.parent(), back.prec(), back) == (parent, 7, 1 / theirs)
    assert (1 / series(theirs)).sage(30).parent() is parent


def test_a_result_that_the_parent_lacks_goes_to_the_nearest() -> None:
    parent = KINDS["power"](ZZ)
    f = series(parent([0, 1, 1], 9))
    assert (1 / f).sage().parent() is parent.laurent_series_ring()
    assert (f * Fraction(1, 2)).sage().parent() is parent.change_ring(QQ)
    assert f.change_ring("Q").sqrt().sage().parent() is KINDS["Puiseux"](QQ)
    assert series(f, variable="z").sage().parent() is sage.PowerSeriesRing(ZZ, "z")
    lazy = series(KINDS["lazy"](ZZ)(lambda n: 1, valuation=1))
    assert (1 / lazy).sage().parent() is combinat.LazyLaurentSeriesRing(ZZ, "q", sparse=False)
    assert lazy.add_bigoh(3).sage().prec() == 3


@pytest.mark.parametrize("kind", ["lazy", "lazy Laurent"])
def test_a_lazy_series_and_what_is_defined_by_it(kind: str) -> None:
    parent = KINDS[kind](sage.Zmod(7))
    theirs = parent(lambda n: n, valuation=1)
    f = series(theirs)
    solved = seriatim.recursive(lambda g: 1 + f * g, "Z/7")
    assert f.sage() is theirs
    for ours in (1 / (1 - f), solved, seriatim.implicit(lambda g: g - 1 - f * g, [1], "Z/7")):
        assert ours.sage().parent() is parent
        assert ours.sage()[0:9] == (1 / (1 - theirs))[0:9]


def test_fractions_and_several_variables() -> None:
    x, y = QQ["x, y"].gens()
    t = ZZ["t"].gen()
    for theirs in (x * y + y**2, 1 / (1 - x * y), x / y, (1 + X) / (X - X**2), 1 / (1 - 2 * t)):
        back = (series(theirs) ** 2).sage()
        assert (back.parent(), back) == (theirs.parent(), theirs**2)
    assert series(x * y + 6, "GF(5)").sage().base_ring().base_ring() is GF(5)


def test_results_keep_the_parent() -> None:
    parent = KINDS["power"](ZZ)
    found = seriatim.factor(parent([6, 1]))
    assert {prime.parent() for prime, _ in found.sage()} == {parent}
    assert found.sage().value() == parent([6, 1])
    local = sage.Zp(7, 12)
    f = local["x"]([-2, 0, 1])
    assert {root.sage().parent() for root, _ in seriatim.roots(f)} == {local}
    assert {g.parent() for g, _ in seriatim.factor_local(f).sage()} == {f.parent()}
    ((zero, _),) = seriatim.prepare(local[["x"]]([7, 1, 1], 20)).roots()
    assert zero.sage().parent() is local
    equation = (1 + series(parent.gen())).differential_equation().sage()
    assert {c.parent() for c in equation} == {ZZ["q"]}


def test_the_parent_does_not_depend_on_what_else_was_converted() -> None:
    fields = [sage.Qp(5, cap).extension(X**2 - 5, names="w") for cap in (4, 30)]
    values = [seriatim.Qp(5).extension("w^2 - 5")(field.gen()) for field in fields]
    assert [a.sage().parent() for a in values] == fields
    assert values[1].norm().sage().parent() is fields[1].base_ring()
    assert seriatim.ring("Z/7").sage() is GF(7)


def test_two_parents_meet_as_in_sage_unless_one_is_named() -> None:
    a, b = sage.Qp(5, 8)(2), sage.Zp(5, 30)(3)
    ours = seriatim.Qp(5)(a)
    assert (ours + b).sage().parent() is (a + b).parent()
    assert seriatim.ring(b.parent())(ours).sage().parent() is b.parent()
    assert series(GF(7)["x"].gen(), sage.Zmod(7)).sage().base_ring() is sage.Zmod(7)
