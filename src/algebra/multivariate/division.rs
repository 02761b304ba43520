//! Exact quotients and roots, by cancelling the highest term again and again; and division with remainder in one variable.

use super::{Exponent, Polynomial, Polynomials};
use crate::algebra::dynamic::{Scalar, Termwise};
use crate::algebra::ring::{Ring, Table, is_regular, root_not_found};
use crate::budget;
use crate::error::{Result, bail, brief};
use std::collections::BTreeMap;

/// Chooses the root of a coefficient, or proves that there is none.
pub type RootOfConstant<'a> = &'a dyn Fn(&Scalar, u32) -> Result<Option<Scalar>>;

fn less(a: &[Exponent], b: &[Exponent]) -> Vec<Exponent> {
    a.iter().zip(b).map(|(e, f)| e.saturating_sub(*f)).collect()
}

impl Polynomials {
    /// The polynomial without the terms whose lazy coefficients are zero.
    pub fn settled(&self, a: &Polynomial) -> Result<Polynomial> {
        let mut places = Vec::new();
        for (n, (_, c)) in self.terms(a).enumerate() {
            places.extend((!self.base().try_is_zero(&c)?).then_some(n));
        }
        Ok(if places.len() == a.len() { a.clone() } else { self.selected(a, &places) })
    }

    /// Whether a monomial lies in the ring, given the least exponents that it can have where each variable is a unit.
    fn admits(&self, exponents: &[Exponent], lowest: &[Exponent]) -> bool {
        let floor = |n: usize| if self.is_laurent() && n < self.count() { lowest[n] } else { 0 };
        exponents.iter().enumerate().all(|(n, &e)| e >= floor(n))
    }

    /// As [`Ring::divide`], with an error where a lazy coefficient leaves it open.
    pub fn try_divide(&self, a: &Polynomial, b: &Polynomial) -> Result<Option<Polynomial>> {
        let (base, b) = (self.base(), &if b.len() > 1 { self.settled(b)? } else { b.clone() });
        let Some((top, leading)) = self.terms(b).next_back() else { return Ok(None) };
        let inverse = base.inverse(&leading);
        if inverse.is_none() && !is_regular(base, &leading) {
            if self.terms(b).any(|(_, c)| is_regular(base, &c)) {
                bail!(
                    Undecided,
                    "undecided: the highest coefficient of {} is a zero divisor",
                    brief(self.format(b))
                );
            }
            return Ok(None);
        }
        let Some(([ours, _], [theirs, _])) = self.corners(a).zip(self.corners(b)) else {
            return Ok(Some(self.zero()));
        };
        let lowest = less(&ours, &theirs);
        if b.len() == 1 && self.admits(&lowest, &lowest) {
            let exponents = a
                .exponents()
                .iter()
                .zip(top.iter().cycle())
                .map(|(e, f)| e.saturating_sub(*f))
                .collect();
            let rule = inverse.map_or(Termwise::Divide(leading), Termwise::Multiply);
            return Ok(self.termwise(a, &rule).map(|all| self.of_sorted(exponents, all)));
        }
        let mut rest =
            BTreeMap::from_iter(self.terms(a).map(|(exponents, c)| (exponents.to_vec(), c)));
        let (lower, mut quotient) = (Vec::from_iter(self.terms(b).rev().skip(1)), Vec::new());
        while let Some((exponents, c)) = rest.pop_last() {
            budget::poll()?;
            let exponents = less(&exponents, top);
            if base.is_zero(&c) || !self.admits(&exponents, &lowest) {
                if base.try_is_zero(&c)? {
                    continue;
                }
                return Ok(None);
            }
            let Some(q) = inverse
                .as_ref()
                .map(|inverse| base.mul(&c, inverse))
                .or_else(|| base.divide(&c, &leading))
            else {
                return Ok(None);
            };
            for (other, d) in &lower {
                let monomial =
                    exponents.iter().zip(*other).map(|(e, f)| e.saturating_add(*f)).collect();
                let own = rest.entry(monomial).or_insert_with(|| base.zero());
                *own = base.sub(own, &base.mul(&q, d));
            }
            quotient.push((exponents, q));
        }
        quotient.reverse();
        Ok(Some(self.of_terms(quotient)))
    }

