//! Dirichlet series, each as the power series with the same coefficients.

use crate::algebra::dynamic::Dynamic;
use crate::budget;
use crate::command::bindings::value::Value;
use crate::command::bindings::{Call, wrong_arguments};
use crate::command::jobs::values::inclusion::Target;
use crate::command::jobs::values::{Argument, NamedSeries, Variable, series};
use crate::engine::series::Series;
use crate::error::Result;

pub fn run(call: &Call, name: &str, arguments: &[Value]) -> Result<Value> {
    type Binary = fn(&Series<Dynamic>, &Series<Dynamic>) -> Series<Dynamic>;
    let stored = |f: &Value| Ok::<_, crate::Error>(f.series()?.puiseux().to_series());
    let binary = |a: &Value, b: &Value, operation: Binary| {
        let [a, b] = [a, b].map(|f| f.series().map(|f| Argument::Series(f.renamed(None))));
        series::product(&[a?, b?], operation, &call.limits).map(Value::from)
    };
    let made = match (name, arguments) {
        ("product", [a, b]) => return binary(a, b, Series::dirichlet_times),
        ("quotient", [a, b]) => return binary(a, b, Series::dirichlet_quotient),
        ("composition", [f, outer]) => return binary(f, outer, Series::dirichlet_composition),
        ("exp", [f]) => stored(f)?.dirichlet_exp(),
        ("log", [f]) => stored(f)?.dirichlet_log(),
        ("power", [f, exponent]) => {
            let exponent = exponent.exponent()?;
            stored(f)?.dirichlet_power(*exponent.numer(), *exponent.denom() as u32)
        }
        ("substitution", [f, a, b]) => {
            stored(f)?.dirichlet_substitution(a.size()?.try_into().unwrap_or(u32::MAX), b.small()?)
        }
        ("multiplicative", [ring, function]) => {
            let (target, function) = (Target::new(ring.ring()?), function.function()?.clone());
            let rule = move |p: u64, e: u32| {
                let term = function
                    .call(vec![Value::Integer(p.into()), Value::Integer(e.into())])?
                    .argument()?;
                budget::stoppable(|| target.element(&term))
            };
            Series::multiplicative(ring.ring()?.dynamic(), Box::new(rule))
        }
        _ => return Err(wrong_arguments(name)),
    };
    Ok(NamedSeries::new(made.into(), &Variable::default()).into())
}
