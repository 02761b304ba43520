//! What is said of an expression beside its text: initial terms, the variable, the center and an order.

use super::Expression;
use super::syntax::brackets::Slice;
use super::syntax::notation::printed;
use super::syntax::source::{self, Text};
use super::syntax::statement::{clauses, initial, parameters};
use super::syntax::warnings::Warnings;
use crate::budget;
use crate::curve::Center;
use crate::engine::recipe::stamp;
use crate::error::{Result, bail, error};
use std::sync::Arc;

impl Expression {
    pub(super) fn start_with(&mut self, terms: Slice<'_>) -> Result<()> {
        if let Some(solved) = self.solved.take() {
            self.statement = solved.statement;
        }
        self.statement.start_with(terms, &self.settings.declared(), &self.settings.limits)
    }

    /// Adds the warnings about an option to each reading.
    fn absorb(&mut self, warnings: &Warnings, context: &str) {
        let solved = self.solved.as_mut().map(|solved| &mut solved.statement.warnings);
        let text = self
            .text
            .as_mut()
            .filter(|_| !warnings.all().is_empty())
            .map(|text| &mut Arc::make_mut(text).warnings);
        for own in [Some(&mut self.statement.warnings), solved, text].into_iter().flatten() {
            own.absorb(warnings.clone(), context);
        }
    }

    /// The same with initial terms, such as `1 + x + O(x^2)`, `[1, 1]`, `B = [0, 1]` or `y(0) = 1`. They choose among the
    /// solutions of an equation, and are checked against any other series.
    ///
    /// ```
    /// use seriatim::{Rationals, text::Expression};
    ///
    /// let airy = "y''(x) = x*y(x)".parse::<Expression>()?.with_initial("[1, 0]")?;
    /// assert_eq!(format!("{:.7}", airy.to_series(&Rationals)?), "1 + 1/6*x^3 + 1/180*x^6 + O(x^7)");
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// A syntax error, or a name that is not defined.
    pub fn with_initial(self, text: &str) -> Result<Expression> {
        let call = self.call.as_ref().map(|call| stamp!(Initial, call, text));
        Ok(Expression { call, ..self.starting(text)? })
    }

    fn starting(mut self, text: &str) -> Result<Expression> {
        budget::stoppable(|| {
            let mut warnings = Warnings::default();
            let mut tokens = source::tokens(text, &self.settings.limits, &mut warnings)?;
            printed::rewrite_calls(&mut tokens)?;
            self.absorb(&warnings, "in the initial terms");
            match (initial::values(&tokens), self.text.take()) {
                (Some(values), Some(mut text)) => {
                    Arc::make_mut(&mut text).conditions.extend(values);
                    Expression::from_text(text, self.settings)
                }
                (Some(_), None) => bail!(
                    Domain,
                    "a value at a point needs an equation; give a list such as [1, 1]"
                ),
                (None, mut text) => {
                    self.start_with(&tokens)?;
                    text.iter_mut()
                        .for_each(|text| Arc::make_mut(text).initial.push(tokens.clone()));
                    Ok(Expression { text, ..self })
                }
            }
        })
    }

    /// The same with this name as the variable of the series. Other names must then be constants of the ring;
    /// see [`Expression::parameters`].
    #[must_use]
    pub fn with_variable(self, name: &str) -> Expression {
        let call = self.call.as_ref().map(|call| stamp!(Variable, call, name));
        Expression { call, ..self.in_variable(name) }
    }

    fn in_variable(mut self, name: &str) -> Expression {
        let is_new = self.settings.variable.replace(name.into()).as_deref() != Some(name);
        let text = self.text.clone().filter(|text| is_new && text.depends_on(name));
        self.read_again(text)
    }

    /// The same as a series by total degree in these variables.
    pub(crate) fn in_coordinates(mut self, names: &[String]) -> Expression {
        let text = self.text.clone().filter(|_| self.settings.coordinates != names);
        (self.settings.variable, self.settings.coordinates) = (None, names.into());
        self.read_again(text)
    }

    fn read_again(mut self, text: Option<Arc<Text>>) -> Expression {
        let Some(text) = text else { return self };
        budget::stoppable(|| Expression::from_text(text, self.settings.clone())).unwrap_or_else(
            |fault| {
                (self.statement.fault, self.solved) = (Some(fault), None);
                self
            },
        )
    }

    /// The same with each infinite product taking in the factors that follow it, if there are any.
    pub(super) fn widened(&self) -> Option<Expression> {
        let mut text = self.text.clone().filter(|_| self.statement.warnings.has_wider_reading)?;
        Arc::make_mut(&mut text).warnings.reads_widely = true;
        Some(self.clone().read_again(Some(text)))
    }

    /// The same as a series in x - a, or in 1/x.
    #[must_use]
    pub fn with_center(mut self, center: Center) -> Expression {
        self.call = self.call.map(|call| stamp!(Center, &call, center.item()));
        self.settings.center = Some(center)
            .filter(|center| !matches!(center, Center::Point(a) if num_traits::Zero::is_zero(a)));
        self
    }

    /// The same with an assertion, for each infinite sum or product that is not proved to converge: term k, or
    /// factor k less 1, has at least this order. The one name in the text stands for k. Each term that is built
    /// is checked.
    ///
    /// # Errors
    /// A syntax error, or a second name.
    pub fn with_order(mut self, text: &str) -> Result<Expression> {
        let (limits, mut warnings) = (self.settings.limits, Warnings::default());
        let tree = budget::stoppable(|| {
            let tokens = source::tokens(text, &limits, &mut warnings)?;
            clauses::option(&tokens, &[], &limits, &mut warnings)
        })?;
        let index: Vec<String> = tree.names().take(1).map(|(name, _)| name.into()).collect();
        if let Some((second, at)) = tree.names().find(|(name, _)| *name != index[0]) {
            return Err(error!(
                Syntax,
                "an order has one name, the index; {second} stands beside {}", index[0]
            )
            .at(at));
        }
        self.absorb(&warnings, "in the order");
        self.call = self.call.map(|call| stamp!(Order, &call, text));
        self.settings.order = Some(Arc::new(parameters::bound(&tree, &index)));
        Ok(self)
    }
}
