//! A subterm as a quotient of polynomials, in which equal parts cancel.
//!
//! The variables are x, the parameters, and a symbol for each part that is no ring operation. The coefficients and the
//! exponents depend on the index.

use super::bound::Bound;
use super::series::{Estimate, Order};
use super::walk::{Estimator, Place};
use crate::curve::Center;
use crate::engine::padic::Analytic;
use crate::text::resolve::plan::Role;
use crate::text::syntax::function::Function;
use crate::text::syntax::tree::{Op, Operator};
use num_traits::{Signed, ToPrimitive};
use std::collections::BTreeMap;

/// What a product of two terms costs of the budget.
const COST_OF_PAIR: usize = 256;
/// A subterm with more nodes than this is not expanded, nor one to a higher power, and a longer polynomial is given up.
const MOST_NODES: usize = 256;
const HIGHEST_POWER: u32 = 8;
const MOST_TERMS: usize = 256;
/// So is a product that takes more products of numbers than this.
const MOST_PAIRS: usize = 1 << 12;

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Monomial {
    /// That of x.
    exponent: Bound,
    parameters: BTreeMap<String, Bound>,
    symbols: Vec<usize>,
}

#[derive(Clone, Default, PartialEq)]
pub(super) struct Expanded(BTreeMap<Monomial, Bound>);

/// A numerator and a denominator.
pub(super) type Quotient = [Expanded; 2];

/// The parts that symbols stand for.
#[derive(Default)]
pub(super) struct Symbols {
    orders: Vec<Order>,
    /// By the text of a subterm and the values of its indices.
    leaves: BTreeMap<String, Expanded>,
}

impl Monomial {
    fn times(&self, other: &Monomial) -> Monomial {
        let mut product = self.clone();
        product.exponent = self.exponent.plus(&other.exponent);
        for (name, power) in &other.parameters {
            let sum = product.parameters.remove(name).unwrap_or_default().plus(power);
            product.parameters.extend((!sum.is_zero()).then(|| (name.clone(), sum)));
        }
        product.symbols.extend(&other.symbols);
        crate::order::sort_by(&mut product.symbols, &Ord::cmp);
        product
    }

    /// Whether some parameter has another exponent in the two, whatever the index.
    fn differs_from(&self, other: &Monomial) -> bool {
        let power = |m: &Monomial, name| m.parameters.get(name).cloned().unwrap_or_default();
        let mut names = self.parameters.keys().chain(other.parameters.keys());
        names.any(|name| power(self, name).minus(&power(other, name)).is_never_zero())
    }
}

impl From<Bound> for Expanded {
    fn from(c: Bound) -> Expanded {
        Expanded::default().with(Monomial::default(), c)
    }
}

impl Expanded {
    pub fn int(n: i64) -> Expanded {
        Bound::from(n).into()
    }

    fn monomial(monomial: Monomial) -> Expanded {
        Expanded::default().with(monomial, 1.into())
    }

    fn with(mut self, monomial: Monomial, c: Bound) -> Expanded {
        let sum = self.0.remove(&monomial).unwrap_or_default().absorbing(c);
        self.0.extend((!sum.is_zero()).then_some((monomial, sum)));
        self
    }

    pub fn plus(&self, other: &Expanded) -> Expanded {
        other
            .0
            .iter()
            .fold(self.clone(), |sum, (monomial, c)| sum.with(monomial.clone(), c.clone()))
    }

    pub fn negated(&self) -> Expanded {
        Expanded(
            self.0
                .iter()
                .map(|(monomial, c)| (monomial.clone(), Bound::default().minus(c)))
                .collect(),
        )
    }

    pub fn times(&self, other: &Expanded) -> Option<Expanded> {
        let numbers = |f: &Expanded| f.0.values().map(Bound::len).sum::<usize>();
        let mut product = (numbers(self) * numbers(other) <= MOST_PAIRS).then(Expanded::default)?;
        for (a, c) in &self.0 {
            crate::budget::spend(COST_OF_PAIR * other.0.len());
            for (b, d) in &other.0 {
                product = Some(product.with(a.times(b), c.times(d)?))
                    .filter(|f| f.0.len() <= MOST_TERMS)?;
            }
        }
        Some(product)
    }

    /// The power of a product of x and parameters.
    fn monomial_power(&self, power: &Bound) -> Option<Expanded> {
        let (base, c) = self.0.iter().next().filter(|_| self.0.len() == 1)?;
        (*c == 1.into() && base.symbols.is_empty()).then_some(())?;
        let mut monomial =
            Monomial { exponent: base.exponent.times(power)?, ..Monomial::default() };
        for (name, own) in base.parameters.iter().filter(|_| !power.is_zero()) {
            monomial.parameters.insert(name.clone(), own.times(power)?);
        }
        Some(Expanded::monomial(monomial))
    }
}

