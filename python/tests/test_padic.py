"""Numbers in completions."""

import itertools
import math
from collections.abc import Callable
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import seriatim
from seriatim import Qp, ring, series

primes = st.sampled_from([2, 3, 7, 2**61 - 1])
fractions = st.fractions(max_denominator=10**4).filter(bool)


@given(primes, fractions, fractions)
def test_arithmetic_is_that_of_fractions(p: int, a: Fraction, b: Fraction) -> None:
    field = Qp(p)
    value = (field(a) ** 2 - 3) / b + a * field(b) ** -1
    assert value.equal((a**2 - 3) / b + a / b)
    assert value.agrees_to(value.residue(30), 30)


@given(primes, fractions)
def test_digits_add_up_to_the_residue(p: int, a: Fraction) -> None:
    value = Qp(p)(a)
    start = min(0, value.valuation())
    assert sum(d * Fraction(p) ** i for i, d in enumerate(value[:12], start)) == value.residue(12)
    assert list(itertools.islice(value, 3)) == value[start : start + 3]
    assert value[start - 2] == 0


@given(st.integers(1, 10**6), st.integers(0, 10**6), st.integers(1, 12))
def test_digits_of_inexact_data_hold_for_any_completion(a: int, more: int, known: int) -> None:
    field = Qp(5)
    rough, exact = field(1 + 5 * a, known), field(1 + 5 * a + 5**known * more)
    digits = (rough.log() / rough).precision(100)
    assert digits == known
    assert (rough.log() / rough).agrees_to(exact.log() / exact, digits)
    with pytest.raises(seriatim.PrecisionError):
        rough[known]


def test_functions() -> None:
    field = Qp(7)
    a = field(14)
    assert a.exp().log().agrees_to(a, 200)
    assert (a.sin() ** 2 + a.cos() ** 2).agrees_to(1, 50)
    assert a.arctan().tan().agrees_to(a, 50)
    assert (field(3).teichmuller() ** 6).agrees_to(1, 50)
    assert (field(8) ** field(Fraction(1, 2))).agrees_to(field(8).sqrt(), 50)
    assert a.artin_hasse_exp().agrees_to(field("artin_hasse(14)"), 30)
    assert series("1/(1 - x)")(a).equal(Fraction(-1, 13))
    assert series(lambda n: 1, "Z")(a).agrees_to(Fraction(-1, 13), 50)


def test_only_a_proved_zero_is_zero() -> None:
    field = Qp(7)
    assert (field(1) / 3 * 3 - 1).valuation() == math.inf
    assert not field(2).sqrt().equal(3)
    with seriatim.budget(0.05), pytest.raises(seriatim.BudgetError):
        seriatim.equal(field(2).sqrt() ** 2, 2)
    assert seriatim.equal(field(Fraction(1, 3)), Fraction(1, 3))


def test_extensions() -> None:
    ground = Qp(3)
    field = ground.extension([1, 1, 1])
    w = field.gen()
    assert (field.ramification_index(), field.residue_degree()) == (2, 1)
    assert (w**3).equal(1)
    assert field.uniformizer().valuation() == 1
    a = ground(7).sqrt() + w / 3
    assert a.parent() == field
    first, second = a.coordinates()
    assert first.agrees_to(ground(7).sqrt(), 40)
    assert second.agrees_to(Fraction(1, 3), 40)
    assert field([first, second]).agrees_to(a, 40)
    assert a.agrees_to(a.residue(9), 9)
    assert (1 + 3 * w).log().trace().agrees_to((1 + 3 * w).norm().log(), 30)
    root = Qp(5).extension("z^2 - 2").gen()
    assert root.frobenius().agrees_to(-root, 20)


def test_completions_of_other_rings() -> None:
    field = ring("Q[t]").completion("t")
    t = field.gen()
    assert (1 / t + t.exp())[:3] == [1, 1, 1, Fraction(1, 2)]
    assert (1 / t).residue(3) == ring("Q(t)")("1/t")
    gaussian = ring("Z[i]").completion("1 + i")
    assert (gaussian(2).valuation(), (gaussian.gen() ** 2).equal(-1)) == (2, True)


