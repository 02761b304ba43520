//! The ring of a command that takes any: the one that was named, with a variable for each parameter.

use super::Task;
use crate::command::jobs::expand::local_parameter;
use crate::command::jobs::read;
use crate::command::request::{Command, naming};
use crate::command::rings::{NamedRing, Target};
use crate::command::view::report::Report;
use crate::curve::Center;
use crate::engine::series::logarithm_name;
use crate::error::{Error, ErrorKind, Result, bail};
use crate::text::Expression;
use crate::text::reading::Reading;

/// Work on the texts of a request, over a ring and about a center.
type Work<'a, 'b, T> = &'b dyn Fn(&mut Task<'a>, &[Expression], &NamedRing, &Center) -> Result<T>;

impl<'a> Task<'a> {
    pub(super) fn divisor(&mut self) -> Result<Expression> {
        match self.request.divisor.take() {
            Some(text) => self.option("F", text, |_, divisor| Ok(divisor.clone())),
            None => bail!(Domain, "a division needs a divisor"),
        }
    }

    /// The input, and the series that it is compared with or divided by, in the same variables.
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
            Command::Divide => self.divisor()?,
            Command::Pade if let Some(others) = self.request.companions.take() => {
                let mut all = vec![first];
                for text in others {
                    all.push(self.option("--with", text, |_, other| Ok(other.clone()))?);
                }
                let is_constant = |name: &str| ring.is_some_and(|ring| ring.has_constant(name));
                let names = Vec::from_iter(
                    all.iter().filter_map(|text| text.likely_variable(&is_constant)),
                );
                let name = self.request.variable.take().map(String::as_str);
                let name = name.or(names.contains(&"x").then_some("x")).or(names.first().copied());
                return Ok(all
                    .iter()
                    .map(|text| name.into_iter().fold(text.clone(), Expression::with_variable))
                    .collect());
            }
            _ => return Ok(vec![first]),
        };
        if let Some(names) = self.request.variables.peek() {
            return Ok(vec![first, other.in_coordinates(names)]);
        }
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

    /// The reading over the ring of the answer.
    pub(in crate::command::request) fn lowered(&self, reading: Reading) -> Reading {
        let Some(smaller) = &self.smaller else { return reading };
        let f = reading.puiseux();
        let ring = f.series().try_forms().map_or_else(
            || smaller.clone(),
            |forms| NamedRing::Several(forms.over(&smaller.dynamic())),
        );
        reading.replaced(f.with(Target::new(&ring).termwise(f.series())))
    }

    /// The ring without those of these parameters that the input substitutes for.
    fn without_substituted(
        &self,
        text: &Expression,
        ring: &NamedRing,
        names: &[&str],
    ) -> Result<Option<NamedRing>> {
        let readable = match self.request.variables.peek() {
            Some(variables) => ring.readable().under(&ring.in_variables(variables, None)?),
            None => ring.readable(),
        };
        let Some(left) = (!names.is_empty()).then(|| text.parameters_left(&readable)).flatten()
        else {
            return Ok(None);
        };
        let is_gone = |name: &str| names.contains(&name) && left.iter().all(|own| own != name);
        names.iter().copied().any(is_gone).then(|| ring.without(&is_gone)).transpose()
    }

    /// Does some work over the ring with the parameters. If that fails, it tries their inverses, and then their fractions.
    /// Last it tries the logarithm of the variable as a further parameter.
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
        let ring = read::ring_with(base.clone(), &mut names)?;
        if let Some(name) = names.first().filter(|_| texts[0].is_difference(&|_| false)) {
            self.report.warn(format!("E1 = E2 is read as the difference, with {name} as a parameter; to solve for it, write {name}(x)"));
        }
        self.report
            .warnings
            .extend(names.iter().copied().filter_map(Expression::parameter_caution));
        // One parameter over a field goes straight to its fractions.
        let field = ring.rational_functions().filter(|_| !names.is_empty());
        let laurent = (names.len() > usize::from(field.is_some())).then(|| {
            base.with_inverses(&Vec::from_iter(names.iter().map(|name| name.to_string()))).ok()
        });
        let (before, mut fault) = (self.report.clone(), None);
        let widest = field.clone().unwrap_or_else(|| ring.clone());
        for ring in [Some(ring), laurent.flatten(), field].into_iter().flatten() {
            *self.report = before.clone();
            if let [only] = &texts[..] {
                self.smaller = self.without_substituted(only, &ring, &names)?;
            }
            match work(self, &texts, &ring, &center) {
                Err(error)
                    if matches!(error.kind(), ErrorKind::NotDivisible | ErrorKind::Domain) =>
                {
                    fault = Some(error)
                }
                outcome => return outcome,
            }
        }
        let mut fault = fault.expect("one ring was tried");
        let takes_logarithms =
            matches!(self.request.command, Command::Expand | Command::Coefficient | Command::Equal)
                && self.request.variables.peek().is_none()
                && widest.dynamic().logarithm().is_none();
        if takes_logarithms && texts.iter().any(Expression::may_have_logarithms) {
            let variable = texts[0].variable_over(&widest.readable()).ok().flatten().unwrap_or("x");
            let name =
                logarithm_name(&local_parameter(variable, &center).unwrap_or(variable.into()));
            let lacked_logarithm =
                fault.to_string().contains("log needs a series with constant term 1, not 0");
            let rings = [read::ring_with(base.clone(), &mut names)?, widest];
            for ring in rings.iter().filter_map(|ring| ring.adjoining(&name).ok()) {
                (*self.report, self.smaller) = (before.clone(), None);
                match work(self, &texts, &ring, &center) {
                    Err(later)
                        if matches!(later.kind(), ErrorKind::Budget | ErrorKind::Cancelled) =>
                    {
                        return Err(later);
                    }
                    Err(later) if lacked_logarithm && later.kind() == ErrorKind::Domain => {
                        fault = later
                    }
                    Err(later) if lacked_logarithm && later.kind() == ErrorKind::NotDivisible => {
                        fault = Error::new(ErrorKind::Domain, later.to_string())
                    }
                    Err(_) => {}
                    answer => return answer,
                }
            }
            *self.report = Report {
                variable: self.report.variable.take(),
                center: self.report.center.take(),
                ..before
            };
        }
        match texts[0].likely_variable(&|name| base.has_constant(name)) {
            Some(first)
                if !names.is_empty()
                    && fault.to_string().contains("needs a series with constant term")
                    && self.request.variables.peek().is_none()
                    && self.request.command == Command::Expand =>
            {
                Err(fault.adding(&format!(
                    "for a series in all its names, give --variables {first},{}",
                    names.join(",")
                )))
            }
            _ => Err(fault),
        }
    }
}
