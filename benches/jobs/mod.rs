//! The jobs that are measured, by Criterion and against the peers.
//!
//! A job's input is a list of expressions that every system can read. Its answer is reduced to a
//! digest, outside the time, so that the systems can be seen to agree.

mod basic;
mod dirichlet;
mod equations;
mod growth;
mod inputs;
mod several;

pub use inputs::input;

use seriatim::curve::{Center, Germ, Puiseux};
use seriatim::text::{Expression, Readable};
use seriatim::weierstrass::Preparation;
use seriatim::*;

const PRIME: u64 = 998_244_353;
const LARGER_PRIME: u64 = 1_000_000_007;
const DIGEST_MODULUS: u64 = (1 << 61) - 1;

pub type Digest = Box<dyn FnOnce() -> u64>;
pub type Work = Box<dyn Fn() -> Result<Digest>>;

/// The sum over the lists of (i + 1) times entry i, modulo 2^61 - 1.
fn digest<T: Into<BigRational> + 'static>(lists: Vec<Vec<T>>) -> Result<Digest> {
    let ring = Zmod::new(DIGEST_MODULUS)?;
    let term = move |(c, weight): (T, i64)| {
        let c: BigRational = c.into();
        ring.mul(
            &ring.divide(&ring.integer(c.numer()), &ring.integer(c.denom())).unwrap_or(0),
            &ring.int(weight),
        )
    };
    let terms = lists.into_iter().flat_map(|list| list.into_iter().zip(1..)).map(term);
    Ok(Box::new(move || terms.fold(0, |sum, term| ring.add(&sum, &term))))
}

fn words(list: Vec<u64>) -> Result<Digest> {
    Ok(Box::new(move || {
        digest(vec![list.into_iter().map(BigInt::from).collect()]).map_or(0, |digest| digest())
    }))
}

fn count(n: usize) -> Result<Digest> {
    words(vec![n as u64])
}

/// The series 1, known only by its terms. An equation that has it gets no recurrence, and so measures products.
fn opaque_one(ring: Zmod) -> Series<Zmod> {
    Series::from_fn(ring, |n| u64::from(n == 0))
}

fn one_at_a_time(series: &Series<Zmod>, terms: usize) -> Result<Digest> {
    words(series.iter().take(terms).collect::<Result<_>>()?)
}

fn normal_forms<R: Pid + Readable>(
    input: &Expression,
    ring: &R,
    terms: usize,
) -> Result<Vec<Vec<R::Element>>> {
    let factorization = input.to_series(ring)?.factor()?;
    factorization.compute(terms)?;
    factorization.factors().iter().map(|factor| factor.series().coefficients(terms)).collect()
}

fn arithmetic(name: &str, input: &[Expression]) -> Result<Work> {
    let (a, b) = (input[0].to_element(&Integers)?, input[1].to_element(&Integers)?);
    let text = Integers.format(&a);
    Ok(match name {
        "product" => Box::new(move || digest(vec![vec![Integers.mul(&a, &b)]])),
        "division" => {
            Box::new(move || digest(vec![<[BigInt; 2]>::from(Integers.div_rem(&a, &b)).into()]))
        }
        "to-decimal" => Box::new(move || {
            let text = Integers.format(&a);
            Ok(Box::new(move || text.bytes().map(|digit| u64::from(digit - b'0')).sum()))
        }),
        _ => Box::new(move || digest(vec![vec![Integers.parse(&text)?]])),
    })
}