def test_fixed_points() -> None:
    field = Qp(5)
    y = field.recursive(lambda y: 1 + 5 * y**3)
    assert y.agrees_to(1 + 5 * y**3, 300)
    assert y.guess().polynomial().list() == [1, -1, 0, 5]


def test_series_with_lazy_coefficients() -> None:
    field = Qp(5)
    f = series([field(1, 3), 2]) * series("exp(x)")
    assert (f.base_ring(), f[1].precision(10)) == (field, 3)
    assert f.agrees_to(series("(1 + 2x)*exp(x)"), 4, digits=3)
    assert not f.agrees_to(series("(1 + 27x)*exp(x)"), 4, digits=3)
    assert series("1/x + sqrt(-1)", field).valuation() == -1


@pytest.mark.parametrize(
    ("use", "cause"),
    [
        (lambda: Qp(6), "prime"),
        (lambda: Qp(7)(3).sqrt()[0], "root"),
        (lambda: Qp(7)(1).exp()[0], "valuation"),
        (lambda: Qp(7)(1) / 0, "zero"),
        (lambda: Qp(7)(1) + Qp(5)(1), "Q_7 and Q_5"),
        (lambda: Qp(7)(1)[: 10**15], "limit"),
        (lambda: Qp(7).extension("w^2 - 2"), "reducible"),
        (lambda: ring("Q[t]").completion("t").extension("z^2 - t"), "only Q_p"),
        (lambda: ring("Q").completion(7), "ring with primes"),
        (lambda: ring("Z/4").extension("w^2 + 1"), "Z/4"),
    ],
)
def test_bad_input_names_its_cause(use: Callable[[], object], cause: str) -> None:
    with pytest.raises(seriatim.InputError, match=cause):
        use()


@pytest.mark.parametrize(
    ("text", "field"),
    [("exp(x)", Qp(2)), ("exp(x)", Qp(3).extension("w^2 - 3"))],
)
def test_a_series_is_not_summed_without_a_bound(text: str, field: seriatim.Completion) -> None:
    for f in (series(text), series(text, field), series(text, precision=30)):
        with pytest.raises(seriatim.UndecidedError, match="integral=True"):
            f(field.uniformizer())


def test_an_integral_series_is_summed() -> None:
    a, wanted = Qp(5)(5), Qp(5)(-19).sqrt()
    assert series("sqrt(1 - 4x)", "Z")(a).agrees_to(wanted, 40)
    assert series("sqrt(1 - 4x)")(a, integral=True).agrees_to(wanted, 40)
    t = ring("Q[t]").completion("t").uniformizer()
    assert series("exp(x)")(t).agrees_to(t.exp(), 10)
    f, w = seriatim.kubota_leopoldt(1, 32, 37), Qp(37).extension("w^2 - 37").gen()
    assert f(w).agrees_to(f.truncate(6)(w), 6)
    with pytest.raises(seriatim.DomainError, match="valuation -1"):
        series("log(1 + x)")(a, integral=True).residue(20)


def test_names_of_sage() -> None:
    a = Qp(5)(Fraction(7, 25))
    assert (a.unit_part().residue(), a.inverse().valuation()) == (2, 2)
    assert Qp(5).prime() == Qp(5).extension("w^2 - 5").prime() == 5
    with pytest.raises(AttributeError, match="residue"):
        a.lift()
    with pytest.raises(seriatim.DomainError, match="Q_p"):
        ring("Z[i]").completion("1 + i").ramification_index()


def test_an_inexact_zero_is_no_leading_coefficient() -> None:
    f = series([1, 1, Qp(5)(0, 3)])
    assert len(f.list()) == 3
    with pytest.raises(seriatim.PrecisionError):
        f.degree()
