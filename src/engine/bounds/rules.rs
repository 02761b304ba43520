//! The arithmetic of bounds, and the rules that need no bound of an operand but a number.

use super::part::{Function, Operand, Valuation};
use super::{Growth, Height, INFINITE, Residue, rounded_up};
use crate::budget;
use crate::engine::node::Antiderivative;
use crate::engine::relation::Allowance;
use crate::error::ErrorKind;
use num_bigint::BigInt;
use num_traits::ToPrimitive;

/// The lowest term of a divisor is sought so far past its known order.
const SEARCHED_TERMS: usize = 256;
/// The allowance for the equation of one part.
const EQUATION_WORK: f64 = 4e6;

/// Why a rule gives no bound yet.
pub enum Halt {
    /// It needs that of this operand, at this radius.
    Need(Operand, i64),
    NoBound,
    Failed(crate::Error),
}

impl From<crate::Error> for Halt {
    fn from(error: crate::Error) -> Halt {
        Halt::Failed(error)
    }
}

pub type Ruled<T = i64> = std::result::Result<T, Halt>;

pub fn sum(a: i64, b: i64) -> i64 {
    if a.max(b) >= INFINITE / 2 { INFINITE } else { (a + b).max(-INFINITE) }
}

pub fn times(n: usize, s: i64) -> Ruled {
    let product = (n as i128 * i128::from(s)).min((INFINITE / 4).into());
    i64::try_from(product).ok().filter(|&product| product > -INFINITE / 4).ok_or(Halt::NoBound)
}

pub fn provided(condition: bool) -> Ruled<()> {
    if condition { Ok(()) } else { Err(Halt::NoBound) }
}

/// The better of two bounds, once both have been sought.
pub fn either(first: Ruled, second: Ruled) -> Ruled {
    match (first, second) {
        (Ok(a), Ok(b)) => Ok(a.max(b)),
        (Err(need @ Halt::Need(..)), _) | (_, Err(need @ Halt::Need(..))) => Err(need),
        (Err(Halt::Failed(stop)), _) | (_, Err(Halt::Failed(stop)))
            if stop.kind() == ErrorKind::Cancelled =>
        {
            Err(stop.into())
        }
        (first, second) => first.or(second),
    }
}

/// The valuation of π. Radii and bounds are whole numbers on this scale.
#[derive(Clone, Copy)]
pub struct Unit(pub i64);

impl Default for Unit {
    fn default() -> Unit {
        Unit(1)
    }
}

impl Unit {
    /// A valuation on this scale. One that is too large for it is lowered.
    pub fn of(self, v: i64) -> Ruled {
        if v >= INFINITE / 2 { Ok(INFINITE) } else { times(self.0 as usize, v) }
    }

    pub fn at_least(self, f: &Operand, n: usize) -> Ruled {
        self.of(f.valuation(n, Valuation::AtLeast)?.ok_or(Halt::NoBound)?)
    }

    /// The index and the valuation of the lowest term.
    pub fn lowest(self, f: &Operand) -> Ruled<(usize, i64)> {
        for n in f.order()..f.order().saturating_add(SEARCHED_TERMS) {
            if !f.is_zero_at(n)? {
                let v = self.of(f.valuation(n, Valuation::Exactly)?.ok_or(Halt::NoBound)?)?;
                return provided(v < INFINITE / 4).map(|()| (n, v));
            }
        }
        Err(Halt::NoBound)
    }

    /// The least v(a_n) + s n for 1 <= n < `end`.
    pub fn of_terms(self, f: &Operand, end: usize, s: i64) -> Ruled {
        (f.order().max(1)..end).try_fold(INFINITE, |least, n| {
            budget::spend(16);
            Ok(least.min(sum(self.at_least(f, n)?, times(n, s)?)))
        })
    }

