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
#include <flint/fmpz_mod.h>
#include <flint/fmpz_mod_poly.h>
#include <flint/fmpz_poly.h>
#include <flint/fq_nmod.h>
#include <flint/fq_nmod_poly.h>
#include <flint/nmod.h>
#include <flint/nmod_poly.h>
#include <flint/padic.h>

#if !FLINT_HAVE_FFT_SMALL
#error "this FLINT lacks its fast transform"
#endif

static const ulong PRIME = 998244353, DIGEST_MODULUS = (UWORD(1) << 61) - 1;
static const ulong CHARACTERISTIC = 101;
static const double PATIENCE = 0.6;

/* These families are the jobs "mod-" with another modulus. */
static const struct family {
    const char *prefix;
    ulong modulus;
} FAMILIES[] = {{"big-", (UWORD(1) << 61) - 1}, {"prime-", 1000000007}, {"small-", 17}};

/* Each job reads what its setup left here, and writes one of the answers. */
static slong size;
static fmpz_t first, second, integer, rest;
static nmod_poly_t f, g, residues, slope, change;
static fmpq_poly_t u, v, fractions;
static fmpz_poly_t euler, base, shifted_base, integers, integer_slope, integer_change;
static fmpz_mod_ctx_t wide_ring;
static fmpz_mod_poly_t wide_operand, wide_residues;
static fq_nmod_ctx_t field;
static fq_nmod_poly_t field_operand, field_elements;
static padic_ctx_t q7;
static padic_t argument, value;
static char *text;

