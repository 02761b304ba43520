//! The field of fractions of a principal ideal domain.

use super::Pid;
use crate::algebra::parameters::Parts;
use crate::algebra::poly;
use crate::algebra::poly::{Poly, content};
use crate::algebra::ring::{Cancelled, Internal, Plane, Ring, Table, Ufd, check_ring};

use crate::error::{Result, bail};
use num_bigint::BigInt;

type Fraction<R> = Box<[<R as Ring>::Element; 2]>;

/// The field of fractions, such as the rational functions in one parameter. An element is a numerator and a
/// normalised denominator without a common factor.
///
/// ```
/// use seriatim::{Fractions, PolyRing, Rationals, Ring, text::Expression};
///
/// let field = Fractions::new(PolyRing::new(Rationals, "t"));
/// let f = "1/(1 - t - x)".parse::<Expression>()?.to_series(&field)?;
/// assert_eq!(field.format(&f.coefficient(1)?), "1/(1 - 2*t + t^2)");
/// # Ok::<(), seriatim::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Fractions<R: Pid>(R);

impl<R: Pid> Fractions<R> {
    /// The fractions of this ring.
    pub fn new(ring: R) -> Fractions<R> {
        Fractions(ring)
    }

    /// The ring of the numerators and denominators.
    pub fn base(&self) -> &R {
        &self.0
    }

    pub(crate) fn whole(&self, a: R::Element) -> Fraction<R> {
        Box::new([a, self.0.one()])
    }

    fn is_whole(&self, a: &Fraction<R>) -> bool {
        self.0.is_one(&a[1])
    }

    fn reduced(&self, numerator: R::Element, denominator: R::Element) -> Fraction<R> {
        let ring = &self.0;
        if ring.is_one(&denominator) || ring.is_zero(&numerator) {
            return self.whole(numerator);
        }
        // If no gcd is found, the fraction is still right.
        let common = ring.gcd(&numerator, &denominator).unwrap_or_else(|_| ring.one());
        let common = ring.mul(&common, &ring.unit_part(&denominator));
        Box::new([numerator, denominator].map(|part| ring.divide(&part, &common).unwrap_or(part)))
    }

    /// The numerators over one denominator, which comes last.
    fn cleared(&self, all: &[Fraction<R>]) -> (Vec<R::Element>, R::Element) {
        let with_one = all.iter().cloned().chain([self.one()]).map(|fraction| *fraction);
        let mut cleared = numerators(&self.0, with_one.collect());
        let denominator = cleared.pop().unwrap_or_else(|| self.0.one());
        (cleared, denominator)
    }
}

impl<R: Pid> Ufd for Fractions<R> {
    fn gcd(&self, a: &Fraction<R>, b: &Fraction<R>) -> Result<Fraction<R>> {
        Ok(crate::algebra::field::gcd(self, a, b))
    }
    fn unit_part(&self, a: &Fraction<R>) -> Fraction<R> {
        a.clone()
    }
    fn polynomial_gcd(&self, a: &Poly<Self>, b: &Poly<Self>) -> Result<Poly<Self>> {
        [a, b].iter().try_for_each(|f| check_ring("polynomial", f.ring(), self))?;
        let [a, b] =
            [a, b].map(|f| Poly::trusted(self.0.clone(), self.cleared(f.coefficients()).0));
        Ok(self.0.polynomial_gcd(&a, &b)?.image(self.clone(), |c| self.whole(c.clone())))
    }
    fn derivation(&self, a: &Fraction<R>) -> Fraction<R> {
        let (ring, [above, below]) = (&self.0, &**a);
        let crossed = ring.sub(
            &ring.mul(&ring.derivation(above), below),
            &ring.mul(above, &ring.derivation(below)),
        );
        self.reduced(crossed, ring.mul(below, below))
    }
    fn pth_root(&self, a: &Fraction<R>) -> Fraction<R> {
        self.reduced(self.0.pth_root(&a[0]), self.0.pth_root(&a[1]))
    }
}

impl<R: Pid> Ring for Fractions<R> {
    type Element = Fraction<R>;

