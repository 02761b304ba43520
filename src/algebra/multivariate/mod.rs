//! Polynomials in several variables over any ring, which may have negative exponents.
//!
//! A series in several variables is a series in one hidden variable over this ring, whose term n is a form of degree n. A Laurent
//! polynomial in parameters is an element too. The base is [`Dynamic`], so all this is compiled once.
//!
//! Each monomial has one exponent more than there are variables: that of the *mark*. It has weight 0, and no substitution or
//! derivative sees it. A solver tells undetermined coefficients apart by its powers. Everywhere else its exponent is 0.

mod division;
mod kronecker;
mod maps;
mod polynomial;
mod product;
#[cfg(test)]
mod tests;

pub use polynomial::{Exponent, Polynomial};

use crate::algebra::bulk::Job;
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::parameters::Parts;
use crate::algebra::poly::{format_terms, monomial};
use crate::algebra::ring::{Footprint, Internal, Ring, Table, try_all};
use crate::budget;
use crate::error::{Result, bail, brief};
use num_bigint::BigInt;
use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

/// The most variables, and the greatest weight.
const MOST_VARIABLES: usize = 1 << 12;
const GREATEST_WEIGHT: u32 = 1 << 20;

#[derive(Clone)]
pub struct Polynomials(Arc<Data>);

struct Data {
    base: Dynamic,
    names: Vec<String>,
    weights: Vec<u32>,
    is_laurent: bool,
    zero: Polynomial,
}

impl PartialEq for Polynomials {
    fn eq(&self, other: &Polynomials) -> bool {
        let (a, b) = (&*self.0, &*other.0);
        Arc::ptr_eq(&self.0, &other.0)
            || (&a.names, &a.weights, a.is_laurent) == (&b.names, &b.weights, b.is_laurent)
                && a.base == b.base
    }
}

impl fmt::Debug for Polynomials {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name())
    }
}

impl Polynomials {
    fn new(
        base: &Dynamic,
        names: Vec<String>,
        weights: Vec<u32>,
        is_laurent: bool,
    ) -> Result<Polynomials> {
        if !(1..=MOST_VARIABLES).contains(&names.len()) {
            bail!(
                Domain,
                "there must be from 1 to {MOST_VARIABLES} variables, and not {}",
                names.len()
            );
        }
        if weights.len() != names.len() {
            bail!(
                Domain,
                "each of the {} variables needs a weight, and the list has {}",
                names.len(),
                weights.len()
            );
        }
        if weights.iter().any(|&weight| weight > GREATEST_WEIGHT) {
            bail!(Limit, "a weight is over the limit of {GREATEST_WEIGHT}");
        }
        let mut seen = BTreeSet::new();
        for name in &names {
            if name.is_empty() || name.contains(char::is_whitespace) {
                bail!(Domain, "\"{}\" is no name for a variable", brief(name));
            }
            if !seen.insert(name) {
                bail!(Domain, "the variable {} is named twice", brief(name));
            }
            if base.table(Internal).parameter(name).is_some() {
                bail!(Domain, "{} is a parameter of {} already", brief(name), base.name());
            }
        }
        let zero = Polynomial::new(Vec::new(), base.block(Vec::<Scalar>::new()));
        Ok(Polynomials(Arc::new(Data { base: base.clone(), names, weights, is_laurent, zero })))
    }

    /// The ring of the forms of a series. A variable of weight 0 is one that each form is a polynomial in.
    pub fn graded(base: &Dynamic, names: Vec<String>, weights: Vec<u32>) -> Result<Polynomials> {
        Polynomials::new(base, names, weights, false)
    }

    /// The Laurent polynomials in some parameters.
    pub fn laurent(base: &Dynamic, names: Vec<String>) -> Result<Polynomials> {
        let weights = vec![0; names.len()];
        Polynomials::new(base, names, weights, true)
    }

