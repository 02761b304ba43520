"""Making, combining and reading series."""

import copy
import itertools
import math
import pickle
import sys
from collections.abc import Callable, Iterator
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import seriatim
from seriatim import Series, ring, series

RINGS = ["Z", "Q", "Z/12", "GF(7)", "GF(9)", f"Z/{2**89 - 1}", "Z[i]", "Q[t]", "Q(i)", "Q(t)"]
lists = st.lists(st.integers(-(10**30), 10**30), max_size=6)


def test_the_example_of_the_contract() -> None:
    f = seriatim.series("6 + x", ring="Z")
    assert (f[1], f[:3]) == (1, [6, 1, 0])
    assert {type(c) for c in f[:3]} == {int}
    assert {type(c) for c in series("6 + x", ring="Q")[:3]} == {Fraction}
    (two, once), (three, _) = f.factor()
    assert once == 1
    assert two[1000] in range(2)
    assert (two * three * f.factor().unit()).agrees_to(f, 200)


@given(lists, lists, st.sampled_from(RINGS))
def test_products_are_convolutions(a: list[int], b: list[int], name: str) -> None:
    plain = [sum(c * b[n - i] for i, c in enumerate(a) if 0 <= n - i < len(b)) for n in range(12)]
    padded = itertools.chain(b, itertools.repeat(0))
    assert (series(a, name) * series(padded, name))[:12] == [ring(name)(c) for c in plain]


@given(lists, lists, st.sampled_from(RINGS))
def test_operators_agree_with_text(a: list[int], b: list[int], name: str) -> None:
    f, g = series(a, name), series([1, *b], name)
    text = series("(3 - f)^2/g - 5*f", name, define={"f": [*a, 0, 0], "g": [1, *b, 0]})
    assert ((3 - f) ** 2 / g - 5 * f)[:8] == text[:8]
    assert (f / g * g).equal(f)


FUNCTIONS = """exp sin cos tan cot sec csc sinh cosh tanh coth sech csch
arcsin arctan arcsinh arctanh lambert_w revert derivative integral egf_to_ogf ogf_to_egf"""


@pytest.mark.parametrize("name", FUNCTIONS.split())
def test_functions_agree_with_text(name: str) -> None:
    assert getattr(series("x + 3x^2"), name)().terms(6) == series(f"{name}(x + 3x^2)").terms(6)


def test_functions_with_parameters() -> None:
    x = series("x")
    assert x.bessel_j(1).equal(series("BesselJ(1, x)"))
    assert x.bessel_i(2).equal(series("BesselI(2, x)"))
    assert x.polylog(1).equal(-(1 - x).log())
    assert x.hypergeometric([Fraction(1, 2)], []).equal((1 - x) ** Fraction(-1, 2))
    assert ((1 + x) ** x).agrees_to((x * (1 + x).log()).exp(), 20)
    assert (~(1 - x)).hadamard_product(x.exp()).equal(x.exp())
    assert (x**3).derivative(2).integral(7).list() == [7, 0, 3]


def test_slices() -> None:
    f = series(lambda n: n, "Z")
    assert (f[2:8:3], f[-2:2], f[5:5], f[7:3], f[-1]) == ([2, 5], [0, 0, 0, 1], [], [], 0)
    assert list(itertools.islice(f, 3)) == [0, 1, 2]
    for wrong in (slice(3, None), slice(5, 0, -1)):
        with pytest.raises(ValueError, match="slice"):
            f[wrong]


def test_poles_start_at_the_lowest_term_however_they_are_stored() -> None:
    x = series("x")
    assert (1 / x.sin())[:2] == [1, 0, Fraction(1, 6)]
    assert (x / x.sin())[:2] == [1, 0]
    assert next(iter((x**-5 + x**-2) - x**-5)) == 1
    assert ((1 / x.sin()).valuation(), (x - x).valuation()) == (-1, math.inf)


def test_fractional_exponents() -> None:
    x = series("x")
    root = (x + x**2).sqrt()
    assert root.terms(2) == [(Fraction(1, 2), 1), (Fraction(3, 2), Fraction(1, 2))]
    assert (root[1], root.valuation()) == (0, Fraction(1, 2))
    assert x.sqrt().cos()[:3] == [1, Fraction(-1, 2), Fraction(1, 24)]
    with pytest.raises(seriatim.DomainError):
        root[:3]


def test_other_centers() -> None:
    f = series("1/x", at=2)
    assert repr(f.add_bigoh(2)) == "1/2 - 1/4*(x - 2) + O((x - 2)^2)"
    assert series("x^2", at=math.inf).derivative().terms(5) == [(-1, 2)]
    with pytest.raises(seriatim.RingMismatchError):
        f + series("x")


