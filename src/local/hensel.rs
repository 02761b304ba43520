//! Hensel's lemma for roots and for coprime factors, with lazy results.

use crate::algebra::pid::{Completion, Lifter, Pid, Value, ceiling};
use crate::algebra::poly::Poly;
use crate::algebra::ring::check_ring;
use crate::budget;
use crate::engine::padic::{Adic, Approximation, Lift, Sample};
use crate::engine::recipe::{Item, stamp};
use crate::error::{Result, bail, brief};

fn lazily<R: Pid>(
    completion: &Completion<R>,
    f: &Poly<R>,
    degree: usize,
    mut lifter: Lifter<R>,
) -> Poly<Completion<R>> {
    let (place, f, known) = (completion.clone(), f.clone(), Lift::new(degree));
    completion.monic(completion.lazy_coefficients(degree, 0, Some(known.clone()), move |digits| {
        known.best().iter().for_each(|known| lifter.catch_up(&known.0, known.1));
        let factor = lifter.lift_exact(&place, &f, digits)?;
        known.keep(factor, digits);
        Ok((factor.clone(), vec![digits; degree]))
    }))
}

/// The one root of `f` that is closer to `a` than v(f'(a)), given v(f(a)) > 2 v(f'(a)).
///
/// ```
/// use seriatim::{Integers, Poly, Qp, local};
///
/// let f = Poly::from_integers(Integers, [-17, 0, 1]);
/// let root = local::hensel_root(&f, &Qp::with_prime(2)?, 1)?;
/// assert_eq!(root.modulo(15)?, 9961.into());
/// # Ok::<(), seriatim::Error>(())
/// ```
///
/// # Errors
/// If that inequality fails.
pub fn hensel_root<R: Pid>(
    f: &Poly<R>,
    completion: &Completion<R>,
    a: impl Into<R::Element>,
) -> Result<Adic<R>> {
    budget::stoppable(|| {
        check_ring("polynomial", f.ring(), completion.base())?;
        let (a, ring) = (f.ring().canonical(a.into())?, f.ring());
        let (value, slope) = (f.evaluate(&a), f.derivative().evaluate(&a));
        let Some(closeness) = completion.order(&value) else { return Ok(completion.element(a)) };
        let Some(order) = completion.order(&slope).filter(|order| 2 * order < closeness) else {
            bail!(
                Domain,
                "Hensel's lemma needs v(f(a)) > 2 v(f'(a)), which fails at a = {}",
                brief(ring.format(&a))
            );
        };
        let (cut, quality) = (Value::from(order as i64), Value::from((closeness - order) as i64));
        let lifter = Lifter::of_root(completion, &a, slope, cut, quality)?;
        let root = -lazily(completion, f, 1, lifter).coefficient(0);
        Ok(root.stamped(|| stamp!(HenselRoot, completion, f, Item::element(ring, &a))))
    })
}

/// The root of a polynomial that `source` gives modulo any power of π, as far as it is known. Whatever fits the data
/// has just one root whose distance from `start` has a valuation above `cut`, and its derivative there has the
/// leading digit of `slope`.
pub fn lazy_root<R: Pid>(
    completion: &Completion<R>,
    start: R::Element,
    slope: R::Element,
    cut: Value,
    source: impl Fn(usize) -> Result<Sample<R>> + Send + 'static,
) -> Result<Adic<R>> {
    let (place, loss) = (completion.clone(), completion.order(&slope).unwrap_or(0));
    let quality = cut.floor() + 1;
    let mut lifter = Lifter::of_root(completion, &start, slope, cut, quality)?;
    Ok(Adic::computed(completion, move |target| {
        let digits = target.max(1) as usize;
        let sample = source(digits + loss)?;
        let factor = lifter.lift(&place, digits, |precision| Ok(source(precision)?.poly))?;
        let root = place.base().neg(&factor.coefficient(0));
        // Each digit that is known to be zero makes the errors in the higher terms count for less.
        let (order, mut known) =
            (place.order(&root).unwrap_or(digits), ceiling(quality).min(digits));
        loop {
            let noise = sample.noise((order.min(known) as i64).into());
            let supported = noise.map_or(digits, |noise| ceiling(noise - loss as i64).min(digits));
            if supported <= known {
                return Ok(Approximation::new(&place, root, 0, known as i64));
            }
            known = supported;
        }
    }))
}

/// The monic factors of `f` over the completion that are congruent modulo π to the given ones.
///
/// # Errors
/// If one of them is not monic of positive degree, or is not, modulo π, a factor of `f` that is
/// coprime to its cofactor.
pub fn hensel_factors<R: Pid>(
    f: &Poly<R>,
    completion: &Completion<R>,
    factors: &[Poly<R>],
) -> Result<Vec<Poly<Completion<R>>>> {
    budget::stoppable(|| {
        check_ring("polynomial", f.ring(), completion.base())?;
        let lift = |factor: &Poly<R>| {
            check_ring("polynomial", factor.ring(), completion.base())?;
            if factor.deg() == 0 || !f.ring().is_one(&factor.leading()) {
                bail!(Domain, "the factor {} is not monic of positive degree", brief(factor));
            }
            Ok(lazily(completion, f, factor.deg(), Lifter::coprime(completion, f, factor.clone())?))
        };
        let lifted = factors.iter().map(lift).collect::<Result<Vec<_>>>()?;
        let call = stamp!(HenselFactors, completion, f, Item::list(factors));
        lifted.iter().enumerate().for_each(|(place, factor)| factor.stamp(&call.part(place)));
        Ok(lifted)
    })
}
