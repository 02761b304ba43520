"""Gcds, quotient rings, the factors of a polynomial, and the formulas for a root."""

import math
import pickle

import pytest

import seriatim
from seriatim import series


def test_a_gcd_ignores_units() -> None:
    assert series("(2 + x)*(1 + x)", "Z").gcd("(2 + x)*(1 + x)*(3 + x)")[0] in (2, -2)
    assert series("5 + x", "Z[i]").gcd("(5 + x)*(3 + x)")[1] != 0


def test_each_kind_of_quotient_ring_has_its_classes() -> None:
    base, residues = (series(f, "Z").quotient_ring() for f in ("x", "3"))
    assert (base.kind(), base("5 + x"), base.is_dvr()) == ("base", 5, None)
    assert (residues.kind(), residues("1/(1 - 2*x)")[:4]) == ("residue series", [1, 2, 1, 2])
    order = series("4 + 2*x + x^2", "Z").quotient_ring()
    assert (order.is_dvr(), order("x^3")[0].residue(9)) == (False, 8)
    with pytest.raises(seriatim.DomainError, match="not prime"):
        series("6 + x", "Z").quotient_ring()


@pytest.mark.parametrize(
    ("base", "count"), [("Z", 3), ("Q", 3), ("Q(i)", 4), ("GF(5)", 4), ("GF(9)", 4), ("Q[t]", 3)]
)
def test_a_polynomial_is_the_product_of_its_factors(base: str, count: int) -> None:
    f = series("2*(x^4 - 1)*(x - 1)", base)
    found = f.factor_polynomial()
    assert len(found) == count
    assert (math.prod(g**k for g, k in found) * found.unit())[:7] == f[:7]


def test_long_factors_can_be_pickled() -> None:
    found = pickle.loads(pickle.dumps(series("x^307 - 1", "Z").factor_polynomial()))
    assert found[1][0][:400] == [1] * 307 + [0] * 93


@pytest.mark.parametrize("base", ["Z/6", "Q(t)", "Z[t]", "Q[a, b]", seriatim.Qp(5)])
def test_other_rings_are_refused(base: object) -> None:
    with pytest.raises(seriatim.DomainError, match=r"not factored|prime"):
        series("x^2 - 1", base).factor_polynomial()


@pytest.mark.parametrize(
    ("formula", "f", "start"),
    [
        ("inversion", "5 + x*eta(x)", 0),
        ("binomials", "10 + x*sqrt(1 - 4*x)", 0),
        ("hensel", "x^4 - 6", 1),
        ("quadratic", "x^2 + 1", 2),
        ("cubic", "x^3 - 2", 3),
        ("trinomial", "x^7 + 2*x - 5", 0),
        ("quadrinomial", "5 + x + x^3 + x^4", 0),
        ("teichmuller", "x^4 - 1", 2),
    ],
)
def test_each_formula_sums_to_a_root(formula: str, f: str, start: int) -> None:
    found = seriatim.root_formula(f, 5, formula, start=start)
    assert found.value().agrees_to(start + sum(found.terms(found.terms_needed(8))), 8)
    assert series(f, "Z")(found.value()).agrees_to(0, 8)


@pytest.mark.parametrize(
    ("formula", "start"), [("trinomial", 0), ("teichmuller", 1), ("inversion", 1), ("other", 0)]
)
def test_a_formula_that_does_not_fit_is_refused(formula: str, start: int) -> None:
    with pytest.raises(seriatim.DomainError):
        seriatim.root_formula("5 + x + x^2 + x^3", 5, formula, start=start)
