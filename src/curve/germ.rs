//! Power series in two variables, and the linear changes that make them regular in x.

use super::{Plane, plane};
use crate::algebra::field::Field;
use crate::algebra::operators::{ring_operators, scalar_operators};
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::poly::{Poly, PolyRing, format_terms, monomial};
use crate::algebra::ring::Ring;
use crate::budget;
use crate::engine::padic::Adic;
use crate::engine::series::Series;
use crate::error::{Error, ErrorKind, Result, bail, error};
use crate::order;
use num_bigint::BigInt;
use std::fmt;
use std::sync::Arc;

/// An element of K\[\[x, y\]\]: a polynomial, or a lazy series that is read by total degree.
///
/// ```
/// use seriatim::{Rationals, curve::Germ};
///
/// let germ: Germ<Rationals> = "(x^2 - y^3)^2 + x*y^5".parse()?;
/// assert_eq!(germ.primality()?.semigroup(), Some(&[4, 6, 13][..]));
/// assert_eq!(germ.singularity()?.milnor(), 16);
/// # Ok::<(), seriatim::Error>(())
/// ```
#[derive(Clone)]
pub struct Germ<K: Field> {
    /// The whole, as a polynomial in x over K[y], if it is one.
    pub(super) exact: Option<Plane<K>>,
    /// Coefficient n is the form of degree n, at x = 1.
    forms: Series<PolyRing<K>>,
    /// Any one coefficient, if it may be known though another of its degree is not.
    terms: Option<Terms<K>>,
}

type Terms<K> = Arc<dyn Fn(usize, usize) -> Result<<K as Ring>::Element> + Send + Sync>;

/// A polynomial of a higher degree than this in x is turned over, if it has a lower one in y.
const TURNED_DEGREE: usize = 64;

pub(crate) fn no_series() -> Error {
    error!(
        Domain,
        "the function is no power series at the point: it has a pole or a fractional power there"
    )
}

/// Fails if the coefficient of a power of y is seen to have a pole.
pub(crate) fn check_column<R: Pid>(column: &Adic<R>) -> Result<()> {
    if column.refined(0)?.valuation().is_some_and(|order| order < 0) {
        Err(no_series())
    } else {
        Ok(())
    }
}

/// A linear change of coordinates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Change {
    Swap,
    /// y -> y + c x.
    Shear(i64),
}

impl Change {
    pub fn inverse(self) -> Change {
        match self {
            Change::Swap => Change::Swap,
            Change::Shear(c) => Change::Shear(-c),
        }
    }

    /// Applies it to a polynomial in x over K[y].
    pub fn apply<K: Field>(self, f: &Plane<K>) -> Plane<K> {
        match self {
            Change::Swap => f.transpose("y"),
            Change::Shear(0) => f.clone(),
            Change::Shear(c) => {
                let field = f.ring().base();
                let expanded = plane::terms(f).flat_map(|([j, i], a)| {
                    // The weight is the binomial coefficient times the power of c.
                    let mut weight = BigInt::from(1);
                    (0..=j).map(move |k| {
                        let term = field.mul(a, &field.integer(&weight));
                        weight = &weight * (j - k) * c / (k + 1);
                        ([j - k, i + k], term)
                    })
                });
                plane::sum(f.ring(), expanded)
            }
        }
    }
}

impl<K: Field> From<Plane<K>> for Germ<K> {
    fn from(f: Plane<K>) -> Germ<K> {
        Germ::exactly(f.transpose("y"))
    }
}

impl<K: Field> Germ<K> {
    /// The series whose coefficient of x^i y^j is `rule(i, j)`. Each is asked for once, by
    /// ascending total degree, and only as far as needed.
    pub fn from_fn(
        field: K,
        mut rule: impl FnMut(usize, usize) -> K::Element + Send + 'static,
    ) -> Germ<K> {
        Germ::try_from_fn(field, move |i, j| Ok(rule(i, j)))
    }

    /// As [`Germ::from_fn`], for a rule that can fail. An error of kind [`Precision`](ErrorKind::Precision) marks the
    /// end of what is known.
    pub fn try_from_fn(
        field: K,
        mut rule: impl FnMut(usize, usize) -> Result<K::Element> + Send + 'static,
    ) -> Germ<K> {
        let ring = PolyRing::new(field.clone(), "y");
        // The part of a form that is known outlives an error in the rest.
        let mut known = Vec::new();
        let form = move |n: usize| {
            for j in known.len()..=n {
                budget::poll()?;
                known.push(field.canonical(rule(n - j, j)?)?);
            }
            Ok(Poly::trusted(field.clone(), std::mem::take(&mut known)))
        };
        Germ::of_forms(Series::try_from_fn(ring, form))
    }

