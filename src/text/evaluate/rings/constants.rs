//! Constants such as sqrt(2), log(2) and exp(5), carried exactly through a series that may end up rational.
//!
//! An element is a rational combination of monomials in symbols. Whatever is zero as such a combination is zero. Only
//! monomials, algebraic elements and polynomials in the parameters are divided by, and those are not zero unless they are so formally, since roots
//! of distinct primes are linearly independent (Besicovitch, *On the linear independence of fractional powers of
//! integers*).

use super::erased::ReadableRing;
use super::table::ReadingTable;
use crate::algebra::dynamic::Scalar;
use crate::algebra::poly::format_terms;
use crate::algebra::ring::{Cancelled, Internal, Rationals, Ring, Table, primes, root_not_found};
use crate::engine::padic::Analytic;
use crate::error::Result;
use crate::text::Readable;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};
use std::collections::{BTreeMap, BTreeSet};

/// What a product of two terms costs of the budget.
const COST_OF_PAIR: usize = 64;
/// An algebraic element of a higher degree than this is not inverted, and no higher power is taken of a prime.
const HIGHEST_DEGREE: u64 = 64;
const HIGHEST_POWER: u64 = 1 << 16;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Symbol {
    /// A prime, with an exponent between 0 and 1; or -1, with the exponent 1/2.
    Radical(BigInt),
    Pi,
    /// The logarithm of a prime.
    Log(BigInt),
    Atan(BigRational),
    /// Euler's gamma function, at a number between 0 and 1.
    Gamma(BigRational),
    Exp(Monomial),
    /// Any other constant, by its text. Its sign is not known.
    Named(String),
    /// A variable of the ring that the series is wanted over.
    Parameter(String),
    /// 1 over a sum of several terms that has no other symbols than those. It need not cancel formally.
    Reciprocal(Element),
}

/// Symbols in order, with their exponents.
type Monomial = Vec<(Symbol, BigRational)>;
pub type Element = BTreeMap<Monomial, BigRational>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Constants;

fn ratio(a: i64, b: i64) -> BigRational {
    BigRational::new(a.into(), b.into())
}

fn add_term(sum: &mut Element, monomial: Monomial, c: BigRational) {
    let c = sum.remove(&monomial).map_or_else(|| c.clone(), |old| Rationals.add(&old, &c));
    sum.extend((!c.is_zero()).then_some((monomial, c)));
}

/// A coefficient times powers of symbols, with the whole powers of radicals taken into the coefficient.
fn term(mut c: BigRational, mut powers: Monomial) -> Element {
    crate::order::sort_by(&mut powers, &|a, b| a.0.cmp(&b.0));
    let mut monomial = Monomial::new();
    for same in powers.chunk_by(|a, b| a.0 == b.0) {
        let mut exponent: BigRational = same.iter().map(|(_, e)| e).sum();
        if let Symbol::Radical(base) = &same[0].0 {
            let whole = exponent.floor();
            let power = Rationals.pow(&base.clone().into(), whole.abs().to_u64().unwrap_or(0));
            c = if whole.is_negative() { c / power } else { c * power };
            exponent -= whole;
        }
        monomial.extend((!exponent.is_zero()).then(|| (same[0].0.clone(), exponent)));
    }
    let mut element = Element::new();
    add_term(&mut element, monomial, c);
    element
}

fn symbol(symbol: Symbol, exponent: BigRational) -> Element {
    term(One::one(), vec![(symbol, exponent)])
}

fn root_of(n: i64) -> Element {
    symbol(Symbol::Radical(n.into()), ratio(1, 2))
}

fn scaled(a: &Element, by: &BigRational) -> Element {
    Constants.mul(a, &term(by.clone(), Vec::new()))
}

fn single(a: &Element) -> Option<(&Monomial, &BigRational)> {
    a.iter().next().filter(|_| a.len() == 1)
}

fn is_positive(monomial: &Monomial) -> bool {
    monomial.iter().all(|(symbol, _)| match symbol {
        Symbol::Radical(base) => base.is_positive(),
        Symbol::Exp(argument) => is_positive(argument),
        Symbol::Named(_) | Symbol::Parameter(_) | Symbol::Reciprocal(_) => false,
        _ => true,
    })
}

