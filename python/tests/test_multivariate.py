"""Series in several variables, and operations in a parameter."""

import math
import pickle
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import pytest
from hypothesis import given
from hypothesis import strategies as st

import seriatim
from seriatim import MultivariateSeries, Qp, implicit, recursive, ring, series, system, variables

x, y = variables("x, y")
TERMS = st.dictionaries(st.tuples(st.integers(0, 3), st.integers(0, 3)), st.integers(-5, 5))


def plane(source: object, base: object = None) -> MultivariateSeries:
    return series(source, base, variables="x, y")


@given(TERMS, TERMS)
def test_a_product_is_that_of_the_terms(a: dict[Any, int], b: dict[Any, int]) -> None:
    wanted: dict[tuple[int, int], int] = {}
    for (i, j), c in a.items():
        for (k, m), d in b.items():
            wanted[i + k, j + m] = wanted.get((i + k, j + m), 0) + c * d
    product = plane(a, "Z") * plane(b, "Z")
    assert dict(product.terms(13)) == {e: c for e, c in wanted.items() if c}


@given(TERMS, st.sampled_from(["Q", "Z", "GF(9)", "Z/12", "Q[t]"]))
def test_a_quotient_times_the_divisor_is_the_dividend(a: dict[Any, int], base: str) -> None:
    u, v = variables("x, y", base)
    f = plane(a, base)
    assert (f / (1 - u * f - v) * (1 - u * f - v)).agrees_to(f, 9)


def test_each_source_gives_the_same_series() -> None:
    sources = [
        "1/(1 - x - y)",
        lambda i, j: math.comb(i + j, i),
        1 / (1 - x - y),
        series("1/(1 - t)")(x + y),
    ]
    for source in sources:
        assert plane(source).homogeneous_part(2) == [((2, 0), 1), ((1, 1), 2), ((0, 2), 1)]
    assert plane(3).terms(5) == [((0, 0), 3)]
    assert plane(series("exp(y)"))[0, 3] == Fraction(1, 6)
    assert series(2, variables=["S", "T"])[0, 0] == 2


def test_a_rule_is_asked_once_for_each_monomial() -> None:
    asked: list[tuple[int, int]] = []
    f = plane(lambda *e: asked.append(e) or 1)
    assert (f * f)[2, 1] == 6 * f[1, 1]
    assert sorted(asked) == [(i, j) for i in range(4) for j in range(4 - i)]


def test_series_in_fewer_variables_join_those_in_more() -> None:
    *_, z = variables("x, y, z", "Z")
    f = z + x * y + series("exp(y)")
    assert (f.variable_names(), f.base_ring()) == (("x", "y", "z"), ring("Q"))
    assert f.format(3) == "1 + y + z + x*y + 1/2*y^2 + O(x, y, z)^3"


def test_weights_order_the_terms() -> None:
    u, v = variables("u, v", "Z", weights=[2, 3])
    f = 1 / (1 - u - v)
    assert (f.weights(), f.homogeneous_part(6), (u * v).valuation()) == (
        (2, 3),
        [((3, 0), 1), ((0, 2), 1)],
        5,
    )
    assert series(f, variables="u, v").agrees_to(series("1/(1 - u - v)", variables="u v"), 8)


def test_an_o_term_is_honoured() -> None:
    f = plane("1 + x + O(x, y)^2") * y
    assert (f.prec(), f[1, 1], (x + y).exp().prec()) == (3, 1, math.inf)
    with pytest.raises(seriatim.PrecisionError):
        f[0, 3]
    with pytest.raises(seriatim.PrecisionError):
        f.terms(4)


def test_calculus_and_substitution() -> None:
    f = (x + x * y).exp()
    assert f.diff(x).agrees_to((1 + y) * f, 8)
    assert f.integral("y").derivative("y").agrees_to(f, 8)
    assert f.derivative("y", 2).agrees_to(x**2 * f, 8)
    assert f.coefficient_in(y, 1).agrees_to(x * x.exp(), 8)
    assert f(x=y, y="x^2").agrees_to(f(y, x**2), 8)
    assert f(y, "x^2").agrees_to((y + y * x**2).exp(), 8)
    assert f.restrict("x").agrees_to(series("exp(x)"), 8)
    assert f(0, 0) == 1


