"""The jobs as each peer does them.

A peer's job is a function of the size and the input lines. Those for gp and Singular return a
script; those for Python libraries run in a process of their own, through this file's main part.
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


def singular_curves(size, lines):
    """Singular reads x/2 as a name, so each curve is multiplied out with explicit numbers."""
    curves = ",".join(line.replace("/2", "*(1/2)") for line in lines)
    return f"""LIB "hnoether.lib"; system("--ticks-per-sec", 1000000);
ring r = 0, (x, y), dp; list curves = {curves};
int least = 2000000000; int spent; int start; int digest; int k;
while (spent < {int(PATIENCE * 1e6)}) {{
  start = rtimer; digest = 0;
  for (k = 1; k <= size(curves); k++) {{ digest = digest + k * is_irred(curves[k]); }}
  start = rtimer - start; spent = spent + start + 1; if (start < least) {{ least = start; }}
}}
print(string(least) + "e-6 " + string(digest)); quit;
"""


SCRIPTS = {
    ("gp", "quartic"): gp_quartic,
    ("gp", "many"): gp_many,
    ("gp", "prepare"): gp_prepare,
    ("gp", "factor-random"): gp_factor,
    ("gp", "swinnerton-dyer"): gp_factor,
    ("gp", "sqrt2"): lambda size, _: gp(f"a = 2 + O(7^{size})", "sqrt(a)", "lift(R)"),
    **{("gp", f"local-{k}"): gp_local for k in range(1, 7)},
    **{("Singular", f"curve-{name}"): singular_curves for name in ("cases", "contact", "g5")},
}


def digest(values):
    def residue(value):
        numerator, denominator = (value.p, value.q) if hasattr(value, "q") else (value, 1)
        return int(numerator) % MODULUS * pow(int(denominator), -1, MODULUS)

    return sum(i * residue(value) for i, value in enumerate(values, 1)) % MODULUS


def with_gmpy2(job, size, lines):
    from gmpy2 import mpz

    a, b = (mpz(base) ** int(exponent) for base, exponent in (line.split("^") for line in lines))
    text = a.digits() if job == "from-decimal" else None
    return {
        "product": (lambda: [a * b], digest),
        "division": (lambda: divmod(a, b), digest),
        "to-decimal": (a.digits, lambda digits: sum(digits.encode()) - ord("0") * len(digits)),
        "from-decimal": (lambda: [mpz(text)], digest),
    }[job]


def with_flint(job, size, lines):
    import flint

    flint.ctx.cap = size + 1

    def dense(k):
        return [(n * n + k * n) % PRIME for n in range(size)]

    def first(result):
        return digest(result.coeffs()[:size])

    if job == "offline-product":
        a, b = (flint.nmod_poly(dense(k), PRIME) for k in (3, 5))
        return lambda: a * b, first
    if job == "reversion":
        return reversion_by_ctypes(dense(3))
    if job == "catalan-modular":
        # The series to invert is 1 - x C, built outside the time.
        catalan = [1]
        for n in range(size - 2):
            catalan.append(catalan[-1] * (4 * n + 2) * pow(n + 2, -1, PRIME) % PRIME)
        a = flint.nmod_poly([1] + [-c for c in catalan], PRIME)
        return lambda: a.inverse_series_trunc(size), first
    if job.startswith("catalan"):
        a = flint.fmpq_series([1, -4])
        return a.sqrt, lambda root: digest(-c / 2 for c in root.coeffs()[1:])
    x = flint.fmpq_series([0, 1], prec=size)
    return (x.exp if job == "exp-x" else lambda: (x.exp() - 1).exp()), first


def reversion_by_ctypes(coefficients):
    """python-flint does not wrap nmod_poly_revert_series, so it is called in the wheel's library."""
    import ctypes

    path = next(line.split()[-1] for line in open("/proc/self/maps") if "libflint" in line)
    library, word = ctypes.CDLL(path), ctypes.c_ulong
    library.nmod_poly_get_coeff_ui.restype = word
    source, result = (word * 8)(), (word * 8)()
    for polynomial in (source, result):
        library.nmod_poly_init(polynomial, word(PRIME))
    for n, c in enumerate(coefficients):
        library.nmod_poly_set_coeff_ui(source, word(n), word(c))
    size = len(coefficients)
    return (
        lambda: library.nmod_poly_revert_series(result, source, word(size)),
        lambda _: digest(library.nmod_poly_get_coeff_ui(result, word(n)) for n in range(size)),
    )


def with_sage(job, size, lines):
    import passagemath_flint, passagemath_pari, passagemath_combinat  # noqa: F401
    from sage.rings.finite_rings.finite_field_constructor import GF
    from sage.rings.infinity import infinity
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

    if job == "sqrt2":
        return root, least
    return (catalan if job == "catalan-modular" else formula), digest


LIBRARIES = {"gmpy2": with_gmpy2, "flint": with_flint, "sage": with_sage}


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
