//! The values of completions: where they come from, and their digits.

use super::inclusion::{self, Target};
use super::ring::{AnyElement, Base, Carrier, adic, with_completion, with_ring};
use super::series::{AnySeries, Variable};
use super::value::{Function, Value, record};
use super::{Call, sources};
use crate::algebra::pid::{Completion, LocalRing, Pid};
use crate::algebra::ring::Ring;
use crate::budget;
use crate::command::rings::{Erased, Form, Held};
use crate::engine::padic::{Adic, Approximation};
use crate::engine::series::Series;
use crate::error::{Result, bail};
use crate::iwasawa;
use crate::text::completed::WithFractions;
use crate::text::solve_for_constants;
use std::sync::Arc;

/// The same value in another form of its field.
pub fn recast<R: Pid, S: Pid>(
    a: &Adic<R>,
    field: &Completion<S>,
    map: fn(&R::Element) -> S::Element,
) -> Adic<S> {
    if let Ok(Some(parts)) = a.read_fraction() {
        return field.ratio(parts.each_ref().map(map));
    }
    let (a, place, trust) = (a.clone(), field.clone(), a.trust().clone());
    Adic::computed(field, move |target| {
        let known = a.approximate_at_most(target)?;
        Ok(Approximation::new(&place, map(known.unit()), known.floor(), known.precision()))
    })
    .trusting(&trust)
}

fn in_extension(a: &AnyElement) -> Result<Adic<LocalRing>> {
    if let Base::Local(field) = &a.ring
        && let Held::Local(ring) = field.base().held()
    {
        let own = Completion::new(ring.clone(), Form::take(field.prime().clone()))?;
        return Ok(recast::<Erased, _>(a.get(field), &own, |c| Form::take(c.clone())));
    }
    bail!(Domain, "this needs an extension of Q_p, and not {}", a.ring.name())
}

pub fn big_o(call: &Call, field: &Base, precision: i64) -> Result<Value> {
    call.meet_digits(precision.max(1).unsigned_abs());
    with_completion!(field, |field| Ok(adic(field.big_o(precision))))
}

pub fn from_digits(field: &Base, rule: &Function) -> Result<Value> {
    with_completion!(field, |field| Ok(adic(field.sum_of(sources::by_rule(field.base(), rule)))))
}

fn solve<R: Pid>(field: &Completion<R>, map: &Function) -> Result<Value>
where
    Completion<R>: Target + Ring<Element = Adic<R>>,
{
    let (own, map) = (field.clone(), map.clone());
    let sides = move |unknowns: &[Adic<R>]| {
        let value = budget::shielded(|| map.call(vec![own.value(unknowns[0].clone())]))?;
        Ok(vec![inclusion::element(&own, &value)?])
    };
    let mut solution = solve_for_constants(field, 1, Arc::new(sides), &|_| ())?;
    Ok(solution.pop().map(|y| field.value(y)).into())
}

/// The integral solution of y = map(y).
pub fn fixed_point(field: &Base, map: &Function) -> Result<Value> {
    with_completion!(field, |field| solve(field, map))
}

fn read<R>(a: &Adic<R>, question: &str, arguments: &[Value]) -> Result<Value>
where
    R: WithFractions<Fractions: Carrier> + Carrier,
    Completion<R>: Carrier<Element = Adic<R>>,
{
    let (field, ring) = (a.completion(), a.completion().base());
    Ok(match (question, arguments) {
        ("trusted", []) => a.trusted()?.into_iter().collect(),
        ("valuation", []) if a.is_proved_zero()? => Value::None,
        ("valuation", []) => a.valuation()?.into(),
        ("first_exponent", []) => a.approximate_at_most(0)?.floor().min(0).into(),
        ("precision", [limit]) => a.approximate_at_most(limit.small()?)?.precision().into(),
        ("relative_precision", [limit]) => {
            let known = a.approximate_at_most(limit.small()?)?;
            (known.precision() - known.floor()).into()
        }
        ("is_zero_below", [precision]) => {
            a.approximate(precision.small()?)?.valuation().is_none().into()
        }
        ("digits", [start, stop]) => a
            .digits(start.small()?..stop.small()?)?
            .into_iter()
            .map(|digit| ring.value(digit))
            .collect(),
        ("residue", [precision]) => match a.approximate(precision.small()?)? {
            known if known.valuation().is_none() => ring.value(ring.zero()),
            known if known.floor() >= 0 => ring.value(known.integral()?),
            known => {
                let [above, below] =
                    [known.unit(), &ring.pow(field.prime(), known.floor().unsigned_abs())]
                        .map(|part| ring.to_fraction(part));
                ring.fractions().divide(&above, &below).map(|q| ring.fractions().value(q)).into()
            }
        },
        ("t_of", []) => adic(iwasawa::t_of(a)),
        ("s_of", []) => adic(iwasawa::s_of(a)),
        _ => bail!(Domain, "a value of {field:?} has no operation {question} for these arguments"),
    })
}

pub fn ask(a: &AnyElement, question: &str, arguments: &[Value]) -> Result<Value> {
    Ok(match (question, arguments, &a.ring) {
        ("field", [], ring) => ring.clone().into(),
        ("norm" | "trace", [], Base::Padic(_)) => a.clone().into(),
        ("coordinates", [], Base::Padic(_)) => [a.clone()].into_iter().collect(),
        ("norm", [], _) => adic(in_extension(a)?.norm()),
        ("trace", [], _) => adic(in_extension(a)?.trace()),
        ("coordinates", [], _) => in_extension(a)?.coordinates().into_iter().map(adic).collect(),
        ("reconstruct", [precision], Base::Padic(field)) => a
            .get(field)
            .approximate_at_most(precision.small()?)?
            .reconstruct()
            .map(Value::Fraction)
            .into(),
        ("guess", [degree, digits], Base::Padic(field)) => {
            let found = a.get(field).guess(degree.size()?, digits.size()?)?.map(|guess| {
                let polynomial = Series::from(guess.polynomial().clone());
                record!(polynomial: AnySeries::new(polynomial.into(), &Variable::default()), spare: guess.spare())
            });
            found.into()
        }
        ("reconstruct" | "guess", _, ring) => {
            bail!(Domain, "a number is guessed in Q_p only, and not in {}", ring.name())
        }
        (_, _, ring) => {
            return with_completion!(ring, |field| read(a.get(field), question, arguments));
        }
    })
}
