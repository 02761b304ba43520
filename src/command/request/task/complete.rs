//! `factor` and `irreducible` over Z_p.

use super::prepare::suffix;
use super::{Task, product};
use crate::algebra::ring::{Integers, Ring};
use crate::command::jobs::digits::Prospect;
use crate::command::jobs::prepare;
use crate::command::request::Command;
use crate::command::view::datum::{Datum, count};
use crate::command::view::elements;
use crate::command::view::report::{End, Formula, VARIABLE};
use crate::engine::padic::Qp;
use crate::error::{Result, bail};
use crate::local::LocalFactor;

impl Task<'_> {
    pub(super) fn over_padic_integers(&mut self, field: &Qp) -> Result<()> {
        let (p, expression) = (field.prime(), &self.input.expression);
        if !matches!(self.request.command, Command::Factor | Command::Irreducible)
            || self.request.variables.peek().is_some()
        {
            bail!(
                Domain,
                "Z_{p} is a ring for factor and irreducible in one variable; elsewhere give -p {p}, or work modulo a power of {p}"
            );
        }
        self.over(&Integers);
        self.name_variable(expression.variable(field)?);
        if self.request.command == Command::Factor {
            return self.factor_over_padics(field);
        }
        let mut f = self.read_local("input", expression, field)?;
        let (verdict, reason, trust) = prepare::verdict::<Integers>(&mut f)?;
        self.report.rests_on(&trust);
        self.state_verdict(verdict, reason.into(), &format!("Z_{p}"));
        Ok(())
    }

    fn factor_over_padics(&mut self, field: &Qp) -> Result<()> {
        let (p, expression) = (field.prime(), &self.input.expression);
        let mut f = self.read_local("input", expression, field)?;
        let content = self.request.content.take();
        let content =
            content.map(|text| self.option("--content", text, |_, text| text.to_element(field)));
        let prepared = prepare::for_factoring(&mut f, content.transpose()?)?;
        self.report.rests_on(prepared.trust());
        let affords = |digits| prepare::affords(&prepared, &[&f.series], digits);
        let prospect = Prospect { affords: &affords, ..Prospect::new(f.deepest) };
        let digits = self.supported(&prepared, expression.is_inexact().then_some(prospect))?;
        let (partial, mu) = (prepared.factors_partly()?, prepared.mu() as usize);
        let (factors, is_whole) = (partial.found.factors(), partial.doubt.is_none());

        let multiplicities =
            (mu > 0).then_some(mu).into_iter().chain(factors.iter().map(LocalFactor::multiplicity));
        let product = product(if is_whole { "u" } else { "g" }, multiplicities);
        let rest = if is_whole { "" } else { ", where the factors of g are undecided" };
        self.report
            .remark(format!("{} = {product}   in Z_{p}[[{VARIABLE}]]{rest}\n", self.input.name));
        let head = |kind: &str| {
            vec![("kind", Datum::Text(kind.into())), ("prime", Datum::Number(p.clone().into()))]
        };
        let mut entries = Vec::new();
        if mu > 0 {
            let constant = elements(&Integers, vec![p.clone()]);
            self.report.formula("f1", Formula::sum(&constant, End::Nothing), String::new());
            let own = [("multiplicity", count(mu)), ("coefficients", Datum::Sequence(constant))];
            entries.push(Datum::Record(head("constant").into_iter().chain(own).collect()));
        }
        let (listed, _) =
            self.factor_entries(&partial.found, &digits, is_whole, VARIABLE, entries.len() + 1)?;
        for (factor, fields) in factors.iter().zip(listed) {
            let is_x = field.is_zero(&factor.polynomial().coefficient(0));
            let head = if is_x { head("x")[..1].to_vec() } else { head("series") };
            entries.push(Datum::Record(head.into_iter().chain(fields).collect()));
        }
        self.report.add("factors", Datum::List(entries));
        if is_whole && !self.request.no_unit.is_on() {
            self.local_series(
                ["unit", "unit_precision", "u"],
                prepared.unit(),
                &suffix(&prepared),
                &digits,
            )?;
            self.report.gp("product", product);
        }
        self.polygons(partial.found.polygons(), VARIABLE);
        partial.whole().map(drop)
    }
}
