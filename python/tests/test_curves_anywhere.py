"""Curves over number fields and finite fields."""

import math

import passagemath_pari as sage
import pytest

import seriatim


def test_a_polynomial_of_sage_brings_its_field() -> None:
    x, y = sage.GF(3)["x, y"].gens()
    germ = seriatim.curve(y**2 - x**3)
    assert (germ.delta(), germ.milnor(), germ.classes()[0].semigroup()) == (1, math.inf, [2, 3])
    assert seriatim.tjurina_number(y**2 - x**3) == 3
    assert seriatim.singularities(y**2 - x**3 + x).genus() == 1


def test_a_number_field() -> None:
    field = "Q[w]/(w^2 - 2)"
    assert seriatim.curve("y^2 - w*x^2", ring=field).classes()[0].conjugates() == 2
    (point,) = seriatim.singularities("y^2 - (x - w)^3", field)
    assert (point.point()[0] ** 2, point.conjugates()) == (2, 1)
    assert len(seriatim.puiseux("y^2 - 2*x^2 - x^3", ring=field)) == 2


def test_intersections() -> None:
    meeting = seriatim.intersection_multiplicity
    assert meeting("x^2 + y^2 - 1", "y - 1", at=(0, 1)) == 2
    assert meeting("v^2 - u^3", "v") == 3
    assert meeting("x*(y - x^2)", "y - x^2") == math.inf
    assert meeting("x = t^2, y = t^3", "y") == 3
    with pytest.raises(seriatim.DomainError, match="same variables"):
        meeting("y^2 - x^3", "u - v")


def test_expansions_in_characteristic_p() -> None:
    (expansion,) = seriatim.puiseux("y^2 - x - x^2", ring="GF(5)")
    assert (expansion.y() ** 2)[:9] == (expansion.x() + expansion.x() ** 2)[:9]
    with pytest.raises(seriatim.DomainError, match="wildly ramified"):
        seriatim.puiseux("y^2 + x*y + x", ring="GF(2)")
