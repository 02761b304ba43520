//! Dirichlet series. The coefficient of n^-s is stored as that of x^n in a power series.

mod functions;
mod multiplicative;

use super::node::Shape;
use super::series::{DynSeries, Series, captured_shape};
use crate::algebra::operators::{binary_operator, ring_operators, scalar_operators};
use crate::algebra::poly::format_terms;
use crate::algebra::ring::Ring;
use crate::error::{Result, bail};
use std::fmt;

pub(crate) use functions::REQUIRED_DEPTH;

/// A lazy formal Dirichlet series: the sum of a_n n^-s for n from 1.
///
/// It is a cheap handle, as a [`Series`] is, and a fault is reported by the read that meets it. N terms of any operation
/// take about N log N operations of the ring.
///
/// ```
/// use seriatim::{DirichletSeries, Integers};
///
/// let zeta = DirichletSeries::zeta(Integers);
/// let totient = zeta.substitute(1, -1) / &zeta;
/// assert_eq!(totient.coefficient(1000)?, 400.into());
/// assert_eq!(format!("{:.4}", zeta.inverse()), "1 - 2^(-s) - 3^(-s) + O(5^(-s))");
/// # Ok::<(), seriatim::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct DirichletSeries<R: Ring>(Series<R>);

/// n^-s as text, or nothing for n = 1.
pub(crate) fn dirichlet_power(n: usize, variable: &str) -> String {
    if n == 1 { String::new() } else { format!("{n}^(-{variable})") }
}

impl<R: Ring> DirichletSeries<R> {
    /// The series whose coefficient of n^-s is that of x^n. Reading fails unless the constant term is zero.
    pub fn new(terms: Series<R>) -> DirichletSeries<R> {
        match terms.shape().order {
            0 => DirichletSeries(terms.dirichlet_product(&terms.int(1).shift(1))),
            _ => DirichletSeries(terms),
        }
    }

    /// The finite sum with these coefficients, from a_1 on.
    pub fn polynomial(ring: R, coefficients: Vec<R::Element>) -> DirichletSeries<R> {
        DirichletSeries(Series::polynomial(ring, coefficients).shift(1))
    }

    /// The series whose coefficient of n^-s is `rule(n)`. See [`Series::from_fn`].
    pub fn from_fn(
        ring: R,
        mut rule: impl FnMut(usize) -> R::Element + Send + 'static,
    ) -> DirichletSeries<R> {
        DirichletSeries(Series::from_fn(ring, move |n| rule(n + 1)).shift(1))
    }

    /// The series whose coefficients repeat these, from a_1 on. The list of a character's values gives its L-series.
    pub fn periodic(ring: R, period: Vec<R::Element>) -> DirichletSeries<R> {
        let length = period.len();
        let first = Series::polynomial(ring, period);
        DirichletSeries((&first / (1 - first.int(1).shift(length))).shift(1))
    }

    /// Riemann's zeta function.
    pub fn zeta(ring: R) -> DirichletSeries<R> {
        let one = ring.one();
        DirichletSeries::periodic(ring, vec![one])
    }

    /// The solution of `f = equation(f)` that starts with `initial`, which may be empty.
    ///
    /// Each later coefficient of the right side must depend only on earlier ones of `f`.
    ///
    /// ```
    /// use seriatim::{DirichletSeries, Integers};
    ///
    /// let zeta = DirichletSeries::zeta(Integers);
    /// let ordered_factorizations = DirichletSeries::recursive(Integers, vec![], |f| 1 + f * (zeta - 1));
    /// assert_eq!(ordered_factorizations.coefficient(12)?, 8.into());
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    pub fn recursive(
        ring: R,
        initial: Vec<R::Element>,
        equation: impl FnOnce(&DirichletSeries<R>) -> DirichletSeries<R>,
    ) -> DirichletSeries<R> {
        let order = initial.len() + 1;
        let head = DirichletSeries::polynomial(ring.clone(), initial).0;
        let rest = Series::recursive_with_order(ring, order, |rest| {
            equation(&DirichletSeries::new(&head + rest)).0 - &head
        });
        DirichletSeries::new(head + rest)
    }

    /// The ring of the coefficients.
    pub fn ring(&self) -> &R {
        self.0.ring()
    }

