"""The ring, the variables and the keywords that come with an input are used, or refused by name."""

from collections.abc import Callable
from typing import Any

import passagemath_flint as flint
import passagemath_modules as modules
import passagemath_pari as sage
import pytest
import sympy
from passagemath_pari import GF, QQ, ZZ, pari

import seriatim
from seriatim import report, ring, series

x, y = sympy.symbols("x y")


def cusp(base: Any) -> Any:
    u, v = base["x, y"].gens()
    return v**2 - base.gen() * u**3


CURVE_JOBS: list[Callable[..., object]] = [
    seriatim.curve,
    seriatim.singularities,
    seriatim.puiseux,
    lambda f, **options: report("curve", f, all=True, **options),
    lambda f, **options: report("puiseux", f, **options),
]
RUNGE_JOBS: list[Callable[..., object]] = [
    seriatim.runge,
    lambda f, **options: report("runge", f, **options),
]
CURVES: dict[str, Callable[[], object]] = {
    "GF(5)": lambda: cusp(GF(5)),
    "Zmod(6)": lambda: cusp(sage.Zmod(6)),
    "GF(9)": lambda: cusp(GF(9, "a")),
    "number field": lambda: cusp(flint.QuadraticField(2, "a")),
    "fraction": lambda: cusp(GF(5)) / (1 + cusp(GF(5))),
    "tower": lambda: GF(5)["x"]["y"]([[0, 1], 0, 1]),
    "SymPy": lambda: sympy.Poly(y**2 - x**3, x, y, modulus=5),
    "PARI": lambda: pari("Mod(1, 5)*(y^2 - x^3)"),
    "Series": lambda: series("y^2 - x^3", "GF(5)"),
    "Element": lambda: ring(GF(5)["x, y"])("y^2 - x^3"),
}


@pytest.mark.parametrize("name", CURVES)
def test_runges_condition_is_refused_over_another_ring(name: str) -> None:
    for job in RUNGE_JOBS:
        with pytest.raises(seriatim.DomainError, match="over Q, and not over"):
            job(CURVES[name]())


@pytest.mark.parametrize("job", CURVE_JOBS)
def test_a_curve_over_a_ring_that_is_no_field_is_refused(job: Callable[..., object]) -> None:
    with pytest.raises(seriatim.DomainError, match="over Q, and not over Z/6"):
        job(CURVES["Zmod(6)"]())


def test_a_curve_brings_its_field() -> None:
    # Over Q this is y^2 - x^3 - 5*x^2, which has a node.
    u, v = GF(5)["x, y"].gens()
    for f in (
        v**2 - u**3 - 5 * u**2,
        sympy.Poly(y**2 - x**3 - 5 * x**2, x, y, modulus=5),
        pari("Mod(1, 5)*(y^2 - x^3 - 5*x^2)"),
        series("y^2 - x^3 - 5*x^2", "GF(5)"),
    ):
        assert [point.milnor() for point in seriatim.singularities(f)] == [2]
        assert len(seriatim.puiseux(f)) == 1
    assert seriatim.curve("y^2 - x^3 - (a + 3)*x^2", define={"a": GF(5)(2)}).milnor() == 2
    assert report("curve", "Mod(1, 5)*y^2 - x^3 - 5*x^2")["milnor"] == 2


@pytest.mark.parametrize("job", RUNGE_JOBS)
def test_so_does_a_definition(job: Callable[..., object]) -> None:
    with pytest.raises(seriatim.DomainError, match="not over Z/5"):
        job("y^2 - a*x^3", define={"a": GF(5)(2)})


@pytest.mark.parametrize("base", ["Z/6", "Q[t]", "Q(t)", "Q_5"])
def test_a_curve_takes_no_ring_but_a_number_field_or_a_finite_one(base: str) -> None:
    for at in (None, (0, 0)):
        with pytest.raises(seriatim.DomainError, match="number field"):
            seriatim.curve("y^2 - x^3", at, base)


def test_the_ring_of_a_point() -> None:
    root = flint.QuadraticField(2, "r").gen()
    for at in ((root, 0), modules.vector([root, 0]), pari("[Mod(t, t^2 - 2), 0]")):
        assert seriatim.curve("y^2 - (x^2 - 2)^3", at).milnor() == 2
    assert seriatim.curve("y^2 - (x^2 + 1)^3", (ring("Z[i]").gen(), 0)).milnor() == 2
    assert seriatim.curve("y^2 - (x + 4)^3", (GF(5)(1), 0)).milnor() == 2
    with pytest.raises(seriatim.DomainError, match="center must be over Q"):
        seriatim.puiseux("y^2 - x^3", GF(5)(1))


