"""A value of each kind, made in each way, and what can be seen of a value.

The files in `tests/samples` hold these. So change none, and give new ones a list and a file of
their own.
"""

import inspect
import operator
import warnings
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

import seriatim
from seriatim import MultivariateSeries, Padic, Qp, Series, implicit, recursive, ring, series

K = Qp(7)
L = K.extension("w^2 - 7")
X, Z = series("x"), series("x", "Z")
INEXACT = "(10 + O(5^6)) + (2 + O(5^4))*T + (1 + O(5^3))*T^2 + O(T^4)"
RINGS = [
    *("Z", "Q", "Z/12", "GF(7)", "GF(9)", f"Z/{2**89 - 1}", f"Z/{10**30}", "Z[i]", "Q[t]", "Q(i)"),
    *("Q(t)", "GF(4)[t]", "GF(5)(t)", "Q[a, b]", "Z[w]/(w^3 - w - 1)", "Q[w]/(w^3 - 2)"),
]


def raised(work: Callable[[], object]) -> seriatim.Error:
    try:
        work()
    except seriatim.Error as error:
        return error
    raise AssertionError("nothing was raised")


def on_trust() -> list[Any]:
    with warnings.catch_warnings(action="ignore", category=seriatim.TrustWarning):
        prepared = seriatim.prepare("5 + x*exp(Sum_{k>=1} x^k/k)", 5)
        return [1 + series("A where A(2x) + A(x) = x*exp(x)"), prepared.unit(), prepared.roots()]


def nested() -> Series:
    return recursive(lambda f: 1 + Z * recursive(lambda g: f + Z * g * g, "Z"), "Z")


