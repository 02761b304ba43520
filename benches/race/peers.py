"""The jobs as each peer does them.

A peer's job is a function of the size and the input lines. Those for gp and Singular return a
script; those for Sage run in a process of their own, through this file's main part. FLINT's are in flint.c.
Each prints the least time of several runs, in seconds, and the digest of its answer.
"""
import itertools
import sys
import time
from pathlib import Path

PRIME = 998244353
MODULUS = 2**61 - 1
PATIENCE = 0.6


def gp(setup, work, digest):
    """Batches of runs double until gp's millisecond clock is fine enough."""
    return f"""default(parisizemax, 2^33);
dg(v) = sum(i = 1, #v, i * Mod(v[i], 2^61 - 1));
{setup};
least = oo; spent = 0; runs = 1;
while(spent < {PATIENCE * 1000}, t0 = getwalltime(); for(run = 1, runs, R = {work}); \
  t0 = getwalltime() - t0; spent += t0; if(t0 < 100, runs *= 2, least = min(least, t0 / runs)));
printf("%.9f %d\\n", least / 1000., lift(Mod(0, 2^61 - 1) + {digest}));
"""


def singular(setup, work):
    """The work adds to `digest`, and may count with `k`."""
    return f"""system("--ticks-per-sec", 1000000); {setup}
int least = 2000000000; int spent; int start; int digest; int k;
while (spent < {int(PATIENCE * 1e6)}) {{
  start = rtimer; digest = 0; {work}
  start = rtimer - start; spent = spent + start + 1; if (start < least) {{ least = start; }}
}}
print(string(least) + "e-6 " + string(digest)); quit;
"""


def gp_local(size, lines):
    # Close factors can be wrong in their last digits, so the digest comes from a finer, untimed run.
    finer = f"factorpadic(f, {lines[1]}, {size + size // 2 + 100})[, 1]"
    each = f"vecsum([dg(Vecrev(liftall(g)) % {lines[1]}^{size}) | g <- if(#R~ > 1, {finer}, R[, 1])])"
    return gp(f"f = {lines[0]}", f"factorpadic(f, {lines[1]}, {size})", each)


def gp_many(size, lines):
    setup = f"""L = [{','.join(lines)}];
L = concat(apply(f -> my(g = f / content(f), F = factor(abs(polcoef(g, 0)))); \
  vector(#F~, i, [g, F[i, 1], 11 * F[i, 2]]), L))"""
    near_zero = "valuation(polcoef(R[i][k, 1], 0), L[i][2]) > valuation(pollead(R[i][k, 1]), L[i][2])"
    count = f"sum(i = 1, #R, sum(k = 1, #R[i]~, R[i][k, 2] * ({near_zero})))"
    return gp(setup, "apply(c -> factorpadic(c[1], c[2], c[3]), L)", count)


def gp_prepare(size, lines):
    # The truncation is built outside the time, and reduced to the working precision.
    # Its leading coefficient must be a unit, so one term is added beyond those that matter.
    setup = f"""default(seriesprecision, {10 * size + 1});
f = truncate({lines[0]} + O(x^{10 * size})) + x^{10 * size};
f = lift(f * Mod(1, 3^{size})); low = lift(f * Mod(1, 3))"""
    return gp(setup, f"polhensellift(f, [x^10, low / x^10], 3, {size})[1]", f"dg(Vecrev(R) % 3^{size})")


def gp_factor(size, lines):
    return gp(f"f = {lines[0]}", "factor(f)", "sum(k = 1, #R~, dg(Vecrev(R[k, 1])))")


def gp_quartic(size, lines):
    baseline = Path(__file__).with_name("lemma41.gp")
    return gp(f'read("{baseline}")', f"zfactor({lines[0]}, {size})", "sum(k = 1, #R, dg(R[k]))")


def gp_l_function(size, lines):
    # gp keeps its Bernoulli numbers, so the least time is without them. The zero is found outside the time.
    baseline = Path(__file__).with_name("kubota.gp")
    newton = f"(r -> for(k = 1, 20, r -= subst(R, x, r) / subst(R', x, r)); lift(r))(Mod(0, 37^{size}))"
    return gp(f'read("{baseline}")', f"kubota(37, 32, {size})", newton)


def singular_milnor(size, lines):
    return singular(f'LIB "sing.lib"; ring r = 0, (x, y), ds; poly f = {lines[0]};', "digest = milnor(f);")


def singular_curves(size, lines):
    """Singular reads x/2 as a name, so each curve is multiplied out with explicit numbers."""
    curves = ",".join(line.replace("/2", "*(1/2)") for line in lines)
    setup = f'LIB "hnoether.lib"; ring r = 0, (x, y), dp; list curves = {curves};'
    return singular(setup, "for (k = 1; k <= size(curves); k++) { digest = digest + k * is_irred(curves[k]); }")


def singular_plane(size, lines):
    each = "for (k = 2; k <= size(F[1]); k++) { digest = digest + F[2][k] * deg(F[1][k], intvec(1, 0))^2; }"
    return singular(f"ring r = 0, (x, t), dp; poly f = {lines[0]}; list F;", f"F = factorize(f); {each}")


def singular_prepare(size, lines):
    """The library prepares in the last variable, and gives the polynomial second."""
    setup = f'LIB "weierstr.lib"; ring s = 32003, (x, y, z), ds; ring r = 0, (x, y, z), ds; poly f = {lines[0]}; list W;'
    value = "int(subst(jet(imap(r, P), %d), x, 2, y, 3, z, 4))" % size
    script = singular(setup, f"W = weierstrPrep(f, {size});")
    return script.replace("print(", f"poly P = W[2]; setring s; digest = ({value} + 32003) % 32003; print(")


