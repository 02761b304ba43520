//! Elliott's Proposition 5.1 and Algorithm 5.2, as printed, over any complete filtered ring.

use crate::algebra::pid::{Completion, Pid};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Internal, Ring, check_ring};
use crate::budget;
use crate::engine::series::Series;
use crate::error::{Result, bail, error};
use crate::limit;

/// A ring that is complete for the powers of an ideal 𝔞, given by a dense subring and the maps
/// "mod 𝔞^i". [`Completion`] (Z_p, K\[\[t\]\]) and [`MultiSeries`](super::MultiSeries) implement it,
/// and so may a type of your own.
pub trait Filtration {
    /// The subring that holds the representatives.
    type Ring: Ring;

    /// The representative of `a` modulo 𝔞^level; zero for the zero class.
    fn representative(
        &self,
        a: &<Self::Ring as Ring>::Element,
        level: usize,
    ) -> <Self::Ring as Ring>::Element;

    /// An inverse of `a` modulo 𝔞, if there is one.
    fn residue_inverse(
        &self,
        a: &<Self::Ring as Ring>::Element,
    ) -> Option<<Self::Ring as Ring>::Element>;

    /// The subring, if it can be named.
    #[doc(hidden)]
    fn subring(&self, _: Internal) -> Option<&Self::Ring> {
        None
    }
}

impl<R: Pid> Filtration for Completion<R> {
    type Ring = R;

    fn subring(&self, _: Internal) -> Option<&R> {
        Some(self.base())
    }

    fn representative(&self, a: &R::Element, level: usize) -> R::Element {
        self.modulo(level).reduce(a.clone())
    }

    fn residue_inverse(&self, a: &R::Element) -> Option<R::Element> {
        self.invert(a, 1, None).ok()
    }
}

/// Proposition 5.1: for a series of Weierstrass degree n, knowing f modulo (𝔞, x)^result fixes U
/// modulo (𝔞, x)^precision and P modulo (𝔞, x)^(precision + 1).
pub fn proposition_5_1_needs(n: usize, precision: usize) -> usize {
    n.saturating_add(1).saturating_mul(precision)
}

/// The converse of [`proposition_5_1_needs`]: the precision that f modulo (𝔞, x)^known supports.
pub fn proposition_5_1_supports(n: usize, known: usize) -> usize {
    known / n.saturating_add(1)
}

/// Algorithm 5.2: 1/U and P, both modulo (𝔞, x)^precision, for a series that is distinguished of
/// order `n`. It reads (n + 1) * precision terms.
///
/// Over a [`Completion`], [`Preparation`](super::Preparation) is far faster.
///
/// ```
/// use seriatim::{Integers, Qp, Series, weierstrass::prepare_filtered};
///
/// let f = Series::from_integers(Integers, [5, 1, 1]);
/// let (_, p) = prepare_filtered(&Qp::with_prime(5)?, &f, 1, 3)?;
/// assert_eq!(p.to_string(), "30 + x");
/// # Ok::<(), seriatim::Error>(())
/// ```
///
/// # Errors
/// If the series is not distinguished of that order, or cannot be read that far.
pub fn prepare_filtered<R: Ring>(
    filtration: &impl Filtration<Ring = R>,
    f: &Series<R>,
    n: usize,
    precision: usize,
) -> Result<(Poly<R>, Poly<R>)> {
    check_ring("series", f.ring(), filtration.subring(Internal).unwrap_or(f.ring()))?;
    budget::stoppable(|| {
        let reduce = |g: Poly<R>, level: usize| {
            let terms = g.coefficients().iter().zip((1..=level).rev());
            g.with(terms.map(|(c, level)| filtration.representative(c, level)).collect())
        };
        let (ring, total) = (f.ring(), proposition_5_1_needs(n, precision.max(1)));
        limit::list::<R::Element>(limit::count(total, "terms and levels")?)?;
        let g = reduce(f.truncate(total)?, total);
        let (low, high) = (g.truncate(n), g.tail(n));
        if !low.image(ring.clone(), |c| filtration.representative(c, 1)).try_is_zero()? {
            bail!(Domain, "a coefficient below x^{n} is not in the ideal");
        }
        let first = filtration.residue_inverse(&high.coefficient(0));
        let mut t = g.with(vec![
            first.ok_or_else(|| error!(Domain, "the coefficient of x^{n} is not a unit"))?,
        ]);
        let (one, mut level) = (Poly::one(ring.clone()), 1);
        while level < total - n {
            level = (2 * level).min(total - n);
            t = reduce(&t + &t * reduce(&one - reduce(high.clone(), level) * &t, level), level);
        }
        let multiplier = reduce(&t * low, total - n);
        let (mut term, mut sum) = (one.clone(), one);
        for i in 1..precision {
            budget::poll()?;
            term = reduce(-(&multiplier * term).tail(n), total - n * (i + 1));
            sum += &term;
        }
        let inverse_unit = reduce(reduce(t, precision) * reduce(sum, precision), precision);
        Ok((inverse_unit.clone(), reduce(reduce(g, precision) * inverse_unit, precision)))
    })
}
