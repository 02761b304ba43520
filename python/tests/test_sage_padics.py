"""No digit is made up on the way from Sage or back."""

import random
from fractions import Fraction
from typing import Any

import passagemath_pari as sage
import pytest
from passagemath_pari import QQ, ZZ

import seriatim
from seriatim import series

pytestmark = pytest.mark.filterwarnings("ignore:This class/method/function is marked")

X = QQ["x"].gen()
MODULI = {
    "w^2 - 5": (5, X**2 - 5),
    "Eisenstein": (3, X**3 + 3 * X**2 - QQ((6, 7))),
    "wild": (2, X**4 + 2 * X + 6),
    "unramified": (5, X**2 - 2),
    "cubic": (2, X**3 - 3 * X + 5),
}


def expanded(a: Any, field: seriatim.Completion) -> seriatim.Padic:
    """The sum of the terms that Sage prints."""
    return field(str(a).partition("O(")[0].rstrip("+ ") or "0")


def samples(parent: Any, rng: random.Random) -> list[Any]:
    p, pi = parent.prime(), parent.uniformizer()
    values = [parent(p), parent(-(p**2)), parent(0) if parent.is_fixed_mod() else parent(0, 3)]
    for _ in range(6):
        digits = (rng.randrange(-(p**7), p**7) for _ in range(parent.absolute_degree()))
        a = sum(c * parent.gen() ** n for n, c in enumerate(digits))
        a *= pi ** rng.randrange(-7 if parent.is_field() else 0, 7)
        is_cut = rng.random() < 0.5 and not parent.is_fixed_mod()
        values.append(a.add_bigoh(a.valuation() + rng.randrange(8)) if is_cut else a)
    return values


def test_the_prime_has_no_digit_beyond_the_cap_of_the_ground_field() -> None:
    theirs = sage.Qp(5).extension(X**2 - 5, names="w")
    ours = seriatim.Qp(5).extension("w^2 - 5")(theirs(5))
    assert (ours.precision(100), ours[:42]) == (42, [0, 0, 1] + [0] * 39)


@pytest.mark.parametrize("kind", ["Qp", "Zp", "ZpCA", "ZpFM"])
@pytest.mark.parametrize("name", MODULI)
@pytest.mark.parametrize("is_exact", [True, False], ids=["exact", "inexact"])
def test_an_extension_has_the_digits_that_sage_prints(kind: str, name: str, is_exact: bool) -> None:
    p, modulus = MODULI[name]
    ground = getattr(sage, kind)(p, 9)
    if not is_exact:
        modulus = ground["x"]([ground(c).add_bigoh(7) for c in modulus.list()[:-1]] + [1])
    parent = ground.extension(modulus, names="w")
    field = seriatim.ring(parent)
    for a in samples(parent, random.Random(name)):
        ours, precision = field(a), a.precision_absolute()
        assert ours.precision(1000) == precision
        assert ours.agrees_to(expanded(a, field), precision)
        back = (ours + 0).sage()
        assert (back.parent(), str(back)) == (parent, str(a))


@pytest.mark.parametrize("name", MODULI)
@pytest.mark.parametrize("is_from_sage", [True, False])
def test_sage_prints_the_digits_of_an_exact_value(name: str, is_from_sage: bool) -> None:
    p, modulus = MODULI[name]
    rng, field = random.Random(name), seriatim.Qp(p).extension(modulus)
    if is_from_sage:
        field = seriatim.ring(sage.Qp(p, 4).extension(modulus, names="w"))
    for digits in (None, -2, 5, 50):
        for _ in range(3):
            a = field([rng.randrange(1, 99), Fraction(rng.randrange(99), 11)])
            a *= Fraction(p) ** rng.randrange(-3, 4)
            back = a.sage(digits)
            assert back.precision_absolute() == digits or digits is None
            assert a.agrees_to(expanded(back, field), back.precision_absolute())


@pytest.mark.parametrize(
    "kind", ["Qp", "Zp", "ZpCA", "ZpFM", "ZpLC", "QpLC", "ZpLF", "QpLF", "ZpER", "QpER"]
)
def test_each_type_of_precision_goes_both_ways(kind: str) -> None:
    parent = getattr(sage, kind)(7, 6)
    values = [parent(q) for q in [-1, QQ((7, 3))] + [QQ((1, 49))] * parent.is_field()]
    if not parent.is_fixed_mod():
        values = [a.add_bigoh(4) for a in [*values, parent(0)]]
    for a in values:
        ours = seriatim.Qp(7)(a)
        assert ours.precision(100) == a.precision_absolute()
        back = ours.sage()
        assert (back.parent(), str(back)) == (parent, str(a))


def test_a_fixed_modulus_is_not_given_fewer_digits() -> None:
    a = seriatim.Qp(5)(sage.ZpFM(5, 8)(-25))
    back = (a / 25).sage()
    assert (back.lift(), back.precision_absolute()) == (5**6 - 1, 6)
    assert back.parent().is_capped_relative()


def test_a_zero_that_sage_leaves_off_is_not_exact() -> None:
    f = sage.PowerSeriesRing(sage.ZpCA(5, 4), "x")([1], 3)
    assert [c.precision(100) for c in series(f)[:3]] == [4, 4, 4]


def test_a_value_that_leaves_its_ring_goes_to_the_fractions() -> None:
    parent = sage.ZpCA(5, 8)
    a = seriatim.ring(parent)(ZZ(2))
    assert a.sage().parent() is parent
    assert (a / 5).sage().parent() is parent.fraction_field()
    assert a.sage(30).precision_absolute() == 30
