//! Evaluating a series over a completion.
//!
//! An exact subterm means the same wherever it stands: a root of an exact value is the one in the field
//! of fractions, if there is one. So such a subterm may be computed in that field, which keeps it exact
//! and fast, and embedded where it meets a p-adic value.

use super::scope::{Callback, Operation, Semantics, Traits, evaluate};
use super::values::constructions::Higher;
use super::values::reading::{Extent, Reading};
use super::values::value::{Algebra, Lazy, Value};
use crate::algebra::field::Field;
use crate::algebra::pid::{Completion, Fractions, Pid};
use crate::algebra::poly::{Poly, PolyRing};
use crate::algebra::ring::{Integers, Internal, Rationals, Ring, Ufd};
use crate::engine::padic::Adic;
use crate::error::{Error, ErrorKind, Result};
use crate::text::resolve::plan::Plan;
use crate::text::resolve::term::Sort;
use crate::text::sums::Estimate;
use crate::text::syntax::function::Function;
use crate::text::syntax::tree::{Op, Operator};
use crate::text::{Readable, not_polynomial};
use num_bigint::BigInt;
use num_rational::BigRational;
use std::sync::Arc;

/// A principal ideal domain with its field of fractions.
pub trait WithFractions: Pid + Readable {
    type Fractions: Ufd + Readable;

    fn fractions(&self) -> Self::Fractions;

    fn to_fraction(&self, a: &Self::Element) -> <Self::Fractions as Ring>::Element;

    /// A numerator and a denominator.
    fn parts(&self, a: &<Self::Fractions as Ring>::Element) -> [Self::Element; 2];
}

impl WithFractions for Integers {
    type Fractions = Rationals;

    fn fractions(&self) -> Rationals {
        Rationals
    }
    fn to_fraction(&self, a: &BigInt) -> BigRational {
        a.clone().into()
    }
    fn parts(&self, a: &BigRational) -> [BigInt; 2] {
        [a.numer().clone(), a.denom().clone()]
    }
}

impl<K: Field + Readable> WithFractions for PolyRing<K> {
    type Fractions = Fractions<PolyRing<K>>;

    fn fractions(&self) -> Self::Fractions {
        Fractions::new(self.clone())
    }
    fn to_fraction(&self, a: &Poly<K>) -> Box<[Poly<K>; 2]> {
        self.fractions().whole(a.clone())
    }
    fn parts(&self, a: &Box<[Poly<K>; 2]>) -> [Poly<K>; 2] {
        (**a).clone()
    }
}

#[derive(Clone)]
enum Held<R: WithFractions> {
    Exact(Value<R::Fractions>),
    Local(Value<Completion<R>>),
}

#[derive(Clone)]
struct Completed<R: WithFractions> {
    exact: Algebra<R::Fractions>,
    local: Algebra<Completion<R>>,
    /// Whether a function of an exact series may take its constant term from the completion, as a root does.
    has_local_functions: bool,
}

pub fn series<R: WithFractions>(
    completion: &Completion<R>,
    plan: &Arc<Plan>,
    extent: Extent,
) -> Result<Reading<Completion<R>>> {
    let both = Completed::new(completion, plan, extent);
    let embedded = |exact: Reading<R::Fractions>| {
        let Reading { series, typed, notes, deepest, unchecked, .. } = exact;
        let series = completion.embed_fractions(&series, R::parts)?;
        Ok(Reading {
            series,
            general: None,
            notes,
            typed: typed.image(&|c| both.embed(c)),
            deepest,
            unchecked,
        })
    };
    let read = |semantics: Completed<R>| match evaluate(semantics, plan)? {
        Held::Local(value) => both.local.reading(value, Extent::Whole),
        Held::Exact(value) => embedded(both.exact.reading(value, Extent::Whole)?),
    };
    let reading = read(both.clone());
    let fails = reading.as_ref().map_or_else(may_lack_root, |reading| {
        reading.series.verify().is_err_and(|error| may_lack_root(&error))
    });
    if !fails {
        return reading;
    }
    // Constants that the fractions lack may cancel, or else lie in the completion.
    match both.exact.ring.read(plan, extent, Internal) {
        Ok(exact) if exact.series.verify().is_ok() => embedded(exact),
        _ => match read(Completed { has_local_functions: true, ..both.clone() }) {
            Ok(local) if local.series.verify().is_ok() => Ok(local),
            _ => reading,
        },
    }
}