static void powers(slong threes, ulong other, slong exponent) {
    fmpz_ui_pow_ui(first, 3, threes);
    fmpz_ui_pow_ui(second, other, exponent);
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

/* Each equation has a Newton iteration of its own, which takes `residues` from m terms to n. Here f is the sum b of
   (n^2 + 5n + 1) x^n, and g is x b. */
static void forcing(void) {
    for (slong n = size - 1; n >= 0; n--) {
        nmod_poly_set_coeff_ui(f, n, n * (n + 5) + 1);
    }
    nmod_poly_shift_left(g, f, 1);
}
/* Adds x^m `change` over `slope`, whose constant term is taken to be 1. */
static void correct(slong m, slong n) {
    nmod_poly_set_coeff_ui(slope, 0, 1);
    nmod_poly_div_series(change, change, slope, n - m);
    nmod_poly_shift_left(change, change, m);
    nmod_poly_add(residues, residues, change);
}
/* A = 1 + x b A^3. */
static void cubic(slong n) {
    if (n == 1) {
        nmod_poly_one(residues);
        return;
    }
    slong m = (n + 1) / 2;
    cubic(m);
    nmod_poly_mullow(slope, residues, residues, n);
    nmod_poly_mullow(slope, slope, g, n);
    nmod_poly_mullow(change, slope, residues, n);
    nmod_poly_shift_right(change, change, m);
    nmod_poly_truncate(slope, n - m);
    nmod_poly_scalar_mul_nmod(slope, slope, PRIME - 3);
    correct(m, n);
}
/* y' = y^2 + b, with y(0) = 0. The correction comes by variation of the constant. */
static void riccati(slong n) {
    if (n == 1) {
        nmod_poly_zero(residues);
        return;
    }
    slong m = (n + 1) / 2;
    riccati(m);
    nmod_poly_mullow(change, residues, residues, n - 1);
    nmod_poly_add_series(change, change, f, n - 1);
    nmod_poly_shift_right(change, change, m - 1);
    nmod_poly_integral(slope, residues);
    nmod_poly_add(slope, slope, slope);
    nmod_poly_exp_series(slope, slope, n - m);
    nmod_poly_div_series(change, change, slope, n - m);
    nmod_poly_shift_left(change, change, m - 1);
    nmod_poly_integral(change, change);
    nmod_poly_shift_right(change, change, m);
    nmod_poly_mullow(change, change, slope, n - m);
    nmod_poly_shift_left(change, change, m);
    nmod_poly_add(residues, residues, change);
}
/* A = x exp(sum of A(x^k)/k). The derivative of that sum has the terms d A_d at each multiple of d. */
static void trees(slong n) {
    if (n <= 2) {
        nmod_poly_zero(residues);
        nmod_poly_set_coeff_ui(residues, 1, n - 1);
        return;
    }
    slong m = (n + 1) / 2;
    trees(m);
    nmod_poly_zero(slope);
    nmod_poly_set_coeff_ui(slope, n - 1, 1);
    slope->coeffs[n - 1] = 0;
    for (slong d = 1; d < m; d++) {
        ulong weight = nmod_mul(d, nmod_poly_get_coeff_ui(residues, d), slope->mod);
        for (slong i = d; i <= n; i += d) {
            slope->coeffs[i - 1] = nmod_add(slope->coeffs[i - 1], weight, slope->mod);
        }
    }
    _nmod_poly_normalise(slope);
    nmod_poly_integral(slope, slope);
    nmod_poly_exp_series(slope, slope, n - 1);
    nmod_poly_shift_left(slope, slope, 1);
    nmod_poly_shift_right(change, slope, m);
    nmod_poly_truncate(slope, n - m);
    nmod_poly_neg(slope, slope);
    correct(m, n);
}
static void equation_cubic(void) { cubic(size); }
static void equation_riccati(void) { riccati(size); }
static void equation_trees(void) { trees(size); }

/* Over Z, the base is the sum b of (1 + n^2 mod 7) x^n. */
static void periodic(void) {
    for (slong n = size - 1; n >= 0; n--) {
        fmpz_poly_set_coeff_ui(base, n, 1 + n * n % 7);
    }
    fmpz_poly_shift_left(shifted_base, base, 1);
    fmpz_poly_truncate(shifted_base, size);
}
static void cubic_over_integers(slong n) {
    if (n == 1) {
        fmpz_poly_one(integers);
        return;
    }
    slong m = (n + 1) / 2;
    cubic_over_integers(m);
    fmpz_poly_sqrlow(integer_slope, integers, n);
    fmpz_poly_mullow(integer_slope, integer_slope, shifted_base, n);
    fmpz_poly_mullow(integer_change, integer_slope, integers, n);
    fmpz_poly_shift_right(integer_change, integer_change, m);
    fmpz_poly_truncate(integer_slope, n - m);
    fmpz_poly_scalar_mul_si(integer_slope, integer_slope, -3);
    fmpz_poly_set_coeff_ui(integer_slope, 0, 1);
    fmpz_poly_div_series(integer_change, integer_change, integer_slope, n - m);
    fmpz_poly_shift_left(integer_change, integer_change, m);
    fmpz_poly_add(integers, integers, integer_change);
}
static void dense_cubic(void) { cubic_over_integers(size); }
static void dense_inverse(void) { fmpz_poly_inv_series(integers, base, size); }
static void dense_power(void) { fmpz_poly_pow_trunc(integers, base, 50, size); }
static void dense_compose(void) { fmpz_poly_compose_series(integers, base, shifted_base, size); }
static void dense_revert(void) { fmpz_poly_revert_series(integers, shifted_base, size); }

/* The sum of 3^(n^2) x^n modulo 2^255 - 19. */
static void wide(void) {
    fmpz_set_ui(second, 3);
    for (slong n = size - 1; n >= 0; n--) {
        fmpz_mod_pow_ui(first, second, n * n, wide_ring);
        fmpz_mod_poly_set_coeff_fmpz(wide_operand, n, first, wide_ring);
    }
}
static void wide_square(void) { fmpz_mod_poly_mullow(wide_residues, wide_operand, wide_operand, size, wide_ring); }
static void wide_inverse(void) { fmpz_mod_poly_inv_series(wide_residues, wide_operand, size, wide_ring); }

/* The sum of (1 + n^2 w + (n^2 mod 103) w^2) x^n over GF(101)[w]/(w^3 + w + 1). */
static void galois(void) {
    fq_nmod_t term;
    fq_nmod_init(term, field);
    for (slong n = size - 1; n >= 0; n--) {
        nmod_poly_one(term);
        nmod_poly_set_coeff_ui(term, 1, n * n);
        nmod_poly_set_coeff_ui(term, 2, n * n % 103);
        fq_nmod_poly_set_coeff(field_operand, n, term, field);
    }
    fq_nmod_clear(term, field);
}
static void galois_square(void) { fq_nmod_poly_mullow(field_elements, field_operand, field_operand, size, field); }
static void galois_inverse(void) { fq_nmod_poly_inv_series(field_elements, field_operand, size, field); }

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
    {"equation-cubic", forcing, equation_cubic},
    {"equation-riccati", forcing, equation_riccati},
    {"equation-trees", forcing, equation_trees},
    {"dense-cubic", periodic, dense_cubic},
    {"dense-inverse", periodic, dense_inverse},
    {"dense-power", periodic, dense_power},
    {"dense-compose", periodic, dense_compose},
    {"dense-revert", periodic, dense_revert},
    {"wide-square", wide, wide_square},
    {"wide-inverse", wide, wide_inverse},
    {"galois-square", galois, galois_square},
    {"galois-inverse", galois, galois_inverse},
    {"padic-exp", seven, adic_exp},
    {"padic-log", eight, adic_log},
};