    fn of_forms(forms: Series<PolyRing<K>>) -> Germ<K> {
        Germ { exact: None, forms, terms: None }
    }

    fn of_terms(field: K, terms: Terms<K>) -> Germ<K> {
        Germ {
            terms: Some(Arc::clone(&terms)),
            ..Germ::try_from_fn(field, move |i, j| terms(i, j))
        }
    }

    /// A series in y whose coefficients are series in x, with the digits that `constant` takes to the field.
    pub(crate) fn of_columns<R: Pid>(
        field: K,
        series: Series<Completion<R>>,
        constant: fn(&R::Element) -> K::Element,
    ) -> Germ<K> {
        let term = move |i: usize, j: usize| {
            let column = series.coefficient(j)?;
            check_column(&column)?;
            Ok(constant(&column.digit(i as i64)?))
        };
        Germ::of_terms(field, Arc::new(term))
    }

    /// Whether it is known to be a polynomial.
    #[cfg(feature = "commands")]
    pub(crate) fn is_polynomial(&self) -> bool {
        self.exact.is_some()
    }

    /// The degree below which all terms are known, or `limit` if that is less.
    pub(super) fn known_degree(&self, limit: usize) -> Result<usize> {
        if self.exact.is_some() { Ok(limit) } else { self.forms.known_terms(limit) }
    }

    fn exactly(f: Plane<K>) -> Germ<K> {
        let (copy, field) = (f.clone(), f.ring().base().clone());
        let coefficient = move |i: usize, j| {
            copy.coefficients()
                .get(i)
                .map_or_else(|| copy.ring().base().zero(), |c| c.coefficient(j))
        };
        Germ { exact: Some(f), ..Germ::from_fn(field, coefficient) }
    }

    /// The field of the coefficients.
    pub fn field(&self) -> &K {
        self.forms.ring().base()
    }

    /// The coefficient of x^i y^j.
    ///
    /// # Errors
    /// If the rule fails.
    pub fn coefficient(&self, i: usize, j: usize) -> Result<K::Element> {
        match &self.exact {
            Some(f) => Ok(f
                .coefficients()
                .get(i)
                .map_or_else(|| self.field().zero(), |c| c.coefficient(j))),
            None if let Some(terms) = &self.terms => terms(i, j),
            None => Ok(self.forms.coefficient(i.saturating_add(j))?.coefficient(j)),
        }
    }

    /// The terms of total degree below `degree`.
    ///
    /// # Errors
    /// If the rule fails.
    pub fn truncate(&self, degree: usize) -> Result<Plane<K>> {
        Ok(self.jet(degree)?.transpose("x"))
    }

    /// The same, as a polynomial in x over K[y].
    pub(super) fn jet(&self, degree: usize) -> Result<Plane<K>> {
        if let Some(f) = &self.exact {
            return Ok(f.with(
                f.coefficients()
                    .iter()
                    .zip((1..=degree).rev())
                    .map(|(c, rest)| c.truncate(rest))
                    .collect(),
            ));
        }
        let forms = self.forms.coefficients(degree)?;
        let column = |i: usize| {
            Poly::trusted(
                self.field().clone(),
                forms[i..].iter().enumerate().map(|(j, form)| form.coefficient(j)).collect(),
            )
        };
        Ok(Poly::trusted(self.forms.ring().clone(), (0..degree).map(column).collect()))
    }

    /// The least total degree of a term; 0 for a unit.
    ///
    /// # Errors
    /// If the germ is zero, or is zero as far as the budget looks.
    pub fn multiplicity(&self) -> Result<usize> {
        let degrees = |f: &Plane<K>| {
            f.coefficients()
                .iter()
                .enumerate()
                .filter(|(_, c)| !c.is_zero())
                .map(|(i, c)| i + c.order())
                .min()
        };
        let lowest = || {
            self.forms.valuation().map_err(|error| match error.kind() {
                ErrorKind::Precision => error!(
                    Precision,
                    "undecided: the terms of the lowest degree are not all known; give more terms"
                ),
                _ => error,
            })
        };
        match self.exact.as_ref().map_or_else(lowest, |f| Ok(degrees(f)))? {
            Some(multiplicity) => Ok(multiplicity),
            None => bail!(Domain, "zero defines no curve"),
        }
    }