def test_variables() -> None:
    t, nameless = series("t"), series([1, 1])
    assert (t * nameless).variable_name() == "t"
    assert series("1/(1 - x)")(t).variable_name() == "t"
    assert (series(series("x"), variable="t") - t).is_zero()
    with pytest.raises(seriatim.RingMismatchError, match="in t and in x"):
        t + series("x")


def test_parameters() -> None:
    rows = series("1/(1 - x - x*y)")
    assert (rows.base_ring(), rows[3].list()) == (ring("Q[y]"), [1, 3, 3, 1])
    assert series("1/(y - x)").base_ring() == ring("Q(y)")
    assert series("1/(1 + y - x)")[0].denominator() == ring("Q[y]")("1 + y")


@pytest.mark.parametrize(
    ("a", "b", "common"),
    [
        ("Z", "Q", "Q"),
        ("Q", "Z/7", "Z/7"),
        ("Z/4", "Z/2", "Z/2"),
        ("Z[i]", "Q(i)", "Q(i)"),
        ("Q[t]", "Q(t)", "Q(t)"),
        ("Q[a]", "Q[a, b]", "Q[a, b]"),
        ("GF(3)", "GF(9)", "GF(9)"),
        ("Z", "Q_5", "Q_5"),
    ],
)
def test_operands_meet_in_the_larger_ring(a: str, b: str, common: str) -> None:
    f, g = series(lambda n: n, a), series("1/(1 - x)", b)
    assert (f + g).base_ring() == (g * f).base_ring() == ring(common)
    assert (f + g).agrees_to(series(lambda n: n + 1, common), 10)


@pytest.mark.parametrize(("a", "b"), [("Z/4", "Z/9"), ("Q_5", "Q_7"), ("Z/5", "Q_5")])
def test_other_rings_do_not_meet(a: str, b: str) -> None:
    with pytest.raises(seriatim.RingMismatchError):
        series("x", a) + series("x", b)


def test_a_fraction_takes_a_series_over_z_to_q() -> None:
    x = series("x", "Z")
    assert (x * Fraction(1, 2)).base_ring() == ring("Q")
    assert ((1 - 4 * x) ** Fraction(-1, 2)).base_ring() == ring("Z")
    with pytest.raises(seriatim.NotDivisibleError):
        (x / 2)[1]


def test_a_change_of_ring_keeps_the_equations() -> None:
    x = series("x", "Z")
    catalan = seriatim.recursive(lambda c: 1 + x * c * c, "Z")
    assert catalan.change_ring("Q").equal(series("(1 - sqrt(1 - 4x))/(2x)"))
    assert not (catalan / Fraction(1, 2)).equal(series("(1 - sqrt(1 - 4x))/x + x^900"))
    assert catalan.change_ring("Z/101").minimal_polynomial().order() == 2
    factorials = (1 / (1 - x)).egf_to_ogf()
    assert factorials.change_ring("Q").ogf_to_egf().equal(series("1/(1 - x)"))
    assert (1 / (1 - x)).change_ring("Z/5").far_coefficient(10**30) == 1


@given(st.integers(1, 40), st.integers(1, 40))
def test_less_is_a_prefix_of_more(few: int, more: int) -> None:
    first, second = (series("A(x) = x*exp(Sum_{k>=1} A(x^k)/k)", initial=[0]) for _ in range(2))
    assert first[:few] == second[: few + more][:few]


def test_large_integers_never_become_decimals() -> None:
    large = 7**200_000
    assert large.bit_length() > 10 * sys.get_int_max_str_digits()
    assert (series([large, -large], "Z") ** 2)[:2] == [large**2, -2 * large**2]
    assert series(lambda n: Fraction(1, large))[3] == Fraction(1, large)
    assert series("c*x", define={"c": -large})[1] == -large
    assert series("y'(x) = y(x)", initial=[Fraction(large, 2)])[2] == Fraction(large, 4)


@pytest.mark.parametrize("n", [0, -1, 2**63 - 1, 2**63, -(2**63), -(2**63) - 1, 2**64, -(2**200)])
def test_integers_at_the_edges_of_a_word(n: int) -> None:
    assert series([n], "Z")[0] == series("c + x", "Z", define={"c": n})[0] == n


@pytest.mark.parametrize(
    "question",
    [lambda f: f == f, lambda f: f != 0, lambda f: 0 == f, bool],  # noqa: SIM300
)
@pytest.mark.parametrize("value", [series("x"), seriatim.Qp(5)(1)], ids=["series", "number"])
def test_comparisons_raise_and_say_what_to_use(
    question: Callable[..., bool], value: object
) -> None:
    with pytest.raises(TypeError, match=r"equal.*agrees_to"):
        question(value)


