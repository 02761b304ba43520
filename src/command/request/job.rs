//! What a checkpoint needs of a request: which job it is, and a way to hand it memos.

use super::{Command, Request};
use crate::command::jobs::memos::{Keeper, Memos};
use std::sync::Arc;

impl Command {
    /// The name of a command that gives terms or digits. No other has anything to keep.
    pub(crate) fn name_in_checkpoint(self) -> Option<&'static str> {
        Some(match self {
            Command::Factor => "factor",
            Command::FactorLocal => "factor-local",
            Command::Roots => "roots",
            Command::Padic => "padic",
            Command::Expand => "expand",
            Command::Coefficient => "coefficient",
            Command::Guess => "guess",
            Command::Prepare => "prepare",
            Command::Divide => "divide",
            Command::Puiseux => "puiseux",
            Command::Solutions => "solutions",
            Command::Fraction => "fraction",
            Command::Irreducible
            | Command::Equal
            | Command::Equation
            | Command::Curve
            | Command::Pade
            | Command::Runge => return None,
        })
    }
}

impl Request {
    /// The same request, which restores its values from this keeper and hands them to it.
    pub(crate) fn with_keeper(self, keeper: Arc<dyn Keeper>) -> Request {
        Request { memos: Memos(Some(keeper)), ..self }
    }

    /// The options that shape the values, by name. Checkpoints hold these words, so they must not change, and an option that
    /// was not given has no entry. The pattern names every field, so a new one cannot be forgotten.
    pub(crate) fn job(&self) -> Vec<(&'static str, String)> {
        let Request {
            ring,
            prime,
            extension,
            definitions,
            initial,
            variable,
            order,
            canonical_form,
            content,
            repeated,
            mu,
            disc,
            divisor,
            center,
            point,
            other,
            sample,
            variables,
            weights,
            diagonal,
            hensel,
            stieltjes,
            // These say how much of the values is wanted.
            terms: _,
            digits: _,
            index: _,
            // These choose among the values, or say what is done with them.
            command: _,
            no_unit: _,
            factors: _,
            all_points: _,
            milnor: _,
            intersection: _,
            tjurina: _,
            no_branches: _,
            degree: _,
            degrees: _,
            companions: _,
            explanation: _,
            drawings: _,
            streaming: _,
            limits: _,
            memos: _,
        } = self;
        let texts = [
            ("--prime", prime),
            ("--variable", variable),
            ("--order", order),
            ("--content", content),
            ("--disc", disc),
            ("divisor", divisor),
            ("--at", center),
            ("--at", point),
            ("second series", other),
        ];
        let texts = texts.into_iter().chain(definitions.iter().map(|text| ("--define", text)));
        let mut job: Vec<_> =
            texts.filter_map(|(name, text)| Some((name, text.peek()?.clone()))).collect();
        let moduli = extension.peek().into_iter().flatten();
        let place = usize::from(prime.peek().is_some());
        job.splice(place..place, moduli.map(|modulus| ("--extension", modulus.clone())));
        job.extend(initial.iter().map(|terms| ("--initial", terms.clone())));
        job.extend(ring.peek().map(|ring| ("--ring", ring.to_string())));
        job.extend(canonical_form.peek().map(|()| ("--form", "canonical".into())));
        job.extend(mu.peek().map(|mu| ("--mu", mu.to_string())));
        job.extend(sample.peek().map(|terms| ("--sample", terms.to_string())));
        job.extend(variables.peek().map(|names| ("--variables", names.join(","))));
        job.extend(weights.peek().map(|weights| ("--weights", format!("{weights:?}"))));
        job.extend(diagonal.peek().map(|()| ("--diagonal", String::new())));
        job.extend(hensel.peek().map(|()| ("--hensel", String::new())));
        job.extend(stieltjes.peek().map(|()| ("--stieltjes", String::new())));
        let powers = repeated.peek().into_iter().flatten();
        job.extend(powers.map(|(count, factor)| ("--repeated", format!("{count}:{factor}"))));
        job
    }

    /// The other options that bear on the fields of an answer, as one text.
    pub(crate) fn question(&self) -> String {
        let count = |count: Option<&usize>| count.map(usize::to_string);
        let switch = |is_on: bool| is_on.then(String::new);
        let options = [
            ("--terms", self.terms.peek().map(|terms| count(terms.as_ref()).unwrap_or_default())),
            ("--digits", count(self.digits.peek())),
            ("--index", self.index.peek().cloned()),
            ("--degree", count(self.degree.peek())),
            ("--no-unit", switch(self.no_unit.peek().is_some())),
            ("--factors", switch(self.factors.peek().is_some())),
            ("--explain", switch(self.explanation)),
        ];
        options
            .into_iter()
            .filter_map(|(name, value)| Some(format!("{name} {}\n", value?)))
            .collect()
    }
}