/// A positive term as a product of powers alone.
fn powers(monomial: &Monomial, c: &BigRational) -> Result<Monomial> {
    let mut all = monomial.clone();
    for (part, sign) in [(c.numer(), 1), (c.denom(), -1)] {
        all.extend(
            primes::factor(&part.abs())?
                .into_iter()
                .map(|(p, e)| (Symbol::Radical(p), ratio(sign * e as i64, 1))),
        );
    }
    Ok(all)
}

/// The value, if it is rational.
pub fn rational(a: &Element) -> Option<BigRational> {
    a.keys().all(Vec::is_empty).then(|| a.get(&Vec::new()).cloned().unwrap_or_default())
}

/// The terms by their irrational parts. What is left of each is a rational function of the parameters.
fn by_irrational_parts(a: &Element) -> BTreeMap<Monomial, Element> {
    let mut parts = BTreeMap::<Monomial, Element>::new();
    for (monomial, c) in a {
        let is_rational = |(symbol, e): &(Symbol, BigRational)| {
            matches!(symbol, Symbol::Parameter(_) | Symbol::Reciprocal(_)) && e.is_integer()
        };
        let (own, irrational) = monomial.iter().cloned().partition(is_rational);
        parts.entry(irrational).or_default().insert(own, c.clone());
    }
    parts
}

/// The value of such a rational function, if it lies in the ring.
fn of_parameters(readable: &ReadableRing, a: &Element) -> Option<Scalar> {
    let ring = readable.ring();
    // Each symbol is a power of an element of the ring. That comes with the highest pole at it.
    let signed = |symbol: &Symbol, e: &BigRational| {
        Some(e.to_i64()? * if matches!(symbol, Symbol::Parameter(_)) { 1 } else { -1 })
    };
    let mut bases = BTreeMap::<&Symbol, (Scalar, i64)>::new();
    for (symbol, e) in a.keys().flatten() {
        if !bases.contains_key(symbol) {
            let base = match symbol {
                Symbol::Parameter(name) => readable.constant(name)?,
                Symbol::Reciprocal(sum) => of_parameters(readable, sum)?,
                _ => return None,
            };
            bases.insert(symbol, (base, 0));
        }
        let (_, pole) = bases.get_mut(symbol)?;
        *pole = (-signed(symbol, e)?).max(*pole);
    }
    let cleared = |monomial: &Monomial, c: Scalar| {
        bases.iter().try_fold(c, |product, (symbol, (base, pole))| {
            let own = monomial
                .iter()
                .find(|(own, _)| own == *symbol)
                .map_or(Some(0), |(own, e)| signed(own, e))?;
            Some(ring.mul(&product, &ring.pow(base, (own + pole).unsigned_abs())))
        })
    };
    let numerator = a.iter().try_fold(ring.zero(), |sum, (monomial, c)| {
        let scalar = ring.divide(&ring.integer(c.numer()), &ring.integer(c.denom()))?;
        Some(ring.add(&sum, &cleared(monomial, scalar)?))
    })?;
    ring.divide(&numerator, &cleared(&Vec::new(), ring.one())?)
}

/// The value in a ring, if it is a rational function over Q of the parameters, and lies there.
pub fn image(readable: &ReadableRing, a: &Element) -> Option<Scalar> {
    let (ring, mut parts) = (readable.ring(), by_irrational_parts(a));
    let rational = parts.remove(&Vec::new()).unwrap_or_default();
    let is_zero = |part: &Element| of_parameters(readable, part).is_some_and(|c| ring.is_zero(&c));
    parts.values().all(is_zero).then(|| of_parameters(readable, &rational))?
}

impl Constants {
    /// That of a monomial times a polynomial in the parameters.
    fn inverse_in_parameters(self, a: &Element) -> Option<Element> {
        let mut parts = by_irrational_parts(a);
        let (monomial, sum) = parts.pop_first().filter(|_| parts.is_empty())?;
        sum.keys()
            .flatten()
            .all(|(symbol, _)| matches!(symbol, Symbol::Parameter(_)))
            .then_some(())?;
        self.divide(&symbol(Symbol::Reciprocal(sum), One::one()), &term(One::one(), monomial))
    }

