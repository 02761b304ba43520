/* The jobs as FLINT does them. `flint JOB SIZE` prints the least time of several runs, in seconds,
   and the digest of the answer, as benches/runner.rs does. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include <gmp.h>

#include <flint/fmpq_poly.h>
#include <flint/fmpz.h>
#include <flint/fmpz_poly.h>
#include <flint/nmod.h>
#include <flint/nmod_poly.h>
#include <flint/padic.h>

#if !FLINT_HAVE_FFT_SMALL
#error "this FLINT lacks its fast transform"
#endif

static const ulong PRIME = 998244353, DIGEST_MODULUS = (UWORD(1) << 61) - 1;
static const double PATIENCE = 0.6;

/* Each job reads what its setup left here, and writes one of the answers. */
static slong size;
static fmpz_t first, second, integer, rest;
static nmod_poly_t f, g, residues;
static fmpq_poly_t u, v, fractions;
static fmpz_poly_t euler, integers;
static padic_ctx_t q7;
static padic_t argument, value;
static char *text;

static void powers(slong threes, ulong base, slong exponent) {
    fmpz_ui_pow_ui(first, 3, threes);
    fmpz_ui_pow_ui(second, base, exponent);
}
static void alike(void) { powers(size * 63 / 100, 7, size * 356 / 1000); }
static void unlike(void) { powers(size * 126 / 100, 7, size * 356 / 1000); }
static void shifted(void) {
    alike();
    fmpz_add_ui(first, first, 1);
    fmpz_add_ui(second, second, 3);
}
static void written(void) {
    powers(size / log2(3), 1, 1);
    text = fmpz_get_str(NULL, 10, first);
}
static void product(void) { fmpz_mul(integer, first, second); }
static void division(void) { fmpz_fdiv_qr(integer, rest, first, second); }
static void gcd(void) { fmpz_gcd(integer, first, second); }
static void to_decimal(void) { fmpz_get_str(text, 10, first); }
static void from_decimal(void) { fmpz_set_str(integer, text, 10); }

static void dense(void) {
    for (slong n = size - 1; n > 0; n--) {
        nmod_poly_set_coeff_ui(f, n, n * (n + 3));
        nmod_poly_set_coeff_ui(g, n, n * (n + 5));
    }
}
static void dense_unit(void) {
    dense();
    nmod_poly_set_coeff_ui(f, 0, 1);
}
/* 1 - x C, whose inverse is C. */
static void catalan_unit(void) {
    ulong catalan = 1;
    nmod_poly_one(f);
    for (slong n = 0; n + 1 < size; n++) {
        nmod_poly_set_coeff_ui(f, n + 1, nmod_neg(catalan, f->mod));
        catalan = nmod_div(nmod_mul(catalan, 4 * n + 2, f->mod), n + 2, f->mod);
    }
}
static void mod_product(void) { nmod_poly_mullow(residues, f, g, size); }
static void mod_inverse(void) { nmod_poly_inv_series(residues, f, size); }
static void mod_sqrt(void) { nmod_poly_sqrt_series(residues, f, size); }
static void mod_log(void) { nmod_poly_log_series(residues, f, size); }
static void mod_exp(void) { nmod_poly_exp_series(residues, f, size); }
static void mod_compose(void) { nmod_poly_compose_series(residues, f, g, size); }
static void mod_revert(void) { nmod_poly_revert_series(residues, f, size); }

static void nothing(void) {}
/* Sets `to` to a function of the polynomial that is given as FLINT writes it. */
static void at(fmpq_poly_t to, void function(fmpq_poly_t, const fmpq_poly_t, slong), const char *polynomial, slong terms) {
    fmpq_poly_t inner;
    fmpq_poly_init(inner);
    fmpq_poly_set_str(inner, polynomial);
    function(to, inner, terms);
    fmpq_poly_clear(inner);
}
static void q_exp(void) { at(fractions, fmpq_poly_exp_series, "2  0 1", size); }
static void q_tan(void) { at(fractions, fmpq_poly_tan_series, "2  0 1", size); }
static void q_sqrt(void) { at(fractions, fmpq_poly_sqrt_series, "3  1 1 1", size); }
static void q_involutions(void) { at(fractions, fmpq_poly_exp_series, "3  0 1 1/2", size); }
static void q_bell(void) {
    at(u, fmpq_poly_exp_series, "2  0 1", size);
    fmpq_poly_sub_si(u, u, 1);
    fmpq_poly_exp_series(fractions, u, size);
}
static void q_bernoulli(void) {
    at(u, fmpq_poly_exp_series, "2  0 1", size + 1);
    fmpq_poly_shift_right(u, u, 1);
    fmpq_poly_inv_series(fractions, u, size);
}
static void q_revert(void) {
    at(u, fmpq_poly_exp_series, "2  0 -1", size);
    fmpq_poly_shift_left(u, u, 1);
    fmpq_poly_revert_series(fractions, u, size);
}
static void q_compose(void) {
    at(u, fmpq_poly_sin_series, "2  0 1", size);
    at(v, fmpq_poly_tan_series, "2  0 1", size);
    fmpq_poly_compose_series(fractions, u, v, size);
}
static void catalan(void) {
    at(u, fmpq_poly_sqrt_series, "2  1 -4", size + 1);
    fmpq_poly_shift_right(u, u, 1);
    fmpq_poly_scalar_div_si(fractions, u, -2);
}

