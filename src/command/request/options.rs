//! Options are taken out as they are used, and what is left over is reported by name.
//!
//! A job can reach the value of an option only through a [`Setting`], which notes that. So no option is dropped in
//! silence, whichever command it is given to.

use super::{Command, Request};
use crate::command::view::report::Report;
use crate::error::{Result, bail, brief};
use std::sync::atomic::{AtomicBool, Ordering};

/// An option, which may not have been given. A copy has not been taken, whether or not the original has.
#[derive(Debug)]
pub(super) struct Setting<T> {
    value: Option<T>,
    is_taken: AtomicBool,
}

/// An option without a value. It counts as given only if it departs from the default.
pub(super) type Switch = Setting<()>;

impl<T> Setting<T> {
    pub fn new(value: Option<T>) -> Setting<T> {
        Setting { value, is_taken: AtomicBool::new(false) }
    }

    pub fn given(value: T) -> Setting<T> {
        Setting::new(Some(value))
    }

    /// The value, which is to shape the answer.
    pub fn take(&self) -> Option<&T> {
        self.is_taken.store(true, Ordering::Relaxed);
        self.value.as_ref()
    }

    /// The value, for a look that does not count as a use.
    pub fn peek(&self) -> Option<&T> {
        self.value.as_ref()
    }

    fn is_left(&self) -> bool {
        self.value.is_some() && !self.is_taken.load(Ordering::Relaxed)
    }
}

impl Switch {
    pub fn on_if(is_on: bool) -> Switch {
        Setting::new(is_on.then_some(()))
    }

    /// Takes the switch.
    pub fn is_on(&self) -> bool {
        self.take().is_some()
    }
}

impl<T> Default for Setting<T> {
    fn default() -> Setting<T> {
        Setting::new(None)
    }
}

impl<T: Clone> Clone for Setting<T> {
    fn clone(&self) -> Setting<T> {
        Setting::new(self.value.clone())
    }
}

/// What it does to an answer to ignore an option.
#[derive(Clone, Copy, PartialEq)]
enum Loss {
    Harmless,
    /// It makes it the answer to another question.
    Misleading,
}

/// The warning for an option that is left over.
pub(crate) fn ignored(option: &str) -> String {
    format!("{option} is ignored: it has no effect on this answer")
}

impl Command {
    /// The options that only some commands use, as the command line spells them.
    fn own_options(self) -> &'static str {
        match self {
            Command::Factor => "--ring --terms --digits --form --no-unit --content --repeated",
            Command::Irreducible | Command::Equal | Command::Equation => "--ring",
            Command::FactorLocal | Command::Padic => "--ring --prime --extension --digits",
            Command::Roots => "--ring --prime --extension --digits --disc --at",
            Command::Expand | Command::Solutions => "--ring --terms --at",
            Command::Pade => "--ring --degrees --with",
            Command::Fraction => "--ring --terms --stieltjes",
            Command::Coefficient => "--ring --index",
            Command::Guess => "--ring --prime --terms --digits --sample --degree",
            Command::Prepare => {
                "--ring --prime --extension --terms --digits --mu --zeros --disc --at"
            }
            Command::Divide => "--ring --prime --extension --terms --digits --mu --disc --at",
            Command::Curve => "--ring --at --all --milnor --tjurina --with",
            Command::Puiseux => "--ring --terms --at --factors",
            Command::Runge => "",
        }
    }

    /// Whether the command never uses this option, which another command does.
    pub(crate) fn lacks(self, option: &str) -> bool {
        use Command::*;
        let has = |command: Command| command.own_options().split(' ').any(|own| own == option);
        !has(self) && [Factor, Coefficient, Guess, Prepare, Curve, Puiseux].into_iter().any(has)
    }
}

