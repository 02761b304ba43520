//! Polynomials in numbered symbols, whose coefficients are rational functions.

use crate::algebra::dynamic::Dynamic;
use crate::algebra::poly::Poly;
use crate::algebra::ring::Ring;
use crate::engine::relation::arithmetic::Arithmetic;
use crate::error::Result;

/// The exponent of each symbol, without trailing zeros.
pub type Monomial = Vec<i32>;

/// What takes the place of a term, if anything does.
type TermRule<'a> = &'a dyn Fn(&[i32], &Poly<Dynamic>) -> Option<(Monomial, Poly<Dynamic>)>;

/// Terms over one denominator, with which they have nothing in common.
#[derive(Clone, PartialEq)]
pub struct Value {
    /// In the order of their monomials. No coefficient is zero.
    pub terms: Vec<(Monomial, Poly<Dynamic>)>,
    pub denominator: Poly<Dynamic>,
}

pub fn exponent(monomial: &[i32], symbol: usize) -> i32 {
    monomial.get(symbol).copied().unwrap_or(0)
}

fn trimmed(mut monomial: Monomial) -> Monomial {
    while monomial.pop_if(|e| *e == 0).is_some() {}
    monomial
}

/// The monomial times a power of a symbol.
pub fn raised(monomial: &[i32], symbol: usize, by: i32) -> Monomial {
    let mut monomial = monomial.to_vec();
    monomial.resize(monomial.len().max(symbol + 1), 0);
    monomial[symbol] += by;
    trimmed(monomial)
}

impl From<Poly<Dynamic>> for Value {
    fn from(f: Poly<Dynamic>) -> Value {
        let denominator = Poly::one(f.ring().clone());
        Value { terms: Vec::from_iter((!f.is_zero()).then(|| (Vec::new(), f))), denominator }
    }
}

impl Value {
    /// Zero over the same denominator.
    pub fn emptied(&self) -> Value {
        Value { terms: Vec::new(), denominator: self.denominator.clone() }
    }

    pub fn add_term(&mut self, monomial: Monomial, c: Poly<Dynamic>) {
        match self.terms.binary_search_by(|(known, _)| known.cmp(&monomial)) {
            _ if c.is_zero() => {}
            Err(gap) => self.terms.insert(gap, (monomial, c)),
            Ok(place) => {
                self.terms[place].1 += c;
                if self.terms[place].1.is_zero() {
                    self.terms.remove(place);
                }
            }
        }
    }

    /// The value with each term replaced or left out. It may then have a factor to cancel.
    #[inline(never)]
    pub fn mapped(&self, rule: TermRule) -> Value {
        let mut image = self.emptied();
        for (monomial, c) in self.terms.iter().filter_map(|(monomial, c)| rule(monomial, c)) {
            image.add_term(monomial, c);
        }
        image
    }

    pub fn negated(&self) -> Value {
        self.mapped(&|monomial, c| Some((monomial.to_vec(), -c)))
    }

    /// The value times a power of a symbol.
    pub fn raised(&self, symbol: usize, by: i32) -> Value {
        self.mapped(&|monomial, c| Some((raised(monomial, symbol, by), c.clone())))
    }

    pub fn numerator(&self) -> Value {
        Value { terms: self.terms.clone(), denominator: Poly::one(self.denominator.ring().clone()) }
    }

    pub fn is_one(&self) -> bool {
        matches!(&self.terms[..], [(monomial, c)] if monomial.is_empty() && *c == self.denominator)
    }

    /// The numerator, if there is no symbol.
    pub fn rational(&self) -> Option<Poly<Dynamic>> {
        match &self.terms[..] {
            [] => Some(self.denominator.with(Vec::new())),
            [(monomial, c)] if monomial.is_empty() => Some(c.clone()),
            _ => None,
        }
    }

    pub fn degree(&self, symbol: usize) -> i32 {
        self.terms.iter().map(|(monomial, _)| exponent(monomial, symbol)).max().unwrap_or(0)
    }

