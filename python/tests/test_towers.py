"""Towers of p-adic fields, and factoring over Z_p and Z[1/N]."""

import pickle
from fractions import Fraction

import passagemath_pari as sage
import pytest

import seriatim
from seriatim import Qp, series

SMALL = Qp(3).extension("w^2 + w + 1")
LARGE = SMALL.extension("v^3 - w")


def test_a_subfield_is_included() -> None:
    w, v = SMALL.gen(), LARGE.gen()
    assert (LARGE.base_field(), SMALL.base_field(), Qp(3).base_field()) == (SMALL, Qp(3), Qp(3))
    assert (v**3 - w).is_zero()
    assert ((3 * w).exp() * v).parent() == LARGE
    assert (series([w, 1], SMALL) * v)[0].agrees_to(v**4, 30)
    with pytest.raises(seriatim.RingMismatchError):
        SMALL(v)


def test_relative_norms() -> None:
    a = (9 * LARGE.gen() + 9).exp()
    assert a.relative_norm().agrees_to(SMALL(27).exp(), 40)
    assert a.relative_norm().relative_norm().agrees_to(a.norm(), 20)
    assert a.relative_trace().relative_trace().parent() == Qp(3)
    assert len(a.coordinates()) == 6


def test_embeddings() -> None:
    ninth = Qp(3).extension("z^6 + z^3 + 1")
    maps = LARGE.embeddings(ninth)
    assert len(maps) == 6
    image = pickle.loads(pickle.dumps(maps[2]))
    assert image(LARGE.gen()).agrees_to(image.images()[1], 30)
    assert image("w + O(3^4)").precision(99) == 24
    assert Qp(3).embeddings(ninth)[0](5).parent() == ninth
    assert ninth.embeddings(Qp(3)) == []


def test_a_report_takes_a_tower() -> None:
    answer = seriatim.report("roots", "x^6 + 3", prime=3, extension=["w^2 + 3", "v^3 - w"])
    assert len(answer["roots"]) == 6


def test_a_relative_extension_of_sage() -> None:
    below = sage.Qq(sage.ZZ(9), 10, names="a")
    x = sage.PolynomialRing(below.exact_field(), "x").gen()
    above = below.extension(x**2 - 3 * below.exact_field().gen(), names="v")
    theirs = (above(below.gen()) + above.gen()) ** 5 / above.gen()
    field = seriatim.ring(above)
    ours = field(theirs)
    assert (field.ramification_index(), field.residue_degree()) == (2, 2)
    assert ours.precision(99) == theirs.precision_absolute()
    assert ours.agrees_to(field("(a + v)^5/v"), theirs.precision_absolute())
    assert str(ours.sage()) == str(theirs)
    own = Qp(3).extension("a^2 + 1").extension("v^2 - 3*a")
    assert str(own("1/v + a").sage(4)) == "v^-1 + a + O(v^4)"


def test_factoring_over_the_padic_integers() -> None:
    f = series("25*x*(5*sqrt(-1) + x + x^2)", Qp(5))
    found = f.factor()
    assert [(g.kind(), g.multiplicity()) for g in found.factors()] == [
        ("constant", 2),
        ("x", 1),
        ("series", 1),
    ]
    product = found.unit()
    for prime, multiplicity in found:
        product *= prime**multiplicity
    assert all(a.agrees_to(b, 20) for a, b in zip(product[:5], f[:5], strict=True))
    assert seriatim.irreducible("x^2 - 50", "Z_5")
    assert seriatim.report("irreducible", "x^2 + 25", ring="Z_5")["verdict"] == "reducible"


def test_integers_with_an_inverse() -> None:
    ring = seriatim.ring("Z[1/6]")
    assert ring(Fraction(5, 12)) == Fraction(5, 12)
    assert seriatim.ring(ring.sage()) == ring
    assert (series("x/2", ring) + series("x", "Z")).base_ring() == ring
    assert (series("x/2", ring) + series("x/5", "Q"))[1] == Fraction(7, 10)
    assert [prime[0] for prime, _ in series("70 + x", ring).factor()] == [5, 7]
    with pytest.raises(seriatim.NotDivisibleError):
        ring(Fraction(1, 5))