    /// The power series with the same coefficients: the sum of a_n x^n.
    pub fn series(&self) -> &Series<R> {
        &self.0
    }

    /// The coefficient of n^-s.
    ///
    /// # Errors
    /// If n is 0, and as [`Series::coefficient`].
    pub fn coefficient(&self, n: usize) -> Result<R::Element> {
        if n == 0 {
            bail!(Domain, "the coefficients of a Dirichlet series are counted from 1");
        }
        self.0.coefficient(n)
    }

    /// The coefficients from a_1 to a_count.
    ///
    /// # Errors
    /// As [`Series::coefficient`].
    pub fn coefficients(&self, count: usize) -> Result<Vec<R::Element>> {
        let mut all = self.0.coefficients(count.saturating_add(1))?;
        all.remove(0);
        Ok(all)
    }

    /// The series times a scalar.
    #[must_use]
    pub fn scale(&self, by: &R::Element) -> DirichletSeries<R> {
        DirichletSeries(self.0.scale(by))
    }

    /// An integer, over the same ring.
    pub(crate) fn int(&self, n: i64) -> DirichletSeries<R> {
        DirichletSeries(self.0.int(n).shift(1))
    }

    fn via(&self, operation: impl FnOnce(&DynSeries) -> DynSeries) -> DirichletSeries<R> {
        DirichletSeries(operation(&self.0.erased()).typed())
    }

    fn plus(&self, other: &DirichletSeries<R>) -> DirichletSeries<R> {
        DirichletSeries(&self.0 + &other.0)
    }

    fn minus(&self, other: &DirichletSeries<R>) -> DirichletSeries<R> {
        DirichletSeries(&self.0 - &other.0)
    }

    fn times(&self, other: &DirichletSeries<R>) -> DirichletSeries<R> {
        self.via(|f| f.dirichlet_times(&other.0.erased()))
    }

    fn over(&self, other: &DirichletSeries<R>) -> DirichletSeries<R> {
        self.via(|f| f.dirichlet_quotient(&other.0.erased()))
    }
}

impl DynSeries {
    /// The product, arranged so that a definition can find its first term. The first operand is read first, and the
    /// second only if that does not start with zero.
    pub(crate) fn dirichlet_times(&self, other: &DynSeries) -> DynSeries {
        let shown = |f: &DynSeries| {
            let may_look = captured_shape().is_open() && !f.shape().is_open();
            let starts_late = || f.coefficient(1).is_ok_and(|c| f.ring().is_zero(&c));
            let is_hidden = f.shape().order == 1 && may_look && starts_late();
            if is_hidden { f.tail(2).shift(2) } else { f.clone() }
        };
        let rank = |shape: &Shape| (shape.order < 2, shape.is_open());
        let (a, b) = (shown(self), shown(other));
        if rank(b.shape()) < rank(a.shape()) {
            b.dirichlet_product(&a)
        } else {
            a.dirichlet_product(&b)
        }
    }
}

ring_operators!(DirichletSeries<Ring>, |f| DirichletSeries(-&f.0));
binary_operator!(DirichletSeries<Ring>, Div::div, DivAssign::div_assign, over);
scalar_operators!([R: Ring] DirichletSeries<R>, i64, |f, n| f.int(n), dividing);

/// Prints ten terms, or as many as the precision says.
impl<R: Ring> fmt::Display for DirichletSeries<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.format(f.precision().unwrap_or(10)))
    }
}

impl<R: Ring> DirichletSeries<R> {
    /// So many terms as text. It stops early at one that cannot be read.
    pub(crate) fn format(&self, count: usize) -> String {
        let ring = self.ring();
        let known = Vec::from_iter(self.0.iter().skip(1).take(count).map_while(Result::ok));
        let terms = known.iter().zip(1..).filter(|(c, _)| !ring.is_zero(c));
        let end = format!("O({}^(-s))", known.len() + 1);
        let is_whole = self.0.shape().is_zero_from(known.len() + 1);
        format_terms(
            terms
                .map(|(c, n)| (ring.format(c), dirichlet_power(n, "s")))
                .chain((!is_whole).then(|| (end, String::new()))),
        )
    }
}
