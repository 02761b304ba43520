//! Weierstrass preparation and division. Each reading here is over the completion of an `R`.

use super::digits::{self, DEFAULT_DIGITS, Prospect};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::pid::Completion;
use crate::command::rings::Domain;
use crate::engine::lazy::Trust;
use crate::engine::padic::Adic;
use crate::engine::series::{Kind, Series};
use crate::error::{Error, ErrorKind, Result, error};
use crate::factor::Verdict;
use crate::text::Limits;
use crate::text::reading::Reading;
use crate::weierstrass::{Division, Preparation, mu_upper_bound};

/// So many coefficients of a series to be prepared are checked, though none was typed.
const CHECKED_TERMS: usize = 64;
/// For digits that nobody asked for, a series is read this far, or twice as far as it was typed.
const SPARE_TERMS: usize = 1 << 15;
/// No more typed terms than this count for that.
const MOST_TYPED_TERMS: usize = 1 << 20;

fn series<R: Domain>(f: &Reading<Dynamic>) -> Series<Completion<R>> {
    f.series.clone().typed()
}

/// Fails if a typed term, or one of the first `terms`, is not a multiple of π^least. If that is asserted, a term with too
/// few digits passes.
fn check<R: Domain>(
    f: &mut Reading<Dynamic>,
    terms: usize,
    least: i64,
    is_asserted: bool,
) -> Result<()> {
    let test = |j: usize, c: &Scalar| match c.get::<Adic<R>>().check_at_least(j, least) {
        Err(doubt) if is_asserted && doubt.kind() == ErrorKind::Precision => Ok(()),
        outcome => outcome,
    };
    if f.series.size().is_none() { f.check(terms, &test) } else { Ok(()) }
}

fn with_mu<R: Domain>(f: &mut Reading<Dynamic>, mu: i64) -> Result<Preparation<R>> {
    check::<R>(f, CHECKED_TERMS, mu, true)?;
    Preparation::with_mu(&series(f), mu)
}

/// The preparation with the mu that the series shows. Unless that is proved, no typed term may refute it.
fn unasserted<R: Domain>(f: &mut Reading<Dynamic>) -> Result<Preparation<R>> {
    if f.series.kind() == Kind::Truncated {
        check::<R>(f, CHECKED_TERMS, 0, false)?;
    }
    let prepared = Preparation::new(&series(f))?;
    if !prepared.trusted().is_empty() {
        check::<R>(f, CHECKED_TERMS, prepared.mu(), false)?;
    }
    Ok(prepared)
}

pub struct Prepared<R: Domain> {
    pub preparation: Preparation<R>,
    /// The statement that mu is only assumed, if it is.
    pub assumption: Option<Error>,
}

/// Where mu cannot be proved, goes on with its upper bound and says so.
fn assuming_mu<R: Domain>(f: &mut Reading<Dynamic>, doubt: Error) -> Result<Prepared<R>> {
    if f.series.kind() == Kind::Truncated {
        f.series.inspect(f.series.shape().given, &|_, _| Ok(()))?;
    }
    let Some(bound) = mu_upper_bound(&series::<R>(f))?.filter(|&bound| bound != 0) else {
        return Err(doubt);
    };
    let assumption = error!(
        Precision,
        "undecided: the known terms show only that mu <= {bound}, an upper bound; the result assumes mu = {bound}, \
         and --mu {bound} asserts it"
    );
    let preparation = with_mu(f, bound).map_err(|_| doubt)?;
    Ok(Prepared { preparation, assumption: Some(assumption) })
}

/// The preparation of a series. A caller may assert its mu.
pub fn prepare<R: Domain>(f: &mut Reading<Dynamic>, mu: Option<i64>) -> Result<Prepared<R>> {
    let preparation = match mu {
        Some(mu) => with_mu(f, mu)?,
        None => match unasserted(f) {
            Err(doubt) if doubt.is_undecided() => return assuming_mu(f, doubt),
            Err(fault) if f.series.kind() == Kind::Truncated => {
                return assuming_mu(f, Error::new(ErrorKind::Precision, fault.to_string()));
            }
            outcome => outcome?,
        },
    };
    Ok(Prepared { preparation, assumption: None })
}