MAKERS: dict[str, Callable[[], Any]] = {
    "rings": lambda: [*map(ring, RINGS), K, L, ring("Q[t]").completion("t^2 + 1")],
    "tower": lambda: ring("Q(i)").extension("r^2 - i - 2").gen() / 3,
    "elements": lambda: [ring(name)("1 + 2^70") for name in RINGS] + [ring("Q(t)")("t/(t - 1)")],
    "sums": lambda: [series([1, Fraction(-2, 3)]), series("1/q + q^1000 + O(q^2000)", "Z"), 0 * X],
    "at a center": lambda: [series("x^2", at=Fraction(1, 2)), series("exp(1/x)", at="infinity")],
    "long list": lambda: series(range(100), "Z/7", variable="q"),
    "truncation": lambda: series("sqrt(x + x^2)/x^2").truncate(5),
    "text": lambda: series("A(x) = x*exp(sum(k=1..oo, A(x^k)/k))", "Z", initial=[0]),
    "options": lambda: series("y''(t) = g*y(t)", define={"g": "t"}, initial=[10**40, 0]),
    "parameter": lambda: series("1/(1 - t*x - x^2)"),
    "formula": lambda: (X.exp() - 1).revert() / X.sin() ** 2 + Fraction(1, 3),
    "power": lambda: (X + X**2) ** Fraction(-1, 2),
    "composition": lambda: X.exp()(X.tan()),
    "renamed": lambda: series(X.exp(), variable="q"),
    "image": lambda: (1 / (1 - Z - Z**2)).change_ring("GF(9)"),
    "hadamard": lambda: X.exp().hadamard_product(1 / (1 - 2 * X)),
    "dirichlet": lambda: (X / (1 - X))._ask("dirichlet_product", X / (1 - X)),
    "euler": lambda: (Z / (1 - Z)).euler_transform(),
    "inexact series": lambda: X.exp().add_bigoh(7),
    "failing series": lambda: 1 / (2 - Z**3),
    "recursive": lambda: recursive(lambda c: 1 + Z * c**2, "Z"),
    "system": lambda: seriatim.system(lambda s, c: (c.integral(), 1 - s.integral()), 2),
    "nested": nested,
    "implicit": lambda: implicit(lambda y: y(y) - X - X**2, [0, 1]),
    "on trust": on_trust,
    "numbers": lambda: [K(5), K(Fraction(1, 21)), K("sqrt(2)"), K(10, 4).log(), L.gen() + 1],
    "typed element": lambda: seriatim._bridge.call("typed_element", K, Fraction(1, 3)),
    "other completion": lambda: ring("Q[t]").completion("t")("1/(1 - t)").sqrt(),
    "fixed point": lambda: K.recursive(lambda y: 3 + 7 * y * y),
    "iteration": lambda: K.recursive(lambda y: 7 * y.exp()),
    "down to Q_p": lambda: [(a := (1 + L.gen()).log()).norm(), a.trace(), a.coordinates()],
    "value at a point": lambda: series("eta(x)", "Z")(K(7)),
    "over Q_p": lambda: [series([1, K(2).sqrt()]), series([1, 2], K), series("exp(x)", K)],
    "terms over Q_p": lambda: [(f := series("exp(x)", K))[8], f[2:4], f.terms(4), f.truncate(4)],
    "far term": lambda: series("1/(3 - x)", K).far_coefficient(30),
    "fraction": lambda: (1 / series([K(2).sqrt(), 1]))._ask("fraction"),
    "L-function": lambda: [seriatim.kubota_leopoldt(1, 2, 5), seriatim.s_of(seriatim.t_of(K(3)))],
    "factorization": lambda: seriatim.factor("4*x*(49 + 21*x + 2*x^2 + 5*x^3)*(6 + x)^2"),
    "asserted": lambda: seriatim.factor("2*(2 + x)^2*eta(x)", content=2, repeated=[("2 + x", 2)]),
    "over Z[i]": lambda: seriatim.factor("5 + x", "Z[i]", form="canonical").factors(),
    "verdict": lambda: seriatim.irreducible("4 + 2x + x^2 + O(x^3)"),
    "polygons": lambda: [p := seriatim.irreducible("4 + 2x + x^2").polygons(), p[0]],
    "local": lambda: seriatim.factor_local("(x^2 - 17)*(x^2 - 2)/3", 2),
    "local factor": lambda: seriatim.factor_local("x^2 - 3", 3).factors()[0],
    "adjoined root": lambda: seriatim.factor_local("x^2 - 3", 3).factors()[0].root("r"),
    "roots": lambda: seriatim.roots("(x^2 - 2)*(x - 1)^2", 7),
    "preparation": lambda: seriatim.prepare("(25 + 30*x + x^2)/(1 - x)", 5),
    "inexact preparation": lambda: seriatim.prepare(INEXACT, 5),
    "zeros": lambda: seriatim.prepare("25 + 30*x + x^2 + x^3", 5).roots(),
    "division": lambda: seriatim.divide("1/(1 - x)", "5 + x^2", 5),
    "equations": lambda: seriatim.equation("sqrt(1 - 4x)"),
    "guess": lambda: seriatim.guess([1, 1, 2, 4, 9, 21, 51, 127, 323, 835, 2188, 5798], "Z"),
    "number guess": lambda: K("sqrt(2) + 1/3").guess(),
    "germ": lambda: [germ := seriatim.curve("(x^2 - y^3)^2 + x*y^5"), germ.classes()],
    "singularities": lambda: [s := seriatim.singularities("y^2 - (x^2 + 1)^2*x"), s[0]],
    "expansions": lambda: [e := seriatim.puiseux("(y^2 - x^3 - x^4)*(y^2 + 1 + x)"), e[1]],
    "runge": lambda: seriatim.runge("y^2 - x^4 - x - 1"),
    "report": lambda: seriatim.report("roots", "x^2 - 17", prime=2, digits=15),
    "partial": lambda: raised(lambda: seriatim.factor("12 + 2x + O(x^2)")),
    "partial report": lambda: raised(lambda: seriatim.report("factor", "12 + 2x + O(x^2)")),
    "wrong text": lambda: raised(lambda: series("1 + * x")),
    "data": lambda: {(1, "a"): [None, True, -(10**50), Fraction(4), 0.1, b"\0", {2}, frozenset()]},
}


def plane(base: object = "Q") -> tuple[MultivariateSeries, ...]:
    return seriatim.variables("x, y", base)


def on_plane(make: Callable[..., Any], base: object = "Q") -> Callable[[], Any]:
    return lambda: make(*plane(base))


def law(x: MultivariateSeries, y: MultivariateSeries) -> MultivariateSeries:
    double = 2 * X + X**2 + X**3
    return implicit(lambda f: f(double(x), double(y)) - double(f), (x + y).O(2))


