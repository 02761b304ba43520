//! Requests from named options, and reports and polygons as values.

use super::value::{Value, record};
use super::{Call, ring};
use crate::algebra::ring::Ring;
use crate::command::rings::NamedRing;
use crate::command::view::drawing::{self, Drawing, MOST_DRAWINGS};
use crate::command::view::report::{VARIABLE, trust_warning};
use crate::command::{AnyRing, Command, Datum, Format, Report, Request};
use crate::error::{Result, bail, error};
use crate::local::Polygon;
use crate::text::numerals;
use num_rational::Ratio;

const FORMATS: [(&str, Format); 5] = [
    ("text", Format::Text),
    ("json", Format::Json),
    ("gp", Format::Gp),
    ("latex", Format::Latex),
    ("bfile", Format::BFile),
];

fn with_option(request: Request, name: &str, value: &Value) -> Result<Request> {
    let each = |request, add: fn(Request, &str) -> Request| {
        value.list()?.iter().try_fold(request, |request, text| Ok(add(request, text.text()?)))
    };
    Ok(match name {
        "over" | "is_sample" | "is_dirichlet" | "numerals" => request,
        "ring" => request.with_ring(AnyRing(match value.ring()? {
            padics @ NamedRing::Padic(_) => padics.clone(),
            exact => exact.for_commands()?,
        })),
        "prime" => request.with_prime(value.text()?),
        "extension" => {
            request.with_tower(&Vec::from_iter(ring::texts(value)?.iter().map(String::as_str)))
        }
        "terms" => request.with_terms(Some(value.size()?)),
        "digits" => request.with_digits(value.size()?),
        "define" => each(request, Request::with_definition)?,
        "initial" => each(request, Request::with_initial)?,
        "variable" => request.with_variable(value.text()?),
        "variables" => {
            request.with_variables(&Vec::from_iter(ring::texts(value)?.iter().map(String::as_str)))
        }
        "weights" => request.with_weights(&ring::weights_of(value)?),
        "diagonal" => request.with_diagonal(value.is_true()),
        "hensel" => request.with_hensel(value.is_true()),
        "order" => request.with_order(value.text()?),
        "explain" => request.with_explanation(value.is_true()),
        "drawings" => request.with_drawings(value.is_true()),
        "is_short" => request.with_short_form(value.is_true()),
        "unit" => request.with_unit(value.is_true()),
        "content" => request.with_content(value.text()?),
        "repeated" => {
            value.list()?.iter().try_fold(request, |request, pair| match pair.list()? {
                [factor, multiplicity] => {
                    Ok(request.with_repeated(multiplicity.size()?, factor.text()?))
                }
                _ => bail!(Domain, "a repeated factor is a series and its multiplicity"),
            })?
        }
        "mu" => request.with_mu(value.small()?),
        "disc" => request.with_disc(value.text()?),
        "zeros" | "factors" => request.with_factors(value.is_true()),
        "divisor" => request.with_divisor(value.text()?),
        "at" if request.command() == Command::Curve => request.with_point(value.text()?),
        "at" => request.with_center(value.text()?),
        "all" => request.with_all_points(value.is_true()),
        "intersect" => request.with_intersection(value.text()?),
        "milnor" => request.with_milnor(value.is_true()),
        "tjurina" => request.with_tjurina(value.is_true()),
        "branches" => request.with_branches(value.is_true()),
        "degrees" => request
            .with_degrees(&value.list()?.iter().map(Value::size).collect::<Result<Vec<_>>>()?),
        "companions" => {
            request.with_companions(&Vec::from_iter(ring::texts(value)?.iter().map(String::as_str)))
        }
        "stieltjes" => request.with_stieltjes(value.is_true()),
        "index" => request.with_index(value.text()?),
        "other" => request.with_other(value.text()?),
        "sample" => request.with_sample(value.size()?),
        "degree" => request.with_degree(value.size()?),
        _ => bail!(Domain, "there is no option {name}"),
    })
}