@pytest.mark.parametrize(
    "use",
    [
        lambda x: x + 0.5,
        lambda x: 2.0 * x,
        lambda x: x**0.5,
        lambda x: x * 1j,
        lambda x: x[1.0],
        lambda x: x(0.5),
        lambda x: series(0.5),
        lambda x: series([1, 0.5]),
        lambda x: series(lambda n: 1 / (n + 1))[0],
        lambda x: series("x", at=0.5),
        lambda x: series("y'(x) = y(x)", initial=[0.5]),
        lambda x: seriatim.Qp(5)(0.5),
        lambda x: seriatim.curve("x*y", at=(0.0, 0)),
    ],
)
def test_a_float_is_refused(use: Callable[[Series], object]) -> None:
    with pytest.raises(TypeError, match="float"):
        use(series("x"))


@pytest.mark.parametrize(
    ("use", "error"),
    [
        (lambda x: x + "1", TypeError),
        (lambda x: x ^ 2, TypeError),
        (lambda x: 1 in x, TypeError),
        (lambda x: Series("x"), TypeError),
        (lambda x: series({1: 2}), TypeError),
        (lambda x: series(None), TypeError),
        (lambda x: series([1], at=2), TypeError),
        (lambda x: series("x", colour=2), TypeError),
        (lambda x: series([1], variable="1 + t"), ValueError),
        (lambda x: series("x", "R"), seriatim.DomainError),
        (lambda x: series("1 +"), seriatim.ParseError),
        (lambda x: series("\ufffc0"), seriatim.ParseError),
        (lambda x: x / 0, ZeroDivisionError),
        (lambda x: 1 / (x - x), ZeroDivisionError),
        (lambda x: (1 + x).exp()[0], seriatim.DomainError),
        (lambda x: x.exp().list(), seriatim.DomainError),
        (lambda x: x.exp()(1), seriatim.DomainError),
        (lambda x: x.nth_root(0), seriatim.DomainError),
        (lambda x: x ** (10**30), seriatim.LimitError),
        (lambda x: x[10**30], seriatim.LimitError),
        (lambda x: x[: 10**15], seriatim.LimitError),
        (lambda x: x[-(10**15) : 0], seriatim.LimitError),
        (lambda x: (1 / (1 - 3 * x))[10**7], seriatim.LimitError),
        (lambda x: x.add_bigoh(2)[2], seriatim.PrecisionError),
        (lambda x: seriatim.recursive(lambda f: 1 + f)[0], seriatim.CircularError),
        (lambda x: seriatim.recursive(lambda f: f[0]), seriatim.CircularError),
        (lambda x: seriatim.system(lambda f, g: [f], 2)[0][0], seriatim.DomainError),
        (lambda x: seriatim.system(lambda: [], 0), seriatim.DomainError),
    ],
)
def test_bad_input_gets_its_error(use: Callable[[Series], object], error: type[Exception]) -> None:
    with pytest.raises(error):
        use(series("x"))


def test_undecided_is_apart_from_wrong() -> None:
    undecided = (seriatim.PrecisionError, seriatim.BudgetError, seriatim.TimeLimitError)
    assert all(issubclass(error, seriatim.UndecidedError) for error in undecided)
    assert not any(issubclass(error, ValueError | seriatim.InputError) for error in undecided)
    assert not issubclass(seriatim.InputError, seriatim.UndecidedError)


def test_errors_cross_to_another_process() -> None:
    with pytest.raises(seriatim.ParseError) as wrong:
        series("1 + * x")
    assert pickle.loads(pickle.dumps(wrong.value)).position == (1, 5)
    with pytest.raises(seriatim.PrecisionError) as doubt:
        seriatim.factor("12 + 2x + O(x^2)")
    assert str(pickle.loads(pickle.dumps(doubt.value))) == str(doubt.value)


def test_a_copy_shares_the_memo() -> None:
    f = series("x")
    assert copy.deepcopy([f])[0] is f
    assert {f: 1}[f] == 1


def test_a_choice_of_reading_warns_at_the_caller() -> None:
    with pytest.warns(seriatim.ReadingWarning, match="brackets") as caught:
        series("1/Product_{k>0} 1 - x^k")
    assert [warning.filename for warning in caught] == [__file__]


def test_limits_name_their_keyword() -> None:
    with (
        seriatim.limits(max_exponent=5),
        pytest.raises(seriatim.LimitError, match="`max_exponent`"),
    ):
        series("x") ** 6
    assert (series("x") ** 6)[6] == 1


def test_a_generator_is_read_only_as_needed() -> None:
    taken = []

    def squares() -> Iterator[int]:
        for n in range(5):
            taken.append(n)
            yield n * n

    f = series(squares(), "Z")
    assert taken == []
    assert (f[2], f[1], taken) == (4, 1, [0, 1, 2])
    assert f.precision(100) == 5
    with pytest.raises(seriatim.PrecisionError, match="ended after 5"):
        f[5]


