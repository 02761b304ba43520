//! The input of each job, as text that gp reads too.

use seriatim::{BigInt, Integers, Poly, PolyRing, PrimeField, Ring};

/// Knuth's 64-bit linear congruential generator.
fn random() -> impl FnMut() -> u64 {
    let mut state = 1u64;
    move || {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        state.rotate_left(32)
    }
}

fn power(base: u32, bits: usize) -> String {
    format!("{base}^{}", (bits as f64 / f64::from(base).log2()) as u64)
}

/// Degrees 1 to 8, coefficients from -100 to 100, and a constant term that is no unit.
fn small_polynomials(count: usize) -> Vec<String> {
    let mut random = random();
    let mut polynomial = move || {
        let coefficients: Vec<i64> =
            (0..2 + random() % 8).map(|_| (random() % 201) as i64 - 100).collect();
        (coefficients[0].abs() > 1 && coefficients.last() != Some(&0))
            .then(|| Poly::from_integers(Integers, coefficients).to_string())
    };
    std::iter::repeat_with(&mut polynomial).flatten().take(count).collect()
}

fn swinnerton_dyer(degree: usize) -> String {
    let ring = PolyRing::new(Integers, "x");
    let step = |f: Poly<Integers>, p: i64| {
        let shifted = f
            .map(ring.clone(), |c| ring.integer(c))
            .compose(&Poly::new(ring.clone(), vec![ring.generator(), ring.one()]));
        shifted.resultant(&Poly::from_integers(ring.clone(), [-p, 0, 1])).expect("Z[x] is a domain")
    };
    [2, 3, 5, 7, 11, 13, 17, 19]
        .into_iter()
        .take(degree.ilog2() as usize)
        .fold(Poly::x(Integers), step)
        .to_string()
}

/// A product of powers of dense polynomials of these degrees in x and t, with coefficients from -100 to 100.
fn planes(factors: &[([usize; 2], u32)]) -> Vec<String> {
    let mut random = random();
    let mut term = |(i, j)| format!("({})*x^{i}*t^{j}", (random() % 201) as i64 - 100);
    let factor = |&([m, n], power): &([usize; 2], u32)| {
        let terms = (0..=m).flat_map(|i| (0..=n).map(move |j| (i, j)));
        format!("({})^{power}", terms.map(&mut term).collect::<Vec<_>>().join("+"))
    };
    vec![factors.iter().map(factor).collect::<Vec<_>>().join("*")]
}

/// Products of about 100 digits of two primes, one of which has so many.
fn medium_primes(digits: usize) -> Vec<String> {
    let prime = |k: u32, digits: usize| {
        let start = Integers.pow(&10.into(), digits as u64 - 1) * k;
        (1..)
            .map(|step| &start + step)
            .find(|n: &BigInt| PrimeField::new(n.clone()).is_ok())
            .expect("there are primes")
    };
    (1..=2).map(|k| (prime(k, digits) * prime(k, 101 - digits)).to_string()).collect()
}

fn curve_cases() -> Vec<String> {
    let cases = include_str!("../../tests/cases/curves.jsonl")
        .lines()
        .filter_map(|line| serde_json::from_str::<serde_json::Value>(line).ok());
    cases
        .filter(|case| case["args"][0] == "curve")
        .filter_map(|case| case["args"][1].as_str().map(String::from))
        .collect()
}

