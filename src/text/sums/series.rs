//! What is known of a series that depends on indices: it is a constant plus a rest, whose order has a bound.

use super::bound::Bound;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

#[derive(Clone, Debug, Default)]
pub struct Constant {
    pub value: Option<Bound>,
    /// Whether it is known to be neither zero nor a zero divisor.
    pub is_regular: bool,
}

/// The order of a series.
#[derive(Clone, Debug)]
pub enum Order {
    /// The series is zero.
    Infinite,
    Exactly(Bound),
    AtLeast(Bound),
    Unknown,
}

#[derive(Clone, Debug)]
pub struct Estimate {
    pub constant: Constant,
    pub rest: Order,
}

impl Constant {
    pub fn is(&self, n: i64) -> bool {
        self.value.as_ref().is_some_and(|value| *value == n.into())
    }

    fn order(&self) -> Order {
        match self.is_regular {
            _ if self.is(0) => Order::Infinite,
            true => Order::Exactly(0.into()),
            false => Order::AtLeast(0.into()),
        }
    }
}

impl Order {
    pub fn low(&self) -> Option<&Bound> {
        if let Order::Exactly(low) | Order::AtLeast(low) = self { Some(low) } else { None }
    }

    pub fn exact(&self) -> Option<&Bound> {
        if let Order::Exactly(order) = self { Some(order) } else { None }
    }

    pub fn is_never_negative(&self) -> bool {
        matches!(self, Order::Infinite) || self.low().is_some_and(Bound::is_never_negative)
    }

    pub fn is_positive(&self) -> bool {
        matches!(self, Order::Infinite) || self.low().is_some_and(Bound::is_positive)
    }

    /// The same with another bound, which stays exact if this one is and `keeps` says so.
    pub fn map(&self, keeps: bool, change: impl FnOnce(&Bound) -> Option<Bound>) -> Order {
        match (self, self.low().and_then(change)) {
            (Order::Infinite, _) => Order::Infinite,
            (Order::Exactly(_), Some(order)) if keeps => Order::Exactly(order),
            (_, low) => low.map_or(Order::Unknown, Order::AtLeast),
        }
    }

    pub fn inexact(&self) -> Order {
        self.map(false, |low| Some(low.clone()))
    }

    /// The order of a sum.
    pub fn plus(&self, other: &Order) -> Order {
        match (self, other) {
            (Order::Infinite, order) | (order, Order::Infinite) => order.clone(),
            (Order::Exactly(a), b) | (b, Order::Exactly(a))
                if b.low().is_some_and(|b| b.minus(a).is_positive()) =>
            {
                Order::Exactly(a.clone())
            }
            _ => self.map(false, |a| {
                let b = other.low()?;
                Some(if b.minus(a).is_never_negative() {
                    a.clone()
                } else if a.minus(b).is_never_negative() {
                    b.clone()
                } else {
                    a.min(b)
                })
            }),
        }
    }

    /// The order of a product.
    pub fn times(&self, other: &Order) -> Order {
        match other {
            Order::Infinite => Order::Infinite,
            _ => self.map(matches!(other, Order::Exactly(_)), |a| Some(a.plus(other.low()?))),
        }
    }
}

impl Estimate {
    pub fn unknown() -> Estimate {
        Estimate::small(Order::Unknown)
    }

    /// A series with no constant set apart.
    pub fn small(rest: Order) -> Estimate {
        Estimate { constant: Constant { value: Some(0.into()), is_regular: false }, rest }
    }

    pub fn number(value: Option<Bound>) -> Estimate {
        let is_regular = value.as_ref().and_then(Bound::constant).is_some_and(|q| q.abs().is_one());
        Estimate { constant: Constant { value, is_regular }, rest: Order::Infinite }
    }

    /// A number that is exactly known. In characteristic p it may still be zero.
    pub fn rational(q: &BigRational) -> Estimate {
        Estimate::number(Some(q.clone().into()))
    }

    pub fn is_constant(&self) -> bool {
        matches!(self.rest, Order::Infinite)
    }

    /// Whether it is a power series with this constant term.
    pub fn starts_with(&self, n: i64) -> bool {
        self.constant.is(n) && self.rest.is_positive()
    }

