//! Evaluating a series over a completion.
//!
//! An exact subterm means the same wherever it stands: a root of an exact value is the one in the field
//! of fractions, if there is one. So such a subterm may be computed in that field, which keeps it exact
//! and fast, and embedded where it meets a p-adic value.

use super::evaluate::{Operation, Semantics, Sides, evaluate};
use super::function::Function;
use super::reading::{Extent, Reading};
use super::resolve::{Plan, Sort};
use super::tree::{Op, Operator};
use super::value::{Algebra, Lazy, Value};
use super::{Readable, not_polynomial};
use crate::error::{Error, ErrorKind, Result};
use crate::padic::Adic;
use crate::pid::{Completion, Pid};
use crate::poly::Poly;
use crate::ring::{Integers, Internal, Rationals, Ring, Ufd};
use crate::series::Laurent;
use num_bigint::BigInt;
use num_rational::BigRational;

/// A principal ideal domain with its field of fractions.
pub trait WithFractions: Pid + Readable {
    type Fractions: Ufd + Readable;

    fn fractions(&self) -> Self::Fractions;

    fn to_fraction(&self, a: &Self::Element) -> <Self::Fractions as Ring>::Element;

    /// A numerator and a denominator.
    fn parts(a: &<Self::Fractions as Ring>::Element) -> [Self::Element; 2];
}

impl WithFractions for Integers {
    type Fractions = Rationals;

    fn fractions(&self) -> Rationals {
        Rationals
    }
    fn to_fraction(&self, a: &BigInt) -> BigRational {
        a.clone().into()
    }
    fn parts(a: &BigRational) -> [BigInt; 2] {
        [a.numer().clone(), a.denom().clone()]
    }
}

#[derive(Clone)]
enum Held<R: WithFractions> {
    Exact(Value<R::Fractions>),
    Local(Value<Completion<R>>),
}

struct Completed<'a, R: WithFractions> {
    exact: Algebra<'a, R::Fractions>,
    local: Algebra<'a, Completion<R>>,
}

pub fn series<R: WithFractions>(
    completion: &Completion<R>,
    plan: &Plan<'_>,
) -> Result<Reading<Completion<R>>> {
    let fractions = completion.base().fractions();
    let both = Completed::new(&fractions, completion, plan);
    match evaluate(&both, plan)? {
        Held::Local(value) => both.local.reading(value, Extent::Whole),
        Held::Exact(value) => {
            let Reading { series, typed, deepest, unchecked } =
                both.exact.reading(value, Extent::Whole)?;
            let series = completion.embed_fractions(&series, R::parts)?;
            Ok(Reading { series, typed: typed.image(&|c| both.embed(c)), deepest, unchecked })
        }
    }
}

/// The polynomial, and a bound for the k of each O(p^k) in it.
pub fn polynomial<R: WithFractions>(
    completion: &Completion<R>,
    plan: &Plan<'_>,
) -> Result<(Poly<Completion<R>>, u64)> {
    let fractions = completion.base().fractions();
    let both = Completed::new(&fractions, completion, plan);
    let polynomial = match evaluate(&both, plan)? {
        Held::Local(value) => both.local.reading(value, Extent::Whole)?.series.to_polynomial()?,
        Held::Exact(value) => {
            let exact = both.exact.reading(value, Extent::Whole)?.series.to_polynomial()?;
            exact.map(|f| f.image(completion.clone(), |c| both.embed(c)))
        }
    };
    Ok((polynomial.ok_or_else(not_polynomial)?, both.local.deepest.get()))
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
        Some(Ok(Some(root))) => Ok(Some(completion.ratio(R::parts(&root)))),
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

impl<'a, R: WithFractions> Completed<'a, R> {
    fn new(fractions: &'a R::Fractions, completion: &'a Completion<R>, plan: &'a Plan<'_>) -> Self {
        let limits = &plan.expression.limits;
        let mut local = Algebra::new(completion, limits);
        local.root_rule = Some(exact_root_first);
        Completed { exact: Algebra::new(fractions, limits), local }
    }

    fn embed(&self, c: &<R::Fractions as Ring>::Element) -> Adic<R> {
        self.local.ring.ratio(R::parts(c))
    }

    fn localised(&self, held: Held<R>) -> Result<Value<Completion<R>>> {
        self.local.deepest.set(self.local.deepest.get().max(self.exact.deepest.get()));
        Ok(match held {
            Held::Local(value) => value,
            Held::Exact(Value::Number(q)) => Value::Number(q),
            Held::Exact(Value::Sparse(sparse)) => Value::Sparse(sparse.image(&|c| self.embed(c))),
            Held::Exact(Value::Lazy(Lazy { series, size, typed })) => {
                self.exact.admit_whole(series.series(), size)?;
                let image = self.local.ring.embed_fractions(series.series(), R::parts)?;
                let typed = typed.image(&|c| self.embed(c));
                Value::Lazy(Lazy { series: Laurent::new(image, series.shift()), size, typed })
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

    /// The solutions in the field of fractions; `None` if a root leaves it.
    fn solve_exactly(
        &self,
        sort: Sort,
        count: usize,
        sides: Sides<'_, Held<R>>,
    ) -> Result<Option<Vec<Held<R>>>> {
        let solved = self.exact.solve(sort, count, &mut |unknowns| {
            let sides = sides(unknowns.into_iter().map(Held::Exact).collect())?;
            Self::all_exact(sides).map_err(|_| Error::new(ErrorKind::Domain, "a root is not exact"))
        });
        match solved.and_then(|values| values.iter().try_for_each(verify).map(|()| values)) {
            Ok(values) => Ok(Some(values.into_iter().map(Held::Exact).collect())),
            Err(error) if may_lack_root(&error) => Ok(None),
            Err(error) => Err(error),
        }
    }
}

/// Whether the operation takes a root.
fn is_radical<K: Ring>(op: &Op, operands: &[Value<K>]) -> bool {
    match (op, operands) {
        (Op::Binary(Operator::Power), [_, Value::Number(exponent)]) => !exponent.is_integer(),
        _ => matches!(op, Op::Call(Function::Sqrt | Function::IndexedRoot, _)),
    }
}

impl<R: WithFractions> Semantics for Completed<'_, R> {
    type Value = Held<R>;

    fn variable(&self) -> Held<R> {
        Held::Exact(self.exact.variable())
    }

    fn named(&self, name: &str) -> Option<Held<R>> {
        let completion = self.local.ring;
        if let Some(integer) = completion.named_integer(name, Internal) {
            return Some(Held::Exact(Value::Number(integer.into())));
        }
        let constant = completion.base().to_fraction(completion.constant(name)?.exact()?);
        Some(Held::Exact(self.exact.constant(constant)))
    }

    fn apply(&self, operation: Operation<'_>, operands: Vec<Held<R>>) -> Result<Held<R>> {
        let operands =
            match if operation.sort.is_local { Err(operands) } else { Self::all_exact(operands) } {
                Err(operands) => operands,
                Ok(operands) if !is_radical(operation.op, &operands) => {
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

    fn solve(&self, sort: Sort, count: usize, sides: Sides<'_, Held<R>>) -> Result<Vec<Held<R>>> {
        if !sort.is_local
            && let Some(solutions) = self.solve_exactly(sort, count, sides)?
        {
            return Ok(solutions);
        }
        let solutions = self.local.solve(sort, count, &mut |unknowns| {
            self.all_localised(sides(unknowns.into_iter().map(Held::Local).collect())?)
        })?;
        Ok(solutions.into_iter().map(Held::Local).collect())
    }
}