    /// By the characteristic polynomial, whose coefficients follow from the traces of powers. A trace is the degree
    /// times the rational part.
    fn algebraic_inverse(self, a: &Element) -> Option<Element> {
        let mut orders = BTreeMap::new();
        for (symbol, exponent) in a.keys().flatten() {
            let Symbol::Radical(base) = symbol else { return None };
            let order = orders.entry(base).or_insert_with(BigInt::one);
            *order = order.lcm(exponent.denom());
        }
        let degree = orders
            .into_values()
            .product::<BigInt>()
            .to_u64()
            .filter(|&degree| degree <= HIGHEST_DEGREE)? as i64;
        let mut cofactor = self.one();
        for k in 1..degree {
            cofactor = self.mul(&cofactor, a);
            let part = cofactor.get(&Vec::new()).cloned().unwrap_or_default();
            add_term(&mut cofactor, Vec::new(), part * ratio(-degree, k));
        }
        Some(scaled(&cofactor, &Rationals.inverse(&rational(&self.mul(&cofactor, a))?)?))
    }

    fn exp(self, a: &Element) -> Option<Element> {
        let half_turn =
            vec![(Symbol::Radical((-1).into()), ratio(1, 2)), (Symbol::Pi, ratio(1, 1))];
        a.iter().try_fold(self.one(), |product, (monomial, c)| {
            let twelfths = c * ratio(12, 1);
            let factor = match &monomial[..] {
                [(Symbol::Log(p), one)] if one.is_one() => (c.abs()
                    < ratio(HIGHEST_POWER as i64, 1))
                .then(|| symbol(Symbol::Radical(p.clone()), c.clone()))?,
                _ if *monomial == half_turn && twelfths.is_integer() => {
                    // exp(i π/12) = (1 + i)(sqrt(3) - i)/sqrt(8).
                    let unit = self.mul(
                        &self.add(&self.one(), &root_of(-1)),
                        &self.sub(&root_of(3), &root_of(-1)),
                    );
                    self.pow(
                        &self.mul(&unit, &symbol(Symbol::Radical(2.into()), ratio(-3, 2))),
                        twelfths.numer().mod_floor(&24.into()).to_u64()?,
                    )
                }
                _ => symbol(Symbol::Exp(monomial.clone()), c.clone()),
            };
            Some(self.mul(&product, &factor))
        })
    }

    fn log(self, a: &Element) -> Option<Element> {
        let named = |text: String| symbol(Symbol::Named(format!("log({text})")), One::one());
        let Some((monomial, c)) =
            single(a).filter(|(monomial, c)| is_positive(monomial) && c.is_positive())
        else {
            return (!a.is_empty()).then(|| named(self.format(a)));
        };
        Some(powers(monomial, c).ok()?.into_iter().fold(self.zero(), |sum, (base, exponent)| {
            let logarithm = match base {
                Symbol::Radical(p) => symbol(Symbol::Log(p), One::one()),
                Symbol::Exp(argument) => term(One::one(), argument),
                other => named(self.format(&symbol(other, One::one()))),
            };
            self.add(&sum, &scaled(&logarithm, &exponent))
        }))
    }

    fn analytic(self, function: Analytic, a: &Element) -> Option<Element> {
        match function {
            Analytic::Exp => self.exp(a),
            Analytic::Log | Analytic::NearLog => self.log(a),
            Analytic::Cos => self.circular(a, 1),
            Analytic::Sin => self.divide(&self.circular(a, -1)?, &root_of(-1)),
            Analytic::Tan => self.divide(&self.analytic(Analytic::Sin, a)?, &self.circular(a, 1)?),
            Analytic::Atan => Some(match rational(a) {
                Some(q) if q.abs().is_one() => {
                    term(q * ratio(1, 4), vec![(Symbol::Pi, One::one())])
                }
                Some(q) => term(q.signum(), vec![(Symbol::Atan(q.abs()), One::one())]),
                None => symbol(Symbol::Named(format!("atan({})", self.format(a))), One::one()),
            }),
            _ => None,
        }
    }

    /// exp(i a) + sign exp(-i a), over 2.
    fn circular(self, a: &Element, sign: i64) -> Option<Element> {
        let turned = self.mul(a, &root_of(-1));
        Some(scaled(
            &self
                .add(&self.exp(&turned)?, &scaled(&self.exp(&self.neg(&turned))?, &ratio(sign, 1))),
            &ratio(1, 2),
        ))
    }
}

