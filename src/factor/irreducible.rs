//! The irreducibility test: Elliott's Theorems 1.1 and 1.4, and Algorithms 3.9, 3.11 and 8.2.
//!
//! The constant term is never factored, and no bound on a discriminant is needed: the precision
//! grows until the Newton polygons are determined.

use super::structure::{Exact, unsettled};
use crate::algebra::pid::{Completion, Pid};
use crate::budget::{self, Search};
use crate::engine::lazy::Trust;
use crate::engine::series::Series;
use crate::error::{Result, brief};
use crate::local::{Effort, Norm, Polygon, Separation, Source};
use crate::weierstrass::TERMS_BEFORE_NORM;
use std::fmt;

/// What a series is in R\[\[x\]\].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// A prime.
    Irreducible,
    /// A product of two non-units.
    Reducible,
    /// A unit.
    Unit,
    /// Zero.
    Zero,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// Which fact decided a [`Verdict`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reason {
    /// Every coefficient is zero.
    Zero,
    /// The constant term is a unit.
    UnitConstant,
    /// It is x times a unit.
    AssociateOfX,
    /// It is x times a non-unit.
    MultipleOfX,
    /// The constant term has two prime factors (Proposition 2.2).
    CoprimeConstant,
    /// The constant term is prime (Proposition 2.1).
    PrimeConstant,
    /// A prime of R divides it properly.
    Content,
    /// Its Weierstrass polynomial is irreducible (Theorem 1.4).
    WeierstrassIrreducible,
    /// A Newton polygon shows a proper factor.
    PolygonSplits,
    /// It has a repeated factor.
    RepeatedFactor,
}

/// The answer of [`Series::irreducibility`]. It prints as a sentence that gives the reason.
#[derive(Clone, Debug)]
pub struct Irreducibility<R: Pid> {
    reason: Reason,
    /// The prime and its exponent in the constant term, if that is a prime power.
    power: Option<(Completion<R>, usize)>,
    polygons: Vec<Polygon<R>>,
    trust: Trust,
}

impl<R: Pid> Irreducibility<R> {
    /// The verdict.
    pub fn verdict(&self) -> Verdict {
        match self.reason {
            Reason::Zero => Verdict::Zero,
            Reason::UnitConstant => Verdict::Unit,
            Reason::AssociateOfX | Reason::PrimeConstant | Reason::WeierstrassIrreducible => {
                Verdict::Irreducible
            }
            _ => Verdict::Reducible,
        }
    }

    /// What the verdict rests on that is neither proved nor asserted, as sentences. See [`Series::trusted`].
    pub fn trusted(&self) -> Vec<String> {
        self.trust.sentences()
    }

    #[cfg(feature = "commands")]
    pub(crate) fn trust(&self) -> &Trust {
        &self.trust
    }

    /// The fact that decided it.
    pub fn reason(&self) -> Reason {
        self.reason
    }

    /// The Newton polygons that were read, if any were needed.
    pub fn polygons(&self) -> &[Polygon<R>] {
        &self.polygons
    }
}

impl<R: Pid> fmt::Display for Irreducibility<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let power = |k: Option<usize>| {
            self.power
                .as_ref()
                .map_or_else(String::new, |(c, t)| brief(c.format_power(k.unwrap_or(*t) as i64)))
        };
        let (prime, lead) =
            (power(Some(1)), format!("the constant term is a unit times {}", power(None)));
        match self.reason {
            Reason::Zero => write!(f, "every coefficient is zero"),
            Reason::UnitConstant => write!(f, "the constant term is a unit"),
            Reason::AssociateOfX => write!(f, "it is x times a unit"),
            Reason::MultipleOfX => write!(f, "it is x times a series that is not a unit"),
            Reason::CoprimeConstant => write!(
                f,
                "the constant term is not a prime power, and its coprime factors split the series"
            ),
            Reason::PrimeConstant => write!(f, "{lead}, which is prime"),
            Reason::Content => write!(f, "{lead}, and {prime} divides every coefficient"),
            Reason::WeierstrassIrreducible => {
                write!(f, "{lead}, and the Weierstrass polynomial at {prime} is irreducible")
            }
            Reason::PolygonSplits => {
                write!(f, "{lead}, and a Newton polygon at {prime} shows a proper factor")
            }
            Reason::RepeatedFactor => {
                write!(f, "{lead}, and the Weierstrass polynomial at {prime} has a repeated factor")
            }
        }
    }
}