    /// The quotient and the remainder by a polynomial that is monic in the variable at this place.
    pub fn div_rem(&self, a: &Polynomial, monic: &Polynomial, place: usize) -> [Polynomial; 2] {
        let mut lower = self.columns(monic, place);
        let (degree, _) = lower.pop().expect("a monic polynomial is not zero");
        let (mut rest, mut quotient) = (BTreeMap::from_iter(self.columns(a, place)), Vec::new());
        while let Some(entry) = rest.last_entry().filter(|entry| *entry.key() >= degree) {
            let (e, column) = entry.remove_entry();
            for (f, other) in lower.iter().filter(|_| column.len() > 0) {
                let own = rest.entry(e - degree + f).or_insert_with(|| self.zero());
                *own = self.sub(own, &self.mul(&column, other));
            }
            quotient.push((e - degree, column));
        }
        [quotient, Vec::from_iter(rest)].map(|columns| self.of_columns(&columns, place))
    }

    /// The inverse of [`Polynomials::columns`], in any order.
    pub fn of_columns(&self, columns: &[(Exponent, Polynomial)], place: usize) -> Polynomial {
        match columns {
            [] => self.zero(),
            [(e, column)] => self.shifted(column, place, *e),
            _ => {
                let (first, second) = columns.split_at(columns.len() / 2);
                self.add(&self.of_columns(first, place), &self.of_columns(second, place))
            }
        }
    }

    /// As [`Ring::try_root`]. The rule gives the highest coefficient of the root.
    pub fn root_by(
        &self,
        a: &Polynomial,
        n: u32,
        rule: RootOfConstant<'_>,
    ) -> Result<Option<Polynomial>> {
        let (base, a) = (self.base(), &self.settled(a)?);
        let Some((top, leading)) = self.terms(a).next_back().filter(|_| n > 1) else {
            return Ok((n > 0).then(|| a.clone()));
        };
        // With zero divisors, a root may have any highest term.
        let none = || if base.is_domain() { Ok(None) } else { Err(root_not_found(self, a, n)) };
        let root_of_term = |exponents: &[Exponent], c: &Scalar, n: u32| {
            let part = |&e: &Exponent| {
                (i64::from(e) % i64::from(n) == 0)
                    .then(|| (i64::from(e) / i64::from(n)) as Exponent)
            };
            let Some(exponents) = exponents.iter().map(part).collect::<Option<Vec<_>>>() else {
                return Ok(None);
            };
            rule(c, n).map(|root| root.map(|root| (exponents, root)))
        };
        let Some(first) = root_of_term(top, &leading, n)? else {
            return if self.as_constant(a).is_some() { Ok(None) } else { none() };
        };
        let mut root = self.of_terms(vec![first]);
        if a.len() == 1 {
            return Ok(Some(root));
        }
        if let Ok(p @ 2..) = u32::try_from(base.characteristic())
            && n.is_multiple_of(p)
            && base.is_domain()
        {
            let terms = self.terms(a).map(|(exponents, c)| root_of_term(exponents, &c, p));
            let Some(terms) = terms.collect::<Result<Option<Vec<_>>>>()? else { return Ok(None) };
            return self.root_by(&self.of_terms(terms), n / p, rule);
        }
        let slope = self.mul(&self.int(n.into()), &self.pow(&root, u64::from(n) - 1));
        let [lowest, _] = self.corners(a).expect("it has terms");
        let lowest =
            Vec::from_iter(lowest.iter().map(|&e| i64::from(e).div_euclid(n.into()) as Exponent));
        let mut last = top.to_vec();
        loop {
            budget::poll()?;
            let rest = self.sub(a, &self.pow(&root, n.into()));
            // The higher terms are zero, though a lazy coefficient would not show it.
            let lower =
                Vec::from_iter((0..rest.len()).take_while(|&k| {
                    rest.exponents()[k * self.width()..][..self.width()] < last[..]
                }));
            let rest = self.settled(&self.selected(&rest, &lower))?;
            let Some((exponents, c)) = self.terms(&rest).next_back() else { return Ok(Some(root)) };
            last = exponents.to_vec();
            match self.try_divide(&self.of_terms(vec![(last.clone(), c)]), &slope)? {
                Some(next) if next.len() == 1 && self.admits(next.exponents(), &lowest) => {
                    root = self.add(&root, &next)
                }
                _ => return none(),
            }
        }
    }
}
