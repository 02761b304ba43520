//! Values that every constructor of the format has a part in. The files in `tests/samples` hold these, so a list may only grow
//! by way of a new list and a new file.

use crate::support::{poly, qp, z};
use seriatim::curve::{Center, Puiseux};
use seriatim::factor::{Factorization, Hints, Image, series_with_weierstrass_polynomial};
use seriatim::iwasawa::{Character, kubota_leopoldt};
use seriatim::lagrange::{RootFormula, explicit_factorization};
use seriatim::local::{self, LocalFactorization};
use seriatim::multivariate::{LaurentRing, MultivariateSeries, Variables};
use seriatim::text::{Expression, FileOptions, Limits, Tail};
use seriatim::weierstrass::{Division, MultiSeries, Preparation};
use seriatim::*;

fn read(text: &str) -> Expression {
    text.parse().unwrap()
}

fn ratio(above: i64, below: i64) -> BigRational {
    BigRational::new(above.into(), below.into())
}

/// Series from the operations and functions.
pub fn series() -> Vec<Series<Rationals>> {
    let (q, x) = (Rationals, Series::x(Rationals));
    let f = &x / (1 - &x - &x * &x).sqrt();
    let functions = [
        Series::exp,
        Series::sin,
        Series::cos,
        Series::tan,
        Series::sec,
        Series::sinh,
        Series::cosh,
        Series::tanh,
        Series::sech,
        Series::asin,
        Series::atan,
        Series::asinh,
        Series::atanh,
        Series::revert,
        Series::lambert_w,
        Series::euler_transform,
        Series::to_ordinary,
        Series::to_exponential,
        Series::derivative,
        Series::integral,
        Series::euler_function,
        Series::theta,
    ];
    let weights = [[2, 1], [2, -4]].map(|c| Poly::from_integers(q, c));
    let recurrence = Recurrence::new(weights.into(), 1).unwrap();
    let half = x.clone();
    let mut all = vec![
        (1 + &f).log(),
        (1 - &f).pow(-5),
        (8 + &f).pow_ratio(2, 3),
        -f.tail(2).inflate(3).shift(1),
        f.compose(&x.sin()),
        f.hadamard(&f.exp()),
        f.dirichlet_product(&f),
        f.hypergeometric(&[ratio(1, 2)], &[ratio(1, 3)]),
        f.polylog(2),
        f.bessel_j(1),
        f.q_pochhammer(&x, None),
        x.q_pochhammer(&x, Some(9)),
        f.big_o(15),
        Series::truncated(q, vec![ratio(1, 2), ratio(-3, 1)]),
        f.inflate(0),
        1 / (&x - Series::x(q)),
        Series::from_recurrence(&recurrence, vec![q.one()]),
        Series::recursive(q, |t| &x * t.exp()),
        Series::recursive_with_order(q, 1, |g| &x + g * g * f.compose(g)),
        Series::recursive(q, |a| 1 + &x * Series::recursive(q, |b| a + &x * b * b)),
        Series::implicit(q, vec![q.zero(), q.one()], move |y| y.compose(y) - &half - &half * &half),
    ];
    all.extend(functions.map(|function| function(&f)));
    all.extend(Series::system(q, 2, |y| vec![y[1].integral(), 1 - &f * y[0].integral()]));
    all
}

/// Series from text, and those with poles and fractional exponents.
pub fn expansions() -> Vec<PuiseuxSeries<Rationals>> {
    let (q, x) = (Rationals, Series::x(Rationals));
    let root = PuiseuxSeries::from(x.sin()).pow_ratio(1, 2).unwrap();
    let table = FileOptions::new().with_column("b").with_tail(Tail::Zero);
    let expressions = [
        read("cot(sqrt(x))"),
        read("Sum_{n>=0} x^(n^2)/Product_{k=1..n} (1 - x^k)"),
        read("G(0) where G(k) = 1 + x/G(k + 1)"),
        read("y''(x) = x*y(x)").with_initial("[1, 1]").unwrap(),
        read("1/(1 - t)").with_variable("t").with_center(Center::Infinity),
        read("sqrt(x)").with_center(Center::Point(q.int(4))),
        read("Sum_{k>=1} sin(x)^k").with_order("k").unwrap(),
        Expression::parse("C^2", &["C = 1 + x*C^2"], &Limits::new().with_degree(99)).unwrap(),
        Expression::from_file(b"n,a,b\n0,1,2\n1,3,4\n2,5,6\n", &table).unwrap(),
    ];
    let mut all = vec![
        read("exp(x)/(1 - x)").to_series(&q).unwrap().into(),
        read("(1 + x)^100000000").to_expansion(&q).unwrap().into(),
        root.integral(),
        (&root * &root).to_series().into(),
        PuiseuxSeries::new(x.cos(), 0.into(), 2).to_series().into(),
        PuiseuxSeries::from(1 / (1 - &x)).compose(&x.exp().into()).unwrap(),
    ];
    all.extend(expressions.iter().map(|expression| expression.to_puiseux(&q).unwrap()));
    all
}