fn series(name: &str, size: usize, input: Vec<Expression>) -> Result<Work> {
    let ring = Zmod::new(PRIME)?;
    let length = if input.is_empty() { size as u64 } else { 0 };
    let dense = move |k: u64| (0..length).map(|n| (n * n + k * n) % PRIME).collect::<Vec<_>>();
    let (a, b) = (dense(3), dense(5));
    Ok(match name {
        "offline-product" => {
            Box::new(move || words(ring.convolve(&a, &b).into_iter().take(size).collect()))
        }
        "online-product" => Box::new(move || {
            one_at_a_time(
                &(Series::truncated(ring, a.clone()) * Series::truncated(ring, b.clone())),
                size,
            )
        }),
        "unforeseen-product" => Box::new(move || {
            let [f, g] =
                [a.clone(), b.clone()].map(|terms| Series::from_fn(ring, move |n| terms[n % size]));
            one_at_a_time(&(f * g), size)
        }),
        "catalan-modular" => Box::new(move || {
            one_at_a_time(
                &Series::recursive(ring, |c| opaque_one(ring) + Series::x(ring) * c * c),
                size,
            )
        }),
        "far-motzkin" => Box::new(move || {
            digest(vec![vec![input[0].to_series(&Integers)?.far_coefficient(size)?]])
        }),
        "far-motzkin-modular" => Box::new(move || {
            words(vec![input[0].to_series(&Zmod::new(LARGER_PRIME)?)?.far_coefficient(size)?])
        }),
        "far-fraction" => Box::new(move || {
            let below = Series::polynomial(ring, [&[1], &a[1..]].concat());
            words(vec![(1 / below).far_coefficient(10u64.pow(18))?])
        }),
        "catalan-equation" => Box::new(move || {
            digest(vec![Series::recursive(Integers, |c| 1 + (c * c).shift(1)).coefficients(size)?])
        }),
        "reversion" => Box::new(move || {
            words(Series::polynomial(ring, a.clone()).revert().coefficients(size)?)
        }),
        _ => Box::new(move || digest(vec![input[0].to_series(&Rationals)?.coefficients(size)?])),
    })
}