IN_VARIABLES: dict[str, Callable[[], Any]] = {
    "Laurent": lambda: [a := ring("Z[u, 1/u, v, 1/v]")("u/v - 3"), a.parent(), 1 / (1 - a * Z)],
    "several: text": lambda: series(
        "exp(x*y + z) + O(weight 9)", variables="x y z", weights=[1, 2, 3]
    ),
    "several: polynomials": lambda: [series({(1, 2): 5}, "GF(9)", variables="s, t"), *plane(K)],
    "several: formula": on_plane(lambda x, y: [(x.sin() - y.sin()) / (x - y), X.exp()(x * y)]),
    "several: calculus": on_plane(
        lambda x, y: [(f := (x + x * y).exp()).diff(x), f.integral(y), f.coefficient_in(y, 2)]
    ),
    "several: substitution": on_plane(
        lambda x, y: [(f := 1 / (1 - x - y**2))(y, x * y), f.subs(y=x), f(X, X), f.restrict(y)]
    ),
    "several: diagonal": on_plane(lambda x, y: (1 / (1 - x - y)).diagonal(), "Z"),
    "several: map": on_plane(lambda x, y: seriatim.inverse_map([x + y**2, y + x * y])),
    "several: recursive": on_plane(
        lambda x, y: recursive(lambda f: x + y * f(y, x) ** 2, variables="x y")
    ),
    "several: implicit": on_plane(law),
    "several: terms": on_plane(
        lambda x, y: [(f := (x + y).exp())[3, 4], f.terms(3), f.truncate(3)], K
    ),
    "several: preparation": on_plane(
        lambda x, y: [p := (y**2 + x * y.exp()).prepare(), p.divide(y**3)]
    ),
    "several: at a prime": on_plane(lambda x, y: (7 + x + y**2 + y**3).prepare(), K),
    "several: factors": on_plane(
        lambda x, y: [(f := x * (y**2 - x**2 - x**3)).factor(), f.irreducibility()]
    ),
    "several: Hensel": on_plane(lambda x, y: seriatim.hensel_factors([x - 1, y, 1])),
    "in a parameter": lambda: [
        (f := series("1/(1 - u*x - x^2)")).subs(u="u*x"),
        f.derivative_in("u"),
    ],
}
ON_DISCS: dict[str, Callable[[], Any]] = {
    "disc": lambda: seriatim.disc("log(1 + x) - 7", 7, radius=Fraction(1, 6), center=7),
    "disc: zeros": lambda: seriatim.disc("8^x + 15^x - 23", 7, radius=0).roots(),
    "disc: values": lambda: [X.exp()(K(7)), K(3).zeta(), K("Sum_{n>=0} n!")],
    "disc: series": lambda: [
        (f := series("exp(x)", K))(7 + X),
        f.bounded(0, 1),
        f.product_over_roots("x^2 + 7"),
        series("x*(x + 7)*eta(x)", K).gcd("x^2 - 49"),
    ],
    "quotient rings": lambda: [series(f, "Z").quotient_ring() for f in ("x", "3", "2 - x^2")],
    "polynomial factors": lambda: series("x^4 - 1", "Q(i)").factor_polynomial(),
    "root formula": lambda: seriatim.root_formula("7 + x*eta(x)", 7),
}
IN_TOWERS: dict[str, Callable[[], Any]] = {
    "tower": lambda: [
        (b := (2 + (L := K.extension("w^2 - 7")).extension("v^2 - w").gen()).log()),
        b.relative_norm(),
        b.relative_trace(),
        b + L.gen().exp(),
        L.embeddings(b.parent())[1](L.gen().exp()),
    ],
    "embeddings": lambda: K.extension("w^2 - 7").embeddings(K.extension("v^4 - 7")),
    "localized": lambda: seriatim.factor("30 + x/2 + x^3", "Z[1/2]"),
    "over Z_p": lambda: seriatim.factor("7*x*(x^2 - 98 + x^3)", "Z_7"),
}
AT_SINGULAR_POINTS: dict[str, Callable[[], Any]] = {
    "solutions": lambda: seriatim.solutions("x^2*y'' + x*y' + (x^2 - 1)*y = 0"),
    "irrational exponents": lambda: seriatim.solutions("x^2*y'' + x*y' + (1 + x)*y = 0"),
    "logarithms": lambda: series("x^x").integral(),
    "unknown with a pole": lambda: implicit(lambda y: X * y**2 - y + 1, series("1/x + O(1)")),
    "ramified unknown": lambda: recursive(lambda f: X.sqrt() + X * f**2, valuation=Fraction(1, 2)),
    "approximants": lambda: [X.exp().pade(2, 3), seriatim.hermite_pade([1, X.exp()], [2, 2])],
    "fractions": lambda: [X.exp().j_fraction(), X.exp().s_fraction()],
    "Dirichlet series": lambda: [
        (zeta := seriatim.dirichlet("zeta(s)")),
        zeta.substitute(2, -1) / zeta**2,
        (zeta.log() * zeta.sqrt()).exp(),
        (zeta - 1).apply("sin(x)"),
        seriatim.recursive_dirichlet(lambda f: 1 + f * (zeta - 1)),
    ],
}
ALL_MAKERS = MAKERS | IN_VARIABLES | ON_DISCS | IN_TOWERS | AT_SINGULAR_POINTS