/// The polynomial, and a bound for the k of each O(p^k) in it.
pub fn polynomial<R: WithFractions>(
    completion: &Completion<R>,
    plan: &Arc<Plan>,
) -> Result<(Poly<Completion<R>>, u64)> {
    let both = Completed::new(completion, plan, Extent::Whole);
    let polynomial = match evaluate(both.clone(), plan)? {
        Held::Local(value) => both.local.reading(value, Extent::Whole)?.series.to_polynomial()?,
        Held::Exact(value) => {
            let exact = both.exact.reading(value, Extent::Whole)?.series.to_polynomial()?;
            exact.map(|f| f.image(completion.clone(), |c| both.embed(c)))
        }
    };
    Ok((polynomial.ok_or_else(not_polynomial)?, both.local.trace.deepest()))
}

/// The root in the field of fractions, if the value and a root lie there; otherwise the completion's.
fn exact_root_first<R: WithFractions>(
    completion: &Completion<R>,
    a: &Adic<R>,
    degree: u32,
) -> Result<Option<Adic<R>>> {
    let (ring, field) = (completion.base(), completion.base().fractions());
    let exact = a.read_fraction()?.and_then(|parts| {
        let [numerator, denominator] = parts.each_ref().map(|part| ring.to_fraction(part));
        field.divide(&numerator, &denominator)
    });
    match exact.map(|exact| field.try_root(&exact, degree)) {
        Some(Ok(Some(root))) => Ok(Some(completion.ratio(ring.parts(&root)))),
        Some(Err(error)) if !may_lack_root(&error) => Err(error),
        _ => completion.try_root(a, degree),
    }
}

/// Whether an error in the field of fractions may only mean that a root lies outside it.
fn may_lack_root(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Domain | ErrorKind::Undecided)
}

/// Fails if a root that the value needs is missing. Inside a definition that shows later.
fn verify<K: Ring>(value: &Value<K>) -> Result<()> {
    match value {
        Value::Lazy(lazy) if !lazy.series.series().shape().is_open() => lazy
            .series
            .series()
            .verify()
            .or_else(|error| if may_lack_root(&error) { Err(error) } else { Ok(()) }),
        _ => Ok(()),
    }
}

impl<R: WithFractions> Completed<R> {
    fn new(completion: &Completion<R>, plan: &Plan, extent: Extent) -> Self {
        let exact = Algebra::new(&completion.base().fractions(), plan, extent);
        let local = Algebra {
            root_rule: Some(Arc::new(exact_root_first)),
            trace: Arc::clone(&exact.trace),
            ..Algebra::new(completion, plan, extent)
        };
        Completed { exact, local, has_local_functions: false }
    }

    fn embed(&self, c: &<R::Fractions as Ring>::Element) -> Adic<R> {
        self.local.ring.ratio(self.local.ring.base().parts(c))
    }

    fn localised(&self, held: Held<R>) -> Result<Value<Completion<R>>> {
        Ok(match held {
            Held::Local(value) => value,
            Held::Exact(Value::Number(q)) => Value::Number(q),
            Held::Exact(Value::Sparse(sparse)) => Value::Sparse(sparse.image(&|c| self.embed(c))),
            Held::Exact(Value::Lazy(Lazy { series, size, typed })) => {
                self.exact.admit_whole(series.series(), size)?;
                let image = self.local.ring.embed_fractions(series.series(), R::parts)?;
                let typed = typed.image(&|c| self.embed(c));
                Value::Lazy(Lazy { series: series.with(image), size, typed })
            }
        })
    }

    fn all_localised(&self, all: Vec<Held<R>>) -> Result<Vec<Value<Completion<R>>>> {
        let mut values = Vec::with_capacity(all.len());
        for held in all {
            values.push(self.localised(held)?);
        }
        Ok(values)
    }

    /// The values, if all are exact.
    fn all_exact(all: Vec<Held<R>>) -> std::result::Result<Vec<Value<R::Fractions>>, Vec<Held<R>>> {
        if all.iter().any(|held| matches!(held, Held::Local(_))) {
            return Err(all);
        }
        let exact = |held| if let Held::Exact(value) = held { Some(value) } else { None };
        Ok(all.into_iter().filter_map(exact).collect())
    }

