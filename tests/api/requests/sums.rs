//! Sums, products and continued fractions: each agrees with its partial ones, or is refused.

use crate::support::*;
use proptest::prelude::*;
use seriatim::text::Expression;
use seriatim::*;

fn exponent() -> impl Strategy<Value = &'static str> {
    prop::sample::select(vec![
        "k",
        "2*k - 1",
        "k^2",
        "(k - 4)^2",
        "k*(k + 1)/2",
        "2^k - k",
        "k!",
        "floor(k/2)",
        "binomial(k, 2)",
        "sigma(k)",
        "prime(k)",
        "abs(5 - k)",
        "k + (-1)^k",
        "fibonacci(k)",
        "3*k + mu(k)",
    ])
}

/// A term whose order may or may not tend to infinity, with E and F for exponents.
fn term() -> impl Strategy<Value = String> {
    let shape = prop::sample::select(vec![
        "x^(E)",
        "k*x^(E)/(1 - x^k)",
        "x^(E)/(1 - k*x)",
        "(x + x^2)^(E)/k",
        "x^(E) - x^(F)",
        "x^(E)*sin(x^k)/x^k",
        "log(1 + x^k)*x^(F)",
        "(exp(k*x) - 1)^k*x^(E)",
        "x^(E)/prod(j = 1, k, 1 - x^j)",
        "sum(j = 0, k, x^(k - j)*x^j*j)*x^(E)",
        "sumdiv(k, d, d*x^(k + d))",
        "prod(j = 1, k, 1 - (1 - x)^j)",
        "x^(E)*(1 + x)^(F)",
        "x^(2*k)/(x^k + x^(k + 1))",
        "(1 + x^k)^k - 1",
        "x^(E)/x^k*x^k",
        "mu(k)*x^k/(1 + x^(2*k))^2",
    ]);
    (shape, exponent(), exponent()).prop_map(|(shape, e, f)| shape.replace('E', e).replace('F', f))
}

#[test]
fn what_is_proved_to_converge_agrees_with_its_partial_sums() {
    Skips::in_property(300, 10, (term(), any::<bool>()), |skips, (term, is_product)| {
        let text = |end: &str| {
            if is_product {
                format!("prod(k = 1, {end}, 1 + x*({term}))")
            } else {
                format!("sum(k = 1, {end}, {term})")
            }
        };
        let Ok(partial) = expanded(&text("12"), 5) else {
            skips.count(false);
            return Ok(());
        };
        if let Some(whole) = skips.answer_unless(expanded(&text("oo"), 5), Error::is_undecided) {
            prop_assert_eq!(whole, partial, "{}", text("oo"));
        }
        Ok(())
    });
}

properties! {
    #![proptest_config(seeded(30))]

    #[test]
    fn an_euler_product_agrees_with_its_factors(c in small_integers(4..5), step in 1..4i64, m in prop::sample::select(vec![4u64, 7, 998_244_353])) {
        let text = |end| format!("prod(k = 1, {end}, (1 - x^({step}*k))^({})*(1 + x^(2*k - 1))^({})*(1 + x^k + x^(2*k))^({}*k)*(1 - x^(3*k - 1))^({}))", c[0], c[1], c[2], c[3]);
        let [whole, partial] = ["oo", "40"].map(|end| text(end).parse::<Expression>().unwrap().to_expansion(&Zmod::new(m).unwrap()).unwrap());
        prop_assert!(whole.agrees_to(&partial, 40)?);
    }

    #[test]
    fn a_dirichlet_product_is_a_sum_of_inflations(a in small_integers(1..60), b in small_integers(1..60)) {
        let [f, g] = [&a, &b].map(|terms| Series::from_integers(Integers, terms.clone()).shift(1));
        let plain: Series<Integers> = (1..).zip(a).map(|(k, c)| c * g.inflate(k)).sum();
        prop_assert!(f.dirichlet_product(&g).agrees_to(&plain, 200)?);
        let factors: Series<Integers> = (1..).zip(b).map(|(k, c)| (1 - Series::x(Integers).inflate(k)).pow(-c)).product();
        prop_assert!(g.euler_transform().agrees_to(&factors, 30)?);
    }

    #[test]
    fn a_continued_fraction_agrees_with_its_convergents(c in small_integers(3..4)) {
        let x = Series::x(Rationals);
        let (a, b, d) = (c[0], c[1], c[2]);
        let level = move |k: usize| (1 + a * &x, (b * k as i64 + d) * &x);
        let convergent = (0..20).rev().fold(Series::from_integers(Rationals, [1]), |tail, k| level(k).0 + level(k).1 / tail);
        prop_assert!(Series::continued_fraction(Rationals, level).agrees_to(&convergent, 18)?);
        let text = format!("G(0) where G(k) = 1 + ({a})*x + (({b})*k + ({d}))*x/G(k + 1)");
        prop_assert_eq!(expanded(&text, 18)?, convergent.truncate(18)?.to_string());
    }
}