impl Ring for Constants {
    type Element = Element;

    fn integer(&self, n: &BigInt) -> Element {
        term(n.clone().into(), Vec::new())
    }
    fn is_zero(&self, a: &Element) -> bool {
        a.is_empty()
    }
    fn add(&self, a: &Element, b: &Element) -> Element {
        let mut sum = a.clone();
        b.iter().for_each(|(monomial, c)| add_term(&mut sum, monomial.clone(), c.clone()));
        sum
    }
    fn neg(&self, a: &Element) -> Element {
        let mut negative = a.clone();
        negative.values_mut().for_each(|c| *c = -&*c);
        negative
    }
    fn mul(&self, a: &Element, b: &Element) -> Element {
        let mut product = Element::new();
        for (first, c) in a {
            crate::budget::spend(COST_OF_PAIR * b.len());
            for (second, d) in b {
                let term = term(Rationals.mul(c, d), [&first[..], second].concat());
                term.into_iter().for_each(|(monomial, c)| add_term(&mut product, monomial, c));
            }
        }
        product
    }
    fn divide(&self, a: &Element, b: &Element) -> Option<Element> {
        let inverse = match single(b) {
            Some((monomial, _))
                if monomial.iter().any(|(symbol, _)| matches!(symbol, Symbol::Named(_))) =>
            {
                None
            }
            Some((monomial, c)) => Some(term(
                c.recip(),
                monomial.iter().map(|(symbol, e)| (symbol.clone(), -e)).collect(),
            )),
            None => self.algebraic_inverse(b).or_else(|| self.inverse_in_parameters(b)),
        };
        Some(self.mul(a, &inverse?))
    }
    fn characteristic(&self) -> BigInt {
        BigInt::zero()
    }
    /// The real root, which is positive if there is a choice; or i times that, for a square root.
    fn try_root(&self, a: &Element, n: u32) -> Result<Option<Element>> {
        let known = single(a).filter(|(monomial, c)| {
            is_positive(monomial) && (c.is_positive() || n == 2 || n % 2 == 1)
        });
        let Some((monomial, c)) = known.filter(|_| n > 0) else {
            return if a.is_empty() {
                Ok(Some(self.zero()))
            } else {
                Err(root_not_found(self, a, n))
            };
        };
        let sign = if c.is_positive() {
            self.one()
        } else if n == 2 {
            root_of(-1)
        } else {
            self.int(-1)
        };
        let (first, rest) = Rationals
            .try_root(&c.abs(), n)?
            .map_or_else(|| (One::one(), c.clone()), |root| (root, One::one()));
        let powers =
            powers(monomial, &rest)?.into_iter().map(|(symbol, e)| (symbol, e / BigInt::from(n)));
        Ok(Some(self.mul(&sign, &term(first, powers.collect()))))
    }
    /// One product over Q for each pair of monomials, while those are few.
    fn convolve(&self, a: &[Element], b: &[Element]) -> Vec<Element> {
        let [first, second] =
            [a, b].map(|f| f.iter().flat_map(Element::keys).collect::<BTreeSet<_>>());
        if first.len() * second.len() > a.len().min(b.len()) {
            return crate::algebra::poly::schoolbook(self, a, b);
        }
        let part = |f: &[Element], monomial: &Monomial| -> Vec<_> {
            f.iter().map(|c| c.get(monomial).cloned().unwrap_or_default()).collect()
        };
        let mut product = vec![
            Element::new();
            if a.is_empty() || b.is_empty() { 0 } else { a.len() + b.len() - 1 }
        ];
        for (m, n) in first.iter().flat_map(|m| second.iter().map(move |n| (m, n))) {
            for (monomial, scale) in term(One::one(), [&m[..], n].concat()) {
                let terms = product.iter_mut().zip(Rationals.convolve(&part(a, m), &part(b, n)));
                terms.for_each(|(sum, c)| {
                    add_term(sum, monomial.clone(), Rationals.mul(&c, &scale))
                });
            }
        }
        product
    }
    fn bits(&self, a: &Element) -> u64 {
        a.iter().map(|(monomial, c)| Rationals.bits(c) + 2 * monomial.len() as u64).sum()
    }
    fn name(&self) -> String {
        "Q with constants".into()
    }
    fn format(&self, a: &Element) -> String {
        let power = |(symbol, exponent): &(Symbol, BigRational)| {
            let base = match symbol {
                Symbol::Radical(base) if base.is_negative() => return "I".into(),
                Symbol::Radical(base) => base.to_string(),
                Symbol::Pi => "Pi".into(),
                Symbol::Log(p) => format!("log({p})"),
                Symbol::Atan(q) => format!("atan({q})"),
                Symbol::Gamma(q) => format!("gamma({q})"),
                Symbol::Exp(argument) => {
                    return format!(
                        "exp({})",
                        self.format(&term(exponent.clone(), argument.clone()))
                    );
                }
                Symbol::Named(text) | Symbol::Parameter(text) => text.clone(),
                Symbol::Reciprocal(sum) => {
                    return format!("({})^({})", self.format(sum), -exponent);
                }
            };
            if exponent.is_one() { base } else { format!("{base}^({exponent})") }
        };
        format_terms(a.iter().map(|(monomial, c)| {
            (Rationals.format(c), monomial.iter().map(power).collect::<Vec<_>>().join("*"))
        }))
    }
    fn table(&self, _: Internal) -> &impl Table<Self::Element> {
        self
    }
}

