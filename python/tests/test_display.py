"""How values show in a terminal and in a notebook."""

from collections.abc import Callable
from xml.etree import ElementTree

import pytest

import seriatim
from seriatim import Qp, ring, series


@pytest.mark.parametrize(
    ("make", "text", "latex"),
    [
        (lambda: series("x^1000000 - 1/2"), "-1/2 + x^1000000", r"-\frac{1}{2} + x^{1000000}"),
        (lambda: series("1 + 2t + O(t^2)"), "1 + 2*t + O(t^2)", "1 + 2 t + O(t^{2})"),
        (lambda: series("sqrt(x)/x^2"), "x^(-3/2)", "x^{-3/2}"),
        (lambda: series("alpha*t_12", variable="t_12"), "alpha*t_12", r"{\alpha} t_{12}"),
        (lambda: series("0"), "0", "0"),
        (lambda: series("(1 + y)*x"), "(1 + y)*x", "(1 + y) x"),
        (lambda: Qp(5)(11, 2), "1 + 2*5 + O(5^2)", r"1 + 2 \cdot 5 + O(5^{2})"),
        (lambda: series([Qp(5)(11, 2), 1]), "11 + O(5^2) + x", "11 + O(5^{2}) + x"),
        (lambda: ring("GF(3)[t]"), "GF(3)[t]", r"\mathbb{F}_{3}[t]"),
        (lambda: Qp(37), "Q_37", r"\mathbb{Q}_{37}"),
        (lambda: seriatim.factor("4x^3").factors()[1], "x^3", "x^{3}"),
        (lambda: seriatim.factor("(2 + x)^2").factors()[0], "(2 + x)^2", r"\left(2 + x\right)^{2}"),
    ],
)
def test_text_and_latex(make: Callable[[], seriatim.Series], text: str, latex: str) -> None:
    value = make()
    assert (repr(value), value._repr_latex_()) == (text, rf"$\displaystyle {latex}$")


def test_the_amount_can_be_chosen() -> None:
    assert (
        f"{series('1/(1 - x)'):.3} and {Qp(2)(-1):.2}" == "1 + x + x^2 + O(x^3) and 1 + 2 + O(2^2)"
    )
    with pytest.raises(ValueError, match="format"):
        f"{series('x'):>5}"


@pytest.mark.parametrize(
    "build",
    [
        lambda zero: zero,
        lambda zero: zero.exp(),
        lambda zero: series([1, 1 / Qp(5).from_digits(lambda i: zero[i])]),
        lambda zero: 1 / Qp(5).from_digits(lambda i: zero[i]),
    ],
)
def test_showing_reads_few_terms_and_runs_no_search(build: Callable[..., seriatim.Series]) -> None:
    asked = []
    value = build(series(lambda n: asked.append(n) or 0))
    with seriatim.budget(1000):
        assert repr(value)
        assert value._repr_latex_()
    assert 0 < len(asked) <= 64


