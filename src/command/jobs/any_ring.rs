//! The ring of a command that takes any: the one that was named, with a variable for each parameter.

use super::Task;
use crate::algebra::ring::{Integers, Rationals};
use crate::command::request::{Command, naming};
use crate::command::rings::{Choice, Printable};
use crate::curve::Center;
use crate::error::{ErrorKind, Result, bail};
use crate::text::{Expression, Readable};

const MOST_PARAMETERS: usize = 32;

fn is_constant(ring: &Choice, name: &str) -> bool {
    matches!(ring, Choice::Other(ring) if ring.constant(name).is_some())
}

fn parameters<'a>(expression: &'a Expression, ring: &Choice) -> Result<Vec<&'a str>> {
    let names = match ring {
        Choice::Other(ring) => expression.parameters(ring),
        _ => expression.parameters(&Rationals),
    };
    if let Some(name) = names.first().filter(|_| !expression.has_clear_variable()) {
        bail!(
            Domain,
            "the text has {name} beside another name, and no x; --variable says which is the variable"
        );
    }
    Ok(names)
}

impl Task<'_> {
    /// The input, and for `equal` the series that it is compared with, in the same variable.
    fn expressions(&mut self, ring: Option<&Choice>, center: &Center) -> Result<Vec<Expression>> {
        let first = self.input.expression.clone().with_center(center.clone());
        let other = match self.request.command {
            Command::Guess => return Ok(vec![first.as_terms()]),
            Command::Equal => match self.request.other.take() {
                Some(text) => self.option("B", text, |_, other| Ok(other.clone()))?,
                None => bail!(Domain, "a comparison needs a second series"),
            },
            _ => return Ok(vec![first]),
        };
        let is_constant = |name: &str| ring.is_some_and(|ring| is_constant(ring, name));
        let variable = match [&first, &other].map(|text| text.likely_variable(&is_constant)) {
            _ if let Some(name) = self.request.variable.take() => Some(name.as_str()),
            [Some("x"), _] | [_, Some("x")] => Some("x"),
            [Some(ours), Some(theirs)] if ours != theirs => {
                bail!(
                    Domain,
                    "A is in {ours} and B in {theirs}; --variable says which is the variable"
                )
            }
            [ours, theirs] => ours.or(theirs),
        };
        let both = [first.clone(), other.clone().with_center(center.clone())];
        Ok(both.map(|text| variable.into_iter().fold(text, Expression::with_variable)).into())
    }

    pub(super) fn over_any_ring(&mut self, ring: Option<Choice>) -> Result<()> {
        self.with_parameters(ring, Task::over_choice)
    }

    /// Does some work over the ring with the parameters, or if that fails, over its fractions.
    pub(super) fn with_parameters<T>(
        &mut self,
        ring: Option<Choice>,
        work: impl Fn(&mut Self, &[Expression], &Choice, &Center) -> Result<T>,
    ) -> Result<T> {
        let center = self.center()?;
        let all = self.expressions(ring.as_ref(), &center)?;
        let implied = || Choice::modular(all.iter().find_map(Expression::modulus)?).ok();
        let base = ring.or_else(implied).unwrap_or(Choice::Rationals);
        let mut names = parameters(&all[0], &base)?;
        for other in &all[1..] {
            names.extend(parameters(other, &base).map_err(|error| naming("B", &error))?);
        }
        crate::order::sort_by(&mut names, &Ord::cmp);
        names.dedup();
        if names.len() > MOST_PARAMETERS {
            bail!(Limit, "{} parameters are over the limit of {MOST_PARAMETERS}", names.len());
        }
        let ring = names.iter().rev().try_fold(base, |ring, name| ring.adjoining(name))?;
        if let Some(name) = names.first().filter(|_| all[0].is_difference(&|_| false)) {
            self.report.warn(format!("E1 = E2 is read as the difference, with {name} as a parameter; to solve for it, write {name}(x)"));
        }
        self.report
            .warnings
            .extend(names.iter().copied().filter_map(Expression::parameter_caution));
        let before = self.report.clone();
        match (work(self, &all, &ring, &center), ring.fractions().filter(|_| names.len() == 1)) {
            (Err(error), Some(field))
                if matches!(error.kind(), ErrorKind::NotDivisible | ErrorKind::Domain) =>
            {
                *self.report = before;
                work(self, &all, &field, &center)
            }
            (outcome, _) => outcome,
        }
    }

    fn over_choice(&mut self, all: &[Expression], ring: &Choice, center: &Center) -> Result<()> {
        match ring {
            Choice::Integers => self.in_ring(all, &Integers, center),
            Choice::Rationals => self.in_ring(all, &Rationals, center),
            Choice::Words(ring) => self.in_ring(all, ring, center),
            Choice::Other(ring) => self.in_ring(all, ring, center),
        }
    }

    fn in_ring<R: Printable>(
        &mut self,
        all: &[Expression],
        ring: &R,
        center: &Center,
    ) -> Result<()> {
        match self.request.command {
            Command::Coefficient => self.coefficient(&all[0], ring),
            Command::Equal => self.equal(&all[0], &all[1], ring),
            Command::Equation => self.equation(&all[0], ring),
            Command::Guess => self.guess(&all[0], ring),
            _ => self.expand(&all[0], ring, center),
        }
    }
}