    /// The same variables over another ring.
    pub fn over(&self, base: &Dynamic) -> Polynomials {
        let zero = Polynomial::new(Vec::new(), base.block(Vec::<Scalar>::new()));
        let (base, names, weights) = (base.clone(), self.0.names.clone(), self.0.weights.clone());
        Polynomials(Arc::new(Data { base, names, weights, is_laurent: self.0.is_laurent, zero }))
    }

    pub fn base(&self) -> &Dynamic {
        &self.0.base
    }

    pub fn names(&self) -> &[String] {
        &self.0.names
    }

    pub fn weights(&self) -> &[u32] {
        &self.0.weights
    }

    pub fn is_laurent(&self) -> bool {
        self.0.is_laurent
    }

    /// Whether its elements are the forms of a series.
    pub fn is_graded(&self) -> bool {
        self.0.weights.iter().any(|&weight| weight > 0)
    }

    /// The number of variables, which is also the place of the mark.
    pub fn count(&self) -> usize {
        self.0.names.len()
    }

    /// The number of exponents in a monomial.
    pub fn width(&self) -> usize {
        self.count() + 1
    }

    pub fn place(&self, name: &str) -> Option<usize> {
        self.0.names.iter().position(|own| own == name)
    }

    /// The weighted degree of a monomial.
    #[inline]
    pub fn degree(&self, exponents: &[Exponent]) -> i64 {
        self.0.weights.iter().zip(exponents).map(|(&w, &e)| i64::from(w) * i64::from(e)).sum()
    }

    /// A monomial as text, which is empty for 1.
    pub fn format_monomial(&self, exponents: &[Exponent]) -> String {
        let powers = self.0.names.iter().zip(exponents).filter(|(_, e)| **e != 0);
        Vec::from_iter(powers.map(|(name, &e)| monomial(name, e.into()))).join("*")
    }
}

impl Ring for Polynomials {
    type Element = Polynomial;

    fn integer(&self, n: &BigInt) -> Polynomial {
        self.constant(self.base().integer(n))
    }
    fn int(&self, n: i64) -> Polynomial {
        self.constant(self.base().int(n))
    }
    fn zero(&self) -> Polynomial {
        self.0.zero.clone()
    }
    fn is_zero(&self, a: &Polynomial) -> bool {
        a.len() == 0
    }
    fn is_one(&self, a: &Polynomial) -> bool {
        self.as_constant(a).is_some_and(|c| self.base().is_one(&c))
    }
    fn try_is_zero(&self, a: &Polynomial) -> Result<bool> {
        try_all(self.terms(a).map(|(_, c)| self.base().try_is_zero(&c)))
    }
    fn add(&self, a: &Polynomial, b: &Polynomial) -> Polynomial {
        self.merged(a, b, false)
    }
    fn sub(&self, a: &Polynomial, b: &Polynomial) -> Polynomial {
        self.merged(a, b, true)
    }
    fn neg(&self, a: &Polynomial) -> Polynomial {
        self.merged(&self.0.zero, a, true)
    }
    fn mul(&self, a: &Polynomial, b: &Polynomial) -> Polynomial {
        self.sum_of_products(vec![[a, b]])
    }
    fn dot<'a>(&self, pairs: impl Iterator<Item = (&'a Polynomial, &'a Polynomial)>) -> Polynomial {
        self.sum_of_products(pairs.map(Into::into).collect())
    }
    fn convolve(&self, a: &[Polynomial], b: &[Polynomial]) -> Vec<Polynomial> {
        let count = if a.is_empty() || b.is_empty() { 0 } else { a.len() + b.len() - 1 };
        self.convolve_low(a, b, count)
    }
    fn convolve_low(&self, a: &[Polynomial], b: &[Polynomial], count: usize) -> Vec<Polynomial> {
        self.product_of_lists(a, b, count)
    }
    fn divide(&self, a: &Polynomial, b: &Polynomial) -> Option<Polynomial> {
        self.try_divide(a, b).ok()?
    }
    fn root(&self, a: &Polynomial, n: u32) -> Option<Polynomial> {
        self.try_root(a, n).ok()?
    }
    fn try_root(&self, a: &Polynomial, n: u32) -> Result<Option<Polynomial>> {
        budget::stoppable(|| self.root_by(a, n, &|c, n| self.base().try_root(c, n)))
    }
    fn characteristic(&self) -> BigInt {
        self.base().characteristic()
    }
    /// Each term but one counts for a word, as in a dense polynomial.
    fn bits(&self, a: &Polynomial) -> u64 {
        64 * a.len().saturating_sub(1) as u64
            + self.base().blocks().total_bits(a.coefficients().from(0), a.len())
    }
    fn name(&self) -> String {
        let (base, names) = (self.base().name(), self.0.names.iter());
        if !self.is_graded() {
            return format!(
                "{base}[{}]",
                Vec::from_iter(names.map(|name| format!("{name}, 1/{name}"))).join(", ")
            );
        }
        let name = format!("{base}[[{}]]", self.0.names.join(", "));
        if self.0.weights.iter().all(|&weight| weight == 1) {
            return name;
        }
        format!(
            "{name} with weights {}",
            Vec::from_iter(self.0.weights.iter().map(u32::to_string)).join(", ")
        )
    }
    fn format(&self, a: &Polynomial) -> String {
        format_terms(
            self.terms(a)
                .rev()
                .map(|(exponents, c)| (self.base().format(&c), self.format_monomial(exponents))),
        )
    }
    fn table(&self, _: Internal) -> &impl Table<Polynomial> {
        self
    }
}