/// The division. Unless the dividend is proved to be bounded, no typed term may have a denominator.
pub fn divide<R: Domain>(g: &mut Reading<Dynamic>, by: &Preparation<R>) -> Result<Division<R>> {
    if g.series.kind() == Kind::Truncated
        || series::<R>(g).floor().is_ok_and(|floor| !floor.trust.is_empty())
    {
        check::<R>(g, 0, 0, false)?;
    }
    by.divide(&series(g))
}

/// For so many digits of the polynomial: the terms that Elliott's Proposition 5.1 asks for, those that the Newton polygon asks
/// for, and those that are read.
pub fn terms<R: Domain>(
    prepared: &Preparation<R>,
    digits: usize,
) -> Result<[(&'static str, usize); 3]> {
    let (bound, read) =
        (prepared.bound(digits)?.terms_needed(digits), prepared.terms_read(digits)?);
    Ok([
        ("elliott", (prepared.lambda() + 1).saturating_mul(digits)),
        ("bound", bound),
        ("read", read),
    ])
}

/// Whether so many digits need no more terms of these series than are spare.
pub fn affords<R: Domain>(
    prepared: &Preparation<R>,
    inputs: &[&Series<Dynamic>],
    digits: i64,
) -> Result<bool> {
    let needed = prepared.bound(digits as usize)?.terms_needed(digits as usize);
    for f in inputs {
        let spare = SPARE_TERMS.max(f.shape().given.min(MOST_TYPED_TERMS) * 2);
        if needed.min(f.shape().support) <= spare {
            continue;
        }
        let ends_sooner = f.shape().truncated && f.known_terms(spare)? < spare;
        if !ends_sooner {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Sets the digits that are tried first to one more than the polynomial's bound supports. The answer has so many values.
pub fn foresee<R: Domain>(
    prepared: &Preparation<R>,
    prospect: &mut Prospect<'_>,
    values: usize,
    limits: &Limits,
) -> Result<()> {
    let mut tried = prospect.first;
    if !(prospect.affords)(tried)? {
        prospect.first = DEFAULT_DIGITS;
    }
    while tried < 2 * prospect.ceiling()
        && (prospect.affords)(tried)?
        && digits::admit(limits, prepared.polynomial().ring(), values, tried).is_ok()
    {
        let most = prepared.supported_digits(tried as usize)?.into_iter().max().unwrap_or(0) as i64;
        if most != tried {
            prospect.first = prospect.first.max(most + 1);
            break;
        }
        tried *= 2;
    }
    Ok(())
}

/// The preparation of a series that is to be factored over the integers of its completion. An asserted content gives mu.
pub fn for_factoring<R: Domain>(
    f: &mut Reading<Dynamic>,
    content: Option<Adic<R>>,
) -> Result<Preparation<R>> {
    let mu = content
        .map(|content| content.valuation()?.ok_or_else(|| error!(Domain, "a content is not zero")));
    let Prepared { preparation, assumption } = prepare::<R>(f, mu.transpose()?)?;
    if assumption.is_some() {
        let mu = preparation.mu();
        return Err(error!(
            Precision,
            "undecided: the known terms show only that the content has valuation at most {mu}; --content asserts it"
        ));
    }
    preparation.require_integral().map(|()| preparation)
}

/// What a series is over the integers of its completion, why, and what that trusts.
pub fn verdict<R: Domain>(f: &mut Reading<Dynamic>) -> Result<(Verdict, &'static str, Trust)> {
    if f.series.shape().support == 0 || f.series.size().is_some() && f.series.valuation()?.is_none()
    {
        return Ok((Verdict::Zero, "every coefficient is zero", Trust::NONE));
    }
    let prepared = for_factoring::<R>(f, None)?;
    prepared
        .explained_verdict()
        .map(|(verdict, reason)| (verdict, reason, prepared.trust().clone()))
}