    fn integer(&self, n: &BigInt) -> Fraction<R> {
        self.whole(self.0.integer(n))
    }
    fn canonical(&self, a: Fraction<R>) -> Result<Fraction<R>> {
        let [above, below] = a.map(|part| self.0.canonical(part));
        match (above?, below?) {
            (_, below) if self.0.is_zero(&below) => {
                bail!(Domain, "a fraction has denominator zero")
            }
            (above, below) => Ok(self.reduced(above, below)),
        }
    }
    fn is_zero(&self, a: &Fraction<R>) -> bool {
        self.0.is_zero(&a[0])
    }
    fn add(&self, a: &Fraction<R>, b: &Fraction<R>) -> Fraction<R> {
        let ring = &self.0;
        if ring.equal(&a[1], &b[1]) {
            return self.reduced(ring.add(&a[0], &b[0]), a[1].clone());
        }
        let crossed = ring.dot([(&a[0], &b[1]), (&b[0], &a[1])].into_iter());
        self.reduced(crossed, ring.mul(&a[1], &b[1]))
    }
    fn neg(&self, a: &Fraction<R>) -> Fraction<R> {
        Box::new([self.0.neg(&a[0]), a[1].clone()])
    }
    fn mul(&self, a: &Fraction<R>, b: &Fraction<R>) -> Fraction<R> {
        self.reduced(self.0.mul(&a[0], &b[0]), self.0.mul(&a[1], &b[1]))
    }
    fn divide(&self, a: &Fraction<R>, b: &Fraction<R>) -> Option<Fraction<R>> {
        (!self.is_zero(b)).then(|| self.reduced(self.0.mul(&a[0], &b[1]), self.0.mul(&a[1], &b[0])))
    }
    fn characteristic(&self) -> BigInt {
        self.0.characteristic()
    }
    /// The root of the numerator over the monic root of the denominator.
    fn try_root(&self, a: &Fraction<R>, n: u32) -> Result<Option<Fraction<R>>> {
        let parts = self.0.try_root(&a[0], n)?.zip(self.0.try_root(&a[1], n)?);
        Ok(parts.map(|(above, below)| {
            self.reduced(above, self.0.divide(&below, &self.0.unit_part(&below)).unwrap_or(below))
        }))
    }
    fn bits(&self, a: &Fraction<R>) -> u64 {
        self.0.bits(&a[0]) + if self.is_whole(a) { 0 } else { self.0.bits(&a[1]) }
    }
    fn name(&self) -> String {
        format!("the fractions of {}", self.0.name())
    }
    fn format(&self, a: &Fraction<R>) -> String {
        match a.each_ref().map(|part| self.0.format(part)) {
            [above, _] if self.is_whole(a) => above,
            both => poly::format_quotient(both),
        }
    }
    fn convolve(&self, a: &[Fraction<R>], b: &[Fraction<R>]) -> Vec<Fraction<R>> {
        let ((a, first), (b, second)) = (self.cleared(a), self.cleared(b));
        let denominator = self.0.mul(&first, &second);
        self.0.convolve(&a, &b).into_iter().map(|c| self.reduced(c, denominator.clone())).collect()
    }
    fn table(&self, _: Internal) -> &impl Table<Self::Element> {
        self
    }
}

impl<R: Pid> Table<Box<[R::Element; 2]>> for Fractions<R> {
    fn contains_rationals(&self) -> bool {
        self.characteristic() == BigInt::ZERO
    }
    fn parameters(&self) -> Vec<String> {
        self.0.table(Internal).parameters()
    }
    fn parameter(&self, name: &str) -> Option<Fraction<R>> {
        self.0.table(Internal).parameter(name).map(|c| self.whole(c))
    }
    fn parts(&self, a: &Fraction<R>) -> Option<Parts<Fraction<R>>> {
        let table = self.0.table(Internal);
        let parts = match self.is_whole(a) {
            true => table.parts(&a[0])?,
            false if a.iter().all(|part| table.parts(part).is_none()) => return None,
            false => Parts::Fraction(*a.clone()),
        };
        Some(parts.map(&|c| self.whole(c)))
    }
    fn cancel(
        &self,
        a: &[Box<[R::Element; 2]>],
        b: &[Box<[R::Element; 2]>],
    ) -> Option<Cancelled<Box<[R::Element; 2]>>> {
        Some(poly::cancel_by_gcd(self, a, b))
    }
    fn content(&self, all: &[&Box<[R::Element; 2]>]) -> Option<Box<[R::Element; 2]>> {
        let all: Vec<_> = all.iter().map(|&a| a.clone()).collect();
        let (numerators, denominator) = self.cleared(&all);
        Some(self.reduced(
            self.0.table(Internal).content(&numerators.iter().collect::<Vec<_>>())?,
            denominator,
        ))
    }
    fn integer_image(&self, all: &[Box<[R::Element; 2]>]) -> Option<Vec<BigInt>> {
        self.0.table(Internal).integer_image(&self.cleared(all).0)
    }
    fn split_plane(
        &self,
        rows: &[Vec<Box<[R::Element; 2]>>],
    ) -> Result<Option<Vec<Plane<Box<[R::Element; 2]>>>>> {
        let mut rows: Vec<_> = rows.iter().map(|f| Poly::copied(self, f)).collect();
        content::without_scalar(&mut rows.iter_mut().collect::<Vec<_>>());
        if !rows.iter().flat_map(Poly::coefficients).all(|c| self.is_whole(c)) {
            return Ok(None);
        }
        let numerators = |f: &Poly<Self>| f.coefficients().iter().map(|c| c[0].clone()).collect();
        let rows: Vec<_> = rows.iter().map(numerators).collect();
        let fractions = |f: Vec<R::Element>| f.into_iter().map(|c| self.whole(c)).collect();
        let back = |factor: Plane<R::Element>| factor.into_iter().map(fractions).collect();
        Ok(self
            .0
            .table(Internal)
            .split_plane(&rows)?
            .map(|factors| factors.into_iter().map(back).collect()))
    }
    fn is_domain(&self) -> bool {
        true
    }
}

/// The numerators of some fractions, once they have one denominator.
pub fn numerators<R: Pid>(ring: &R, fractions: Vec<[R::Element; 2]>) -> Vec<R::Element> {
    // Denominators tend to grow along a series, so the last ones usually cover the rest.
    let scale =
        fractions.iter().rev().fold(ring.one(), |scale, [_, d]| common_multiple(ring, scale, d));
    let is_whole = ring.is_one(&scale);
    let scaled = |[n, d]: [R::Element; 2]| match is_whole && ring.is_one(&d) {
        true => n,
        false => ring.mul(&n, &ring.div_rem(&scale, &d).0),
    };
    fractions.into_iter().map(scaled).collect()
}

/// A common multiple: the least, if the ring finds a greatest common divisor.
fn common_multiple<R: Pid>(ring: &R, a: R::Element, b: &R::Element) -> R::Element {
    if ring.divide(&a, b).is_some() {
        return a;
    }
    let missing = ring.gcd(&a, b).ok().and_then(|common| ring.divide(b, &common));
    ring.mul(&a, missing.as_ref().unwrap_or(b))
}
