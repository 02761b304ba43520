//! Work over a completion: its extensions, the factors and roots of a polynomial, and preparation.

use super::super::extension::{self as extensions, erased};
use super::super::{Domain, prepare::division};
use super::inclusion::{self, Target};
use super::ring::{Base, Carrier, with_completion, with_ring};
use super::series::AnySeries;
use super::value::{Value, record};
use super::{Call, Command, adic::recast, reports};
use crate::algebra::pid::Completion;
use crate::algebra::ring::Integers;
use crate::command::rings::{Erased, Form};
use crate::engine::padic::{Adic, Qp};
use crate::engine::series::Series;
use crate::error::{Result, error};
use crate::iwasawa::Character;
use crate::local::{Effort, LocalFactor, Partial};
use crate::text::Limits;
use crate::text::given::Given;
use crate::weierstrass::Preparation;

/// A domain whose completions are among the rings of [`Base`].
pub trait Local: Domain + Target {
    fn number(a: Adic<Self>) -> Value;

    fn series(like: &AnySeries, f: Series<Completion<Self>>) -> Value;

    fn operand(field: &Completion<Self>, value: &Value) -> Result<Given<Completion<Self>>>;

    /// A root, in the field that it generates.
    fn adjoin_root(factor: &LocalFactor<Self>, name: &str) -> Result<Value>;
}

macro_rules! local {
    ($ring:ty, |$factor:ident, $name:ident| $root:expr) => {
        impl Local for $ring {
            fn number(a: Adic<Self>) -> Value {
                super::ring::adic(a)
            }
            fn series(like: &AnySeries, f: Series<Completion<Self>>) -> Value {
                like.like(f)
            }
            fn operand(field: &Completion<Self>, value: &Value) -> Result<Given<Completion<Self>>> {
                inclusion::operand(field, value)
            }
            fn adjoin_root($factor: &LocalFactor<Self>, $name: &str) -> Result<Value> {
                $root
            }
        }
    };
}

local!(Integers, |factor, name| {
    let root = factor.adjoin_root(name)?;
    Ok(Erased::number(recast(&root, &erased(root.completion())?, |c| c.clone().erase())))
});
local!(Erased, |factor, _name| Err(only_over_padics(&factor.polynomial().ring().any())));

fn only_over_padics(field: &Base) -> crate::Error {
    error!(Domain, "only Q_p is extended, and not {}", field.name())
}

fn padics(field: &Base) -> Result<&Qp> {
    if let Base::Padic(field) = field { Ok(field) } else { Err(only_over_padics(field)) }
}

pub fn extension(call: &Call, field: &Base, modulus: &AnySeries) -> Result<Value> {
    let name = super::ring::generator_name(modulus);
    Ok(erased(&extensions::extension(&modulus.polynomial(padics(field)?, &call.limits)?, name)?)?
        .any()
        .into())
}

/// The least extension that has the values of the character with Conrey's label `modulus.index`.
pub fn character_field(field: &Base, modulus: usize, index: usize) -> Result<Value> {
    let larger = Character::conrey(modulus as u64, index as u64)?.field(padics(field)?)?;
    Ok(if larger.degree() == 1 { field.clone() } else { erased(&larger)?.any() }.into())
}

pub fn describe<R: Local>(f: &AnySeries, factor: &LocalFactor<R>) -> Value {
    let own = factor.clone();
    record! {
        polynomial: R::series(f, factor.polynomial().clone().into()),
        multiplicity: factor.multiplicity(),
        degree: factor.degree(),
        ramification: factor.ramification(),
        residue_degree: factor.residue_degree(),
        root: factor.root().map(R::number),
        adjoin_root: Value::deferred(move |name| R::adjoin_root(&own, name.first().unwrap_or(&Value::None).text()?)),
    }
}

fn factorization<R: Local>(f: &AnySeries, Partial { found, doubt, .. }: Partial<R>) -> Value {
    record! {
        leading: doubt.is_none().then(|| R::number(found.leading().clone())),
        factors: Value::from_iter(found.factors().iter().map(|factor| describe(f, factor))),
        polygons: reports::polygons(found.polygons(), f.variable().name()),
        doubt: doubt,
    }
}

fn root_list<R: Local>(Partial { found, doubt, may_hide_roots }: Partial<R>) -> Value {
    let pair = |(root, multiplicity): (Adic<R>, usize)| {
        Value::List(vec![R::number(root), multiplicity.into()])
    };
    record!(roots: Value::from_iter(found.roots().into_iter().map(pair)), doubt: doubt.filter(|_| may_hide_roots))
}

pub fn factor(call: &Call, f: &AnySeries) -> Result<Value> {
    with_completion!(f.ring(), |field| Ok(factorization(
        f,
        Partial::of(&f.polynomial(field, &call.limits)?, Effort::Complete)?
    )))
}

pub fn roots(call: &Call, f: &AnySeries) -> Result<Value> {
    with_completion!(f.ring(), |field| {
        let polynomial = f.polynomial(field, &call.limits)?;
        Ok(root_list(Partial::of(&polynomial, Effort::for_roots(polynomial.deg()))?))
    })
}

fn divide<R: Local>(
    prepared: &Preparation<R>,
    f: &AnySeries,
    dividend: &Value,
    limits: &Limits,
) -> Result<Value> {
    let field = prepared.polynomial().ring();
    super::series::Variable::common(&[f.clone().into(), dividend.clone()])?;
    let mut g = R::operand(field, dividend)?.whole(field, limits)?;
    let division = division(prepared, &mut g)?;
    let remainder = Series::polynomial(field.clone(), division.remainder().to_vec())
        .trusting(division.quotient().trust());
    Ok(Value::List(vec![R::series(f, division.quotient().clone()), R::series(f, remainder)]))
}

fn prepare_over<R: Local>(
    call: &Call,
    field: &Completion<R>,
    f: &AnySeries,
    mu: &Value,
) -> Result<Value> {
    let mut reading = R::operand(field, &f.clone().into())?.whole(field, &call.limits)?;
    let request = mu
        .chosen()
        .map(Value::small)
        .transpose()?
        .into_iter()
        .fold(call.request(Command::Prepare), |request, mu| request.with_mu(mu));
    let prepared = call.task(&request, |task| task.preparation(&mut reading))?;
    let deferred = |work: fn(&Preparation<R>, &AnySeries, &Value, &Limits) -> Result<Value>| {
        let (prepared, f, limits) = (prepared.clone(), f.clone(), call.limits);
        Value::deferred(move |arguments| {
            work(&prepared, &f, arguments.first().unwrap_or(&Value::None), &limits)
        })
    };
    Ok(record! {
        mu: prepared.mu(),
        lambda_: prepared.lambda(),
        trusted: Value::from_iter(prepared.trusted()),
        polynomial: R::series(f, prepared.polynomial().clone().into()),
        unit: R::series(f, prepared.unit().clone()),
        factor: deferred(|prepared, f, _, _| Ok(factorization(f, prepared.factors_partly()?))),
        roots: deferred(|prepared, _, _, _| Ok(root_list(prepared.factors_partly()?))),
        divide: deferred(divide),
    })
}

pub fn prepare(call: &Call, f: &AnySeries, mu: &Value) -> Result<Value> {
    with_completion!(f.ring(), |field| prepare_over(call, field, f, mu))
}
