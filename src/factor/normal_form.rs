//! Elliott's Lemma 4.1: the one associate in R[[x]] of a series over the completion that has
//! constant term π^t and canonical residues modulo π^t after it.

use super::halves::Conversion;
use crate::algebra::pid::{Completion, Pid, Value, ceiling};
use crate::algebra::poly::{Poly, coefficient_of_product};
use crate::algebra::ring::{Ring, check_ring, try_equal};
use crate::budget;
use crate::engine::recipe::stamp;
use crate::engine::series::{Series, Shape};
use crate::error::{Result, bail, error};
use crate::limit;
use crate::local::{Approximant, Source};
use std::sync::Arc;

/// Up to this many terms, the recursion on the input itself beats lifting a factor first.
const RECURSION_TERMS: usize = 24;

/// Algorithm 6.3 as printed: the first `terms` coefficients of the normal form of `f` at the
/// completion's prime. It takes about `terms`^2 products at full precision; factors use a
/// quasi-linear method instead, and this is its reference.
///
/// # Errors
/// If the constant term is zero, or `f` cannot be read that far.
pub fn normal_form_by_recursion<R: Pid>(
    completion: &Completion<R>,
    f: &Series<R>,
    terms: usize,
) -> Result<Poly<R>> {
    check_ring("series", f.ring(), completion.base())?;
    budget::stoppable(|| {
        Ok(Poly::trusted(
            f.ring().clone(),
            recursion(completion, &f.truncate(terms.max(1))?, terms)?,
        ))
    })
}

fn recursion<R: Pid>(
    completion: &Completion<R>,
    f: &Poly<R>,
    terms: usize,
) -> Result<Vec<R::Element>> {
    let (ring, constant) = (f.ring(), f.coefficient(0));
    let t = completion
        .order(&constant)
        .ok_or_else(|| error!(Domain, "a normal form needs a nonzero constant term"))?;
    let digits = completion.admit(t as u128 * limit::count(terms, "coefficients")? as u128)?;
    let (base, modular) = (completion.modulo(t), completion.modulo(digits));
    let inverse = completion.invert(&completion.lower(constant, t), digits, None)?;
    let (opposite, mut g, mut h) =
        (ring.neg(&inverse), vec![base.modulus().clone()], vec![inverse]);
    for n in 1..terms {
        budget::poll()?;
        let (carry, digit) = base.div_rem(coefficient_of_product(ring, &h, f.coefficients(), n));
        g.push(digit);
        h.push(modular.mul(&carry, &opposite));
    }
    g.truncate(terms);
    Ok(g)
}

fn unsupported(known: usize) -> crate::Error {
    error!(
        Precision,
        "the input fixes only {known} terms of a factor; give more terms, or ask for fewer"
    )
}

/// The lazy normal form of a separated factor.
pub fn lazily<R: Pid>(local: &Arc<Approximant<R>>, truncated: bool) -> Series<R> {
    let (lift, ring) = (local.known(), local.completion().base().clone());
    let local = Arc::clone(local);
    Series::from_stretches(ring, Shape { truncated, ..Shape::OPAQUE }, move |known, wanted| {
        let (completion, count) = (local.completion(), wanted.max(2 * known.len()));
        let digits =
            limit::count(count, "coefficients").map(|count| ceiling(local.slope() * count as i64));
        let local = local.in_norm(digits.unwrap_or(0))?.unwrap_or(&local);
        let exact = match local.source() {
            Source::Polynomial(f) => Some(f),
            Source::Series { .. } => None,
        };
        if let Some(f) = exact.filter(|_| count <= RECURSION_TERMS && local.is_whole()) {
            return Ok(recursion(completion, f, count)?.split_off(known.len()));
        }
        let attempt = |count: usize| {
            let conversion = Conversion::new(
                completion,
                local.degree(),
                local.constant_order(),
                local.slope(),
                exact,
                count,
            );
            Ok((local.lift(conversion.digits_needed())?, conversion))
        };
        // A fault in coefficients that only the doubling reached is no fault of this request.
        let (lifted, conversion) =
            attempt(count).or_else(
                |error: crate::Error| if count > wanted { attempt(wanted) } else { Err(error) },
            )?;
        if lifted.terms < wanted {
            return Err(unsupported(lifted.terms));
        }
        let mut terms = conversion.run(&lifted.poly, known)?;
        terms.truncate(lifted.terms);
        Ok(terms.split_off(known.len()))
    })
    .lifted_by(lift)
}

/// The converse half of Theorem 1.2: a series in R\[\[x\]\] whose Weierstrass polynomial is `p`, so
/// that R\[\[x\]\] modulo it is R̂\[x\]/(p). It is in normal form; for p = x it is π - x, which
/// gives the same ring R̂ as p does.
///
/// ```
/// use seriatim::{Poly, Qp, Ring, factor::series_with_weierstrass_polynomial};
///
/// let q7 = Qp::with_prime(7)?;
/// let p = Poly::new(q7.clone(), vec![7 * q7.element(2).sqrt(), q7.one()]);
/// let f = series_with_weierstrass_polynomial(&p)?;
/// assert_eq!(format!("{f:.3}"), "7 + 5*x + O(x^3)");
/// # Ok::<(), seriatim::Error>(())
/// ```
///
/// # Errors
/// If `p` is not a Weierstrass polynomial, or is a proper multiple of x, or its constant term is
/// zero as far as the budget looks.
pub fn series_with_weierstrass_polynomial<R: Pid>(p: &Poly<Completion<R>>) -> Result<Series<R>> {
    let call = stamp!(WithWeierstrass, p.ring(), p);
    let (completion, degree) = (p.ring().clone(), p.deg());
    let (ring, p) = (completion.base().clone(), Series::from(p.clone()));
    if degree == 0
        || !try_equal(&completion, &p.known(degree), &completion.one())?
        || crate::weierstrass::scan(&p, 0)? != degree
    {
        bail!(
            Domain,
            "a Weierstrass polynomial is monic of positive degree, and a power of x modulo the prime"
        );
    }
    let t = match p.known(0).valuation()? {
        Some(t) => t as usize,
        None if degree == 1 => {
            return Ok(Series::constant(ring.clone(), completion.prime().clone()) - Series::x(ring));
        }
        None => bail!(Domain, "x divides the polynomial; give its other factors one at a time"),
    };
    let head = p.sample(0, degree + 1, |_| t)?;
    let known = head.unknown.iter().copied();
    let orders =
        (1..=degree).map(|j| (j, completion.order(&head.poly.coefficient(j)).unwrap_or(t)));
    let steepest = orders
        .chain(known)
        .map(|(j, order)| Value::new(t as i64 - order as i64, j.max(1) as i64))
        .max();
    let slope = steepest.unwrap_or_else(|| (t as i64).into());
    Ok(Series::from_stretches(ring, Shape::OPAQUE, move |known, wanted| {
        let conversion =
            Conversion::new(&completion, degree, t, slope, None, wanted.max(2 * known.len()));
        let sample = p.sample(0, degree + 1, |_| conversion.digits_needed())?;
        let supported = sample
            .unknown
            .iter()
            .map(|&(_, digits)| conversion.terms_fixed_by(digits))
            .min()
            .unwrap_or(usize::MAX);
        if supported < wanted {
            return Err(unsupported(supported));
        }
        let mut terms = conversion.run(&sample.poly, known)?;
        terms.truncate(supported);
        Ok(terms.split_off(known.len()))
    })
    .stamped(call))
}
