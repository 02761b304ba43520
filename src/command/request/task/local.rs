//! `factor-local`, `roots` and `padic`.

use super::{Reported, Task, product};
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::poly::Poly;
use crate::command::jobs::digits::{Digits, Prospect};
use crate::command::jobs::local::{self, Found};
use crate::command::jobs::memos;
use crate::command::request::Command;
use crate::command::rings::NamedRing;
use crate::command::rings::extension::digits_of;
use crate::command::view::Printable;
use crate::command::view::adic::{precisions, sequence};
use crate::command::view::datum::{Datum, count};
use crate::command::view::report::{End, Formula, Sum, VARIABLE};
use crate::engine::padic::{Adic, Approximation};
use crate::error::Result;
use crate::iwasawa;
use crate::local::{LocalFactor, LocalFactorization};
use crate::text::completed;

/// Up to this many digits, a number is also shown digit by digit.
const SPELLED_DIGITS: i64 = 60;

type Fields = Vec<(&'static str, Datum)>;

pub fn invariants<R: Pid>(factor: &LocalFactor<R>) -> [(&'static str, Datum); 3] {
    [
        ("degree", count(factor.degree())),
        ("ramification", count(factor.ramification())),
        ("residue_degree", count(factor.residue_degree())),
    ]
}

impl Task<'_> {
    fn prospect(&self, deepest: u64) -> Option<Prospect<'static>> {
        self.input.expression.is_inexact().then(|| Prospect::new(deepest))
    }

    /// What fixes the order of some factors or roots in a checkpoint, if they are to be kept. Which ones a partial answer has
    /// may depend on the clock, so those are not.
    fn signature<R: Pid>(
        &self,
        lists: &[&[Adic<R>]],
        is_whole: bool,
        prepare: &dyn Fn(i64) -> Result<()>,
    ) -> Option<String> {
        (is_whole && self.memos().are_kept()).then(|| local::signature(lists, prepare))?
    }

    /// Adds the monic factors, and returns the most digits that a coefficient has. `is_whole` says that there are no others.
    pub(super) fn list_factors<R: Pid + Printable>(
        &mut self,
        field: &'static str,
        factorization: &LocalFactorization<R>,
        digits: &Digits<'_>,
        is_whole: bool,
        variable: &'static str,
    ) -> Result<Option<i64>> {
        let (entries, finest) =
            self.factor_entries(factorization, digits, is_whole, variable, 1)?;
        self.report.add(field, Datum::List(entries.into_iter().map(Datum::Record).collect()));
        Ok(finest)
    }

    /// Adds their lines, numbered from `first`, and returns their fields too.
    pub(super) fn factor_entries<R: Pid + Printable>(
        &mut self,
        factorization: &LocalFactorization<R>,
        digits: &Digits<'_>,
        is_whole: bool,
        variable: &'static str,
        first: usize,
    ) -> Result<(Vec<Fields>, Option<i64>)> {
        let (factors, compute) = (factorization.factors(), |digits| factorization.compute(digits));
        let lists: Vec<_> =
            factors.iter().map(|factor| factor.polynomial().coefficients()).collect();
        let all = lists.concat();
        if let Some(signature) = self.signature(&lists, is_whole, &compute) {
            self.memos().keep_numbers(&format!("factors {signature}"), &all)?;
        }
        if let Digits::Asked(digits) = *digits
            && memos::least_reach(&all) < digits
        {
            self.memos().approach_digits(&all, digits, &compute);
            compute(digits)?;
        }
        let all = self.approximate(&all, digits, None)?;
        let finest = all.iter().map(Approximation::precision).max();
        let (mut all, mut entries) = (all.into_iter(), Vec::new());
        for (factor, number) in factors.iter().zip(first..) {
            let values: Vec<_> = all.by_ref().take(factor.degree() + 1).collect();
            let (precision, coefficients) = (precisions(&values), sequence(values));
            let (e, f, multiplicity) =
                (factor.ramification(), factor.residue_degree(), factor.multiplicity());
            let sum = Sum {
                coefficients: coefficients.clone(),
                variable,
                first: 0,
                end: End::Monic(factor.degree()),
            };
            let note = format!("e = {e}, f = {f}, multiplicity {multiplicity}");
            self.report.formula(format!("f{number}"), Formula::Sum(sum), note);
            let values = [
                ("multiplicity", count(multiplicity)),
                ("precision", precision),
                ("coefficients", Datum::Sequence(coefficients)),
            ];
            entries.push(invariants(factor).into_iter().chain(values).collect());
        }
        Ok((entries, finest))
    }

    /// Adds the roots; `is_whole` says that there are no others, and `has_s` that they are those of an L-function.
    pub(super) fn list_roots<R: Reported>(
        &mut self,
        factorization: &LocalFactorization<R>,
        digits: &Digits<'_>,
        is_whole: bool,
        has_s: bool,
    ) -> Result<()> {
        let (roots, multiplicities): (Vec<_>, Vec<_>) = factorization.roots().into_iter().unzip();
        let lists: Vec<_> = roots.iter().map(std::slice::from_ref).collect();
        let signature = self.signature(&lists, is_whole, &|_| Ok(()));
        if let Some(signature) = &signature {
            self.keep_digits(&format!("roots {signature}"), &roots, digits)?;
        }
        let values = self.approximate(&roots, digits, None)?;
        let precisions: Vec<i64> = values.iter().map(digits_of).collect();
        let (values, mut names, mut entries) = (sequence(values), Vec::new(), Vec::new());
        for (index, multiplicity) in multiplicities.into_iter().enumerate() {
            let name = format!("r{}", index + 1);
            let note = format!("multiplicity {multiplicity}");
            self.report.formula(&name, Formula::Value(values.clone(), index), note);
            names.push(name);
            let mut entry = vec![
                ("residue", values.0.datum(index)),
                ("precision", Datum::Count(precisions[index])),
                ("multiplicity", count(multiplicity)),
            ];
            if has_s && roots[index].is_on_disc()? {
                let s = [iwasawa::s_of(&roots[index])];
                if let Some(signature) = &signature {
                    self.keep_digits(&format!("s of root {index} of {signature}"), &s, digits)?;
                }
                let s = sequence(self.approximate(&s, digits, None)?);
                entry.push(("s", s.0.datum(0)));
                self.report.formula(
                    format!("s{}", index + 1),
                    Formula::Value(s, 0),
                    "the same zero of L_p(s)".into(),
                );
            }
            entries.push(Datum::Record(entry));
        }
        self.report.add("roots", Datum::List(entries));
        match (is_whole, names.is_empty()) {
            (false, _) => self.report.remark("whether there are other roots is undecided"),
            (true, true) if self.request.disc.peek().is_some() => {
                self.report.remark("no roots in this disc and this field")
            }
            // The other roots of a series are those of its unit, or lie where it does not converge.
            (true, true) if self.request.command == Command::Prepare => {
                self.report.remark("no roots of positive valuation in this field");
            }
            (true, true) => self.report.remark("no roots in this field"),
            (true, false) => {}
        }
        self.report.gp("roots", format!("[{}]", names.join(", ")));
        Ok(())
    }

    /// The input as a polynomial, and what is known of its digits.
    fn polynomial<R: Reported>(
        &mut self,
        completion: &Completion<R>,
    ) -> Result<(Poly<Completion<R>>, Option<Prospect<'static>>)> {
        let expression = &self.input.expression;
        // A polynomial needs a variable more than it needs a name for the prime.
        let names = expression.variables(&|name| completion.base().constant(name).is_some());
        let freed = (names == ["p"]).then_some("p");
        if freed.is_some() {
            self.report.warn("p is read as the variable, and not as the prime".into());
        }
        let plan = expression.plan(completion, freed)?;
        self.name_variable(freed.or(expression.variable(completion)?));
        self.report.warnings.extend(plan.root_caution().filter(|_| expression.is_inexact()));
        let (polynomial, deepest) = completed::polynomial(completion, &plan)?;
        polynomial.coefficients().iter().for_each(|c| self.report.rests_on(c.trust()));
        if polynomial.coefficients().iter().any(|c| c.exact().is_none()) {
            self.memos().keep_numbers("input", polynomial.coefficients())?;
        }
        Ok((polynomial, self.prospect(deepest)))
    }

    fn explain_local<R: Reported>(&mut self, factorization: &LocalFactorization<R>) {
        self.report.because(|| {
            "Each simple factor modulo the prime lifts by Hensel's lemma. A repeated one is taken apart by Newton\n\
             polygons: each side, and each factor of its residual polynomial, holds roots of its own."
                .into()
        });
        self.polygons(factorization.polygons(), VARIABLE);
    }

    pub(super) fn factor_local<R: Reported>(&mut self, completion: &Completion<R>) -> Result<()> {
        let (polynomial, prospect) = self.polynomial(completion)?;
        let Found { factorization: found, doubt } = local::factor(&polynomial)?;
        if let Some(doubt) = doubt.clone().filter(|_| found.factors().is_empty()) {
            return Err(doubt);
        }
        let degree = found.factors().iter().map(LocalFactor::degree).sum();
        let mut digits = self.digits(completion, degree, prospect)?;
        let multiplicities = found.factors().iter().map(LocalFactor::multiplicity);
        let product = product(if doubt.is_none() { "c" } else { "g" }, multiplicities);
        let rest = if doubt.is_none() { "" } else { ", where the factors of g are undecided" };
        self.report
            .remark(format!("{} = {product}   over {completion:?}{rest}\n", self.input.name));
        let finest = self.list_factors("factors", &found, &digits, doubt.is_none(), VARIABLE)?;
        self.explain_local(&found);
        doubt.map_or(Ok(()), Err)?;
        if let Digits::Supported(prospect) = &mut digits {
            prospect.least = finest;
        }
        let leading =
            sequence(self.approximate(std::slice::from_ref(found.leading()), &digits, None)?);
        self.report.add("leading", leading.0.datum(0));
        self.report.formula("c", Formula::Value(leading, 0), String::new());
        self.report.gp("product", product);
        Ok(())
    }

    pub(super) fn roots<R: Reported>(&mut self, completion: &Completion<R>) -> Result<()> {
        let (polynomial, prospect) = self.polynomial(completion)?;
        let Found { factorization: found, doubt } = local::roots(&polynomial)?;
        let roots = found.roots().len();
        if roots > 0 || doubt.is_none() {
            self.list_roots(
                &found,
                &self.digits(completion, roots, prospect)?,
                doubt.is_none(),
                false,
            )?;
            self.explain_local(&found);
        }
        doubt.map_or(Ok(()), Err)
    }

    pub(super) fn padic<R: Reported>(&mut self, completion: &Completion<R>) -> Result<()> {
        let reading = NamedRing::of(completion).read_constant(&self.input.expression)?;
        self.heed(&reading);
        let digits = self.digits(completion, 1, self.prospect(reading.deepest))?;
        let number: Adic<R> = reading.element()?.take();
        self.report.rests_on(number.trust());
        let number = [number];
        self.keep_digits("number", &number, &digits)?;
        let values = self.approximate(&number, &digits, None)?;
        let (value, digits) = (&values[0], digits_of(&values[0]));
        let is_short = value.precision() - value.valuation().unwrap_or(0) <= SPELLED_DIGITS;
        let spelled = if is_short { value.to_string() } else { String::new() };
        let values = sequence(values);
        self.report.add("residue", values.0.datum(0));
        if self.input.expression.is_inexact() {
            self.report.add("precision", Datum::Count(digits));
        }
        self.report.formula("a", Formula::Value(values, 0), spelled);
        self.report.because(|| {
            format!("Each operand was refined until its error could not reach digit {digits}.")
        });
        Ok(())
    }
}