static double seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec + now.tv_nsec / 1e9;
}

/* The sum of n + 1 times term n. The answers that the job did not write are zero. An element of the finite field
   counts as the number whose digits are its coordinates. */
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
    for (slong n = 0; n < wide_residues->length; n++) {
        fmpz_addmul_ui(integer, wide_residues->coeffs + n, n + 1);
    }
    for (slong n = 0; n < field_elements->length; n++) {
        ulong number = 0;
        for (slong k = field_elements->coeffs[n].length - 1; k >= 0; k--) {
            number = number * CHARACTERISTIC + field_elements->coeffs[n].coeffs[k];
        }
        fmpz_add_ui(integer, integer, number * (n + 1));
    }
    for (slong n = 0; n < fractions->length; n++) {
        fmpz_addmul_ui(integer, fractions->coeffs + n, n + 1);
    }
    for (const char *digit = text; job->work == to_decimal && *digit; digit++) {
        fmpz_add_ui(integer, integer, *digit - '0');
    }
    return nmod_div(fmpz_fdiv_ui(integer, m.n), fmpz_fdiv_ui(fractions->den, m.n), m);
}

static void initialise(ulong modulus) {
    fmpz prime = 7;
    nmod_poly_init(f, modulus), nmod_poly_init(g, modulus), nmod_poly_init(residues, modulus);
    nmod_poly_init(slope, modulus), nmod_poly_init(change, modulus);
    fmpq_poly_init(u), fmpq_poly_init(v), fmpq_poly_init(fractions);
    fmpz_poly_init(euler), fmpz_poly_init(base), fmpz_poly_init(shifted_base), fmpz_poly_init(integers);
    fmpz_poly_init(integer_slope), fmpz_poly_init(integer_change);
    padic_ctx_init(q7, &prime, 0, 0, PADIC_TERSE), padic_init2(argument, size), padic_init2(value, size);

    fmpz_one_2exp(first, 255), fmpz_sub_ui(first, first, 19);
    fmpz_mod_ctx_init(wide_ring, first);
    fmpz_mod_poly_init(wide_operand, wide_ring), fmpz_mod_poly_init(wide_residues, wide_ring);

    nmod_poly_t minimal;
    nmod_poly_init(minimal, CHARACTERISTIC), nmod_poly_set_str(minimal, "4 101  1 1 0 1");
    fq_nmod_ctx_init_modulus(field, minimal, "w");
    fq_nmod_poly_init(field_operand, field), fq_nmod_poly_init(field_elements, field);
    nmod_poly_clear(minimal);
}

static void race(const struct job *job) {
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
    char name[64] = "";
    ulong modulus = PRIME;
    snprintf(name, sizeof name, "%s", argc == 3 ? argv[1] : "");
    for (size_t k = 0; argc == 3 && k < sizeof FAMILIES / sizeof *FAMILIES; k++) {
        size_t length = strlen(FAMILIES[k].prefix);
        if (strncmp(argv[1], FAMILIES[k].prefix, length) == 0) {
            snprintf(name, sizeof name, "mod-%s", argv[1] + length);
            modulus = FAMILIES[k].modulus;
        }
    }
    for (size_t k = 0; k < sizeof JOBS / sizeof *JOBS; k++) {
        if (strcmp(name, JOBS[k].name) == 0) {
            size = atol(argv[2]);
            initialise(modulus);
            race(&JOBS[k]);
            return 0;
        }
    }
    fputs("usage: flint JOB SIZE\n", stderr);
    return 2;
}