def test_definitions() -> None:
    x = series("x", "Z/998244353")
    motzkin = seriatim.recursive(lambda m: 1 + x * m + (x * m) ** 2, x.base_ring())
    assert motzkin[:7] == [1, 1, 2, 4, 9, 21, 51]
    assert motzkin[5000] == motzkin.far_coefficient(5000)
    with pytest.raises(seriatim.RingMismatchError, match="`ring`"):
        seriatim.recursive(lambda m: 1 + x * m)
    t = series("t")
    trees = seriatim.recursive(lambda f: t + f * f, valuation=1)
    assert (trees[:5], trees.variable_name()) == ([0, 1, 1, 2, 5], "t")
    assert seriatim.recursive(lambda f: 1 / (1 - t * f))[:5] == [1, 1, 2, 5, 14]
    bessel = seriatim.implicit(lambda y: t * y.derivative(2) + y.derivative() + t * y, [1])
    assert bessel.agrees_to(t.bessel_j(0), 30)
    assert bessel.variable_name() == "t"


def test_a_long_chain_needs_no_stack() -> None:
    f = series(lambda n: 1, "Z")
    for _ in range(20_000):
        f += 1
    assert f[:2] == [20_001, 1]


def test_elements() -> None:
    i, t = ring("Z[i]").gen(), ring("Q[t]").gen()
    assert (i**2, i * i + 1, 1 / i) == (-1, 0, -i)
    assert i != Fraction(1, 2)
    assert i != t
    assert len({i, ring("Q(i)").gen(), i**4, 1, t, ring("Q(t)")(t)}) == 3
    assert (bool(t), bool(t - t), ((1 + t) ** 2).sqrt()) == (True, False, 1 + t)
    assert (ring("Q(t)")(t) / (1 + t)).numerator() == t
    with pytest.raises(seriatim.NotDivisibleError):
        i / 2
    with pytest.raises(seriatim.DomainError, match="no generator"):
        ring("Z").gen()


def test_a_composition_may_have_a_pole() -> None:
    x = series("x")
    assert (1 / x + x)(x**2).equal(x**-2 + x**2)
    assert (x**2 + 1)(1 / x)[:1] == [1, 0, 1]
    assert (1 / (1 - x))(1 + x).equal(-1 / x)
    for inner in (x.O(1) - x, x.O(0)):
        with pytest.raises(seriatim.PrecisionError):
            (1 / x)(inner)


@pytest.mark.parametrize("read", [lambda f: f.truncate(0), lambda f: f.terms(0), lambda f: f[:0]])
def test_no_terms_are_claimed_of_what_is_no_series(read: Callable[[Series], object]) -> None:
    with pytest.raises(seriatim.NotDivisibleError):
        read(series("1/x").exp())


@pytest.mark.parametrize(
    ("text", "source", "target"),
    [
        ("1/(1 - i*x)", "Z[i]", "Q(i)"),
        ("1/(1 - 2x)", "Z/6", "Z/3"),
        ("1/(1 - x)", "GF(2)", "GF(4)"),
        ("1/(1 - t*x)", "Q[t]", "Q(t)"),
    ],
)
def test_a_fraction_stays_one_in_another_ring(text: str, source: str, target: str) -> None:
    assert series(text, source).change_ring(target).equal(series(text, target))


def test_the_variable_is_no_constant_of_the_ring() -> None:
    for clash in (
        lambda: series("t") - ring("Q[t]").gen(),
        lambda: series([1, 1], "Q[t]", variable="t"),
        lambda: series("i", variable="i").change_ring("Q(i)"),
    ):
        with pytest.raises(seriatim.RingMismatchError, match="constant"):
            clash()


def test_names_of_sage() -> None:
    f = series("q + q^2", "Z")
    assert (f.prec(), f.O(5).prec(), f.O(3).list()) == (math.inf, 5, [0, 1, 1])
    assert (f.shift(-2).coefficient(-1), f.shift(Fraction(1, 2)).degree()) == (1, Fraction(5, 2))
    assert (f.reverse()[3], f.diff().list(), f.inverse()[-1]) == (2, [1, 2], 1)
    with pytest.raises(AttributeError, match="terms"):
        f.coefficients()
    with pytest.raises(AttributeError, match="no attribute 'colour'"):
        f.colour()


def test_errors_name_what_was_written() -> None:
    with pytest.raises(seriatim.PrecisionError, match=r"O\(q\^7\)"):
        series("1 + q", precision=7)[7]
    with pytest.raises(seriatim.NotDivisibleError, match="not exact: 1 cannot be divided by 2"):
        ring("Z[i]")(2).inverse()
