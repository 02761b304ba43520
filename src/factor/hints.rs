//! What a caller asserts about the factors of a series.

use crate::algebra::pid::Pid;
use crate::algebra::ring::check_operands;
use crate::engine::lazy::Trust;
use crate::engine::recipe::Item;
use crate::engine::series::Series;
use crate::error::Result;
use crate::limit;

/// A hint is checked at once on this many terms, and as far as any was given.
const CHECKED_TERMS: usize = 16;

/// What a caller knows of a series that no finite part of it can prove. See
/// [`Series::factor_with`].
#[derive(Clone, Debug)]
pub struct Hints<R: Pid> {
    divisors: Vec<(Hint<R>, usize)>,
}

#[derive(Clone, Debug)]
enum Hint<R: Pid> {
    Content(R::Element),
    Series(Series<R>),
}

impl<R: Pid> Hints<R> {
    /// No hints.
    pub fn new() -> Hints<R> {
        Hints { divisors: Vec::new() }
    }

    /// Asserts that this element divides every coefficient.
    #[must_use]
    pub fn content(mut self, content: impl Into<R::Element>) -> Hints<R> {
        self.divisors.push((Hint::Content(content.into()), 1));
        self
    }

    /// Asserts that this power of a series divides the input, and is coprime to the rest unless it
    /// is a constant or x.
    #[must_use]
    pub fn factor(mut self, factor: Series<R>, multiplicity: usize) -> Hints<R> {
        self.divisors.push((Hint::Series(factor), multiplicity));
        self
    }

    /// The hints as an argument of a constructor: a content is an element, and a factor is a series with its multiplicity.
    pub(super) fn item(&self, ring: &R) -> Item {
        Item::list(self.divisors.iter().map(|(hint, multiplicity)| match hint {
            Hint::Content(content) => match ring.canonical(content.clone()) {
                Ok(content) => Item::element(ring, &content),
                Err(_) => Item::Nothing,
            },
            Hint::Series(factor) => Item::list([factor.into(), Item::from(*multiplicity)]),
        }))
    }

    /// What a factorization of `f` must trust. To assert a content is to assert that every coefficient lies in the ring.
    pub(super) fn trust(&self, f: &Series<R>) -> Result<Trust> {
        let has_content = self.divisors.iter().any(|(hint, _)| matches!(hint, Hint::Content(_)));
        let own = if has_content { f.trust().clone() } else { f.trust_in_ring()? };
        self.divisors.iter().try_fold(own, |all, (hint, _)| match hint {
            Hint::Series(divisor) => Ok(all.and(&divisor.trust_in_ring()?)),
            Hint::Content(_) => Ok(all),
        })
    }

    /// The asserted divisors of `f` with their multiplicities, and then what they leave of it.
    pub(super) fn split(&self, f: &Series<R>) -> Result<Vec<(Series<R>, usize)>> {
        let (mut parts, mut rest) = (Vec::new(), f.clone());
        for (hint, multiplicity) in self.divisors.iter().filter(|(_, count)| *count > 0) {
            let divisor = match hint {
                Hint::Content(content) => Series::constant(f.ring().clone(), content.clone()),
                Hint::Series(series) => series.clone(),
            };
            check_operands(f.ring(), divisor.ring())?;
            rest /= divisor.pow(limit::count(*multiplicity, "equal factors")? as i64);
            parts.push((divisor, *multiplicity));
        }
        if !parts.is_empty() {
            if rest.size().is_none() {
                rest.inspect(rest.shape().given, &|_, _| Ok(()))?;
            }
            rest.known_terms(CHECKED_TERMS)?;
            rest.lowest_terms()?;
        }
        parts.push((rest, 1));
        Ok(parts)
    }
}

impl<R: Pid> Default for Hints<R> {
    fn default() -> Hints<R> {
        Hints::new()
    }
}

/// Whether the parts are all rational, and share no factor of positive degree.
pub(super) fn are_coprime<R: Pid>(parts: &[(Series<R>, usize)]) -> Result<bool> {
    let mut earlier = Vec::new();
    for (part, _) in parts {
        let Some((numerator, _)) = part.lowest_terms()? else { return Ok(false) };
        let numerator = numerator.tail(numerator.order());
        for other in &earlier {
            if part.ring().polynomial_gcd(&numerator, other)?.deg() > 0 {
                return Ok(false);
            }
        }
        earlier.push(numerator);
    }
    Ok(true)
}