impl Table<Element> for Constants {
    fn cancel(&self, _: &[Element], _: &[Element]) -> Option<Cancelled<Element>> {
        Some(Ok(None))
    }
    fn integer_image(&self, all: &[Element]) -> Option<Vec<BigInt>> {
        let monomial = all.last()?.keys().next()?;
        let parts: Vec<_> =
            all.iter().map(|a| a.get(monomial).cloned().unwrap_or_default()).collect();
        Rationals.table(Internal).integer_image(&parts)
    }
    fn is_domain(&self) -> bool {
        true
    }
}

impl Readable for Constants {
    fn constant(&self, name: &str) -> Option<Element> {
        name.eq_ignore_ascii_case("i").then(|| root_of(-1))
    }

    fn reading_table(&self, _: Internal) -> &dyn ReadingTable {
        self
    }
}

impl ReadingTable for Constants {
    fn is_variable(&self, name: &str) -> bool {
        self.constant(name).is_none()
    }

    fn symbol(&self, name: &str) -> Option<Scalar> {
        Some(Scalar::new(symbol(Symbol::Parameter(name.into()), One::one())))
    }

    fn arctangent_at_infinity(&self, c: &Scalar) -> Option<Scalar> {
        let (_, c) = single(c.get()).filter(|(monomial, _)| is_positive(monomial))?;
        Some(Scalar::new(term(c.signum() * ratio(1, 2), vec![(Symbol::Pi, One::one())])))
    }

    /// It is brought between 0 and 1, and below 1/2 if the sine in the reflection formula is known.
    fn factorial_at(&self, n: &BigRational) -> Option<Scalar> {
        let (part, steps) =
            (n - n.floor(), n.floor().to_i32().filter(|steps| steps.unsigned_abs() < 1 << 12)? + 1);
        let other = ratio(1, 1) - &part;
        let value = match part.cmp(&other) {
            _ if part.is_zero() => return None,
            std::cmp::Ordering::Equal => symbol(Symbol::Pi, part.clone()),
            std::cmp::Ordering::Greater if (&part * ratio(12, 1)).is_integer() => {
                let sine = self
                    .analytic(Analytic::Sin, &term(part.clone(), vec![(Symbol::Pi, One::one())]))?;
                self.divide(
                    &term(
                        One::one(),
                        vec![(Symbol::Pi, One::one()), (Symbol::Gamma(other), ratio(-1, 1))],
                    ),
                    &sine,
                )?
            }
            _ => symbol(Symbol::Gamma(part.clone()), One::one()),
        };
        let rising: BigRational =
            (steps.min(0)..steps.max(0)).map(|k| &part + ratio(k.into(), 1)).product();
        Some(Scalar::new(scaled(&value, &if steps < 0 { rising.recip() } else { rising })))
    }

    fn analytic_at(&self, function: Analytic, a: &Scalar) -> Option<Scalar> {
        self.analytic(function, a.get()).map(Scalar::new)
    }
}
