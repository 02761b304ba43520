//! Finite extensions of Q_p, from a polynomial over Q or from a lazy factor.
//!
//! The OM algorithm proves the polynomial irreducible, and its valuation constructs an element of any value and
//! residue. That gives a uniformiser and a generator of the residue field.

use super::hensel::lazy_root;
use super::valuation::Valuation;
use super::{LocalFactor, Separation};
use crate::algebra::field::{Algebraic, Field, FiniteField};
use crate::algebra::pid::{Generators, LocalField, LocalRing, Number, Value, ceiling};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Integers, PrimeField, Rationals, Ring, Ufd};
use crate::budget;
use crate::engine::padic::{Adic, Qp, Sample};
use crate::engine::recipe::stamp;
use crate::engine::series::Series;
use crate::error::{ErrorKind, Result, bail, brief, error};
use crate::random::Random;
use num_bigint::BigInt;
use num_rational::BigRational;

/// The change of basis is a square matrix of at most this size.
const HIGHEST_DEGREE: usize = 1024;

/// The least s >= 0 for which p^s times each root is integral, from the valuations of the coefficients of a monic
/// polynomial.
fn scaling(orders: &[Option<i64>]) -> usize {
    let slope = |(order, run): (&Option<i64>, i64)| Some(ceiling(Value::new(-(*order)?, run)));
    orders.iter().rev().skip(1).zip(1..).filter_map(slope).max().unwrap_or(0)
}

/// The monic polynomial whose roots are those of a monic one times `scale`.
fn stretched<R: Ring>(f: &Poly<R>, scale: &R::Element) -> Poly<R> {
    let ring = f.ring();
    let terms = f.coefficients().iter().zip((0..f.len() as u64).rev());
    f.with(terms.map(|(c, run)| ring.mul(c, &ring.pow(scale, run))).collect())
}

/// An element that lies in no proper subfield. The generators of the tower are tried first.
fn primitive_element(field: &FiniteField) -> Algebraic<PrimeField> {
    let (prime, degree, mut random) = (field.prime_field(), field.degree(), Random::new(0));
    let generates = |a: &Algebraic<PrimeField>| {
        let conjugates = std::iter::successors(Some(a.clone()), |a| Some(field.pth_root(a)));
        conjugates.skip(1).take(degree / 2).all(|conjugate| conjugate != *a)
    };
    let mut candidate = field.generator();
    while !generates(&candidate) {
        let bits = prime.modulus().bits() + 16;
        candidate = field.element((0..degree).map(|_| prime.integer(&random.bits(bits))));
    }
    candidate
}

/// A uniformiser and a generator of the residue field, as polynomials in a root.
fn generators(valuation: &Valuation<Integers>) -> Result<[Poly<Rationals>; 2]> {
    let (ground, field, e) = (valuation.completion(), valuation.field(), valuation.ramification());
    let digits = ceiling(valuation.conductor());
    let ring = ground.modulo(digits + 1);
    let denominator = Poly::constant(Integers, ground.raise(1.into(), digits));
    let leading = valuation.reduced(&ring).leading(ring.reduce_poly(&denominator));
    let scale = valuation.residue(&leading.ok_or_else(|| error!(Domain, "a prime is zero"))?);
    let element = |value: i64, class: &Algebraic<PrimeField>| {
        let above = valuation.construct(digits as i64 * e + value, &field.mul(class, &scale));
        above.image(Rationals, |c| BigRational::new(c.clone(), denominator.leading()))
    };
    let prime = || Poly::from_integers(Rationals, [ground.prime().clone()]);
    let uniformiser = if e == 1 { prime() } else { element(1, &field.one()) };
    Ok([uniformiser, element(0, &primitive_element(field))])
}

impl Qp {
    /// The field Q_p\[w\]/(m), in which w prints as `name`. The modulus need not be monic or integral.
    ///
    /// ```
    /// use seriatim::{Poly, Qp};
    ///
    /// let field = Qp::with_prime(7)?.extension(&"x^2 - 7".parse::<Poly<_>>()?, "w")?;
    /// let w = field.generator();
    /// assert_eq!((field.ramification(), w.valuation()?), (2, Some(1)));
    /// assert_eq!(format!("{:.4}", w.exp()), "1 + w + 4*w^2 + 6*w^3 + O(w^4)");
    /// assert!(w.exp().norm().agrees_to(&w.trace().exp(), 50)?);
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the modulus is constant, is reducible over Q_p, or has a degree above 1,024.
    pub fn extension(&self, modulus: &Poly<Rationals>, name: &str) -> Result<LocalField> {
        budget::stoppable(|| {
            let (modulus, degree) = (modulus.monic(), modulus.deg());
            if degree == 0 {
                bail!(Domain, "a constant defines no extension of {self:?}");
            } else if degree > HIGHEST_DEGREE {
                bail!(
                    Limit,
                    "an extension of degree {degree} is over the limit of {HIGHEST_DEGREE}"
                );
            }
            let orders: Vec<_> =
                modulus.coefficients().iter().map(|c| self.rational_order(c)).collect();
            let scale = BigRational::from(self.raise(1.into(), scaling(&orders)));
            let Some(valuation) = self.sole_valuation(&stretched(&modulus, &scale))? else {
                let text = brief(modulus.format(name));
                bail!(Domain, "{text} is reducible over {self:?}, so it defines no field");
            };
            let foot = Rationals.tower();
            let (field, root) =
                foot.adjoin_as(&modulus.image(foot.clone(), |c| Rationals.to_tower(c)), name);
            let at = field.mul(&root, &Rationals.to_tower(&scale));
            let [uniformiser, unit] = generators(&valuation)?
                .map(|f| f.image(field.clone(), |c| Rationals.to_tower(c)).evaluate(&at));
            let ring = LocalRing::new(Generators {
                ground: self.clone(),
                field,
                modulus,
                root,
                name: name.into(),
                ramification: valuation.ramification() as usize,
                uniformiser: uniformiser.clone(),
                unit,
            })?;
            LocalField::new(ring, uniformiser)
        })
    }