pub fn numbers() -> Vec<Padic> {
    let q7 = qp(7);
    let (unit, small) = (q7.element(2).sqrt(), 7 * q7.element(11).sqrt());
    let (f, w) = (poly(&Integers, "x^3 + 2*x^2 + x + 14"), extended()[0].clone());
    let lazy = Poly::new(q7.clone(), vec![-&unit, q7.zero(), q7.one()]);
    let long = Series::constant(q7.clone(), unit.clone()) * Series::x(q7.clone()) + 1;
    let formulas = [
        RootFormula::by_inversion(&f, &q7),
        RootFormula::hensel(&f, &q7, 7),
        RootFormula::cubic(&f, &q7, 0),
        RootFormula::quadrinomial(&f, &q7),
        RootFormula::quadratic(&poly(&Integers, "x^2 - 2"), &q7, 3),
        RootFormula::trinomial(3, 2, 7, &q7),
        RootFormula::teichmuller(&qp(3), 2),
    ];
    let functions = [
        Padic::exp,
        Padic::sin,
        Padic::cos,
        Padic::tan,
        Padic::atan,
        Padic::log,
        Padic::inverse,
        Padic::gamma,
        Padic::lambert_w,
        Padic::artin_hasse,
    ];
    let mut all = vec![
        q7.element(5),
        &unit + q7.big_o(9),
        q7.zero().inverse(),
        unit.pow(-5000),
        unit.teichmuller(),
        (1 + &small).pow_padic(&unit),
        small.polylog(2),
        small.hypergeometric(&[ratio(1, 2)], &[ratio(1, 3)]),
        q7.embed(&z("1/sqrt(1 - 4x)")).unwrap().evaluate(&small),
        q7.recursive(|y| 1 + &small * y * y / (1 + 7 * y)),
        q7.fixed_point(move |y| 1 + 7 * y.pow(3)),
        (long.inverse() * long.pow(-2)).coefficient(70).unwrap(),
        (Series::x(qp(2)).sin() * qp(2).element(17).sqrt() * 4).exp().coefficient(64).unwrap(),
        read("sqrt(2) + exp(7)").to_padic(&q7).unwrap(),
        read("x^2 - sqrt(2)").to_padic_polynomial(&q7).unwrap().coefficient(0),
        local::hensel_root(&f, &q7, 0).unwrap(),
        local::hensel_factors(&f, &q7, &[Poly::x(Integers)]).unwrap()[0].coefficient(0),
        local::roots(&f, &q7).unwrap()[0].0.clone(),
        local::roots_completed(&Poly::new(q7.clone(), vec![-unit.pow(2), q7.zero(), q7.one()]))
            .unwrap()[1]
            .0
            .clone(),
        local::factor_completed(&lazy).unwrap().factors()[0].polynomial().coefficient(0),
        z("7 + x + x^2").factor().unwrap().factors()[0].weierstrass().unwrap().root().unwrap(),
        w.norm(),
        w.trace(),
        w.coordinates()[1].clone(),
    ];
    all.extend(functions.map(|function| function(&small)));
    all.extend(formulas.map(|formula| formula.unwrap().value()));
    all.extend(padic_series()[3..6].iter().map(|f| f.coefficient(2).unwrap()));
    all
}

/// Values in extensions of Q_p.
pub fn extended() -> Vec<Adic<LocalRing>> {
    let field = qp(7).extension(&poly(&Rationals, "x^2 + 1"), "i").unwrap();
    let w = (7 * field.generator()).exp() + field.padic(&qp(7).element(2).sqrt());
    let factors = local::factor(&poly(&Integers, "x^3 + 7*x^2 + 7*x + 49"), &qp(7)).unwrap();
    vec![w.clone(), w.frobenius(), factors.factors()[1].adjoin_root("r").unwrap()]
}

