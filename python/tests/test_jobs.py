"""The job of each command, on lazy values."""

import json
import math
import subprocess
import sys
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import seriatim
from seriatim import Qp, ring, series

small = st.integers(-30, 30)


@given(st.integers(1, 400), st.lists(small, max_size=5), st.sampled_from(["short", "canonical"]))
def test_factors_multiply_back_and_are_those_of_the_command(
    first: int, rest: list[int], form: str
) -> None:
    f = series([first, *rest, 1], "Z")
    found = f.factor(form=form)
    assert math.prod((prime**count for prime, count in found), start=found.unit()).agrees_to(f, 30)
    listed = seriatim.report("factor", f, form=form, terms=12)["factors"]
    assert [(p[:12], k) for p, k in found] == [
        (p["coefficients"], p["multiplicity"]) for p in listed
    ]
    assert f.is_irreducible() == ([count for _, count in found] == [1])


def test_factors_over_other_rings() -> None:
    t = ring("GF(2)[t]").gen()
    ((prime, count),) = seriatim.factor("t^2 + x^2", "GF(2)[t]")
    assert (prime.list(), count) == ([t, 1], 2)
    kinds = [(f.kind(), f.prime()) for f in seriatim.factor("6x + 2x^2").factors()]
    assert kinds == [("constant", 2), ("x", None), ("series", 3)]
    assert len(series("12*sqrt(1 - 4x) + x^2").factor()) == 3


def test_assertions_stand_in_for_a_search() -> None:
    doubled = series(lambda n: 4 + 2 * n * n, "Z")
    with seriatim.budget(0.05), pytest.raises(seriatim.BudgetError):
        doubled.factor()
    assert len(doubled.factor(content=2)) == 2
    square = series("(3 + x)^2", "Z") * series(lambda n: 1, "Z")
    assert square.factor(repeated=[("3 + x", 2)])[0][1] == 2
    with pytest.raises(seriatim.NotDivisibleError):
        doubled.factor(content=4)


def test_what_is_decided_comes_with_the_doubt() -> None:
    with pytest.raises(seriatim.PrecisionError) as caught:
        seriatim.factor("12 + 2x + O(x^2)")
    assert [prime[0] for prime, _ in caught.value.partial] == [3]
    with pytest.raises(seriatim.UndecidedError):
        caught.value.partial.unit()
    with pytest.raises(seriatim.PrecisionError) as caught:
        seriatim.report("expand", "1 + x + O(x^2)")
    assert caught.value.partial["coefficients"] == [1, 1]


@pytest.mark.parametrize(
    "text", ["6 + x/2", "6/(1 - x^100/2)", "6 + x*exp(x)", "6*sqrt(1 - 4x) + x^300/2"]
)
def test_a_series_that_is_not_integral_is_not_factored(text: str) -> None:
    x = series("x", "Z")
    for f in (text, series(text), 6 + x * x.exp()):
        with pytest.raises(seriatim.NotDivisibleError):
            seriatim.factor(f)


@given(st.lists(small, min_size=1, max_size=6), st.sampled_from([2, 3, 5]))
def test_local_factors_multiply_back(lower: list[int], p: int) -> None:
    f = series([*lower, p], Qp(p))
    found = f.factor_local()
    whole = math.prod((g**count for g, count in found), start=found.unit())
    assert whole.agrees_to(f, len(lower) + 1, digits=20)
    assert len(f.roots()) == sum(g.degree() == 1 for g in found.factors())
    for factor in found.factors():
        assert f(factor.root()).agrees_to(0, 10)


def test_roots_in_an_extension() -> None:
    field = Qp(5).extension("w^2 + 3")
    found = seriatim.roots("x^2 + x + 1", field)
    assert [(root**3).agrees_to(1, 40) for root, _ in found] == [True, True]
    assert seriatim.roots("x^2 + x + 1", 5) == []


def test_preparation_and_division() -> None:
    f, g = series("25/(1 - x) + 5*x^2*sqrt(1 + 4x)", Qp(5)), series("5/(1 - x)", Qp(5))
    prepared = f.prepare()
    assert (prepared.mu(), prepared.degree()) == (1, 2)
    assert (5 * prepared.unit() * prepared.polynomial()).agrees_to(f, 8, digits=15)
    quotient, remainder = prepared.divide(g)
    assert (quotient * f + remainder).agrees_to(g, 8, digits=15)
    assert [factor.ramification_index() for factor in prepared.factor().factors()] == [2]


def test_mu_is_never_assumed() -> None:
    with pytest.raises(seriatim.PrecisionError, match="upper bound; `mu=1` asserts"):
        seriatim.prepare("9 + 3x + O(x^4)", 3)
    assert seriatim.prepare("9 + 3x + O(x^4)", 3, mu=1).degree() == 1


def test_l_functions() -> None:
    f = seriatim.kubota_leopoldt(1, 32, 37)
    ((zero, _),) = f.prepare().roots()
    s = seriatim.s_of(zero)
    assert s[:5] == [13, 20, 30, 8, 11]
    assert f(seriatim.t_of(s)).agrees_to(0, 12)
    cubic = seriatim.kubota_leopoldt((7, 2), 2, 5)
    assert (cubic.base_ring().residue_degree(), cubic.prepare().mu()) == (2, 0)


@pytest.mark.parametrize("text", ["1/sqrt(1 - 6x + x^2)", "exp(x)*sin(x)", "x/(1 - x - x^2)"])
def test_equations_read_back_and_are_those_of_the_command(text: str) -> None:
    found, listed = seriatim.equation(text), seriatim.report("equation", text)
    assert {kind: str(e) for kind, e in found.items()} == {
        kind: listed[kind] for kind in listed if kind != "degree"
    }
    assert all(series(str(e)).agrees_to(series(e), 30) for e in found.values())