impl Request {
    /// The options that were given and not taken. The pattern names every field, so a new one cannot be forgotten.
    fn left_over(&self) -> impl Iterator<Item = (&'static str, Loss)> {
        use Loss::{Harmless, Misleading};
        let Request {
            command,
            ring,
            prime,
            extension,
            terms,
            digits,
            variable,
            order,
            streaming,
            canonical_form,
            no_unit,
            content,
            repeated,
            mu,
            disc,
            factors,
            divisor,
            center,
            point,
            all_points,
            milnor,
            intersection,
            tjurina,
            no_branches,
            index,
            other,
            sample,
            degree,
            variables,
            weights,
            diagonal,
            hensel,
            degrees,
            companions,
            stieltjes,
            // These are named one by one.
            definitions: _,
            // The reader accounts for these.
            initial: _,
            // These bound the work, or ask for a further view of it.
            limits: _,
            explanation: _,
            drawings: _,
            memos: _,
        } = self;
        let is_origin = center.peek().is_some_and(|center| center.trim() == "0");
        let all = [
            ("--ring", ring.is_left(), Misleading),
            ("--extension", extension.is_left(), Misleading),
            ("--at", center.is_left(), if is_origin { Harmless } else { Misleading }),
            ("--at", point.is_left(), Misleading),
            ("--content", content.is_left(), Misleading),
            ("--repeated", repeated.is_left(), Misleading),
            ("--mu", mu.is_left(), Misleading),
            ("--disc", disc.is_left(), Misleading),
            ("--variables", variables.is_left(), Misleading),
            ("--weights", weights.is_left(), Misleading),
            ("--diagonal", diagonal.is_left(), Misleading),
            ("--hensel", hensel.is_left(), Misleading),
            // One request with a prime may serve every command. An answer that has no prime says what it is over.
            ("--prime", prime.is_left(), Harmless),
            ("--terms", terms.is_left(), Harmless),
            ("--digits", digits.is_left(), Harmless),
            ("--variable", variable.is_left(), Harmless),
            ("--order", order.is_left(), Harmless),
            ("--form", canonical_form.is_left(), Harmless),
            ("--no-unit", no_unit.is_left(), Harmless),
            (
                if *command == Command::Puiseux { "--factors" } else { "--zeros" },
                factors.is_left(),
                Harmless,
            ),
            ("--all", all_points.is_left(), Harmless),
            ("--milnor", milnor.is_left(), Harmless),
            ("--tjurina", tjurina.is_left(), Harmless),
            ("leaving out the branches", no_branches.is_left(), Harmless),
            ("--degrees", degrees.is_left(), Harmless),
            ("--with", companions.is_left(), Harmless),
            ("--stieltjes", stieltjes.is_left(), Harmless),
            ("--index", index.is_left(), Harmless),
            ("--sample", sample.is_left(), Harmless),
            ("--degree", degree.is_left(), Harmless),
            ("the divisor", divisor.is_left(), Harmless),
            ("--with", intersection.is_left(), Harmless),
            ("the second series", other.is_left(), Harmless),
            ("streaming", streaming.is_left(), Harmless),
        ];
        all.into_iter().filter(|(_, is_left, _)| *is_left).map(|(name, _, loss)| (name, loss))
    }

    /// Refuses the answer for an option that was not taken, or warns of it. A job that was cut short may just not have
    /// come to one of its own options.
    pub(super) fn account_for_options(&self, report: &mut Report, is_finished: bool) -> Result<()> {
        for (option, loss) in self.left_over() {
            if loss == Loss::Misleading {
                bail!(
                    Domain,
                    "{option} cannot be used here, and without it the question is another one; leave it out to ask that"
                );
            }
            if is_finished || self.lacks(option) {
                report.warn(ignored(option));
            }
        }
        for unused in
            self.definitions.iter().filter(|definition| is_finished && definition.is_left())
        {
            report.warn(ignored(&format!(
                "--define \"{}\"",
                brief(unused.peek().map_or("", String::as_str))
            )));
        }
        if is_finished && report.reasons.as_ref().is_some_and(Vec::is_empty) {
            report.warn(ignored("--explain"));
        }
        Ok(())
    }
}