def with_monomial_callbacks() -> list[Any]:
    return [series(operator.sub, base, variables="x, y") for base in ("Z", K)]


def with_callbacks() -> list[Any]:
    rule = series(operator.neg, "Z")
    return [rule, 1 / (1 - rule), series(abs, K), series(iter(range(99))), K.from_digits(bool)]


# These methods convert to another system, or have an answer that is no part of the value.
_SKIPPED = ("sage", "sympy", "keys", "items", "values", "gen")


def _answer(method: Callable[[], object], depth: int, has_words: bool) -> object:
    try:
        return seen(method(), depth, has_words)
    except seriatim.Error as error:
        return type(error), has_words and str(error)


def _of_result(result: Any, depth: int, has_words: bool) -> object:
    methods = {
        name: method
        for name, method in inspect.getmembers(result, inspect.ismethod)
        if not name.startswith("_")
        and name not in _SKIPPED
        and (has_words or name not in ("render", "reason", "svg", "trusted"))
        and all(p.default is not p.empty for p in inspect.signature(method).parameters.values())
    }
    if isinstance(result, seriatim.Preparation):
        methods["input_terms"] = lambda: result.input_terms(9)
    if isinstance(result, seriatim.Preparation | seriatim.Disc):
        methods["divide"] = lambda: result.divide([1, 2, 3])
    if isinstance(result, seriatim.MultivariatePreparation):
        methods["divide"] = lambda: result.divide("y^5 + x")
        methods["input_degree"] = lambda: result.input_degree(9)
    if isinstance(result, seriatim.QuotientRing):
        methods["class"] = lambda: result("5/(1 - 2*x)")
    if isinstance(result, seriatim.RootFormula):
        methods["terms"] = lambda: result.terms(result.terms_needed(5))
    if isinstance(result, seriatim.Factorization):
        methods["compute"] = lambda: result.compute(depth)
    if isinstance(result, seriatim.Report) and has_words:
        for name in ("json", "gp", "latex", "bfile", "unknown"):
            methods[name] = lambda name=name: result.render(name)
    if hasattr(result, "__iter__"):
        methods["entries"] = lambda: dict(result) if isinstance(result, Mapping) else list(result)
    return {name: _answer(method, depth, has_words) for name, method in methods.items()}


def seen(value: Any, depth: int = 12, has_words: bool = True) -> object:
    """All that a user can ask of a value, to so many terms and digits, as data to compare.

    Without `has_words` it leaves out the sentences, which may change from release to release.
    """
    if isinstance(value, MultivariateSeries):
        depth = min(depth, 7)
    if isinstance(value, Series | MultivariateSeries | Padic):
        with warnings.catch_warnings(action="ignore", category=seriatim.TrustWarning):
            trusted = _answer(value.trusted, depth, has_words)
        digits = seriatim._bridge.call("given_digits", value)
        if isinstance(value, Padic):
            facts = value.parent(), _answer(lambda: value.format(depth), depth, True)
        else:
            text = _answer(lambda: value.format(depth, depth), depth, True)
            facts = value._ask("layout"), text
        return facts, digits, trusted if has_words else bool(trusted)
    if isinstance(value, seriatim.DirichletSeries):
        return type(value), value.format(depth), seen(value.series(), depth, has_words)
    if isinstance(value, seriatim._bridge.Result):
        return type(value), has_words and repr(value), _of_result(value, depth, has_words)
    if isinstance(value, seriatim.Error):
        return type(value), has_words and value.args, seen(vars(value), depth, has_words)
    if isinstance(value, seriatim.Ring | seriatim.Element):
        return value, repr(value), hash(value)
    if type(value) is dict:
        keys = [key for key in value if has_words or key != "error"]
        return {key: seen(value[key], depth, has_words) for key in keys}
    if type(value) in (list, tuple):
        return type(value), [seen(entry, depth, has_words) for entry in value]
    return type(value), value
