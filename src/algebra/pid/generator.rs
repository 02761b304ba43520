//! Finding a generator of a prime ideal of a number ring by lattice reduction.
//!
//! A generator is a short vector of the ideal once the complex embeddings are weighted to suit it,
//! so the weights are drawn from a fixed pseudo-random sequence of growing spread. Floating point
//! only proposes candidates; the exact norm accepts one.

use super::{NumberRing, Pid, cycle};
use crate::algebra::field::lattice::{self, Basis};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Integers, Ring, Ufd};
use crate::budget::Search;
use crate::error::{Result, bail};
use crate::kernel;
use crate::random::Random;
use num_bigint::BigInt;
use num_traits::{FromPrimitive, One, Signed, ToPrimitive, Zero};

/// Fractional bits in the roots of the defining polynomial.
const FRACTION: u64 = 768;
/// Weights stay within 2 to this power, so that their squares are doubles.
const WIDEST_SPREAD: u64 = 200;
/// So many leading bits of an integer go into a double.
const LEADING_BITS: u64 = 62;
/// Those bits are scaled by a power of 2 in this range, so that squares neither vanish nor overflow.
const LEAST_SCALE: i64 = -500;
const GREATEST_SCALE: i64 = 440;
/// Up to this degree, every signed sum of basis elements is a candidate. Above it, only sums of two are.
const EXHAUSTIVE_DEGREE: usize = 6;
/// For a prime of fewer bits, a reduction in doubles is trusted to find a shortest vector in rank 2.
const TRUSTED_BITS: u64 = 900;
/// A real quadratic ring goes round the cycle of reduced ideals after so many rounds. Those find a small generator much sooner.
const ROUNDS_BEFORE_CYCLE: usize = 1024;

/// A complex number in fixed point.
type Complex = [BigInt; 2];

fn times([a, b]: &Complex, [c, d]: &Complex) -> Complex {
    [(a * c - b * d) >> FRACTION, (a * d + b * c) >> FRACTION]
}

/// The complex roots of a monic squarefree polynomial, by the Durand-Kerner iteration.
fn complex_roots(m: &Poly<Integers>) -> Result<Vec<Complex>> {
    let (n, one) = (m.deg(), [BigInt::one() << FRACTION, BigInt::ZERO]);
    let radius = (0..n).map(|i| m.coefficient(i).bits() / (n - i) as u64).max().unwrap_or(0) + 1;
    // The customary start: powers of 0.4 + 0.9i, which is neither real nor a root of unity.
    let turn = [(&one[0] * 2) / 5, (&one[0] * 9) / 10];
    let first = turn.clone().map(|part| part << radius);
    let mut roots: Vec<Complex> =
        std::iter::successors(Some(first), |z| Some(times(z, &turn))).take(n).collect();
    for _ in 0..2000 {
        crate::budget::poll()?;
        let mut largest_step = 0;
        for i in 0..n {
            let value = m.coefficients().iter().rev().fold(Complex::default(), |sum, c| {
                let [re, im] = times(&sum, &roots[i]);
                [re + (c << FRACTION), im]
            });
            crate::budget::spend(64 * n);
            let others =
                (0..n).filter(|&j| j != i).map(|j| [0, 1].map(|k| &roots[i][k] - &roots[j][k]));
            let [re, im] = others.fold(one.clone(), |product, gap| times(&product, &gap));
            let size = ((&re * &re + &im * &im) >> FRACTION) + 1;
            for (part, step) in roots[i].iter_mut().zip(times(&value, &[re, -im])) {
                let step: BigInt = (step << FRACTION) / &size;
                largest_step = largest_step.max(step.bits());
                *part -= step;
            }
        }
        if largest_step < FRACTION / 4 {
            break;
        }
    }
    Ok(roots)
}

/// A basis of an ideal, with its weighted images.
struct Ideal {
    /// The real and the imaginary parts of the powers of each root.
    embeddings: Vec<Vec<BigInt>>,
    /// For each root, the power of two that its images are multiplied by.
    weights: Vec<i64>,
    elements: Vec<Poly<Integers>>,
    images: Vec<Vec<f64>>,
}

impl Ideal {
    fn image(&self, a: &Poly<Integers>) -> Vec<f64> {
        let part = |(k, powers): (usize, &Vec<BigInt>)| {
            let value = kernel::dot(a.coefficients().iter().zip(powers));
            let dropped = value.bits().saturating_sub(LEADING_BITS);
            let exponent = dropped as i64 - FRACTION as i64 + self.weights[k / 2];
            (value >> dropped).to_f64().unwrap_or(0.0)
                * 2f64.powi(exponent.clamp(LEAST_SCALE, GREATEST_SCALE) as i32)
        };
        self.embeddings.iter().enumerate().map(part).collect()
    }