    /// The valuation of the roots of a monic integral polynomial, unless it is reducible.
    fn sole_valuation(&self, f: &Poly<Rationals>) -> Result<Option<Valuation<Integers>>> {
        let f = f.clear_denominators();
        if f.deg() == 1 {
            return Ok(Some(Valuation::gauss(self, self.residual(&f).monic())));
        }
        if f.order() > 0 || !matches!(f.squarefree_parts()?[..], [(_, 1)]) {
            return Ok(None);
        }
        Ok(match &Separation::of_polynomial(self, &f, super::Effort::Complete)?.factors[..] {
            [only] => Some(only.valuation().clone()),
            _ => None,
        })
    }
}

impl LocalFactor<Integers> {
    /// A root, in the field that it generates, which is its [completion](Adic::completion). The modulus of that
    /// field is the factor to a few digits, so its generator, which prints as `name`, is only near the root.
    ///
    /// ```
    /// use seriatim::{Integers, Poly, Qp, local};
    ///
    /// let f: Poly<Integers> = "x^3 + x^2 + 2".parse()?;
    /// let root = local::factor(&f, &Qp::with_prime(2)?)?.factors()[1].adjoin_root("w")?;
    /// assert_eq!(root.completion().ramification(), 2);
    /// assert_eq!((root.pow(3) + root.pow(2) + 2).approximate(100)?.valuation(), None);
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// Undecided, if the factor has too few digits to fix the field; and as [`Qp::extension`].
    pub fn adjoin_root(&self, name: &str) -> Result<Adic<LocalRing>> {
        budget::stoppable(|| {
            let ground = self.polynomial.ring();
            if let Some(root) = self.root() {
                return Ok(ground.extension(&Poly::x(Rationals), name)?.padic(&root));
            }
            let floors =
                self.polynomial.coefficients().iter().map(|c| Ok(Some(c.refined(0)?.floor())));
            let scale = ground.raise(1.into(), scaling(&floors.collect::<Result<Vec<_>>>()?));
            let integral =
                Series::from(stretched(&self.polynomial, &ground.element(scale.clone())));
            let mut digits = 4;
            loop {
                let sample = integral.sample(0, usize::MAX, |_| digits)?;
                if let Some(root) = root_near(&integral, &sample, digits, &scale, name)? {
                    return Ok((root / scale)
                        .stamped(|| stamp!(AdjoinRoot, ground, &self.polynomial, name)));
                }
                if sample.unknown.iter().any(|&(_, known)| 4 * known < digits) {
                    bail!(Precision, "undecided: the factor has too few digits to fix its field");
                }
                digits *= 2;
            }
        })
    }
}

/// A root of `f` in the field of a sample of it, if Hensel's lemma finds one from the root of that sample. The
/// generator is that root over `scale`.
fn root_near(
    f: &Series<Qp>,
    sample: &Sample<Integers>,
    digits: usize,
    scale: &BigInt,
    name: &str,
) -> Result<Option<Adic<LocalRing>>> {
    let (ground, modular) = (f.ring(), f.ring().modulo(digits));
    let half: BigInt = modular.modulus() / 2;
    let near = sample.poly.image(Rationals, |c| (modular.reduce(c + &half) - &half).into());
    let field = match ground
        .extension(&stretched(&near, &BigRational::from(scale.clone()).recip()), name)
    {
        Err(error) if error.kind() == ErrorKind::Domain => return Ok(None),
        field => field?,
    };
    let (ring, e) = (field.base().clone(), field.ramification());
    let start: Number = ring.mul(&ring.generators().root, &ring.integer(scale));
    let slope = near.derivative().image(ring.clone(), |c| ring.rational(c)).evaluate(&start);
    let order = field.order(&slope).unwrap_or(0) as i64;
    let x = Value::new(field.order(&start).unwrap_or(0) as i64, e as i64);
    let closeness =
        sample.noise(x).into_iter().fold(Value::from(digits as i64), Value::min) * e as i64;
    if closeness <= (2 * order).into() {
        return Ok(None);
    }
    let f = f.clone();
    let source = move |precision: usize| {
        let Sample { poly, unknown } = f.sample(0, usize::MAX, |_| precision.div_ceil(e))?;
        let unknown = unknown.into_iter().map(|(j, known)| (j, e * known)).collect();
        Ok(Sample { poly: poly.image(ring.clone(), |c| ring.integer(c)), unknown })
    };
    lazy_root(&field, start, slope, order.into(), source).map(Some)
}