def test_the_inverse_of_a_map_undoes_it() -> None:
    forward = [x.sin() + y**2, x + y.exp() - 1]
    back = seriatim.inverse_map(forward)
    assert all(f(*back).agrees_to(z, 9) for f, z in zip(forward, (x, y), strict=True))


def test_equations() -> None:
    catalan = series("C(x) = 1 + x*C(x)^2")
    assert recursive(lambda f: 1 + (x + y) * f**2, variables="x y").agrees_to(catalan(x + y), 9)
    f, g = system(lambda f, g: (x + y * g, y + x * f), 2, variables="x y")
    assert f.agrees_to((x + y**2) / (1 - x * y), 9)
    root = implicit(lambda f: f**2 - 1 - x - y, (x**0).O(1))
    assert root.agrees_to((1 + x + y).sqrt(), 9)
    f, g = implicit(lambda f, g: (f + g**2 - x, g + f * g - y), ((0 * x).O(1), (0 * x).O(1)))
    assert g.agrees_to(seriatim.inverse_map([x + y**2, y + x * y])[1], 9)


def test_preparation_and_division() -> None:
    f, g = plane("y^2 + x*exp(y) + y^3"), (x + y).cos()
    prepared = f.prepare()
    assert (prepared.degree(), prepared.mu(), prepared.trusted()) == (2, 0, [])
    assert (prepared.unit() * prepared.polynomial()).agrees_to(f, 10)
    for quotient, (a, b) in (prepared.divide(g), seriatim.divide("cos(x + y)", f)):
        assert (quotient * f + a + b * y).agrees_to(g, 8)
    cut = f.O(prepared.input_degree(5)).prepare()
    assert cut.coefficients()[0].agrees_to(prepared.coefficients()[0], 5)
    assert seriatim.prepare("2*y + x", ring="GF(5)", variables="x y").coefficients()[0][1] == 3


def test_preparation_at_a_prime() -> None:
    f = series("3*(T^3 + T^2 + S*T + S + 3)", Qp(3), variables="S, T")
    prepared = seriatim.prepare(f)
    assert (prepared.mu(), prepared.degree()) == (1, 2)
    assert (3 * prepared.unit() * prepared.polynomial()).agrees_to(f, 4, digits=10)


def test_factors() -> None:
    f = plane("x*(x^2 + y^2 + x^3)*(y^2 - x^3)^2")
    found = f.factor()
    assert sorted(count for _, count in found) == [1, 1, 2]
    assert math.prod((g**count for g, count in found), start=found.unit()).agrees_to(f, 12)
    assert len(seriatim.factor(f, "Q(i)")) == 4
    verdicts = [
        seriatim.irreducible(g, variables="x y") for g in ("y^2 - x^3", "x*y", "1 + x", "0")
    ]
    assert [v.verdict() for v in verdicts] == ["irreducible", "reducible", "unit", "zero"]
    (a, _), (b, _) = seriatim.hensel_factors([x - 1, y, 1])
    assert (a * b).agrees_to(x - 1, 9)
    assert (a + b).agrees_to(y, 9)


def test_the_commands_take_variables() -> None:
    assert seriatim.equal("(x + y)^2", "x^2 + 2*x*y + y^2", variables="x, y")
    assert not seriatim.equal((x + y).exp(), "1 + x + y")
    answer = seriatim.report("expand", "1/(1 - x - y)", variables="x, y", diagonal=True, terms=4)
    assert answer["coefficients"] == [1, 2, 6, 20]
    answer = seriatim.report("factor-local", "z^2 - 1 + x", variables=["x", "z"], hensel=True)
    assert [factor["degree"] for factor in answer["factors"]] == [1, 1]
    assert seriatim.report("expand", x * y + 2, variables="x, y")["monomials"] == [
        [[0, 0], 2],
        [[1, 1], 1],
    ]


def test_tuttes_equation_counts_planar_maps() -> None:
    t, u = series("x", "Z[u]"), ring("Z[u]").gen()

    def sides(m: seriatim.Series) -> object:
        return 1 + t * u**2 * m**2 + t * u * (u * m - m.subs(u=1)) / (u - 1)

    maps = recursive(sides, "Z[u]").subs(u=1)
    assert (maps.base_ring(), maps[:6]) == (ring("Z"), [1, 2, 9, 54, 378, 2916])