#[test]
fn each_system_writes_a_sum_its_own_way() {
    let sums = [
        "exp(x)",
        "Sum_{n>=0} x^n/n!",
        "sum(n=0,oo,x^n/n!)",
        "suminf(n=0,x^n/n!)",
        "sum(x^n/n!, n=0..infinity)",
        "Sum[x^n/n!, {n, 0, Infinity}]",
        "Sum(x**n/factorial(n), (n, 0, oo))",
        "sum(x^n/factorial(n), n, 0, oo)",
        r"\sum_{n=0}^{\infty} \frac{x^n}{n!}",
        "1 + Sum(n>0, x^n/n!)",
        "Sum_{n>=0, n even} x^n/n! + Sum_{n>=0, n odd} x^n/n!",
        "∑_{n=0..∞} x^n/n!",
        "sum(n=0,10^15,x^n/n!)",
    ];
    all_alike(&sums, 9);
    all_alike(
        &[
            "sum(n=1,oo,sigma(n)*x^n)",
            "Sum_{n>=1} x^n*Sum_{d|n} d",
            "Sum_{i,j>=1} i*x^(i*j)",
            "Sum[i x^(i j), {i, 1, Infinity}, {j, 1, Infinity}]",
            "Sum_{k>=1} x^k/(1 - x^k)^2",
            "-x*eta(x)'/eta(x)",
        ],
        14,
    );
    all_alike(
        &[
            "theta_3(x)",
            "Sum_{k in Z} x^(k^2)",
            "EllipticTheta[3, 0, x]",
            "eta(x^2)^5/(eta(x)*eta(x^4))^2",
            "Sum_{k=-oo..oo} x^(k^2)",
        ],
        30,
    );
    all_alike(&["x^2 + x^3 + x^5 + x^7", "Sum_{p prime} x^p", "Sum_{k>=1} isprime(k)*x^k"], 10);
    all_alike(
        &[
            "1/eta(x)",
            "1/QPochhammer[x, x]",
            "Sum_{n>=0} x^n/QPochhammer(x, x, n)",
            "1/Product_{k>0} 1 - x^k",
        ],
        20,
    );
    all_alike(&["1 + 2x + 2x^2", "G(0) where G(k) = 1 + x^(abs(k - 7) - 3)*G(k + 1)"], 4);
    all_alike(&["2*x + x^4 + x^27", "sum(k=0,oo,x^(k^k))"], 200);
    all_alike(&["x^2 + x^4/(1 - x) + x^16/(1 - 2x)", "sum(k=0,oo,x^(2^(2^k))/(1 - k*x))"], 60);
    all_alike(
        &[
            "x*C where C = 1 + x*C^2",
            "x*G(0) where G(k) = 1 + x*G(k + 1)^2",
            "x*G(0) where G(k) = 1/(1 - x*G(k + 1))",
        ],
        20,
    );
}

#[test]
fn an_unclear_scope_is_shown() {
    let warnings = |text: &str| text.parse::<Expression>().unwrap().warnings().concat();
    assert!(warnings("Product_{k=1..3} (1 + k*x)/2").contains("the product of (1 + k*x),"));
    assert!(warnings("Sum_{k=1..3} x^k + 1").contains("the sum of x^k,"));
    assert!(warnings("1/Product_{k>0} 1 - x^k").contains("the product of 1 - x^k,"));
    assert_eq!(warnings("Sum_{k>=1} x^k/(1 - x^k) - x"), "");
}

#[test]
fn without_a_proof_there_is_no_answer() {
    let diverging = [
        "sum(k=0,oo,x^100)",
        "sum(k=0,oo,x^(100 - k))",
        "sum(k=0,oo,1/k!)",
        "prod(k=1,oo,2 + x^k)",
        "sum(k=1,oo,x^(k mod 7))",
        "sum(k=1,oo,x^k/(x^k + x^(2*k)))",
        "sum(i=1,oo,sum(j=1,oo,x^j/2^i))",
        "sum(k=1,oo,x^(k*(1 + (-1)^k)))",
        "sum(k=1,oo,x^phi(k))",
        "G(0) where G(k) = 1 + x^(3 - k)*G(k + 1)",
        "G(0) where G(k) = 1 + 1/G(k + 1)",
    ];
    for text in diverging {
        assert!(briefly(|| expanded(text, 3)).is_err_and(|error| error.is_undecided()), "{text}");
    }
    let asserting = |bound| {
        "sum(k=1,oo,x^phi(k))"
            .parse::<Expression>()?
            .with_order(bound)?
            .to_series(&Integers)?
            .truncate(5)
    };
    assert_eq!(asserting("k/8").unwrap().to_string(), "2*x + 3*x^2 + 4*x^4");
    assert_eq!(kind(asserting("k")), Some(ErrorKind::Domain));
    let false_order =
        Series::sum_by_order(Integers, |k| k * k, |k| Series::x(Integers).pow(k as i64));
    assert_eq!(kind(false_order.coefficient(9)), Some(ErrorKind::Domain));
}

#[test]
fn huge_ranges_meet_a_limit_at_once() {
    let deep = format!("{}x{}", "sum(k=1,1,".repeat(30), ")".repeat(30));
    let texts = [
        "sum(k=1,10^12,k)",
        "prod(k=1,10^9,1 + k*x)",
        "sum(i=1,10^5,sum(j=1,10^5,i*j*x))",
        "sum(k=1,10^6,1/(1 - k*x))",
        "sum(k=0,oo,x^floor(k/10^9))",
        "sumdiv(1000!,d,d)",
        "prime(10^10)",
        "fibonacci(10^12)",
        "binomial(10^12,10^11)",
        &deep,
    ];
    for text in texts {
        assert_eq!(kind(expanded(text, 3)), Some(ErrorKind::Limit), "{text}");
    }
}
