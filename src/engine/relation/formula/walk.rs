//! From the operations of a series to a formula for it, with a stack of its own.

use super::functions::Key;
use super::ratio::Ratio;
use super::tower::{Law, Tower};
use super::value::Value;
use crate::algebra::dynamic::Dynamic;
use crate::engine::node::Operation;
use crate::engine::relation::allowance::{Allowance, unknown};
use crate::engine::series::{DynSeries, Origin, System};
use crate::error::Result;
use std::collections::BTreeMap;
use std::sync::Arc;

/// What it costs to visit a series.
const VISIT: f64 = 16.0;

/// Unknowns that share their equations.
struct Group {
    /// The address of the system, if it is one.
    system: usize,
    /// The symbol of the first unknown. The others follow it.
    first: usize,
    residuals: Vec<DynSeries>,
    /// `None` while the residuals are being walked.
    equations: Option<Vec<Value>>,
}

pub struct Walk<'a> {
    pub tower: Tower<'a>,
    /// The series are kept, so that no address is used twice.
    values: Vec<(DynSeries, Ratio)>,
    places: BTreeMap<usize, usize>,
    /// The symbol of each unknown, by the address of its terms.
    unknowns: BTreeMap<usize, usize>,
    groups: Vec<Group>,
    /// The symbols that a function of the same value would have again.
    pub functions: Vec<(Key, Value, usize)>,
}

impl<'a> Walk<'a> {
    /// The symbols and the formula of a series.
    #[inline(never)]
    pub fn run(root: &DynSeries, allowance: &'a Allowance) -> Result<(Tower<'a>, Ratio)> {
        let mut walk = Walk {
            tower: Tower::new(root.ring(), allowance),
            values: Vec::new(),
            places: BTreeMap::new(),
            unknowns: BTreeMap::new(),
            groups: Vec::new(),
            functions: Vec::new(),
        };
        let mut pending = vec![(root.clone(), false)];
        while let Some((f, parts_done)) = pending.pop() {
            if walk.places.contains_key(&f.address()) {
                continue;
            }
            allowance.charge(VISIT)?;
            if parts_done {
                let value = walk.combined(&f)?;
                walk.places.insert(f.address(), walk.values.len());
                walk.values.push((f, value));
            } else {
                let parts = walk.parts(&f)?;
                pending.push((f, true));
                pending.extend(parts.into_iter().rev().map(|part| (part, false)));
            }
        }
        let value = walk.value(root);
        Ok((walk.tower, value))
    }

    pub fn value(&self, f: &DynSeries) -> Ratio {
        self.values[self.places[&f.address()]].1.clone()
    }

    /// The series whose values are needed first.
    fn parts(&mut self, f: &DynSeries) -> Result<Vec<DynSeries>> {
        Ok(match f.formula() {
            _ if f.size().is_some() => Vec::new(),
            Operation::Terms if !self.unknowns.contains_key(&f.memo_address()) => {
                return Err(unknown(
                    "its equation puts another series into an unknown, or transforms its terms",
                ));
            }
            Operation::Composition(_, inner) => vec![inner.clone()],
            Operation::Inflation(_, 2..) | Operation::Reversion(_) => Vec::new(),
            Operation::Other(origin) => match &**origin {
                Origin::Same(a) | Origin::Vanishing(a) | Origin::Recurrence(_, Some(a), _) => {
                    vec![a.clone()]
                }
                Origin::Solution(system, _) => self.open(system)?,
                _ => Vec::new(),
            },
            operation => operation.operands().cloned().collect(),
        })
    }

    fn group_of(&self, system: &Arc<dyn System>) -> Option<usize> {
        self.groups.iter().position(|group| group.system == Arc::as_ptr(system).addr())
    }

    /// Gives symbols to the unknowns of a system, and returns its residuals.
    fn open(&mut self, system: &Arc<dyn System>) -> Result<Vec<DynSeries>> {
        if self.group_of(system).is_some() {
            return Ok(Vec::new());
        }
        self.tower.allowance.charge(self.groups.len() as f64)?;
        let (first, residuals) = (self.tower.symbols.len(), system.residuals()?);
        for f in system.unknowns() {
            let symbol =
                self.tower.adjoin(Law::Unknown { unknown: self.tower.symbols.len(), order: 0 }, f);
            self.unknowns.insert(f.memo_address(), symbol);
        }
        self.groups.push(Group {
            system: Arc::as_ptr(system).addr(),
            first,
            residuals: residuals.clone(),
            equations: None,
        });
        Ok(residuals)
    }

