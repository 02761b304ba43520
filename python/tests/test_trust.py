"""What is neither proved nor asserted is listed by the value, and is a warning."""

import pytest

import seriatim as s

# This is 1/(1 - x), but no formula shows that it is integral.
DISGUISED = "5 + x*exp(Sum_{k>=1} x^k/gcd(k, 2*k))"
PROVED = "5 + x*eta(x)"


def test_a_series_lists_what_it_trusts() -> None:
    with pytest.warns(s.TrustWarning, match="taken on trust"):
        f = s.series("A where A(2x) + A(x) = x*exp(x)")
    assert len(f.trusted()) == 1
    assert (1 + f**2).trusted() == f.trusted()
    assert s.series(PROVED).trusted() == []


def test_results_list_what_they_trust() -> None:
    for job in (s.factor, s.irreducible, lambda text: s.prepare(text, 5)):
        assert job(PROVED).trusted() == []
        with pytest.warns(s.TrustWarning, match="taken on trust"):
            assert len(job(DISGUISED).trusted()) == 1
    assert s.prepare(DISGUISED, 5, mu=0).trusted() == []


def test_trust_reaches_the_parts_of_a_result() -> None:
    with pytest.warns(s.TrustWarning, match="taken on trust"):
        prepared = s.prepare(DISGUISED, 5)
    [(root, _)] = prepared.roots()
    assert (root + 1).trusted() == prepared.unit().trusted() == prepared.trusted()
    with pytest.warns(s.TrustWarning, match="taken on trust"):
        quotient, remainder = s.prepare("x - 5", 5).divide(DISGUISED)
    assert len(quotient.trusted()) == len(remainder.trusted()) == 1


def test_a_rule_over_z_is_integral() -> None:
    assert s.series(lambda n: n + 6, "Z").change_ring("Q_3").prepare().trusted() == []


def test_an_assertion_is_no_trust() -> None:
    assert s.series(DISGUISED)(s.Qp(5)(5), integral=True).trusted() == []


def test_an_unknown_has_the_zeros_that_are_asserted() -> None:
    z = s.series("x")
    assert s.recursive(lambda f: z + f(z**2), valuation=1)[:9] == [0, 1, 1, 0, 1, 0, 0, 0, 1]