    /// The symbols that occur, from the last down.
    pub fn symbols(&self) -> Vec<usize> {
        let count = self.terms.iter().map(|(monomial, _)| monomial.len()).max().unwrap_or(0);
        let occurs = |&symbol: &usize| {
            self.terms.iter().any(|(monomial, _)| exponent(monomial, symbol) != 0)
        };
        (0..count).rev().filter(occurs).collect()
    }

    /// The coefficient of a power of a symbol.
    pub fn coefficient(&self, symbol: usize, power: i32) -> Value {
        self.mapped(&|monomial, c| {
            (exponent(monomial, symbol) == power)
                .then(|| (raised(monomial, symbol, -power), c.clone()))
        })
    }

    /// Those of all its powers, from 0 up.
    pub fn coefficients(&self, symbol: usize) -> Vec<Value> {
        (0..=self.degree(symbol)).map(|power| self.coefficient(symbol, power)).collect()
    }

    pub fn partial(&self, symbol: usize) -> Value {
        self.mapped(&|monomial, c| {
            let e = exponent(monomial, symbol);
            (e != 0).then(|| (raised(monomial, symbol, -1), c.scale(&c.ring().int(e.into()))))
        })
    }
}

impl Arithmetic<'_, Dynamic> {
    pub fn constant(&self, n: i64) -> Value {
        self.int(n).into()
    }

    pub fn symbol(&self, symbol: usize) -> Value {
        self.constant(1).raised(symbol, 1)
    }

    /// A rational function, whose denominator is not zero.
    pub fn fraction(&self, numerator: Poly<Dynamic>, denominator: Poly<Dynamic>) -> Result<Value> {
        self.cancelled(Value { denominator, ..numerator.into() })
    }

    pub fn cancelled(&self, mut value: Value) -> Result<Value> {
        let all = value.terms.iter_mut().map(|(_, c)| c).chain([&mut value.denominator]);
        self.strip(&mut all.collect::<Vec<_>>())?;
        Ok(value)
    }

    /// A multiple by a rational function that is as small as can be, for a value that is known to be zero.
    pub fn primitive(&self, value: &Value) -> Result<Value> {
        let mut value = value.numerator();
        self.strip(&mut value.terms.iter_mut().map(|(_, c)| c).collect::<Vec<_>>())?;
        Ok(value)
    }

    #[inline(never)]
    pub fn sum(&self, a: &Value, b: &Value) -> Result<Value> {
        if a.terms.is_empty() || b.terms.is_empty() {
            return self.cancelled(if a.terms.is_empty() { b.clone() } else { a.clone() });
        }
        let cofactors = match a.denominator == b.denominator {
            true => vec![self.int(1); 2],
            false => self.stripped(vec![b.denominator.clone(), a.denominator.clone()])?,
        };
        let mut sum =
            Value { terms: Vec::new(), denominator: self.times(&a.denominator, &cofactors[0])? };
        for (value, cofactor) in [a, b].into_iter().zip(&cofactors) {
            for (monomial, c) in &value.terms {
                sum.add_term(monomial.clone(), self.times(c, cofactor)?);
            }
        }
        self.cancelled(sum)
    }

    /// The product, as if the symbols had no relations.
    #[inline(never)]
    pub fn free_product(&self, a: &Value, b: &Value) -> Result<Value> {
        let denominator = self.times(&a.denominator, &b.denominator)?;
        let mut product = Value { terms: Vec::new(), denominator };
        for (first, c) in &a.terms {
            for (second, d) in &b.terms {
                let both = (0..first.len().max(second.len()))
                    .map(|s| exponent(first, s) + exponent(second, s));
                let monomial = trimmed(both.collect());
                let highest = monomial.iter().map(|e| e.unsigned_abs()).max().unwrap_or(0);
                crate::engine::relation::Allowance::cap(highest as usize, HIGHEST_EXPONENT)?;
                self.allowance.charge((product.terms.len() + monomial.len()) as f64 / 16.0)?;
                product.add_term(monomial, self.times(c, d)?);
            }
        }
        self.cancelled(product)
    }
}

/// The sum of a few such exponents fits their type.
pub const HIGHEST_EXPONENT: usize = 1 << 24;