    /// The results in the field of fractions; `None` if a root leaves it.
    fn exactly(
        &self,
        operation: &Higher,
        sort: Sort,
        operands: Vec<Value<R::Fractions>>,
        callback: Callback<Held<R>>,
    ) -> Result<Option<Vec<Held<R>>>> {
        let exact = move |n, values: Vec<_>| {
            let results = callback(n, values.into_iter().map(Held::Exact).collect())?;
            Self::all_exact(results)
                .map_err(|_| Error::new(ErrorKind::Domain, "a root is not exact"))
        };
        let results = self.exact.higher(operation, sort, operands, Arc::new(exact));
        match results.and_then(|values| values.iter().try_for_each(verify).map(|()| values)) {
            Ok(values) => Ok(Some(values.into_iter().map(Held::Exact).collect())),
            Err(error) if may_lack_root(&error) => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// Whether the operation takes a root, or may need another constant of the completion.
    fn may_leave_fractions(&self, op: &Op, operands: &[Value<R::Fractions>]) -> bool {
        match (op, operands) {
            (Op::Binary(Operator::Power), [_, Value::Number(exponent)]) => !exponent.is_integer(),
            (Op::Call(Function::Analytic(_), _), _) => self.has_local_functions,
            _ => matches!(
                op,
                Op::Binary(Operator::Power) | Op::Call(Function::Sqrt | Function::IndexedRoot, _)
            ),
        }
    }
}

impl<R: WithFractions> Semantics for Completed<R> {
    type Value = Held<R>;

    fn traits(&self) -> Traits {
        self.local.traits()
    }

    fn characteristic(&self) -> BigInt {
        self.local.characteristic()
    }

    fn is_parameter(&self, name: &str) -> bool {
        self.exact.is_parameter(name)
    }

    fn variable(&self) -> Result<Held<R>> {
        self.exact.variable().map(Held::Exact)
    }

    fn number(&self, q: BigRational) -> Held<R> {
        Held::Exact(Value::Number(q))
    }

    fn as_number<'a>(&self, held: &'a Held<R>) -> Option<&'a BigRational> {
        if let Held::Exact(Value::Number(q)) | Held::Local(Value::Number(q)) = held {
            Some(q)
        } else {
            None
        }
    }

    fn is_lazy(&self, held: &Held<R>) -> bool {
        matches!(held, Held::Exact(Value::Lazy(_)) | Held::Local(_))
    }

    fn estimate(&self, held: &Held<R>) -> Estimate {
        match held {
            Held::Exact(value) => self.exact.estimate(value),
            Held::Local(value) => self.local.estimate(value),
        }
    }

    fn named(&self, name: &str) -> Option<Held<R>> {
        let completion = &self.local.ring;
        if let Some(integer) = completion.named_integer(name, Internal) {
            return Some(Held::Exact(Value::Number(integer.into())));
        }
        let value = completion.constant(name)?;
        let [above, below] =
            value.read_fraction().ok()??.each_ref().map(|part| completion.base().to_fraction(part));
        Some(Held::Exact(self.exact.constant(self.exact.ring.divide(&above, &below)?)))
    }

    fn apply(&self, operation: Operation<'_>, operands: Vec<Held<R>>) -> Result<Held<R>> {
        let operands =
            match if operation.sort.is_local { Err(operands) } else { Self::all_exact(operands) } {
                Err(operands) => operands,
                Ok(operands) if !self.may_leave_fractions(operation.op, &operands) => {
                    return self.exact.apply(operation, operands).map(Held::Exact);
                }
                Ok(operands) => {
                    let root = self.exact.apply(operation, operands.clone());
                    match root.and_then(|root| verify(&root).map(|()| root)) {
                        Err(error) if may_lack_root(&error) => {
                            operands.into_iter().map(Held::Exact).collect()
                        }
                        root => return root.map(Held::Exact),
                    }
                }
            };
        self.local.apply(operation, self.all_localised(operands)?).map(Held::Local)
    }

    fn check_base(&self, base: Held<R>) -> Result<()> {
        self.local.check_base(self.localised(base)?)
    }

    fn higher(
        &self,
        operation: &Higher,
        sort: Sort,
        operands: Vec<Held<R>>,
        callback: Callback<Held<R>>,
    ) -> Result<Vec<Held<R>>> {
        if !sort.is_local
            && let Ok(exact) = Self::all_exact(operands.clone())
            && let Some(results) = self.exactly(operation, sort, exact, Arc::clone(&callback))?
        {
            return Ok(results);
        }
        let both = self.clone();
        let local = move |n, values: Vec<_>| {
            both.all_localised(callback(n, values.into_iter().map(Held::Local).collect())?)
        };
        let results =
            self.local.higher(operation, sort, self.all_localised(operands)?, Arc::new(local))?;
        Ok(results.into_iter().map(Held::Local).collect())
    }
}
