//! `solutions`.

use super::Task;
use crate::algebra::ring::{Rationals, Ring};
use crate::command::jobs::curve_field::AnyCurveField;
use crate::command::jobs::solutions::{self, Found, Point};
use crate::command::rings::NamedRing;
use crate::command::view::datum::{Datum, count};
use crate::command::view::report::{Line, VARIABLE};
use crate::curve::Center;
use crate::engine::series::logarithm_name;
use crate::error::{Result, error};
use crate::text::Expression;

impl Task<'_> {
    /// The basis, and its center if that is rational or infinite. If it is not, the local parameter may get a name.
    pub(in crate::command::request) fn basis(
        &mut self,
        local: Option<&str>,
    ) -> Result<(Vec<Found>, Option<Center>)> {
        let (text, named) = (&self.input.expression, self.request.ring.take());
        let ring = named.map_or(Ok(NamedRing::Q), |ring| ring.0.for_commands())?;
        let field = AnyCurveField::of(named, &[]).map_err(|_| {
            error!(
                Domain,
                "a basis is found over Q or a number field, and not over {}",
                ring.name()
            )
        })?;
        self.name_variable(text.variable_over(&ring.readable())?);
        let given = self.request.center.peek().map_or("0", String::as_str);
        let (center, point) = match self.center() {
            Ok(Center::Infinity) => (Some(Center::Infinity), None),
            Err(fault) if !matches!(field, AnyCurveField::Numbers(_)) => {
                return Err(fault.adding("--ring names the field of an algebraic point"));
            }
            center => (
                center.ok(),
                Some(self.option("--at", given, |_, point: &Expression| Ok(point.clone()))?),
            ),
        };
        match (&center, &point) {
            (Some(center), _) => self.move_to(center),
            (None, point) => {
                let point =
                    point.as_ref().map(|point| point.read_element(&ring.readable())).transpose()?;
                let point = point.map(|a| ring.dynamic().format(&a)).unwrap_or_default();
                self.report.center = Some(format!("({VARIABLE} - ({point}))"));
                self.report.abscissa = Some(format!("{point} + {VARIABLE}"));
            }
        }
        let (point, name) =
            (point.as_ref().map_or(Point::Infinity, Point::Finite), self.report.name_in_messages());
        let name = local.filter(|_| center.is_none()).unwrap_or(&name);
        Ok((solutions::basis(text, &field, &point, &logarithm_name(name))?, center))
    }

    pub(super) fn solutions(&mut self) -> Result<()> {
        let (all, _) = self.basis(None)?;
        let mut records = Vec::new();
        for (found, number) in all.iter().zip(1..) {
            let field = found.field.dynamic();
            let exponent = field.format(&found.exponent);
            let mut record = vec![
                (
                    "exponent",
                    found
                        .rational_exponent
                        .clone()
                        .map_or_else(|| Datum::Text(exponent.clone()), Datum::Number),
                ),
                ("log_power", count(found.power)),
            ];
            self.over(found.series.series().ring());
            let before = self.report.fields.len();
            if let Some(series) =
                self.general_terms(&format!("solution {number}, "), &found.series)?
            {
                self.plain_terms(&series)?;
            }
            if found.field != NamedRing::Q {
                record.extend([
                    ("field", Datum::Text(field.name())),
                    ("conjugates", count(found.conjugates)),
                ]);
            }
            record.extend(self.report.fields.drain(before..));
            let variable = self.report.name_in_messages();
            if let Some(Line::Formula { name, note, .. }) = self.report.lines.last_mut() {
                *name = format!("y{number}");
                *note = match (&found.rational_exponent, found.conjugates) {
                    (Some(q), _) => format!("exponent {}", Rationals.format(q)),
                    (None, 1) => format!("times {variable}^({exponent})"),
                    (None, count) => format!(
                        "times {variable}^{exponent}, over {}; one of {count} conjugates",
                        field.name()
                    ),
                };
            }
            records.push(Datum::Record(record));
        }
        self.report.add("solutions", Datum::List(records));
        self.report.because(|| {
            "The indicial polynomial has the degree of the equation, so the point is at worst regular singular. Its roots are the exponents.".into()
        });
        Ok(())
    }
}