/// Does some work with the request that the options make, while their `numerals` can be read.
pub fn with_request<T>(
    call: &Call,
    command: Command,
    options: &Value,
    work: impl FnOnce(&Request) -> Result<T>,
) -> Result<T> {
    let Value::Record(fields) = options else { bail!(Domain, "options are expected") };
    let mut chosen = fields.iter().filter(|(_, value)| value.chosen().is_some());
    let request = chosen
        .try_fold(Request::new(command).with_limits(call.limits), |request, (name, value)| {
            with_option(request, name, value)
        })?;
    let numerals = options.field("numerals").map_or(Ok(&[][..]), Value::list)?;
    numerals::with(numerals.iter().map(|n| n.integer().cloned()).collect::<Result<_>>()?, || {
        work(&request)
    })
}

fn of_fields(fields: &[(&'static str, Datum)]) -> Result<Value> {
    Ok(Value::Record(
        fields
            .iter()
            .map(|(name, datum)| Ok(((*name).into(), of_datum(datum)?)))
            .collect::<Result<_>>()?,
    ))
}

fn of_datum(datum: &Datum) -> Result<Value> {
    Ok(match datum {
        Datum::Bool(verdict) => (*verdict).into(),
        Datum::Count(n) => (*n).into(),
        Datum::Number(q) => Value::number(q.clone()),
        Datum::Text(text) => text.clone().into(),
        Datum::List(items) => Value::List(items.iter().map(of_datum).collect::<Result<_>>()?),
        Datum::Sequence(items) => {
            Value::List(items.iter().map(|item| of_datum(&item?)).collect::<Result<_>>()?)
        }
        Datum::Record(fields) => of_fields(fields)?,
    })
}

pub fn drawings<R: Ring>(polygons: &[Polygon<R>], variable: &str) -> Vec<Drawing> {
    polygons.iter().take(MOST_DRAWINGS).map(|polygon| Drawing::new(polygon, variable)).collect()
}

pub fn drawn(drawings: &[Drawing], variable: &str) -> Value {
    let points = |all: Vec<(usize, Ratio<i64>)>| {
        Value::from_iter(
            all.into_iter().map(|(j, height)| Value::List(vec![j.into(), height.into()])),
        )
    };
    let describe = |drawing: &Drawing| {
        let mut vertices: Vec<_> = drawing.vertices().collect();
        vertices.dedup();
        record! {
            points: points(drawing.points.clone()),
            vertices: points(vertices),
            text: drawing.text().replace(VARIABLE, variable),
            svg: drawing::svg(std::slice::from_ref(drawing)).replace(VARIABLE, variable),
        }
    };
    record!(each: Value::from_iter(drawings.iter().map(describe)), svg: drawing::svg(drawings).replace(VARIABLE, variable))
}

/// Polygons that are drawn on request.
pub fn polygons<R: Ring>(polygons: &[Polygon<R>], variable: &str) -> Value {
    let (polygons, variable) =
        (polygons[..polygons.len().min(MOST_DRAWINGS)].to_vec(), variable.to_string());
    Value::tabulated(&[], move |_| Ok(drawn(&drawings(&polygons, &variable), &variable)))
}

pub fn answer(call: &Call, command: Command, text: &str, options: &Value) -> Result<Value> {
    let report = with_request(call, command, options, |request| {
        let input = request.read(text)?;
        call.warn(input.warnings());
        request.answer(&input)
    })?;
    let trusted = Vec::from_iter(report.trusted().iter().map(|sentence| trust_warning(sentence)));
    call.warn(&Vec::from_iter(
        report.warnings().iter().filter(|warning| !trusted.contains(warning)).cloned(),
    ));
    call.trusting(report.trusted());
    of_report(report)
}

pub fn of_report(report: Report) -> Result<Value> {
    let (all, variable) = (report.drawings.clone(), report.variable().to_string());
    Ok(record! {
        fields: of_fields(report.fields())?,
        doubt: report.caveat().cloned(),
        polygons: Value::tabulated(&[], move |_| Ok(drawn(&all, &variable))),
        render: Value::tabulated(&FORMATS.map(|(name, _)| name), move |name| {
            let name = name.text()?;
            let Some(&(_, format)) = FORMATS.iter().find(|(own, _)| *own == name) else {
                bail!(Domain, "the formats are text, json, gp, latex and bfile")
            };
            let mut bytes = Vec::new();
            report.write(format, &mut bytes).map_err(|error| error!(Limit, "{error}"))??;
            Ok(String::from_utf8_lossy(&bytes).into_owned().into())
        }),
    })
}