def test_the_euler_transform_counts_multisets_with_their_parameters() -> None:
    partitions = series("u*x/(1 - x)", "Z[u]").euler_transform()
    assert partitions[5].list() == [0, 1, 2, 2, 1, 1]
    assert (x + y).euler_transform().agrees_to(1 / (1 - x) / (1 - y), 8)


def test_a_variable_has_any_name() -> None:
    f = series([1, ring("Q[x]")("x")], variable="t")
    assert (1 / f).format(3) == "1 - x*t + x^2*t^2 + O(t^3)"
    assert (1 / f).integral_in("x")[1] == ring("Q[x]")("-x^2/2")


def test_laurent_polynomials_are_elements() -> None:
    base = ring("Z[u, 1/u, v, 1/v]")
    step = base("u + 1/u + v + 1/v")
    walks = 1 / (1 - step * series("x", base))
    assert dict(walks[4].terms())[0, 0] == 36
    assert walks[2] == step**2 == base(str(step**2))
    assert (hash(base(3)), base.gen() ** -1 * base("v")) == (hash(3), 1)
    assert series("1/(1 - s*x)", base, define={"s": step}).agrees_to(walks, 5)


def halving(i: int, j: int) -> Fraction:
    return Fraction(i + 1, 2**j)


@pytest.mark.parametrize("base", ["Q", Qp(5)])
def test_a_pickled_rule_goes_on(base: object) -> None:
    f = plane(halving, base)
    f[1, 1]
    copy = pickle.loads(pickle.dumps(f))
    assert copy.format(5, 6) == plane(halving, base).format(5, 6)


REFUSED: list[tuple[Callable[[], object], type[Exception], str]] = [
    (lambda: (x / y)[0, 0], seriatim.NotDivisibleError, "divi"),
    (lambda: x.exp()(1 + x, y)[0, 0], seriatim.DomainError, "constant term"),
    (lambda: x[1], seriatim.DomainError, "exponent"),
    (lambda: x[1, -1], seriatim.Error, "negative|natural|size"),
    (lambda: x[:3], TypeError, "exponents"),
    (lambda: list(x), TypeError, "iterable"),
    (lambda: x(y), seriatim.DomainError, "2"),
    (lambda: x(y, y=x), TypeError, "each variable"),
    (lambda: x.derivative("z"), seriatim.DomainError, "z is no variable"),
    (lambda: x.derivative(x + y), ValueError, "no name"),
    (lambda: x + variables("y, x")[0], seriatim.RingMismatchError, "combined"),
    (lambda: x + series("exp(t)"), seriatim.Error, "t is no"),
    (lambda: variables("x, x"), seriatim.DomainError, "x"),
    (lambda: variables(""), seriatim.DomainError, "variable"),
    (lambda: variables("x, t", "Q[t]"), seriatim.DomainError, "t"),
    (lambda: variables("x, y", weights=[1]), seriatim.DomainError, "weight"),
    (lambda: variables("x, y", weights=[1, 0]), seriatim.DomainError, "positive"),
    (lambda: series("x", weights=[1]), TypeError, "weights"),
    (lambda: series([1, 2], variables="x, y"), TypeError, "list"),
    (lambda: series("x", variables="x, y", at=1), seriatim.DomainError, "at"),
    (lambda: series([x]), seriatim.DomainError, "element"),
    (lambda: (x * y).prepare(), seriatim.DomainError, "x -> x"),
    (lambda: seriatim.prepare(y, mu=0), TypeError, "mu"),
    (lambda: seriatim.factor(y, content=2), TypeError, "content"),
    (lambda: seriatim.roots(y, 5), TypeError, "one variable"),
    (lambda: seriatim.equation(y), TypeError, "one variable"),
    (lambda: y.change_ring("Z").factor(), seriatim.DomainError, "field"),
    (lambda: implicit(lambda f: f - x, x), seriatim.DomainError, "O"),
    (lambda: seriatim.inverse_map([x, x]), seriatim.Error, "linear part"),
    (lambda: seriatim.hensel_factors([x, 2]), seriatim.DomainError, "monic"),
    (lambda: sum(variables("a b c d e f g h")).exp().terms(200), seriatim.LimitError, "monomials"),
]


@pytest.mark.parametrize(("work", "kind", "words"), REFUSED)
def test_bad_input_is_named(work: Callable[[], object], kind: type[Exception], words: str) -> None:
    with pytest.raises(kind, match=words):
        work()