pub fn input(name: &str, size: usize) -> Vec<String> {
    let (e1, g1) = ("(x^2+5)", "(y^2+x^3)");
    let (e2, g2) = (format!("({e1}^2+4*5^3*x)"), format!("({g1}^2+x^5*y)"));
    let (e3, g3) = (format!("({e2}^3+5^11)"), format!("({g2}^2+x^10*{g1})"));
    let fixed: &[&str] = match name {
        "product" | "to-decimal" | "from-decimal" => return vec![power(3, size), power(5, size)],
        "division" => return vec![power(3, 2 * size), power(5, size)],
        "several-prepare" => &[super::several::QUARTIC],
        "many" => return small_polynomials(size),
        "swinnerton-dyer" => return vec![swinnerton_dyer(size)],
        "curve-cases" => {
            return curve_cases()
                .into_iter()
                .skip(size.saturating_sub(1))
                .take(if size == 0 { usize::MAX } else { 1 })
                .collect();
        }
        "factor-random" => {
            let mut random = random();
            let [f, g] = [(); 2]
                .map(|()| Poly::from_integers(Integers, (0..=size).map(|_| random() as i64)));
            return vec![(f * g).to_string()];
        }
        "plane-wide" => return planes(&[([10, 20], 1), ([15, 25], 1), ([20, 35], 1)]),
        "plane-tall" => return planes(&[([20, 10], 1), ([25, 15], 1), ([35, 20], 1)]),
        "plane-square" => return planes(&[([15, 30], 1), ([15, 25], 2)]),
        "medium-prime" => return medium_primes(size),
        "quartic" => &["49+21*x+2*x^2+5*x^3+3*x^4"],
        "true-series" => &["12*sqrt(1-4*x)+x^2"],
        "over-gf101" => &["t^2+3*t*x+2*x^2+(5+t)*x^3+3*x^4"],
        "over-gaussian" => &["10+(1+i)*x+3*x^2+i*x^3"],
        "local-1" => &["(x+1)^128+3^101", "3"],
        "local-2" => &["(x^2-2*x+4)^3+7^1000", "7"],
        "local-3" => &["((x^6+20*x^3+75*x^2+100)^2+5^6)^3+5^100", "5"],
        "local-4" => &["((x^11-1)/(x-1))^8+2^51", "2"],
        "local-5" => &[&format!("({e3}^3+5^29*x*{e2})^2+4*5^42*x*{e1}*{e3}^2"), "5"],
        "local-6" => &["x^200+x+7", "101"],
        "prepare" => &["3*sqrt(1-4*x)+x^10/(1-x-x^2)"],
        "catalan-root" => &["(1-sqrt(1-4*x))/(2*x)"],
        "far-motzkin" | "far-motzkin-modular" => &["(1-x-sqrt(1-2*x-3*x^2))/(2*x^2)"],
        "recursive" => &["C(x)=1+x*C(x)^2"],
        "implicit" => &["A(x)^2=1+5*x*A(x)^4", "[1]"],
        "differential" => &["y'(x)=y(x)^2+5*x", "[2]"],
        "partitions" => &["prod(k=1,oo,1/(1-x^k))"],
        "rooted-trees" => &["A(x)=x*exp(sum(k=1,oo,A(x^k)/k))", "[0]"],
        "both-sides" => &["2*A(x)=x-1+exp(sum(k=1,oo,A(x^k)/k))", "[0,1]"],
        "dilation" => &["A(3*x)=A(x)^3", "[1,1]"],
        "exp-x" => &["exp(x)"],
        "exp-dense" => &["exp(exp(x)-1)"],
        "curve-contact" => &["(x-x*y+y^2)^2-(x+y)^31"],
        "curve-g5" => &[&format!("({g3}^2+x^20*{g2})^2+x^40*{g3}")],
        "milnor-node" => &["(y-x*y-x)^2-x^401"],
        "milnor-triple" => &["(y-x*y-x)^3-x^1001"],
        "milnor-cusp" => &["(y^2-x*y^2-x^3)^2-x^200*y"],
        "milnor-pair" => &["(y^2-x^201)*(x^2-y^301)"],
        "roots" => &[&format!("x^{size}+x-3"), "2^61-1"],
        "puiseux" => &["(y^2-2*x^2)^2-x^5-x^3*y^3"],
        _ => &[],
    };
    fixed.iter().map(|text| text.to_string()).collect()
}