impl Table<Polynomial> for Polynomials {
    fn is_domain(&self) -> bool {
        self.base().is_domain()
    }
    fn contains_rationals(&self) -> bool {
        self.base().contains_rationals()
    }
    /// Those of a polynomial with constant coefficients are constants.
    fn roots_of(&self, f: &[Polynomial]) -> Result<Option<Vec<Polynomial>>> {
        let constants = f.iter().map(|c| self.as_constant(c)).collect::<Option<Vec<_>>>();
        let Some(constants) = constants.filter(|_| self.is_domain()) else { return Ok(None) };
        Ok(self
            .base()
            .roots_of(&constants)?
            .map(|all| all.into_iter().map(|c| self.constant(c)).collect()))
    }
    fn at_once(&self, job: &Job<'_, Polynomial>) -> Option<Vec<Polynomial>> {
        self.by_one_variable(job)
    }
    fn footprint(&self, a: &Polynomial) -> Option<Footprint> {
        let lowest = self.corners(a).map(|[lowest, _]| lowest).unwrap_or_default();
        let terms = self.terms(a).map(|(exponents, c)| {
            let place = |size, (e, low): (&Exponent, &Exponent)| {
                Footprint::polynomial(&mut std::iter::once((e.abs_diff(*low).into(), size)))
                    .expect("there is a term")
            };
            exponents.iter().zip(&lowest).fold(Footprint::of(self.base(), &c), place)
        });
        Some(Footprint::sum(&mut { terms }).unwrap_or_else(|| Footprint::scalar(None, 0)))
    }
    fn parameters(&self) -> Vec<String> {
        [self.0.names.clone(), self.base().parameters()].concat()
    }
    fn parameter(&self, name: &str) -> Option<Polynomial> {
        let own = self.place(name).map(|place| self.variable(place));
        own.or_else(|| Some(self.constant(self.base().parameter(name)?)))
    }
    fn parts(&self, a: &Polynomial) -> Option<Parts<Polynomial>> {
        let [lowest, highest] = self.corners(a)?;
        match (0..self.count()).find(|&place| lowest[place] != 0 || highest[place] != 0) {
            Some(place) => {
                let columns =
                    self.columns(a, place).into_iter().map(|(e, column)| (e.into(), column));
                Some(Parts::Powers(self.0.names[place].clone(), columns.collect()))
            }
            None => Some(self.base().parts(&self.as_constant(a)?)?.map(&|c| self.constant(c))),
        }
    }
}