pub fn padic_series() -> Vec<Series<Qp>> {
    let q5 = qp(5);
    let embedded = q5.embed(&z("5*sqrt(1 - 4x) + x^2")).unwrap();
    let characters = [Character::kronecker(-4), Character::conrey(3, 2)].map(Result::unwrap);
    vec![
        embedded.clone(),
        q5.embed_rational(&Series::x(Rationals).exp()).unwrap(),
        read("sqrt(6) + x/(1 - sqrt(11)*x)").to_padic_series(&q5).unwrap(),
        kubota_leopoldt(&characters[0], 1, &q5).unwrap(),
        kubota_leopoldt(&characters[1], 1, &q5).unwrap(),
        Preparation::new(&embedded).unwrap().unit().clone(),
        (Series::constant(q5.clone(), q5.element(6).sqrt()) + embedded).inverse(),
    ]
}

/// Series in Z[[x]] that come from factoring.
pub fn factors() -> Vec<Series<Integers>> {
    let (q7, f) = (qp(7), z("7 + x + 3*x^2"));
    let p = Poly::new(q7.clone(), vec![7 * q7.element(2).sqrt(), q7.one()]);
    let root = local::hensel_root(&poly(&Integers, "7 + x + 3*x^2"), &q7, 0).unwrap();
    let (a, b) = explicit_factorization(&f, &root).unwrap();
    let catalan = z("(1 - sqrt(1 - 4x))/(2x)");
    let mut all = vec![
        z("6 + x").factor().unwrap().factors()[1].series().clone(),
        z("6 + x").factor().unwrap().unit().clone(),
        series_with_weierstrass_polynomial(&p).unwrap(),
        (z("6 + x") * &catalan).gcd(&(z("12 + 2x") * &catalan + z("6x^2 + x^3"))).unwrap(),
        a,
        b,
    ];
    all.extend(z("30 + x + x^3").split_by_primes().unwrap());
    all
}

pub type Results = (
    Vec<Factorization<Integers>>,
    Vec<LocalFactorization<Integers>>,
    Vec<Preparation<Integers>>,
    Vec<Division<Integers>>,
);

pub fn results() -> Results {
    let (q3, trees) = (qp(3), z("3 + A where A = x*exp(Sum_{k>=1} A(x^k)/k)"));
    let hints = Hints::new().content(2).factor(z("3 + x"), 2);
    let factorizations = vec![
        z("x*(12 + x + 5*x^3)").factor().unwrap(),
        z("(4 - x^2)*(6 + x)").factor().unwrap().shortened().unwrap(),
        (z("2*(3 + x)^2") * (2 + &trees)).factor_with(&hints).unwrap(),
        trees.factor().unwrap(),
    ];
    let preparations = vec![
        Preparation::new(&q3.embed(&z("3*sqrt(1 - 4x) + x^2")).unwrap()).unwrap(),
        Preparation::new(&read("3 + O(3^9) + x^2 + x^3 + O(x^20)").to_padic_series(&q3).unwrap())
            .unwrap(),
        Preparation::with_mu(&q3.embed(&(3 * &trees)).unwrap(), 1).unwrap(),
        Preparation::new(&q3.embed(&trees).unwrap()).unwrap(),
    ];
    let local = vec![
        local::factor(&poly(&Integers, "x*(3*x^4 + x^3 + 9)*(x^2 + 2)^2"), &q3).unwrap(),
        local::factor_rational(&poly(&Rationals, "x^2/2 - 7/2"), &q3).unwrap(),
        preparations[0].factors().unwrap(),
    ];
    let dividend = q3.embed(&z("1/(1 - x - x^5)")).unwrap();
    let divisions = preparations.iter().map(|f| f.divide(&dividend).unwrap()).collect();
    (factorizations, local, preparations, divisions)
}

pub type OverWords = (Series<Zmod>, Series<BigZmod>, Series<PrimeField>, Series<FiniteField>);

pub type OverOthers = (
    Vec<Laurent<NumberField>>,
    (Series<NumberRing>, Series<Fractions<PolyRing<Rationals>>>),
    (Series<SeriesRing<Rationals>>, Series<MultiSeries<Rationals>>),
    (Series<FiniteField>, Integers, PolyFactorization<Integers>),
);

fn catalan<R: Ring>(ring: R, weight: R::Element) -> Series<R> {
    Series::recursive(ring, |c| 1 + (c * c).scale(&weight).shift(1))
}