def test_what_ends_the_terms_is_said() -> None:
    assert repr(series("x", "Z").exp()).startswith("1 + x + O(x^2)   # the division is not exact")
    assert "ZeroDivisionError" in repr(series(lambda n: 1 // (2 - n)))
    assert "converges" in repr(Qp(7)(1).exp())


@pytest.mark.parametrize(
    "make",
    [
        lambda: seriatim.factor("12 + 4x + x^3"),
        lambda: seriatim.irreducible("4 + 2x + x^2"),
        lambda: seriatim.factor_local("x^4 + 1", 2),
        lambda: seriatim.curve("y^2 - x^3"),
        lambda: seriatim.puiseux("y^2 - x^3 - x^4"),
        lambda: seriatim.report("factor", "4 + 2x + x^2"),
    ],
)
def test_polygons_are_svg(make: Callable[[], seriatim.Factorization]) -> None:
    polygons = make().polygons()
    picture = ElementTree.fromstring(polygons._repr_svg_())
    circles = picture.findall(".//{http://www.w3.org/2000/svg}circle")
    assert len(circles) >= sum(len(polygon.vertices()) for polygon in polygons) > 0
    assert "A side of slope" in repr(polygons)


@pytest.mark.parametrize(
    "make",
    [
        lambda: seriatim.factor("6 + x"),
        lambda: seriatim.factor("6 + x").factors()[0],
        lambda: seriatim.irreducible("4 + 2x + x^2"),
        lambda: seriatim.factor_local("2x^3 - x^2 + 2", 2),
        lambda: seriatim.prepare("5 + x*exp(5x)", 5),
        lambda: seriatim.equation("sin(x)")["recurrence"],
        lambda: seriatim.guess("1/(1 - 2x)"),
        lambda: Qp(7)(2).sqrt().guess(),
        lambda: seriatim.curve("y^2 - x^3"),
        lambda: seriatim.singularities("y^2 - (x^2 + 1)^2"),
        lambda: seriatim.puiseux("y^2 = 2x^2 + x^3"),
        lambda: seriatim.runge("y^2 - x^4 - x"),
    ],
)
def test_each_result_has_balanced_latex(make: Callable[[], seriatim.Series]) -> None:
    result = make()
    latex = result._repr_latex_()
    assert latex.count("{") == latex.count("}")
    assert (latex.count("$"), latex.count("*")) == (2, 0)
    assert "object at" not in repr(result)


def test_an_expansion_says_what_its_generator_is() -> None:
    assert repr(seriatim.puiseux("y^2 = 2x^2 + x^3")).startswith("K1 = Q[a]/(-2 + a^2)\nx1 = T\n")


@pytest.mark.parametrize(
    "f",
    [
        series(range(1, 100)),
        series([0] * 300 + [1]),
        series("(1 + x^100)^30", "Z/7"),
        series("1/(1 - x)"),
        series("exp(x)/x", "Q_7").add_bigoh(0),
        series([seriatim.Qp(7).from_digits(lambda n: 1 // (3 - n)), 1]),
    ],
    ids=range(6),
)
def test_text_that_leaves_out_terms_reads_back_without_them(f: seriatim.Series) -> None:
    assert str(f) == repr(f)
    with pytest.raises(seriatim.PrecisionError):
        series(repr(f), f.base_ring())[300]


@pytest.mark.parametrize(
    "field",
    [
        seriatim.Qp(7),
        seriatim.Qp(7).extension("w^2 - 7"),
        seriatim.Qp(7).extension("w^2 + 1"),
        seriatim.ring("Q[t]").completion("t"),
    ],
)
def test_text_that_leaves_out_digits_reads_back_without_them(field: seriatim.Completion) -> None:
    prime = field.uniformizer()
    for a in (1 + prime**30, prime**30, -prime / (1 - prime), (1 + prime).sqrt() / prime**3):
        assert 9 <= field(repr(a)).precision(99) <= 10
        assert field(repr(a)).agrees_to(a, 9)
        with pytest.raises(seriatim.InputError):
            seriatim.ring("Q")(repr(a))
    f = series([prime**30 * (1 + prime).sqrt(), -(1 + prime).sqrt()])
    assert all(c.precision(99) <= 10 for c in series(repr(f), field).list())


def test_an_exact_number_is_shown_whole() -> None:
    digits = "1" + "0" * 5000
    for value in (
        series([10**5000, 1]),
        seriatim.ring("Z[i]")([10**5000, 1]),
        seriatim.ring("Z/10^5000"),
        seriatim.report("expand", "10^5000 + x"),
        seriatim.singularities("(y - 10^5000)^2 - x^3"),
    ):
        assert digits in repr(value)


def test_a_shortened_name_is_refused() -> None:
    name = repr(seriatim.Qp(2**521 - 1))
    assert "..." in name
    with pytest.raises(seriatim.InputError):
        seriatim.ring(name)