    /// Small combinations of the basis whose norm is about 2^size.
    fn candidates(&self, size: f64) -> Vec<Poly<Integers>> {
        let n = self.elements.len();
        let most_terms = if n <= EXHAUSTIVE_DEGREE { n } else { 2 };
        let mut combinations: Vec<Vec<(usize, i8)>> = vec![Vec::new()];
        for i in 0..n {
            let extend =
                |terms: &Vec<(usize, i8)>| [1, -1].map(|sign| [&terms[..], &[(i, sign)]].concat());
            let longer: Vec<_> =
                combinations.iter().filter(|c| c.len() < most_terms).flat_map(extend).collect();
            combinations.extend(longer.into_iter().filter(|terms| terms[0].1 == 1));
        }
        let near = |terms: &&Vec<(usize, i8)>| {
            let part = |k: usize| {
                terms.iter().map(|&(i, sign)| f64::from(sign) * self.images[i][k]).sum::<f64>()
            };
            let log =
                (0..n).map(|r| part(2 * r).hypot(part(2 * r + 1)).log2() - self.weights[r] as f64);
            (log.sum::<f64>() - size).abs() < 0.5
        };
        let element = |terms: &Vec<(usize, i8)>| {
            terms.iter().fold(Poly::zero(Integers), |sum, &(i, sign)| {
                sum + self.elements[i].scale(&sign.into())
            })
        };
        combinations.iter().filter(near).map(element).collect()
    }
}

impl Basis for Ideal {
    fn rank(&self) -> usize {
        self.elements.len()
    }
    fn inner(&self, i: usize, j: usize) -> f64 {
        self.images[i].iter().zip(&self.images[j]).map(|(a, b)| a * b).sum()
    }
    fn subtract(&mut self, i: usize, j: usize, multiple: f64) -> bool {
        let Some(multiple) = BigInt::from_f64(multiple) else { return false };
        self.elements[i] = &self.elements[i] - self.elements[j].scale(&multiple);
        self.images[i] = self.image(&self.elements[i]);
        true
    }
    fn exchange(&mut self, i: usize, j: usize) {
        self.elements.swap(i, j);
        self.images.swap(i, j);
    }
}

/// A generator of the prime ideal (p, g(w)).
pub fn find(ring: &NumberRing, p: &BigInt, g: &Poly<Integers>) -> Result<Poly<Integers>> {
    let (m, degree) = (ring.modulus(), g.deg());
    let n = m.deg();
    if degree == n {
        return Ok(ring.integer(p));
    }
    let name = crate::error::brief(format!("({p}, {})", ring.format(g)));
    let search = Search::to_confirm(format!(
        "whether the prime ideal {name} of {} is principal (no generator was found, so the class number may not be one)",
        ring.name()
    ));
    let powers = |root: &Complex| {
        let first = [BigInt::one() << FRACTION, BigInt::ZERO];
        let all: Vec<Complex> =
            std::iter::successors(Some(first), |z| Some(times(z, root))).take(n).collect();
        [0, 1].map(|k| all.iter().map(|z| z[k].clone()).collect())
    };
    let elements =
        (0..n).map(|i| if i < degree { ring.integer(p).shift(i) } else { g.shift(i - degree) });
    let embeddings = complex_roots(m)?.iter().flat_map(powers).collect();
    let mut ideal =
        Ideal { embeddings, weights: vec![], elements: elements.collect(), images: vec![] };
    let (norm, mut random) = (kernel::pow(p, degree as u64), Random::new(0));
    let dropped = norm.bits().saturating_sub(LEADING_BITS);
    let size = (&norm >> dropped).to_f64().map_or(0.0, f64::log2) + dropped as f64;
    // With no units of infinite order, one reduction finds a shortest vector.
    let definite = n == 2 && (m.coefficient(1).pow(2) - 4u32 * m.coefficient(0)).is_negative();
    for round in 0.. {
        search.step(0)?;
        let spread = (round as u64).div_ceil(2).min(WIDEST_SPREAD);
        let weight =
            |_| (random.word() % (2 * spread + 1)) as i64 - (spread + p.bits() * 3 / 4) as i64;
        ideal.weights = (0..n).map(weight).collect();
        ideal.images = ideal.elements.iter().map(|a| ideal.image(a)).collect();
        lattice::reduce(&mut ideal)?;
        let generators =
            ideal.candidates(size).into_iter().filter(|a| ring.reciprocal(a).1 == norm);
        let height = |a: &Poly<Integers>| {
            a.coefficients().iter().fold(BigInt::zero(), |sum, c| sum + c.abs())
        };
        let generators = generators.map(|a| ring.mul(&a, &ring.unit_part(&a)));
        if let Some(best) =
            generators.min_by(|a, b| height(a).cmp(&height(b)).then_with(|| ring.compare(a, b)))
        {
            return Ok(best);
        }
        if definite && p.bits() < TRUSTED_BITS {
            break;
        }
        if n == 2 && !definite && round == ROUNDS_BEFORE_CYCLE {
            let Some(a) = cycle::generator(ring, p, g, &search)? else {
                bail!(
                    Domain,
                    "the prime ideal {name} of {} is not principal: no generator was found in the whole cycle of its class, so it has no generator",
                    ring.name()
                )
            };
            return Ok(ring.mul(&a, &ring.unit_part(&a)));
        }
    }
    bail!(
        Domain,
        "the prime ideal {name} of {} has no generator: the class number is not one",
        ring.name()
    )
}