/// The work of a job, with its input already read.
pub fn work(name: &str, size: usize) -> Result<Work> {
    let families = [basic::work, equations::work, growth::work, several::work, dirichlet::work];
    if let Some(work) = families.iter().find_map(|work| work(name, size)) {
        return Ok(work);
    }
    let input =
        input(name, size).iter().map(|text| text.parse()).collect::<Result<Vec<Expression>>>()?;
    let polynomials =
        || input.iter().map(|f| f.to_polynomial(&Integers)).collect::<Result<Vec<_>>>();
    Ok(match name {
        "product" | "division" | "to-decimal" | "from-decimal" => arithmetic(name, &input)?,
        "quartic" | "true-series" => {
            Box::new(move || digest(normal_forms(&input[0], &Integers, size)?))
        }
        "over-gf101" => Box::new(move || {
            count(
                normal_forms(&input[0], &PolyRing::new(FiniteField::with_order(101)?, "t"), size)?
                    .len(),
            )
        }),
        "over-gaussian" => {
            Box::new(move || count(normal_forms(&input[0], &NumberRing::gaussian(), size)?.len()))
        }
        "many" => {
            let all = polynomials()?;
            Box::new(move || {
                let mut degrees = 0;
                for f in &all {
                    let factorization = Series::from(f.clone()).factor()?;
                    factorization.compute(10)?;
                    degrees += factorization
                        .factors()
                        .iter()
                        .filter(|g| g.kind() == factor::FactorKind::Series)
                        .map(|g| g.multiplicity())
                        .sum::<usize>();
                }
                count(degrees)
            })
        }
        _ if name.starts_with("local-") => {
            let [f, p] = <[_; 2]>::try_from(polynomials()?).expect("a polynomial and a prime");
            Box::new(move || {
                let factorization = local::factor(&f, &Qp::with_prime(p.coefficient(0))?)?;
                factorization.compute(size as i64)?;
                let residues = |g: &local::LocalFactor<Integers>| {
                    g.polynomial().coefficients().iter().map(|c| c.modulo(size)).collect()
                };
                digest(factorization.factors().iter().map(residues).collect::<Result<_>>()?)
            })
        }
        "recursive" | "implicit" | "differential" | "partitions" | "rooted-trees"
        | "both-sides" | "dilation" => {
            let mut initial = inputs::input(name, size).into_iter().skip(1);
            let formula = initial.try_fold(input[0].clone(), |f, terms| f.with_initial(&terms))?;
            Box::new(move || words(formula.to_expansion(&Zmod::new(PRIME)?)?.coefficients(size)?))
        }
        "sqrt2" => {
            Box::new(move || digest(vec![vec![Qp::with_prime(7)?.element(2).sqrt().modulo(size)?]]))
        }
        "prepare" => Box::new(move || {
            let prepared = Preparation::new(&input[0].to_padic_series(&Qp::with_prime(3)?)?)?;
            digest(vec![
                prepared
                    .polynomial()
                    .coefficients()
                    .iter()
                    .map(|c| c.modulo(size))
                    .collect::<Result<_>>()?,
            ])
        }),
        "factor-random" | "swinnerton-dyer" => {
            let f = polynomials()?.remove(0);
            Box::new(move || {
                digest(
                    f.factor()?.factors().iter().map(|(g, _)| g.coefficients().to_vec()).collect(),
                )
            })
        }
        "plane-wide" | "plane-tall" | "plane-square" => {
            let f = input[0].to_polynomial(&PolyRing::new(Rationals, "t"))?;
            Box::new(move || {
                count(
                    f.factor()?
                        .factors()
                        .iter()
                        .map(|(g, k)| (g.coefficients().len() - 1).pow(2) * k)
                        .sum(),
                )
            })
        }
        "medium-prime" => {
            let all = polynomials()?;
            Box::new(move || {
                let least =
                    |n: &Poly<Integers>| Ok(Pid::factor(&Integers, &n.coefficient(0))?.remove(0).0);
                let patient = Budget::new().with_time(std::time::Duration::from_secs(60));
                digest(vec![patient.run(|| all.iter().map(least).collect::<Result<_>>())?])
            })
        }
        _ if name.starts_with("curve-") => {
            let curves =
                input.iter().map(|f| f.to_plane_curve(&Rationals)).collect::<Result<Vec<_>>>()?;
            Box::new(move || {
                let mut verdicts = Vec::new();
                for germ in curves.iter().cloned().map(Germ::from) {
                    // Singular's test looks at the reduced curve.
                    let primality = germ.primality()?;
                    verdicts.push(
                        (primality.is_prime()
                            || primality.assertion() == curve::Assertion::PowerOfPrime)
                            .into(),
                    );
                    if germ.is_reduced()? {
                        germ.singularity()?;
                    }
                }
                words(verdicts)
            })
        }
        _ if name.starts_with("milnor-") => {
            let germ = input[0].to_germ(&Rationals)?;
            Box::new(move || count(germ.milnor()?.unwrap_or(usize::MAX)))
        }
        "roots" => {
            let [f, p] = <[_; 2]>::try_from(polynomials()?).expect("a polynomial and a prime");
            Box::new(move || {
                let roots = local::roots(&f, &Qp::with_prime(p.coefficient(0))?)?;
                digest(
                    roots
                        .iter()
                        .map(|(root, _)| Ok(vec![root.modulo(2)?]))
                        .collect::<Result<_>>()?,
                )
            })
        }
        "l-function" => Box::new(move || {
            let f = iwasawa::kubota_leopoldt(
                &iwasawa::Character::kronecker(1)?,
                32,
                &Qp::with_prime(37)?,
            )?;
            digest(vec![vec![Preparation::new(&f)?.factors()?.roots()[0].0.modulo(size)?]])
        }),
        "puiseux" => Box::new(move || {
            let puiseux = Puiseux::new(&input[0].to_plane_curve(&Rationals)?, &Center::origin())?;
            count(
                puiseux
                    .expansions()
                    .iter()
                    .map(|y| Ok(y.series().series().coefficients(size)?.len()))
                    .sum::<Result<_>>()?,
            )
        }),
        _ => series(name, size, input)?,
    })
}