def test_the_coefficients_of_equations() -> None:
    f = series("(1 - sqrt(1 - 4x))/(2x)")
    assert sum(c * f**k for k, c in enumerate(f.minimal_polynomial().coefficients())).is_zero()
    equation = f.differential_equation()
    left = sum(c * f.derivative(k) for k, c in enumerate(equation.coefficients()))
    assert left.equal(equation.right_side())
    recurrence = f.recurrence()
    for n in range(recurrence.start(), 10):
        assert sum(c(n) * f[n - k] for k, c in enumerate(recurrence.coefficients())) == 0


def test_no_equation_is_undecided() -> None:
    with pytest.raises(seriatim.UndecidedError):
        seriatim.equation("LambertW(x)")
    with seriatim.budget(0.05), pytest.raises(seriatim.BudgetError, match="equal"):
        seriatim.equal(series(lambda n: 1), "1/(1 - x)")


def test_guesses() -> None:
    derangements = series("a(n) = n*a(n - 1) + (-1)^n, a(0) = 1", "Z")
    found = seriatim.guess(derangements[:30])
    assert (found.equation().kind(), found.series()[50]) == ("recurrence", derangements[50])
    assert seriatim.guess(lambda n: n * n, "Z", sample=20).equation().kind() == "rational"
    assert seriatim.guess([2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37]) is None


def test_a_far_coefficient_modulo_a_prime() -> None:
    p = 10**9 + 7
    assert seriatim.coefficient("exp(x)", 10**5, f"Z/{p}") * math.factorial(10**5) % p == 1


def test_germs() -> None:
    germ = seriatim.curve("(x^2 - y^3)^2 - y^7")
    assert (germ.is_irreducible(), germ.branches(), germ.delta(), germ.milnor()) == (
        False,
        2,
        9,
        17,
    )
    assert seriatim.curve("y^2 - (x - 1/2)^3", at=(Fraction(1, 2), 0)).milnor() == 2
    assert seriatim.curve(series("y^2 - x^3")).milnor() == 2
    assert (seriatim.curve("1 + x").multiplicity(), seriatim.curve("x*y^2").is_reduced()) == (
        0,
        False,
    )
    for text, cause in (("1 + x", "misses"), ("x*y^2", "repeated")):
        with pytest.raises(seriatim.DomainError, match=cause):
            seriatim.curve(text).milnor()


def test_singular_points_can_be_visited() -> None:
    text = "y^2 - (x^2 + 1)^2*(x^3 - 2)"
    found = seriatim.singularities(text)
    assert (found.genus(), [point.conjugates() for point in found]) == (1, [2, 1])
    assert found[0].point()[0] ** 2 == -1
    assert [seriatim.curve(text, at=point.point()).milnor() for point in found] == [1, 24]


@pytest.mark.parametrize("at", [0, 1, "infinity"])
@pytest.mark.parametrize(
    "curve",
    [
        lambda x, y: y**2 - 2 * x**2 - x**3,
        lambda x, y: (y**2 - 3 * x**3) * (x * y - 1) - x**7,
        lambda x, y: (y**2 - 2) ** 2 - 3 * x**2 * y,
    ],
)
def test_expansions_lie_on_the_curve(curve: Callable[..., seriatim.Series], at: object) -> None:
    polynomial = curve(series("x", "Q[y]"), ring("Q[y]").gen())
    found = seriatim.puiseux(polynomial, at=at)
    assert sum(each.degree() for each in found) == max(len(c.list()) for c in polynomial.list()) - 1
    assert all(curve(each.x(), each.y()).agrees_to(0, 20) for each in found)


def test_runge() -> None:
    found = seriatim.runge("y^2 - x^3 - 1")
    assert (bool(found), found.is_irreducible(), found.degrees_at_infinity()) == (False, True, [2])


def command(*arguments: str) -> subprocess.CompletedProcess[str]:
    script = Path(sys.executable).with_name("seriatim")
    return subprocess.run([script, *arguments], capture_output=True, text=True, timeout=60)


@pytest.mark.parametrize(
    ("arguments", "options"),
    [
        (["factor", "6 + x", "--no-unit", "--explain"], {"unit": False, "explain": True}),
        (["factor-local", "x^4 + 1", "-p", "3", "--digits", "4"], {"prime": 3, "digits": 4}),
        (
            ["padic", "log(1 + w)", "-p3", "--extension", "w^2 - 3"],
            {"prime": 3, "extension": "w^2 - 3"},
        ),
        (["expand", "1/x", "--at", "2", "--ring", "Z/7"], {"at": 2, "ring": "Z/7"}),
        (["divide", "x^3", "5 + x", "-p5"], {"divisor": "5 + x", "prime": 5}),
        (["curve", "y^2 - x^5", "--all"], {"all": True}),
    ],
)
def test_a_report_is_what_the_installed_command_prints(
    arguments: list[str], options: dict[str, object]
) -> None:
    found = seriatim.report(*arguments[:2], **options)
    assert found.render() == command(*arguments).stdout
    assert list(found) == list(json.loads(command(*arguments, "--format", "json").stdout))


def test_the_command_has_its_statuses() -> None:
    assert [command("expand", text).returncode for text in ("x", "1 +", "O(x)")] == [0, 2, 3]
    assert command("--version").stdout.split() == ["seriatim", seriatim.__version__]