    /// A change after which the lowest form has a pure power of x; only a small field lacks one.
    pub(super) fn regularising_change(&self) -> Result<Option<Change>> {
        let (k, field) = (self.multiplicity()?, self.field());
        let jet = self.jet(k + 1)?;
        let form = Poly::trusted(
            field.clone(),
            (0..=k).map(|j| jet.coefficient(k - j).coefficient(j)).collect(),
        );
        let is_long = |f: &Plane<K>| {
            f.deg() > TURNED_DEGREE && f.coefficients().iter().all(|c| c.deg() < f.deg())
        };
        // A germ with its own terms is a series in y, and often a short one.
        let is_better = self.exact.as_ref().map_or(self.terms.is_some(), is_long);
        if form.deg() == k && (form.order() > 0 || is_better) {
            return Ok(Some(Change::Swap));
        }
        Ok((0..=k as i64)
            .find(|&c| !field.is_zero(&form.evaluate(&field.int(c))))
            .map(Change::Shear))
    }

    pub(super) fn changed(&self, change: Change) -> Germ<K> {
        if let Some(f) = &self.exact {
            return Germ::exactly(change.apply(f));
        }
        match (change, self.terms.clone()) {
            (Change::Shear(0), _) => return self.clone(),
            (Change::Swap, Some(terms)) => {
                return Germ::of_terms(self.field().clone(), Arc::new(move |i, j| terms(j, i)));
            }
            _ => {}
        }
        let rule = move |n: usize, form: Poly<K>| {
            Ok(match change {
                Change::Swap => form.reverse().shift(n - form.deg()),
                Change::Shear(c) => form.compose(&Poly::from_integers(form.ring().clone(), [c, 1])),
            })
        };
        Germ::of_forms(self.forms.try_map(self.forms.ring().clone(), rule))
    }

    /// K[[y]].
    pub(super) fn completion(&self) -> Result<Completion<PolyRing<K>>> {
        Completion::new(self.forms.ring().clone(), self.forms.ring().generator())
    }

    /// The germ as a series in x over K[[y]].
    pub(super) fn in_x(
        &self,
        completion: &Completion<PolyRing<K>>,
    ) -> Series<Completion<PolyRing<K>>> {
        let (germ, place) = (self.clone(), completion.clone());
        Series::from_fn(completion.clone(), move |i| {
            let germ = germ.clone();
            let digit = move |j| Ok(Poly::constant(germ.field().clone(), germ.coefficient(i, j)?));
            place.value_of(Series::try_from_fn(place.base().clone(), digit))
        })
    }

    fn combine(
        &self,
        other: &Germ<K>,
        exact: fn(&Plane<K>, &Plane<K>) -> Plane<K>,
        forms: Series<PolyRing<K>>,
    ) -> Germ<K> {
        let both =
            self.exact.as_ref().zip(other.exact.as_ref()).filter(|_| self.field() == other.field());
        both.map_or(Germ::of_forms(forms), |(a, b)| Germ::exactly(exact(a, b)))
    }

    fn plus(&self, other: &Germ<K>) -> Germ<K> {
        self.combine(other, |a, b| a + b, &self.forms + &other.forms)
    }

    fn minus(&self, other: &Germ<K>) -> Germ<K> {
        self.combine(other, |a, b| a - b, &self.forms - &other.forms)
    }

    fn times(&self, other: &Germ<K>) -> Germ<K> {
        self.combine(other, |a, b| a * b, &self.forms * &other.forms)
    }
}

ring_operators!(Germ<Field>, |f| -1 * f);
scalar_operators!([K: Field] Germ<K>, i64, |f, n| Germ::exactly(Poly::from_integers(f.forms.ring().clone(), [n])));

/// Prints a polynomial whole. A lazy germ prints below total degree 10, or what the precision says,
/// and stops early at a term that cannot be computed.
impl<K: Field> fmt::Display for Germ<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let known =
            || self.forms.iter().take(f.precision().unwrap_or(10)).map_while(Result::ok).count();
        let degree = self.exact.is_none().then(known);
        let jet = self.jet(degree.unwrap_or(usize::MAX)).map_err(|_| fmt::Error)?;
        let mut terms = Vec::new();
        for (column, i) in jet.coefficients().iter().zip(0..) {
            let present =
                column.coefficients().iter().zip(0..).filter(|(c, _)| !self.field().is_zero(c));
            terms.extend(present.map(|(c, j)| (i, j, self.field().format(c))));
        }
        order::sort_by_key(&mut terms, |&(i, j, _)| (i + j, j));
        let term = |(i, j, c)| {
            let powers = [monomial("x", i), monomial("y", j)];
            (c, powers.into_iter().filter(|power| !power.is_empty()).collect::<Vec<_>>().join("*"))
        };
        let rest = degree.map(|degree| (format!("O(x, y)^{degree}"), String::new()));
        f.write_str(&format_terms(terms.into_iter().map(term).chain(rest)))
    }
}

impl<K: Field> fmt::Debug for Germ<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.exact {
            Some(polynomial) => write!(f, "Germ({polynomial})"),
            None => write!(f, "Germ(lazy, read below degree {})", self.forms.stream().len()),
        }
    }
}
