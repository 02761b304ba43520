//! The ring of a command that takes any: the one that was named, with a variable for each parameter.

use super::Task;
use crate::command::jobs::read;
use crate::command::request::{Command, naming};
use crate::command::rings::NamedRing;
use crate::curve::Center;
use crate::error::{ErrorKind, Result, bail};
use crate::text::Expression;

/// Work on the texts of a request, over a ring and about a center.
type Work<'a, 'b, T> = &'b dyn Fn(&mut Task<'a>, &[Expression], &NamedRing, &Center) -> Result<T>;

impl<'a> Task<'a> {
    /// The input, and for `equal` the series that it is compared with, in the same variable.
    fn expressions(
        &mut self,
        ring: Option<&NamedRing>,
        center: &Center,
    ) -> Result<Vec<Expression>> {
        let first = self.input.expression.clone().with_center(center.clone());
        let other = match self.request.command {
            Command::Guess => return Ok(vec![first.as_terms()]),
            Command::Equal => match self.request.other.take() {
                Some(text) => self.option("B", text, |_, other| Ok(other.clone()))?,
                None => bail!(Domain, "a comparison needs a second series"),
            },
            _ => return Ok(vec![first]),
        };
        let is_constant = |name: &str| ring.is_some_and(|ring| ring.has_constant(name));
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

    /// Does some work over the ring with the parameters, or if that fails, over its fractions.
    pub(in crate::command::request) fn with_parameters<T>(
        &mut self,
        named: Option<NamedRing>,
        work: Work<'a, '_, T>,
    ) -> Result<T> {
        let center = self.center()?;
        let texts = self.expressions(named.as_ref(), &center)?;
        let base = read::base_ring(named, &texts);
        let mut names = read::parameters(&texts[0], &base)?;
        for other in &texts[1..] {
            names.extend(read::parameters(other, &base).map_err(|error| naming("B", &error))?);
        }
        let ring = read::ring_with(base, &mut names)?;
        if let Some(name) = names.first().filter(|_| texts[0].is_difference(&|_| false)) {
            self.report.warn(format!("E1 = E2 is read as the difference, with {name} as a parameter; to solve for it, write {name}(x)"));
        }
        self.report
            .warnings
            .extend(names.iter().copied().filter_map(Expression::parameter_caution));
        let before = self.report.clone();
        let field = ring.rational_functions().filter(|_| names.len() == 1);
        match (work(self, &texts, &ring, &center), field) {
            (Err(error), Some(field))
                if matches!(error.kind(), ErrorKind::NotDivisible | ErrorKind::Domain) =>
            {
                *self.report = before;
                work(self, &texts, &field, &center)
            }
            (outcome, _) => outcome,
        }
    }
}