static void pentagonal(void) { fmpz_poly_eta_qexp(euler, 1, size); }
static void partitions(void) { fmpz_poly_inv_series(integers, euler, size); }
static void tau(void) { fmpz_poly_pow_trunc(integers, euler, 24, size); }

static void seven(void) { padic_set_ui(argument, 7, q7); }
static void eight(void) { padic_set_ui(argument, 8, q7); }
static void adic_exp(void) { padic_exp(value, argument, q7); }
static void adic_log(void) { padic_log(value, argument, q7); }

static const struct job {
    const char *name;
    void (*setup)(void), (*work)(void);
} JOBS[] = {
    {"int-product", alike, product},
    {"int-division", unlike, division},
    {"int-gcd", shifted, gcd},
    {"to-decimal", written, to_decimal},
    {"from-decimal", written, from_decimal},
    {"mod-product", dense, mod_product},
    {"mod-inverse", dense_unit, mod_inverse},
    {"mod-sqrt", dense_unit, mod_sqrt},
    {"mod-log", dense_unit, mod_log},
    {"mod-exp", dense, mod_exp},
    {"mod-compose", dense, mod_compose},
    {"mod-revert", dense, mod_revert},
    {"big-product", dense, mod_product},
    {"big-inverse", dense_unit, mod_inverse},
    {"big-exp", dense, mod_exp},
    {"catalan-modular", catalan_unit, mod_inverse},
    {"exp-x", nothing, q_exp},
    {"q-tan", nothing, q_tan},
    {"q-sqrt", nothing, q_sqrt},
    {"q-involutions", nothing, q_involutions},
    {"q-bell", nothing, q_bell},
    {"q-bernoulli", nothing, q_bernoulli},
    {"q-revert", nothing, q_revert},
    {"q-compose", nothing, q_compose},
    {"catalan-root", nothing, catalan},
    {"catalan-equation", nothing, catalan},
    {"z-partitions", pentagonal, partitions},
    {"z-tau", pentagonal, tau},
    {"padic-exp", seven, adic_exp},
    {"padic-log", eight, adic_log},
};

static double seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec + now.tv_nsec / 1e9;
}

/* The sum of n + 1 times term n. The answers that the job did not write are zero. */
static ulong digest(const struct job *job) {
    nmod_t m;
    nmod_init(&m, DIGEST_MODULUS);
    padic_get_fmpz(rest, value, q7);
    fmpz_add(integer, integer, rest);
    for (slong n = 0; n < residues->length; n++) {
        fmpz_add_ui(integer, integer, nmod_mul(residues->coeffs[n], n + 1, m));
    }
    for (slong n = 0; n < integers->length; n++) {
        fmpz_addmul_ui(integer, integers->coeffs + n, n + 1);
    }
    for (slong n = 0; n < fractions->length; n++) {
        fmpz_addmul_ui(integer, fractions->coeffs + n, n + 1);
    }
    for (const char *digit = text; job->work == to_decimal && *digit; digit++) {
        fmpz_add_ui(integer, integer, *digit - '0');
    }
    return nmod_div(fmpz_fdiv_ui(integer, m.n), fmpz_fdiv_ui(fractions->den, m.n), m);
}

static void race(const struct job *job) {
    ulong modulus = strncmp(job->name, "big-", 4) ? PRIME : DIGEST_MODULUS;
    fmpz prime = 7;
    nmod_poly_init(f, modulus), nmod_poly_init(g, modulus), nmod_poly_init(residues, modulus);
    fmpq_poly_init(u), fmpq_poly_init(v), fmpq_poly_init(fractions);
    fmpz_poly_init(euler), fmpz_poly_init(integers);
    padic_ctx_init(q7, &prime, 0, 0, PADIC_TERSE), padic_init2(argument, size), padic_init2(value, size);
    job->setup();
    double begun = seconds(), least = INFINITY;
    for (int run = 1;; run++) {
        double start = seconds();
        job->work();
        least = fmin(least, seconds() - start);
        if (seconds() - begun > (run < 3 ? 5 * PATIENCE : PATIENCE)) {
            break;
        }
    }
    printf("%.9f %lu\n", least, digest(job));
}

int main(int argc, char **argv) {
    if (argc == 2 && strcmp(argv[1], "--version") == 0) {
        printf("FLINT %s with fft_small on GMP %s\n", flint_version, gmp_version);
        return 0;
    }
    for (size_t k = 0; argc == 3 && k < sizeof JOBS / sizeof *JOBS; k++) {
        if (strcmp(argv[1], JOBS[k].name) == 0) {
            size = atol(argv[2]);
            race(&JOBS[k]);
            return 0;
        }
    }
    fputs("usage: flint JOB SIZE\n", stderr);
    return 2;
}
