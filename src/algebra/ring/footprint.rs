//! How much room an element takes, and how that grows in powers and products.
//!
//! The bits of a number grow linearly with the exponent. Those of a polynomial in k parameters grow as its (k + 1)-st power.
//! Polynomials are dense, and Kronecker's substitution multiplies them in a full box of coefficients, zero or not.

use super::{Internal, Ring, Table};
use num_integer::Integer;

/// The mean of the bits in a row of binomial or multinomial coefficients, as a share of the largest.
const MEAN_SHARE: f64 = 0.7;
/// What a place in a polynomial counts for in [`Ring::bits`](super::Ring::bits).
const BITS_PER_PLACE: f64 = 64.0;
/// A product takes at least these multiples of the memory of its places, and of its coefficients' digits.
const WORKING_SPACE: [f64; 2] = [2.0, 5.0];

/// The exponents of one parameter: from `low` to `high`, in multiples of `step` from each other.
#[derive(Clone, Copy, Debug)]
struct Axis {
    low: f64,
    high: f64,
    step: u64,
}

impl Axis {
    fn at(exponent: u64) -> Axis {
        Axis { low: exponent as f64, high: exponent as f64, step: 0 }
    }

    fn union(self, other: Axis) -> Axis {
        let step = self.step.gcd(&other.step).gcd(&((self.low - other.low).abs() as u64));
        Axis { low: self.low.min(other.low), high: self.high.max(other.high), step }
    }

    fn span(&self) -> f64 {
        self.high - self.low
    }
}

/// An estimate of the size of a nonzero element.
#[derive(Clone, Debug)]
pub struct Footprint {
    /// One for each parameter.
    axes: Vec<Axis>,
    /// The number of nonzero coefficients, and the mean of their bits. Those of a finite ring have `None`.
    terms: f64,
    height: Option<f64>,
    /// The bytes of one place for a coefficient.
    place: usize,
}

impl Footprint {
    /// The size of an element of a ring.
    pub fn of<R: Ring>(ring: &R, a: &R::Element) -> Footprint {
        let scalar = || {
            Footprint::scalar((!ring.is_finite()).then(|| ring.bits(a)), size_of::<R::Element>())
        };
        ring.table(Internal).footprint(a).unwrap_or_else(scalar)
    }

    /// That of an element without parameters, which is kept in so many bytes.
    pub(crate) fn scalar(bits: Option<u64>, place: usize) -> Footprint {
        let height = bits.map(|bits| bits.saturating_sub(1) as f64);
        Footprint { axes: Vec::new(), terms: 1.0, height, place }
    }

    /// That of a polynomial, from its nonzero terms; `None` if it has none.
    pub(crate) fn polynomial(
        terms: &mut dyn Iterator<Item = (u64, Footprint)>,
    ) -> Option<Footprint> {
        let mut monomials = terms.map(|(exponent, mut term)| {
            term.axes.push(Axis::at(exponent));
            term
        });
        Footprint::sum(&mut monomials)
    }

    /// That of a sum of terms that have no monomial in common.
    pub(crate) fn sum(terms: &mut dyn Iterator<Item = Footprint>) -> Option<Footprint> {
        terms.reduce(|mut sum, term| {
            sum.axes.iter_mut().zip(term.axes).for_each(|(axis, other)| *axis = axis.union(other));
            let terms = sum.terms + term.terms;
            let mean = |(a, b): (f64, f64)| (a * sum.terms + b * term.terms) / terms;
            Footprint { height: sum.height.zip(term.height).map(mean), terms, ..sum }
        })
    }

    pub(crate) fn has_parameters(&self) -> bool {
        !self.axes.is_empty()
    }

    /// With at most this many terms, and no more than its exponents leave room for.
    fn with_terms(self, most: f64) -> Footprint {
        let room = self.axes.iter().map(|axis| axis.span() / axis.step.max(1) as f64 + 1.0);
        Footprint { terms: most.min(room.product()), ..self }
    }

    pub(crate) fn pow(mut self, exponent: f64) -> Footprint {
        for axis in &mut self.axes {
            (axis.low, axis.high) = (axis.low * exponent, axis.high * exponent);
        }
        self.height =
            self.height.map(|height| exponent * (height + MEAN_SHARE * self.terms.log2()));
        // The number of ways to choose so many terms, with repeats.
        let ways = (1..self.terms as u64).map(|k| 1.0 + exponent / k as f64).product();
        self.with_terms(ways)
    }

    pub(crate) fn times(mut self, other: &Footprint) -> Footprint {
        for (axis, theirs) in self.axes.iter_mut().zip(&other.axes) {
            let step = axis.step.gcd(&theirs.step);
            *axis = Axis { low: axis.low + theirs.low, high: axis.high + theirs.high, step };
        }
        self.height = self.height.zip(other.height).map(|(a, b)| a + b);
        let pairs = self.terms * other.terms;
        self.with_terms(pairs)
    }

    /// The same without its zeros, for a product with a short factor, which needs no box.
    pub(crate) fn packed(self) -> Footprint {
        Footprint { axes: Vec::new(), ..self }
    }

    fn places(&self) -> f64 {
        let filled: f64 = self.axes.iter().map(|axis| axis.span() + 1.0).product();
        filled.max(self.terms) + self.axes.iter().map(|axis| axis.low).sum::<f64>()
    }

    fn digits(&self) -> f64 {
        self.terms * self.height.unwrap_or(0.0)
    }

    /// The size that the limits speak of.
    pub(crate) fn bits(&self) -> f64 {
        BITS_PER_PLACE * self.places() + self.digits()
    }

    /// The bytes that it takes to compute the element.
    pub(crate) fn working_bytes(&self) -> f64 {
        WORKING_SPACE[0] * self.places() * self.place as f64
            + WORKING_SPACE[1] * self.digits() / 8.0
    }
}