def test_the_variables_of_a_curve() -> None:
    _, v = QQ["u, v"].gens()
    assert [each.degree() for each in seriatim.puiseux(v**2 - 2)] == [2]
    v, u = QQ["v, u"].gens()
    for f in (v**2 - u**3, sympy.Poly(y**2 - x**3, y, x)):
        assert seriatim.curve(f).milnor() == 2
        with pytest.warns(seriatim.ReadingWarning, match="by their names"):
            seriatim.curve(f, (1, 1))


LOCAL_JOBS: list[Callable[[object], object]] = [
    lambda f: seriatim.factor_local(f, 5),
    lambda f: seriatim.roots(f, 5),
    lambda f: seriatim.prepare(f, 5),
    lambda f: seriatim.divide(f, "5 + x", 5),
    lambda f: seriatim.divide("x", f, 5),
    lambda f: seriatim.padic(f, 5),
]
EXACT_JOBS: list[Callable[[object], object]] = [
    lambda f: series(f, "Q"),
    lambda f: series("x") + series(f, "GF(3)"),
    lambda f: seriatim.factor(f, "Z"),
    lambda f: seriatim.irreducible(f, "Z"),
    lambda f: seriatim.coefficient(f, 1, "Q"),
    lambda f: seriatim.equal(f, "x", "Q"),
    lambda f: seriatim.equation(f, "Q"),
    lambda f: seriatim.guess(f, "Q"),
    lambda f: ring("Q").extension(f),
    lambda f: ring(QQ["x, y"])(f),
    lambda f: report("expand", f, ring="Q"),
    lambda f: report("equal", "x", other=f, ring="Q"),
    lambda f: report("factor", f),
    lambda f: report("roots", f, prime=5),
]


@pytest.mark.parametrize("job", LOCAL_JOBS + EXACT_JOBS)
def test_no_function_lifts_residues(job: Callable[[object], object]) -> None:
    u, _ = GF(7)["x, y"].gens()
    sources = (GF(7)["x"]([1, 0, 1]), u**2 + 1, pari("Mod(1, 7)*(x^2 + 1)"))
    for f in (*sources, series("x^2 + 1", "Z/7")):
        with pytest.raises(
            (seriatim.InputError, TypeError), match=r"Z/7|GF\(7\)|primes|Series|element"
        ):
            job(f)


def test_the_ring_of_an_option_is_used() -> None:
    two = GF(5)(2)
    assert series("1/(1 - a*x)", define={"a": two})[:4] == [1, 2, 4, 3]
    assert series("a(n) = 3*a(n - 1)", initial=[two])[:3] == [2, 1, 3]
    assert report("equal", GF(5)["x"]([1, 4]), other="1 - x")["equal"]
    root = flint.QuadraticField(2, "r").gen()
    assert series("(a*x)^2", define={"a": root})[2] == 2
    for use in (series, lambda text, base, **options: ring(base)(text, **options)):
        with pytest.raises(seriatim.RingMismatchError, match="Z/5"):
            use("a", "Q", define={"a": two})


def test_a_report_keeps_the_variable_of_a_polynomial() -> None:
    wanted = report("expand", "x + x^3*t", variable="t").render("gp")
    theirs = QQ["x"]["t"]([[0, 1], [0, 0, 0, 1]])
    t = sympy.Symbol("t")
    for f in (theirs, series(theirs), sympy.Poly(x + x**3 * t, t)):
        assert report("expand", f).render("gp") == wanted


@pytest.mark.parametrize(
    ("use", "name"),
    [
        (lambda: seriatim.equal([1], [1], typo=1), "typo"),
        (lambda: seriatim.equal([1], [1], define="a = 1"), "define"),
        (lambda: seriatim.divide([1], [5, 1], 5, initial=[1]), "initial"),
        (lambda: seriatim.curve("x*y", prime=3), "prime"),
        (lambda: seriatim.runge("x*y", ring="GF(5)"), "ring"),
        (lambda: seriatim.implicit(lambda f: f - 1, {1: 2}), "initial"),
        (lambda: seriatim.roots("x", GF(7)(5)), "prime"),
        (lambda: ring(QQ[["q"]]), "no counterpart of Power Series"),
        (lambda: series("x").sage(digits=5), "digits"),
        (lambda: ring("Q").extension(series("x^2 - 2", at=1)), "center"),
        (lambda: series(sympy.Symbol("A", commutative=False) * x), "commute"),
    ],
)
def test_what_is_not_used_is_named(use: Callable[[], object], name: str) -> None:
    with pytest.raises((TypeError, seriatim.DomainError), match=name):
        use()


def test_options_reach_the_only_formula() -> None:
    quotient, _ = seriatim.divide([1], "a(n) = 5*a(n - 1)", 5, initial=[ZZ(2)])
    assert (2 * quotient).agrees_to(series("1 - 5x"), 3, 5)
    u, v = QQ["u, v"].gens()
    assert seriatim.equal(u + v**2, "u + v^2", variable="v")
