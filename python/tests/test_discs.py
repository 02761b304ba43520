"""The values and zeros of a series on a closed disc."""

from fractions import Fraction

import pytest

import seriatim
from seriatim import Qp, series

K = Qp(5)


def test_a_disc_has_its_zeros_and_their_polygon() -> None:
    found = seriatim.disc("log(1 + x)", 5, radius=Fraction(1, 4))
    assert (found.count(), found.trusted()) == (5, [])
    assert [f.degree() for f in found.factor().factors()] == [1, 4]
    assert found.polygons()[0].vertices()[-1] == (5, -1)
    assert "count" in repr(found)


def test_a_division_on_a_disc() -> None:
    found = series("log(1 + x) - 5", K).disc(1)
    _, remainder = found.divide("exp(x)")
    assert remainder[0].agrees_to(found.roots()[0][0].exp(), 30)


def test_a_value_needs_no_assertion_where_a_bound_is_proved() -> None:
    f = series("exp(x)")
    assert f(K(5)).agrees_to(K(5).exp(), 50)
    assert f(series("5 + x", K))[1].agrees_to(K(5).exp(), 50)
    with pytest.raises(seriatim.DomainError, match="diverges"):
        f(K(1))
    with pytest.raises(seriatim.Error, match=r"integral|valuation"):
        f(K(5), integral=True).residue(20)


def test_a_rule_needs_a_bound() -> None:
    f = series(lambda n: Fraction(1, n + 1), K)
    with pytest.raises(seriatim.UndecidedError):
        f.converges_on(0)
    with pytest.raises(seriatim.UndecidedError, match="bounded"):
        f(K(5))
    assert f.bounded(-1, 0, 1).disc(1).count() == 0


def test_the_command_takes_a_disc() -> None:
    answer = seriatim.report("roots", "sin(x) - sin(5)", prime=5, disc=2, at=30, digits=5)
    assert (answer["count"], answer["roots"][0]["residue"]) == (1, 5)