impl<R: Pid> Series<R> {
    /// Whether the series is irreducible in R\[\[x\]\], and why.
    ///
    /// Over Z it needs only a perfect-power test and a primality test of the constant term, the
    /// Baillie-PSW test above 2^64. A truncated series gets a verdict when its constant term or its
    /// Newton polygons settle it for every continuation.
    ///
    /// ```
    /// use seriatim::{Integers, Series, factor::Verdict};
    ///
    /// let f = Series::from_integers(Integers, [4, 2, 1]).big_o(3);
    /// assert_eq!(f.irreducibility()?.verdict(), Verdict::Irreducible);
    /// assert!(f.big_o(2).irreducibility().unwrap_err().is_undecided());
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// Undecided, if the known terms do not settle it, or a series that is not seen to be algebraic
    /// may be zero, have a content or have a repeated factor.
    pub fn irreducibility(&self) -> Result<Irreducibility<R>> {
        budget::stoppable(|| {
            let (ring, numerator) =
                (self.ring(), self.lowest_terms()?.map(|(numerator, _)| numerator));
            let trust = self.trust_in_ring()?;
            let plain = |reason| {
                Ok(Irreducibility {
                    reason,
                    power: None,
                    polygons: Vec::new(),
                    trust: trust.clone(),
                })
            };
            let constant = self.coefficient(0)?;
            if ring.is_zero(&constant) {
                return plain(match self.valuation()? {
                    None => Reason::Zero,
                    Some(1) if ring.inverse(&self.known(1)).is_some() => Reason::AssociateOfX,
                    Some(_) => Reason::MultipleOfX,
                });
            }
            if ring.inverse(&constant).is_some() {
                return plain(Reason::UnitConstant);
            }
            let Some((prime, t)) = ring.prime_power(&constant)? else {
                return plain(Reason::CoprimeConstant);
            };
            let completion = Completion::new(ring.clone(), prime)?;
            let (reason, polygons) = match numerator {
                _ if t == 1 => (Reason::PrimeConstant, Vec::new()),
                Some(f) if completion.least_order(f.coefficients()) > Some(0) => {
                    (Reason::Content, Vec::new())
                }
                Some(f) => {
                    let groups = Exact::new(f).separate(&completion, Effort::UntilSplit)?;
                    let reason = reason_for(
                        groups.iter().map(|group| (&group.separation, group.multiplicity)),
                    );
                    (
                        reason,
                        groups.into_iter().flat_map(|group| group.separation.polygons).collect(),
                    )
                }
                None => self.examine(&completion, t)?,
            };
            Ok(Irreducibility { reason, power: Some((completion, t)), polygons, trust })
        })
    }

    /// The test for a series that is not rational and whose constant term has valuation t >= 2.
    fn examine(&self, completion: &Completion<R>, t: usize) -> Result<(Reason, Vec<Polygon<R>>)> {
        let series = completion.embed(self)?;
        if series.written_content()? > 0 {
            return Ok((Reason::Content, Vec::new()));
        }
        let (norm, mut search, mut is_primitive) = (Norm::of(&series), None, false);
        let subject = || format!("whether {} divides the whole series", completion.format_power(1));
        // The first side of the polygon so far drops `fall` over `run`.
        let (mut fall, mut run, mut degree) = (0, 1, 1);
        loop {
            // No later term can reach that side's line, and it ends above the axis.
            if fall * degree > t * run {
                return Ok((
                    Reason::PolygonSplits,
                    vec![Polygon::steepest_side(completion, &self.truncate(degree)?)],
                ));
            }
            if self.known_terms(degree + 1)? <= degree {
                return Err(unsettled(completion));
            }
            match completion.order(&self.known(degree)) {
                Some(0) => break,
                Some(order) if order < t && (t - order) * run > fall * degree => {
                    (fall, run) = (t - order, degree)
                }
                _ => {}
            }
            degree += 1;
            if let Some(norm) = norm.as_ref().filter(|_| degree == TERMS_BEFORE_NORM) {
                search = None;
                match norm.invariants()? {
                    Some((1.., _)) => return Ok((Reason::Content, Vec::new())),
                    found => is_primitive = found.is_some(),
                }
            }
            if !is_primitive && (norm.is_none() || degree > TERMS_BEFORE_NORM) {
                search.get_or_insert_with(|| Search::to_refute(subject())).step(degree)?;
            }
        }
        drop(search);
        for (part, exponent) in self.powers_over_ring()?.into_iter().flatten() {
            let is_unit = self.ring().inverse(&part.coefficient(0)?).is_some();
            if !is_unit
                && (exponent > 1
                    || part.size().is_some()
                        && part.irreducibility()?.reason == Reason::RepeatedFactor)
            {
                return Ok((Reason::RepeatedFactor, Vec::new()));
            }
        }
        let groups = Separation::in_groups(
            completion,
            Source::series(series, 0, degree, norm),
            Effort::UntilSplit,
        )?;
        let reason =
            reason_for(groups.iter().map(|(separation, multiplicity)| (separation, *multiplicity)));
        if reason == Reason::WeierstrassIrreducible
            && groups.iter().any(|(separation, _)| separation.unresolved > 0)
        {
            return Err(unsettled(completion));
        }
        Ok((reason, groups.into_iter().flat_map(|(separation, _)| separation.polygons).collect()))
    }
}

/// What the parts of a Weierstrass polynomial say, each with its multiplicity.
fn reason_for<'a, R: Pid>(
    groups: impl Iterator<Item = (&'a Separation<R>, usize)> + Clone,
) -> Reason {
    match groups.clone().map(|(separation, _)| separation.parts()).sum::<usize>() {
        _ if groups
            .into_iter()
            .any(|(separation, multiplicity)| multiplicity > 1 && separation.parts() > 0) =>
        {
            Reason::RepeatedFactor
        }
        1 => Reason::WeierstrassIrreducible,
        _ => Reason::PolygonSplits,
    }
}
