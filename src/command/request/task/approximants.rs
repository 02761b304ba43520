//! `pade` and `fraction`.

use super::Task;
use crate::algebra::dynamic::Dynamic;
use crate::algebra::poly::Poly;
use crate::command::jobs::size;
use crate::command::rings::NamedRing;
use crate::command::view::datum::Datum;
use crate::command::view::report::{End, Formula, VARIABLE};
use crate::command::view::terms;
use crate::engine::series::Series;
use crate::error::{Result, bail};
use crate::text::Expression;
use crate::text::reading::Extent;

impl Task<'_> {
    fn power_series(
        &mut self,
        texts: &[Expression],
        ring: &NamedRing,
    ) -> Result<Vec<Series<Dynamic>>> {
        self.name_variable(texts[0].variable_over(&ring.readable())?);
        let mut all = Vec::new();
        for text in texts {
            let reading = self.lowered(ring.read(text, Extent::Start)?);
            self.heed(&reading);
            all.push(reading.series);
        }
        self.over(all[0].ring());
        Ok(all)
    }

    fn state_polynomial(&mut self, name: String, f: Poly<Dynamic>) -> Result<Datum> {
        let (length, series) = (f.len(), Series::from(f));
        series.force(length)?;
        let coefficients = terms::computed(&series, length);
        self.report.formula(name, Formula::sum(&coefficients, End::Nothing), String::new());
        Ok(Datum::Sequence(coefficients))
    }

    pub(super) fn pade(&mut self, texts: &[Expression], ring: &NamedRing) -> Result<()> {
        let Some(degrees) = self.request.degrees.take() else {
            bail!(Domain, "an approximant needs its degrees")
        };
        let all = self.power_series(texts, ring)?;
        let count = degrees
            .iter()
            .fold(degrees.len(), |sum, degree| sum.saturating_add(*degree))
            .saturating_sub(1);
        size::admit(
            self.limits(),
            &format!("{count} terms"),
            size::BITS_PER_TERM * count as f64,
            "ask for lower degrees",
        )?;
        all.iter().try_for_each(|f| {
            size::admit_growth(self.limits(), f, count, "the series", "ask for lower degrees")
        })?;
        let ([f], &[m, n]) = (&all[..], &degrees[..]) else {
            if all.len() == 1 {
                bail!(
                    Domain,
                    "--degrees takes two numbers, or one for each series if --with gives more"
                );
            }
            let weights = Series::hermite_pade(&all, degrees)?.into_iter().zip(1..);
            let weights = weights
                .map(|(weight, number)| self.state_polynomial(format!("p{number}"), weight))
                .collect::<Result<_>>()?;
            self.report.add("polynomials", Datum::List(weights));
            self.report
                .remark(format!("The sum of these times the series is O({VARIABLE}^{count})."));
            return Ok(());
        };
        let (above, below) = f.pade(m, n)?;
        let gap = (f.truncate(count)? * &below - &above).truncate(count);
        let order = if gap.is_zero() { count } else { gap.order() };
        if order < count {
            self.report.warn(format!(
                "no fraction of these degrees agrees with the series up to x^{}; this entry of the Padé table differs at x^{order}",
                count - 1
            ));
        }
        for (name, part) in [("numerator", above), ("denominator", below)] {
            let coefficients = self.state_polynomial(name.into(), part)?;
            self.report.add(name, coefficients);
        }
        self.report.add("order", crate::command::view::datum::count(order));
        Ok(())
    }

    pub(super) fn fraction(&mut self, texts: &[Expression], ring: &NamedRing) -> Result<()> {
        let (f, x) = (self.power_series(texts, ring)?.remove(0), VARIABLE);
        let (streams, form) = if self.request.stieltjes.is_on() {
            (vec![("a", f.s_fraction())], format!("a(0)/(1 - a(1)*{x}/(1 - a(2)*{x}/...))"))
        } else {
            let (b, lambda) = f.j_fraction();
            let form = format!("lambda(0)/(1 - b(0)*{x} - lambda(1)*{x}^2/(1 - b(1)*{x} - ...))");
            (vec![("b", b), ("lambda", lambda)], form)
        };
        self.report.remark(format!("The series is {form}."));
        for (name, stream) in streams {
            self.memos().keep_series(
                &format!("levels {name} over {}", ring.name()),
                std::slice::from_ref(&stream),
            )?;
            size::admit_growth(
                self.limits(),
                &stream,
                self.terms(),
                "the fraction",
                "ask for fewer",
            )?;
            let levels = self.computed(&stream)?;
            self.report.formula(name, Formula::Row(levels.clone()), String::new());
            self.report.add(name, Datum::Sequence(levels));
        }
        Ok(())
    }
}
