//! The completion of a request, and the digits of its values.

use super::{Reported, Task};
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::ring::{Integers, Ring};
use crate::command::jobs::digits::{self, Digits, Prospect, Shortfall};
use crate::command::rings::{NamedRing, extension};
use crate::command::view::Printable;
use crate::command::view::datum::{Datum, count};
use crate::engine::padic::{Adic, Approximation};
use crate::error::{Result, bail, error};
use crate::text::completed;

impl Task<'_> {
    pub(super) fn completion<R: Reported>(&mut self, ring: &R) -> Result<Completion<R>> {
        let Some(prime) = self.request.prime.take() else {
            bail!(Domain, "this command needs a prime")
        };
        self.over(ring);
        self.option("-p", prime, |_, prime| Completion::new(ring.clone(), prime.to_element(ring)?))
    }

    pub(super) fn over_extension(
        &mut self,
        moduli: &[String],
        ring: Option<&NamedRing>,
    ) -> Result<()> {
        if !matches!(ring, None | Some(NamedRing::Integers(_))) {
            bail!(Domain, "--extension extends Q_p, so the ring must be Z");
        }
        let ground = self.completion(&Integers)?;
        let mut field = self.option("--extension", &moduli[0], |_, modulus| {
            let name = modulus.variable(&ground)?.unwrap_or("w");
            extension::adjoin(&modulus.to_padic_polynomial(&ground)?, name)
        })?;
        for modulus in &moduli[1..] {
            let below = extension::wrapped(&field)?;
            field = self.option("--extension", modulus, |_, modulus| {
                let Some(name) = modulus.variable(&below)? else {
                    bail!(
                        Domain,
                        "this is a constant of {below:?}; write the modulus in a new name"
                    );
                };
                extension::adjoin_again(
                    &completed::polynomial(&below, &modulus.plan(&below, None)?)?.0,
                    name,
                )
            })?;
        }
        let completion = extension::wrapped(&field)?;
        let (ring, prime) = (completion.base(), completion.prime());
        self.over(ring);
        let outcome = self.over_completion(&completion);
        if self.report.has_content() {
            let (e, f) = (field.ramification(), field.residue_degree());
            self.report.because(|| {
                format!(
                    "The field has e = {e}, f = {f}, and the uniformiser {}.",
                    ring.format(prime)
                )
            });
            let fields = vec![
                ("ramification", count(e)),
                ("residue_degree", count(f)),
                ("uniformiser", ring.datum(prime)),
            ];
            self.report.add("field", Datum::Record(fields));
        }
        outcome
    }

    /// The digits to give of this many values. `inexact` is what is known of inexact input.
    pub(super) fn digits<'a, R: Pid>(
        &self,
        completion: &Completion<R>,
        values: usize,
        inexact: Option<Prospect<'a>>,
    ) -> Result<Digits<'a>> {
        digits::choose(
            completion,
            values,
            self.request.digits.take().copied(),
            inexact,
            self.limits(),
        )
    }

    /// Restores some values, keeps their digits under a label, and goes towards those that were asked for.
    pub(super) fn keep_digits<R: Pid>(
        &self,
        label: &str,
        values: &[Adic<R>],
        digits: &Digits<'_>,
    ) -> Result<()> {
        self.memos().keep_numbers(label, values)?;
        if let Digits::Asked(digits) = digits {
            self.memos().approach_digits(values, *digits, &|_| Ok(()));
        }
        Ok(())
    }

    /// The values, which an error calls by `role` if they are not the main answer.
    pub(super) fn approximate<R: Pid>(
        &mut self,
        values: &[Adic<R>],
        digits: &Digits<'_>,
        role: Option<&str>,
    ) -> Result<Vec<Approximation<R>>> {
        let (all, shortfall) = digits::approximate(values, digits, self.limits())?;
        shortfall.into_iter().for_each(|shortfall| self.tell_of(shortfall, role));
        Ok(all)
    }

    fn tell_of(&mut self, shortfall: Shortfall, role: Option<&str>) {
        match shortfall {
            Shortfall::Search(digits) => self.report.warn(format!(
                "the input supports at least {digits} digits; --digits asks for more"
            )),
            Shortfall::Input { supported, asked } => {
                let doubt = format!(
                    "the input supports only {supported} digits, and {asked} were asked for; give more precise input, or ask for fewer"
                );
                self.report.leave_open(match role {
                    Some(role) => error!(Precision, "for the {role}, {doubt}; --terms 0 skips it"),
                    None => error!(Precision, "{doubt}"),
                });
            }
        }
    }
}