/// The formula of the argument that has this number.
fn argument<'a>(place: &'a Place<'_>, number: u32) -> Option<&'a Quotient> {
    place.bound.iter().rfind(|(own, _)| *own == number)?.1.expansion.as_ref()
}

fn whole(f: Expanded) -> Quotient {
    [f, Expanded::int(1)]
}

fn product([a, b]: &Quotient, [c, d]: &Quotient) -> Option<Quotient> {
    Some([a.times(c)?, b.times(d)?])
}

fn sum([a, b]: Quotient, [c, d]: Quotient) -> Option<Quotient> {
    Some(if b == d { [a.plus(&c), b] } else { [a.times(&d)?.plus(&c.times(&b)?), b.times(&d)?] })
}

impl Estimator<'_> {
    pub fn expanded(&mut self, place: &Place<'_>, root: usize) -> Option<Quotient> {
        (place.term.tree.subterm(root).len() <= MOST_NODES).then(|| self.expand(place, root))?
    }

    pub fn has_parameter(&self, place: &Place<'_>, root: usize) -> bool {
        let tree = &place.term.tree;
        tree.subterm(root).any(|node| match tree.op(node) {
            Op::Name(name) => (self.setting.is_parameter)(name),
            Op::Bound(number) => argument(place, *number).is_some(),
            _ => false,
        })
    }

    fn expand(&mut self, place: &Place<'_>, node: usize) -> Option<Quotient> {
        let tree = &place.term.tree;
        if place.parts.contains(&node) && !self.is_rational(place, node) {
            return Some(self.leaf(place, node));
        }
        let (first, last) = (tree.operands(node).last().unwrap_or(node), node.saturating_sub(1));
        match tree.op(node) {
            Op::Name(name) if self.setting.plan.role(name) == Role::Variable => {
                Some(whole(self.variable()))
            }
            Op::Name(name) if (self.setting.is_parameter)(name) => {
                let parameters = BTreeMap::from([(name.clone(), 1.into())]);
                Some(whole(Expanded::monomial(Monomial { parameters, ..Monomial::default() })))
            }
            Op::Bound(number) if let Some(formula) = argument(place, *number) => {
                Some(formula.clone())
            }
            Op::Table { count: 1, offset: 0, truncated: false } => self.expand(place, last),
            Op::Negate => self.expand(place, last).map(|[a, b]| [a.negated(), b]),
            Op::Binary(Operator::Power) => {
                self.expand_power(place, first, last).or_else(|| Some(self.leaf(place, node)))
            }
            op @ (Op::Binary(_) | Op::Call(Function::Fraction, 2)) => {
                let (left, [c, d]) = (self.expand(place, first)?, self.expand(place, last)?);
                match op {
                    Op::Binary(Operator::Add) => sum(left, [c, d]),
                    Op::Binary(Operator::Subtract) => sum(left, [c.negated(), d]),
                    Op::Binary(Operator::Multiply) => product(&left, &[c, d]),
                    _ => product(&left, &[d, c]),
                }
            }
            Op::Call(Function::Analytic(function), 1) => {
                self.tangent(place, node, *function).or_else(|| Some(self.leaf(place, node)))
            }
            _ => Some(self.leaf(place, node)),
        }
    }

    /// A function with slope 1 at its centre, as its tangent plus a symbol. So sin(u)/u is seen to tend to 1.
    fn tangent(&mut self, place: &Place<'_>, node: usize, function: Analytic) -> Option<Quotient> {
        let (centre, value) = match function {
            Analytic::Sin | Analytic::Tan | Analytic::Atan => (0, 0),
            Analytic::Exp => (0, 1),
            Analytic::Log => (1, 0),
            _ => return None,
        };
        let argument = self.value(place, node - 1);
        argument.starts_with(centre).then_some(())?;
        let key = format!("rest of {}", self.key(place, node));
        if !self.symbols.leaves.contains_key(&key) {
            let rest = self.symbol(argument.rest.times(&argument.rest).inexact());
            self.symbols.leaves.insert(key.clone(), rest);
        }
        let rest = self.symbols.leaves[&key].plus(&Expanded::int(value - centre));
        sum(self.expand(place, node - 1)?, whole(rest))
    }

    /// Whether a fixed part is plainly a rational function. The first terms of any other say more than its formula.
    fn is_rational(&self, place: &Place<'_>, root: usize) -> bool {
        let tree = &place.term.tree;
        tree.subterm(root).all(|node| match tree.op(node) {
            Op::Name(name) => {
                self.setting.plan.role(name) == Role::Variable || (self.setting.is_parameter)(name)
            }
            Op::Binary(Operator::Power) => {
                matches!(tree.op(node - 1), Op::Number(n) if n.is_integer())
            }
            op => matches!(op, Op::Number(_) | Op::Negate | Op::Binary(_)),
        })
    }

    /// x, in the local parameter.
    fn variable(&self) -> Expanded {
        let power =
            |n: i64| Expanded::monomial(Monomial { exponent: n.into(), ..Monomial::default() });
        match &self.setting.plan.settings.center {
            None => power(1),
            Some(Center::Point(a)) => power(1).plus(&Bound::from(a.clone()).into()),
            Some(Center::Infinity) => power(-1),
        }
    }

    fn expand_power(
        &mut self,
        place: &Place<'_>,
        base: usize,
        exponent: usize,
    ) -> Option<Quotient> {
        let [exponent, _] = self.leaf(place, exponent);
        let exponent = match exponent.0.iter().next() {
            None => Bound::default(),
            Some((monomial, c)) => {
                (exponent.0.len() == 1 && *monomial == Monomial::default()).then(|| c.clone())?
            }
        };
        let [above, below] = self.expand(place, base)?;
        if let Some(powers) = above.monomial_power(&exponent).zip(below.monomial_power(&exponent)) {
            return Some(powers.into());
        }
        let power = exponent.constant().filter(|power| power.is_integer())?;
        let base = if power.is_negative() { [below, above] } else { [above, below] };
        let count = power.abs().to_u32().filter(|&count| count <= HIGHEST_POWER)?;
        (0..count).try_fold(whole(Expanded::int(1)), |power, _| product(&power, &base))
    }

    /// A text that equal subterms share.
    fn key(&self, place: &Place<'_>, root: usize) -> String {
        let text = |node: usize| match place.term.tree.op(node) {
            Op::Bound(number) => {
                let index = place.bound.iter().rfind(|(own, _)| own == number);
                format!("{number}={:?}", index.map(|(_, value)| &value.estimate))
            }
            op => format!("{op:?}"),
        };
        place.term.tree.subterm(root).map(text).collect()
    }

    /// A subterm as its constant plus a symbol. Equal subterms get the same.
    fn leaf(&mut self, place: &Place<'_>, root: usize) -> Quotient {
        let key = self.key(place, root);
        if let Some(known) = self.symbols.leaves.get(&key) {
            return whole(known.clone());
        }
        let Estimate { constant, rest } = self.value(place, root);
        let constant = match constant.value {
            Some(value) => value.into(),
            None => self.symbol(Estimate { constant, rest: Order::Infinite }.order()),
        };
        let value = self.symbol(rest).plus(&constant);
        self.symbols.leaves.insert(key, value.clone());
        whole(value)
    }

    fn symbol(&mut self, order: Order) -> Expanded {
        if matches!(order, Order::Infinite) {
            return Expanded::default();
        }
        self.symbols.orders.push(order);
        Expanded::monomial(Monomial {
            symbols: vec![self.symbols.orders.len() - 1],
            ..Monomial::default()
        })
    }

    pub fn order(&self, f: &Expanded) -> Order {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for term in &f.0 {
            groups.entry((&term.0.exponent, &term.0.symbols)).or_default().push(term);
        }
        groups.into_iter().fold(Order::Infinite, |sum, ((exponent, symbols), terms)| {
            // A polynomial in parameters is regular if one coefficient is.
            let shows = |&(monomial, c): &(&Monomial, &Bound)| {
                let c = Estimate::number(Some(c.clone()))
                    .in_characteristic(self.setting.characteristic);
                c.constant.is_regular
                    && terms
                        .iter()
                        .all(|(other, _)| *other == monomial || monomial.differs_from(other))
            };
            let own = if terms.iter().any(shows) { Order::Exactly } else { Order::AtLeast }(
                exponent.clone(),
            );
            sum.plus(
                &symbols
                    .iter()
                    .fold(own, |order, &symbol| order.times(&self.symbols.orders[symbol])),
            )
        })
    }

    /// The order of a subterm less an integer.
    pub fn order_less(&mut self, place: &Place<'_>, root: usize, n: i64) -> Option<Order> {
        let [above, below] = sum(self.expanded(place, root)?, whole(Expanded::int(-n)))?;
        let lowered = self.order(&below).exact()?.clone();
        Some(self.order(&above).map(true, |order| Some(order.minus(&lowered))))
    }

    /// Sees whether the constant of a sum is regular for the parameters in it, as that of 1 - q^k is.
    pub fn sharpen_constant(&mut self, place: &Place<'_>, root: usize, estimate: &mut Estimate) {
        let (tree, Estimate { constant, rest }) = (&place.term.tree, estimate);
        if constant.is_regular
            || constant.value.is_some()
            || !rest.is_positive()
            || tree.subterm(root).len() > MOST_NODES
        {
            return;
        }
        if self.has_parameter(place, root) {
            let order = self.order_less(place, root, 0);
            constant.is_regular =
                order.is_some_and(|order| order.exact().is_some_and(Bound::is_zero));
        }
    }
}