def gp_dirichlet(function):
    operand = "vector({}, n, if(n == 1, 1, (n^2 + {} * n) % 7 - 3))".format
    return lambda size, _: gp(f"A = {operand(size, 1)}; B = {operand(size, 3)}", f"{function}(A, B)", "dg(R)")


def gp_euler(size, lines):
    return gp("0", f"direuler(p = 2, {size}, 1 / (1 - (1 + p) * X + p * X^2))", "dg(R)")


def gp_pade(series, size):
    below = "lift(Vecrev(denominator(R) / polcoef(denominator(R), 0)))"
    return gp(f"f = {series}", f"bestapprPade(f, {size})", f"dg({below})")


SCRIPTS = {
    ("gp", "dirichlet-product"): gp_dirichlet("dirmul"),
    ("gp", "dirichlet-quotient"): gp_dirichlet("dirdiv"),
    ("gp", "dirichlet-euler"): gp_euler,
    ("gp", "dirichlet-euler-text"): gp_euler,
    ("gp", "pade-modular"): lambda size, _: gp_pade(f"Ser([Mod((n^3 + 1) % 1009 * (n % 1013 + 1), {PRIME}) | n <- [0..{2 * size}]])", size),
    ("gp", "pade-exp"): lambda size, _: gp_pade(f"exp(x + O(x^{2 * size + 1}))", size),
    ("Singular", "several-prepare"): singular_prepare,
    ("gp", "quartic"): gp_quartic,
    ("gp", "many"): gp_many,
    ("gp", "prepare"): gp_prepare,
    ("gp", "factor-random"): gp_factor,
    ("gp", "swinnerton-dyer"): gp_factor,
    ("gp", "l-function"): gp_l_function,
    ("gp", "roots"): lambda _, lines: gp(f"f = {lines[0]}", f"polrootspadic(f, {lines[1]}, 2)", "vecsum(lift(R))"),
    **{("Singular", f"milnor-{name}"): singular_milnor for name in ("node", "triple", "cusp", "pair")},
    ("gp", "sqrt2"): lambda size, _: gp(f"a = 2 + O(7^{size})", "sqrt(a)", "lift(R)"),
    ("gp", "medium-prime"): lambda _, lines: gp(f"L = [{','.join(lines)}]", "apply(n -> factor(n)[1, 1], L)", "dg(R)"),
    **{("Singular", f"plane-{name}"): singular_plane for name in ("wide", "tall", "square")},
    **{("gp", f"local-{k}"): gp_local for k in range(1, 7)},
    **{("Singular", f"curve-{name}"): singular_curves for name in ("cases", "contact", "g5")},
}


def digest(values):
    return sum(i * int(value) for i, value in enumerate(values, 1)) % MODULUS


def with_sage(job, size, lines):
    import passagemath_flint, passagemath_pari, passagemath_combinat  # noqa: F401
    from sage.rings.finite_rings.finite_field_constructor import GF
    from sage.rings.infinity import infinity
    from sage.rings.integer_ring import ZZ
    from sage.rings.lazy_series_ring import LazyPowerSeriesRing
    from sage.rings.padics.factory import ZpER

    def catalan():
        ring = LazyPowerSeriesRing(GF(PRIME), "x")
        c = ring.undefined(valuation=0)
        c.define(1 + ring.gen() * c * c)
        return [c[n] for n in range(size)]

    def root():
        value = ZpER(7)(2).sqrt()
        value.digit(size - 1)
        return value

    def least(value):
        residue = int(value.lift(size))
        return digest([residue if residue % 7 == 3 else 7**size - residue])

    def formula():
        ring = LazyPowerSeriesRing(GF(PRIME), "x")
        x, f = ring.gen(), ring.undefined(valuation=int(job == "rooted-trees"))
        if job == "implicit":
            ring.define_implicitly([(f, [1])], [f**2 - 1 - 5 * x * f**4])
        elif job == "differential":
            slope = f**2 + 5 * x
            f.define(2 + ring(lambda n: slope[n - 1] / n, valuation=1))
        elif job == "partitions":
            f = ring.prod(lambda k: 1 / (1 - x**k), 1, infinity)
        else:
            f.define(x * ring(lambda n: sum(f[n // k] / k for k in range(1, n + 1) if n % k == 0), valuation=1).exp())
        return [f[n] for n in range(size)]

    def rational():
        x, y, z = LazyPowerSeriesRing(ZZ, "x, y, z").gens()
        f = 1 / (1 - x - y - z + 4 * x * y * z)
        return [f[n] for n in range(size + 1)]

    if job == "several-rational":
        return rational, lambda forms: sum(int(form(2, 3, 4)) for form in forms) % 32003
    if job == "sqrt2":
        return root, least
    return (catalan if job == "catalan-modular" else formula), digest


LIBRARIES = {"sage": with_sage}


def main():
    peer, job, size = sys.argv[1:]
    work, summarise = LIBRARIES[peer](job, int(size), sys.stdin.read().split())
    begun, least = time.perf_counter(), float("inf")
    for run in itertools.count(1):
        start = time.perf_counter()
        answer = work()
        least = min(least, time.perf_counter() - start)
        if time.perf_counter() - begun > (5 * PATIENCE if run < 3 else PATIENCE):
            return print(least, summarise(answer))


if __name__ == "__main__":
    main()
