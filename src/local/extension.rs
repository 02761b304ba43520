//! Finite extensions of Q_p and of one another, from a polynomial with exact coefficients or from a lazy factor.
//!
//! The OM algorithm proves the polynomial irreducible, and its valuation constructs an element of any value and
//! residue. That gives a uniformiser and a generator of the residue field.

use super::hensel::lazy_root;
use super::valuation::Valuation;
use super::{LocalFactor, Separation};
use crate::algebra::field::{Algebraic, Field, FiniteField, NumberField};
use crate::algebra::pid::{
    Completion, Generators, LocalField, LocalRing, Number, Pid, Value, ceiling,
};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Integers, PrimeField, Rationals, Ring, Ufd, check_ring};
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
/// Only storeys of degree 1 can reach this.
const MOST_STOREYS: usize = 32;

/// The least s >= 0 for which π^s times each root is integral, from the valuations of the coefficients of a monic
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

/// A field that can be extended.
trait Ground: Pid<Base = PrimeField> {
    /// The ring itself, unless it is Z.
    fn as_storey(&self) -> Option<&LocalRing>;

    fn number(a: &Self::Element) -> Number;

    /// A polynomial that is integral at the prime, times a unit.
    fn integral(&self, f: &Poly<NumberField>) -> Poly<Self>;
}

impl Ground for Integers {
    fn as_storey(&self) -> Option<&LocalRing> {
        None
    }
    fn number(a: &BigInt) -> Number {
        Rationals.to_tower(&Rationals.integer(a))
    }
    fn integral(&self, f: &Poly<NumberField>) -> Poly<Integers> {
        f.image(Rationals, |c| Rationals.of_tower(c)).clear_denominators()
    }
}

impl Ground for LocalRing {
    fn as_storey(&self) -> Option<&LocalRing> {
        Some(self)
    }
    fn number(a: &Number) -> Number {
        a.clone()
    }
    fn integral(&self, f: &Poly<NumberField>) -> Poly<LocalRing> {
        f.clone().over(self.clone())
    }
}

/// A uniformiser and a generator of the residue field, in the field of the root of the valuation.
fn generators<R: Ground>(
    valuation: &Valuation<R>,
    numbers: &NumberField,
    root: &Number,
) -> Result<[Number; 2]> {
    let (ground, field, e) = (valuation.completion(), valuation.field(), valuation.ramification());
    let digits = ceiling(valuation.conductor());
    let ring = ground.modulo(digits + 1);
    let denominator =
        Poly::constant(ground.base().clone(), ground.raise(ground.base().one(), digits));
    let leading = valuation.reduced(&ring).leading(ring.reduce_poly(&denominator));
    let scale = valuation.residue(&leading.ok_or_else(|| error!(Domain, "a prime is zero"))?);
    let inverse =
        numbers.inverse(&R::number(&denominator.leading())).unwrap_or_else(|| numbers.zero());
    let element = |value: i64, class: &Algebraic<PrimeField>| {
        let above = valuation.construct(digits as i64 * e + value, &field.mul(class, &scale));
        numbers.mul(&above.image(numbers.clone(), R::number).evaluate(root), &inverse)
    };
    let uniformiser = if e == 1 { R::number(ground.prime()) } else { element(1, &field.one()) };
    Ok([uniformiser, element(0, &primitive_element(field))])
}

/// The valuation of the roots of a monic integral polynomial, unless it is reducible.
fn sole_valuation<R: Pid>(field: &Completion<R>, f: &Poly<R>) -> Result<Option<Valuation<R>>> {
    if f.deg() == 1 {
        return Ok(Some(Valuation::gauss(field, field.residual(f).monic())));
    }
    if f.order() > 0 || !matches!(f.squarefree_parts()?[..], [(_, 1)]) {
        return Ok(None);
    }
    Ok(match &Separation::of_polynomial(field, f, super::Effort::Complete)?.factors[..] {
        [only] => Some(only.valuation().clone()),
        _ => None,
    })
}

/// A field over `ground`, with a root of a polynomial over its number field.
fn extended<R: Ground>(
    ground: &Qp,
    field: &Completion<R>,
    modulus: &Poly<NumberField>,
    name: &str,
) -> Result<LocalField> {
    let (below, modulus) = (field.base().as_storey(), modulus.monic());
    let degree = modulus.deg() * modulus.ring().degree();
    if degree == 0 {
        bail!(Domain, "a constant defines no extension of {field:?}");
    } else if degree > HIGHEST_DEGREE {
        bail!(Limit, "an extension of degree {degree} is over the limit of {HIGHEST_DEGREE}");
    }
    let order = |c: &Number| match below {
        Some(ring) => ring.valuation(c),
        None => ground.rational_order(&Rationals.of_tower(c)),
    };
    let orders: Vec<_> = modulus.coefficients().iter().map(order).collect();
    let scale = R::number(&field.raise(field.base().one(), scaling(&orders)));
    let integral = field.base().integral(&stretched(&modulus, &scale));
    let Some(valuation) = sole_valuation(field, &integral)? else {
        let text = brief(modulus.format(name));
        bail!(Domain, "{text} is reducible over {field:?}, so it defines no field");
    };
    let (numbers, root) = modulus.ring().adjoin_as(&modulus, name);
    let [uniformiser, unit] = generators(&valuation, &numbers, &numbers.mul(&root, &scale))?;
    let ring = LocalRing::new(Generators {
        ground: ground.clone(),
        field: numbers,
        below: below.cloned(),
        modulus,
        root,
        name: name.into(),
        ramification: valuation.ramification() as usize * below.map_or(1, LocalRing::ramification),
        uniformiser: uniformiser.clone(),
        unit,
    })?;
    LocalField::new(ring, uniformiser)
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
        let modulus = modulus.image(Rationals.tower(), |c| Rationals.to_tower(c));
        budget::stoppable(|| extended(self, self, &modulus, name))
    }
}

impl LocalField {
    /// The next storey of a tower. The modulus is over the [number field](LocalRing::fractions) that this one completes.
    ///
    /// ```
    /// use seriatim::{Poly, Qp, text::Expression};
    ///
    /// let small = Qp::with_prime(3)?.extension(&"x^2 + x + 1".parse::<Poly<_>>()?, "w")?;
    /// let modulus = "x^3 - w".parse::<Expression>()?.to_polynomial(small.base().fractions())?;
    /// let large = small.extension(&modulus, "v")?;
    /// assert_eq!((large.degree(), large.ramification()), (6, 6));
    /// assert!((1 - large.generator()).relative_norm().agrees_to(&(1 - small.generator()), 50)?);
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Qp::extension`], where the limit is on the degree over Q_p; and if the name is taken.
    pub fn extension(&self, modulus: &Poly<NumberField>, name: &str) -> Result<LocalField> {
        check_ring("modulus", modulus.ring(), self.base().fractions())?;
        if self.base().storeys().any(|ring| ring.generators().name == name) {
            bail!(
                Domain,
                "{name} is a generator of {self:?} already; write the modulus in another name"
            );
        } else if self.base().storeys().count() >= MOST_STOREYS {
            bail!(Limit, "a tower has at most {MOST_STOREYS} storeys");
        }
        let modulus = modulus.clone().over(self.base().fractions().clone());
        budget::stoppable(|| extended(self.ground(), self, &modulus, name))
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