pub fn over_words() -> OverWords {
    let (large, galois) = (BigInt::from(2).pow(89) - 1u32, FiniteField::with_order(49).unwrap());
    (
        catalan(Zmod::new(u64::MAX).unwrap(), u64::MAX - 5),
        catalan(BigZmod::new(&large + 1u32).unwrap(), &large / 3u32),
        catalan(PrimeField::new(large.clone()).unwrap(), large / 5u32),
        catalan(galois.clone(), galois.generator()),
    )
}

pub fn over_others() -> OverOthers {
    let polynomials = PolyRing::new(Rationals, "x");
    let curve = Poly::new(
        polynomials.clone(),
        ["-2*x^3 + x^4", "0", "x"].map(|c| poly(&Rationals, c)).into(),
    );
    let place = Completion::new(polynomials.clone(), polynomials.generator()).unwrap();
    let curves = [
        Puiseux::new(&curve, &Center::origin()),
        Puiseux::new(&curve, &Center::Infinity),
        Puiseux::of_series(&place.embed(&curve.clone().into()).unwrap()),
    ];
    let (gaussian, several) = (NumberRing::gaussian(), MultiSeries::new(Rationals, 2));
    let factored = read("5 + i*x + x^2").to_series(&gaussian).unwrap().factor().unwrap();
    let fractions = Fractions::new(PolyRing::new(Rationals, "t"));
    let Ok(Image::ResidueSeries(residues)) =
        z("3").quotient_ring().unwrap().map(&z("1/(1 - x - x^2)"))
    else {
        panic!("Z[[x]]/(3) is a ring of series")
    };
    (
        curves.map(|curve| curve.unwrap().expansions()[0].series().clone()).into(),
        (
            factored.factors()[0].series().clone(),
            read("exp(x/(1 + t))").to_series(&fractions).unwrap(),
        ),
        (
            catalan(SeriesRing::new(Rationals, "t"), Series::x(Rationals).exp()),
            catalan(several.clone(), several.add(&several.variables()[0], &several.variables()[1])),
        ),
        (residues, Integers, poly(&Integers, "6*(x^4 - 1)^2").factor().unwrap()),
    )
}

pub type InVariables =
    (Vec<MultivariateSeries<Rationals>>, Vec<MultivariateSeries<Qp>>, Vec<Series<Rationals>>);

pub fn in_variables() -> InVariables {
    let plane = Variables::new(Rationals, &["x", "y"]).unwrap();
    let [x, y] = plane.generators().try_into().unwrap();
    let (f, weighted) = ((&x + &x * &y).exp(), plane.with_weights(&[2, 3]).unwrap());
    let prepared = (y.pow(2) + &x * y.exp()).prepare().unwrap();
    let found = (&x * (y.pow(2) - x.pow(2) - x.pow(3))).factor().unwrap();
    let mut all = vec![
        read("(sin(x) - sin(y))/(x - y) + O(x, y)^12").to_multivariate(&plane).unwrap(),
        f.derivative("x").integral("y").coefficient_in("x", 2),
        f.compose(&[y.clone(), x.sin()]).in_variables(&weighted),
        (&x + &y).apply(&Series::x(Rationals).tan())
            * plane.embed(&Series::x(Rationals).cos(), "y"),
        plane.recursive(|g| &x + &y * g.compose(&[y.clone(), x.clone()]).pow(2)),
        plane.implicit(&(&x + &y), 2, {
            let (x, y) = (x.clone(), y.clone());
            move |g| g.compose(&[2 * &x + x.pow(3), 2 * &y + y.pow(3)]) - 2 * g - g.pow(3)
        }),
        prepared.unit(),
        (2 * y.pow(2) + &x * &y + x.pow(2) + y.pow(3)).prepare().unwrap().series(),
        prepared.divide(&f).unwrap().remainder()[1].clone(),
        found.unit().clone(),
        found.factors()[2].series().clone(),
    ];
    all.extend(MultivariateSeries::inverse_map(&[&x + y.pow(2), &y + &x * &y]).unwrap());
    all.extend(
        MultivariateSeries::hensel_factors(&[&x - 1, y.clone(), x.pow(0)]).unwrap().remove(0),
    );
    let [s, t] = Variables::new(qp(3), &["S", "T"]).unwrap().generators().try_into().unwrap();
    let at_prime = (t.pow(3) + &t + &s + 3).prepare_at_prime().unwrap();
    let local = vec![
        at_prime.polynomial()[0].clone(),
        at_prime.divide(&t.pow(2)).unwrap().remainder()[0].clone(),
    ];
    (all, local, vec![f.diagonal(), f.restrict("x")])
}