    /// A further unknown for a part of an equation. `equation` gives what is zero, from its symbol.
    pub fn auxiliary(
        &mut self,
        f: &DynSeries,
        equation: &dyn Fn(&mut Tower<'a>, usize) -> Result<Value>,
    ) -> Result<Ratio> {
        let first = self.tower.symbols.len();
        self.tower.adjoin(Law::Unknown { unknown: first, order: 0 }, f);
        let equations = Some(vec![equation(&mut self.tower, first)?]);
        self.groups.push(Group { system: 0, first, residuals: Vec::new(), equations });
        Ok(self.tower.symbol(first).into())
    }

    /// One unknown of a system. It stays a symbol if the system lies inside another that it depends on.
    fn solution(&mut self, system: &Arc<dyn System>, index: usize, f: &DynSeries) -> Result<Ratio> {
        let own = self.group_of(system).ok_or_else(|| unknown("its equations are lost"))?;
        let sides = self.groups[own]
            .residuals
            .iter()
            .map(|residual| self.tower.primitive(&self.value(residual).above));
        self.groups[own].equations = Some(sides.collect::<Result<_>>()?);
        let (target, mut needed, mut all, mut done) =
            (self.groups[own].first + index, vec![own], Vec::new(), 0);
        while let Some(&group) = needed.get(done) {
            let Some(equations) = &self.groups[group].equations else {
                return Ok(self.tower.symbol(target).into());
            };
            for [_, unknown, _] in
                equations.iter().flat_map(|equation| self.tower.unknowns(equation))
            {
                let owner = self.groups.partition_point(|group| group.first <= unknown) - 1;
                needed.extend((!needed.contains(&owner)).then_some(owner));
            }
            all.extend_from_slice(equations);
            done += 1;
        }
        self.tower.solve(all, target, f)
    }

    /// The numerator and denominator of a polynomial or rational series.
    pub fn fraction(&self, f: &DynSeries) -> Result<[crate::algebra::poly::Poly<Dynamic>; 2]> {
        let fraction = f.fraction()?.ok_or_else(|| f.too_large())?;
        Ok([fraction.numerator.clone(), fraction.denominator.clone()])
    }

    fn combined(&mut self, f: &DynSeries) -> Result<Ratio> {
        if f.size().is_some() {
            let [above, below] = self.fraction(f)?;
            return Ok(self.tower.fraction(above, below)?.into());
        }
        match f.formula() {
            Operation::Terms | Operation::Foreign | Operation::Auxiliary(_) => {
                Ok(self.tower.symbol(self.unknowns[&f.memo_address()]).into())
            }
            Operation::Sum(a, b) => self.tower.add(&self.value(a), &self.value(b)),
            Operation::Difference(a, b) => self.tower.add(&self.value(a), &self.value(b).negated()),
            Operation::Negative(a) => Ok(self.value(a).negated()),
            Operation::Product(a, b) => self.tower.multiply(&self.value(a), &self.value(b)),
            Operation::Quotient(a, b) => self.tower.divide(&self.value(a), &self.value(b)),
            Operation::Derivative(a) => self.tower.differentiate(&self.value(a)),
            Operation::Shift(a, k) => self.tower.multiply(&self.value(a), &self.power_of_x(*k)?),
            Operation::Tail(a, k) => {
                let rest = self.tower.add(&self.value(a), &(-self.tower.terms(a, *k)?).into())?;
                self.tower.divide(&rest, &self.power_of_x(*k)?)
            }
            Operation::Inflation(a, 1) => Ok(self.value(a)),
            Operation::Inflation(a, k) => {
                self.composition(a, &self.power_of_x(*k)?, &|outer| outer.inflate(*k), f)
            }
            Operation::Composition(a, b) => {
                self.composition(a, &self.value(b), &|outer| outer.compose(b), f)
            }
            Operation::Integral(a) => self.integral(&self.value(a), f),
            Operation::Root(a, exponent, _) => self.radical(a, *exponent, f),
            Operation::Reversion(a) => self.reversion(a, f),
            Operation::Function(a, function) => self.function(function, a, f),
            Operation::Other(origin) => match &**origin {
                Origin::Solution(system, index) => self.solution(system, *index, f),
                origin => self.other(origin, f),
            },
        }
    }

    pub fn power_of_x(&self, exponent: usize) -> Result<Ratio> {
        self.tower.allowance.charge(exponent as f64)?;
        Ok(self.tower.int(1).shift(exponent).into())
    }
}