    pub fn value(&self) -> Option<&Bound> {
        self.constant.value.as_ref().filter(|_| self.is_constant())
    }

    pub fn order(&self) -> Order {
        self.constant.order().plus(&self.rest)
    }

    pub fn plus(&self, other: &Estimate) -> Estimate {
        let (a, b) = (&self.constant, &other.constant);
        let constant = match (a.is(0), b.is(0)) {
            (true, _) => b.clone(),
            (_, true) => a.clone(),
            _ => {
                Estimate::number(a.value.as_ref().zip(b.value.as_ref()).map(|(a, b)| a.plus(b)))
                    .constant
            }
        };
        Estimate { constant, rest: self.rest.plus(&other.rest) }
    }

    pub fn negated(&self) -> Estimate {
        self.times(&Estimate::number(Some((-1).into())))
    }

    pub fn times(&self, other: &Estimate) -> Estimate {
        let (a, b) = (&self.constant, &other.constant);
        let value = if a.is(0) || b.is(0) {
            Some(0.into())
        } else {
            a.value.as_ref().zip(b.value.as_ref()).and_then(|(a, b)| a.times(b))
        };
        let rest = self.rest.times(&other.order()).plus(&other.rest.times(&a.order()));
        Estimate { constant: Constant { value, is_regular: a.is_regular && b.is_regular }, rest }
    }

    /// The series to a power that is a number. `constant` is that power of its constant.
    pub fn pow(&self, exponent: Option<&Bound>, constant: Constant) -> Estimate {
        let is_natural = exponent.is_some_and(Bound::is_never_negative);
        let is_unit = exponent.and_then(Bound::constant).is_some_and(|q| q.abs().is_one());
        match self.order() {
            _ if self.is_constant() => Estimate { constant, rest: Order::Infinite },
            _ if self.constant.is_regular && self.rest.is_positive() => {
                Estimate { constant, rest: self.rest.map(is_unit, |low| Some(low.clone())) }
            }
            order @ Order::Exactly(_) => {
                Estimate::small(order.map(true, |order| order.times(exponent?)))
            }
            order if is_natural => Estimate::small(order.map(false, |low| low.times(exponent?))),
            _ => Estimate::unknown(),
        }
    }

    /// A function that is analytic at `centre`, with this value there. It leaves that value at the `contact`-th power
    /// of its argument's distance, exactly so if that is 1.
    pub fn function(&self, centre: i64, value: i64, contact: i64) -> Estimate {
        if !self.rest.is_positive() {
            return Estimate::unknown();
        }
        if !self.constant.is(centre) {
            return Estimate { constant: Constant::default(), rest: self.rest.inexact() };
        }
        let rest = self.rest.map(contact == 1, |low| {
            Some(low.scaled(&BigRational::from_integer(contact.max(1).into())))
        });
        Estimate { rest, ..Estimate::number(Some(value.into())) }
    }

    /// The series at another.
    pub fn at(&self, inner: &Estimate) -> Estimate {
        let order = inner.order();
        let is_series = self.is_constant() || self.rest.low().is_some_and(Bound::is_never_negative);
        match order.low().filter(|low| low.is_positive() && is_series) {
            Some(low) => Estimate {
                rest: self.rest.map(matches!(order, Order::Exactly(_)), |own| own.times(low)),
                ..self.clone()
            },
            None if is_series && matches!(order, Order::Infinite) => {
                Estimate::number(self.constant.value.clone().filter(|_| self.rest.is_positive()))
            }
            None => Estimate::unknown(),
        }
    }

    /// Marks the constant as regular if its value shows that: in characteristic 0 by its sign, and otherwise by being one
    /// number that is prime to the characteristic.
    pub fn in_characteristic(mut self, characteristic: &BigInt) -> Estimate {
        let is_unit = |q: BigRational| (q.numer() * q.denom()).gcd(characteristic).is_one();
        self.constant.is_regular |= self.constant.value.as_ref().is_some_and(|value| {
            if characteristic.is_zero() {
                value.is_never_zero()
            } else {
                value.constant().is_some_and(is_unit)
            }
        });
        self
    }

    /// Whether the series is seen to have a term with a negative exponent.
    pub fn has_pole(&self) -> bool {
        self.rest.exact().and_then(Bound::constant).is_some_and(|order| order.is_negative())
    }
}