pub type InParameters = (Vec<Series<PolyRing<Rationals>>>, Series<LaurentRing<Integers>>);

pub fn in_parameters() -> InParameters {
    let ring = PolyRing::new(Rationals, "u");
    let [f, g] = ["1/(1 - u*x - x^2)", "u*x + 1"].map(|text| read(text).to_series(&ring).unwrap());
    let walks = read("1/(1 - x*(u + 1/u + v/u))")
        .to_series(&LaurentRing::new(Integers, &["u", "v"]).unwrap());
    (
        vec![
            f.derivative_in("u"),
            f.integral_in("u"),
            f.coefficient_in("u", 1),
            f.substitute("u", &g),
        ],
        walks.unwrap(),
    )
}

pub type OnDiscs = (
    Vec<Padic>,
    Vec<Series<Qp>>,
    LocalFactorization<Integers>,
    (Division<Integers>, weierstrass::Disc<Integers>),
);

pub fn on_discs() -> OnDiscs {
    let field = qp(5);
    let over = |text| read(text).to_padic_series(&field).unwrap();
    let (f, point) = (over("log(1 + x) - 5"), field.element(30));
    let disc = weierstrass::Disc::about(&f, &point, Ratio::new(1, 4)).unwrap();
    let bounded = over("Sum_{n>=0} x^n/n!^2").assuming_bound(0.into(), Ratio::new(1, 2), 0);
    let numbers = vec![
        f.evaluate(&point),
        bounded.evaluate(&point),
        f.product_over_roots(&read("x^2 + 5").to_padic_polynomial(&field).unwrap()).unwrap(),
        iwasawa::zeta(&field.element(7)) * 5,
        read("(Sum_{n>=0} n!) + compose(exp(x), 5)").to_padic(&field).unwrap(),
        disc.polynomial().coefficient(0),
        lagrange::SeriesRoot::by_binomials(&z("5 + x*eta(x)"), &field).unwrap().value(),
    ];
    let series =
        vec![disc.unit().clone(), f.evaluate_series(&over("5 + x + x^2")).unwrap(), bounded];
    (numbers, series, disc.factors().unwrap(), (disc.divide(&over("atan(x)")).unwrap(), disc))
}

pub type InTowers = (Vec<Adic<LocalRing>>, Factorization<LocalizedIntegers>);

pub fn in_towers() -> InTowers {
    let small = qp(3).extension(&poly(&Rationals, "x^2 + x + 1"), "w").unwrap();
    let large = small.extension(&poly(small.base().fractions(), "x^3 - w"), "v").unwrap();
    let (a, b) = ((3 * small.generator()).exp(), (2 + large.generator()).log());
    let numbers = vec![
        b.relative_norm(),
        b.relative_trace(),
        large.of_subfield(&a) + &b,
        small.embeddings(&large).unwrap()[1].map(&a),
    ];
    let f = read("30 + x/2 + x^3").to_series(&LocalizedIntegers::new(2).unwrap()).unwrap();
    (numbers, f.factor().unwrap())
}

pub type OfDirichlet =
    (Vec<DirichletSeries<Rationals>>, DirichletSeries<Zmod>, Vec<Series<Rationals>>);

pub fn of_dirichlet() -> OfDirichlet {
    let (zeta, x) = (DirichletSeries::zeta(Rationals), Series::x(Rationals));
    let all = vec![
        zeta.substitute(2, -1) / &zeta,
        zeta.log(),
        (&zeta - 1).exp(),
        zeta.pow_ratio(2, 3),
        (&zeta - 1).apply(&x.cos()),
        DirichletSeries::recursive(Rationals, vec![Rationals.one()], |f| {
            &zeta * f.substitute(2, 0)
        }),
        read("Product_{p prime} (1 + 2/p^s)").to_dirichlet(&Rationals).unwrap(),
    ];
    let (b, lambda) = x.exp().j_fraction();
    (
        all,
        DirichletSeries::zeta(Zmod::new(3).unwrap()).pow_ratio(1, 2),
        vec![b, lambda, x.exp().s_fraction()],
    )
}