    /// The same for all n from `first` on, by a known growth.
    pub fn of_growth(self, growth: &Growth, first: usize, s: i64, residue: &Residue) -> Ruled {
        let least = growth
            .least(first, Height::new(s.into(), self.0.into()), residue)
            .ok_or(Halt::NoBound)?;
        let least = -rounded_up(-least * i128::from(self.0));
        provided(least > -INFINITE / 4).map(|()| least.min(INFINITE / 4))
    }

    /// The least k w - v(k) for k >= 1.
    pub fn logarithmic(self, w: i64, residue: &Residue) -> Ruled {
        match residue {
            Residue::Rational if w >= 0 => Ok(w),
            Residue::Mixed { p, e } if w > 0 => {
                let powers = std::iter::successors(Some(1i64), |k| k.checked_mul(p.to_i64()?));
                Ok(powers
                    .zip(0..)
                    .map(|(k, j)| k.saturating_mul(w) - j * e * self.0)
                    .fold(w, i64::min))
            }
            _ => Err(Halt::NoBound),
        }
    }

    /// Whether k w >= v(k!) + w for every k >= 1.
    pub fn outweighs_factorials(self, w: i64, residue: &Residue) -> bool {
        match residue {
            Residue::Rational => w >= 0,
            Residue::Mixed { p, e } => (p - 1) * w >= BigInt::from(*e * self.0),
            Residue::Modular { .. } | Residue::Generic => false,
        }
    }

    /// w_s of a function of h, from that of h.
    pub fn of_function(self, function: Function, w: i64, residue: &Residue) -> Ruled {
        let two = match residue {
            Residue::Mixed { p, e } if *p == 2.into() => *e * self.0,
            _ => 0,
        };
        match function {
            _ if w >= INFINITE / 2 => Ok(INFINITE),
            Function::Antiderivative(Antiderivative::Arcsine) => self.logarithmic(w - two, residue),
            Function::Antiderivative(_) => self.logarithmic(w, residue),
            _ => provided(self.outweighs_factorials(w, residue)).map(|()| w),
        }
    }

    /// The exponential of a polynomial is the product of the E(c_m x^m), which are integral series, over the exponential of
    /// their terms past its degree. For Dwork's series this gives his bound.
    pub fn of_exponential(self, h: &Operand, s: i64) -> Ruled {
        let (Some(components), Residue::Mixed { p, e }) = (h.witt_components()?, h.residue())
        else {
            return Err(Halt::NoBound);
        };
        let (p, mut least) = (p.to_usize().ok_or(Halt::NoBound)?, INFINITE);
        for m in 1..components.support() {
            let w = sum(self.at_least(&components, m)?, times(m, s)?);
            let (mut k, mut loss) = (p, e * self.0);
            while m * k < h.support() {
                (k, loss) = (k * p, loss + e * self.0);
            }
            // Once k w - v(k) is above e/(p - 1), it rises with k.
            let first = if w < INFINITE { sum(times(k, w)?, -loss) } else { w };
            provided(self.outweighs_factorials(first, h.residue()))?;
            least = least.min(w).min(first);
        }
        Ok(least)
    }

    /// Newton's condition for δ = -(P_0 + P_2 δ^2 + ...)/P_1.
    pub fn by_equation(self, f: &Operand, s: i64) -> Ruled {
        let mut parts = f.equation_of_rest(&Allowance::new(EQUATION_WORK))?.ok_or(Halt::NoBound)?;
        let head = parts.pop().ok_or(Halt::NoBound)?;
        let whole = |f: &Operand| {
            Ok::<_, Halt>(self.of_terms(f, f.computed(), s)?.min(self.at_least(f, 0)?))
        };
        let (n, v) = self.lowest(&parts[1])?;
        let linear = sum(v, times(n, s)?);
        provided(whole(&parts[1])? >= linear)?;
        let rest = sum(whole(&parts[0])?, -linear);
        for (degree, part) in parts.iter().enumerate().skip(2).filter(|_| rest < INFINITE) {
            provided(sum(whole(part)?, times(degree - 1, rest)?) >= linear)?;
        }
        Ok(rest.min(self.of_terms(&head, head.computed(), s)?))
    }
}
