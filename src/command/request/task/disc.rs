//! `roots`, `prepare` and `divide` on a closed disc.

use super::{Reported, Task};
use crate::algebra::pid::Completion;
use crate::algebra::ring::{Rationals, Ring};
use crate::command::jobs::digits::Prospect;
use crate::command::jobs::local::{self, Found};
use crate::command::jobs::read;
use crate::command::request::Command;
use crate::command::rings::NamedRing;
use crate::command::view::datum::count;
use crate::command::view::report::VARIABLE;
use crate::engine::padic::Adic;
use crate::error::Result;
use crate::weierstrass::Disc;

impl Task<'_> {
    fn disc_center<R: Reported>(
        &mut self,
        field: &Completion<R>,
    ) -> Result<(Adic<R>, Option<u64>)> {
        let Some(text) = self.request.center.take() else { return Ok((field.zero(), None)) };
        self.option("--at", text, |task, at| {
            let reading = NamedRing::of(field).read_constant(at)?;
            task.heed(&reading);
            Ok((reading.element()?.take(), at.is_inexact().then_some(reading.deepest)))
        })
    }

    pub(super) fn on_disc<R: Reported>(
        &mut self,
        field: &Completion<R>,
        radius: &str,
    ) -> Result<()> {
        let radius =
            self.option("--disc", radius, |_, text| local::radius(&text.to_element(&Rationals)?))?;
        let (expression, (center, center_depth)) =
            (&self.input.expression, self.disc_center(field)?);
        self.name_variable(expression.variable(field)?);
        let input = self.read_local("input", expression, field)?;
        let (divisor, is_inexact) = match self.request.command {
            Command::Divide => {
                self.local_divisor(field).map(|(f, is_inexact)| (Some(f), is_inexact))?
            }
            _ => {
                self.name_variable(read::variable(expression, &NamedRing::of(field), &input)?);
                (None, expression.is_inexact())
            }
        };
        let f = divisor.as_ref().unwrap_or(&input);
        let disc = Disc::about(&f.series.clone().typed(), &center, radius)?;
        self.report.rests_on(disc.trust());
        let deepest = f.deepest.max(input.deepest).max(center_depth.unwrap_or(0));
        let prospect = (is_inexact || center_depth.is_some()).then(|| Prospect::new(deepest));
        let terms = if self.request.command == Command::Roots { 0 } else { self.terms() };
        let mut digits = self.digits(field, disc.count().saturating_add(terms), prospect)?;
        let place =
            if field.is_zero(&center) { VARIABLE.into() } else { format!("{VARIABLE} - a") };
        self.report.remark(format!("on the disc v({place}) >= {radius}   over {field:?}"));
        if !field.is_zero(&center) && self.request.command != Command::Roots {
            self.report.remark(format!(
                "in the series below, {VARIABLE} stands for {place}, where a is the center"
            ));
        }
        self.report.fact("count", count(disc.count()));
        self.report.because(|| {
            format!(
                "A bound on all later terms shows that v(a_n) + {radius} n is least for the last time at n = {}.\n\
                 By Strassman's theorem that is the number of zeros in the disc, over an algebraic closure.",
                disc.count()
            )
        });
        self.polygons(std::slice::from_ref(disc.polygon()), VARIABLE);
        let has_s = f.series.mu_of_l_function().is_some();
        match self.request.command {
            Command::Roots => {
                let Found { factorization, doubt } = Found::roots(disc.factors_partly()?);
                self.list_roots(&factorization, &digits, doubt.is_none(), has_s)?;
                doubt.map_or(Ok(()), Err)
            }
            Command::Prepare => {
                self.report.remark(format!("{} = U * P\n", self.input.name));
                self.list_preparation(disc.polynomial(), disc.unit(), "", &mut digits)?;
                if self.request.factors.is_on() {
                    self.zeros(disc.factors_partly()?, &digits, has_s)
                } else {
                    Ok(())
                }
            }
            _ => {
                let division = disc.divide(&input.series.clone().typed())?;
                self.list_division(&division, "", &mut digits).map(drop)
            }
        }
    }
}
