//! The ring R[[x]]/(f) for a prime f: Elliott's Theorems 1.2 and 1.4, and Remark 4.4.

use super::{Factor, Origin};
use crate::algebra::field::Extension;
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::ring::check_ring;
use crate::engine::padic::Adic;
use crate::engine::recipe::stamp;
use crate::engine::series::Series;
use crate::error::{Result, bail};
use crate::local::LocalFactor;
use crate::weierstrass::Preparation;
use std::fmt;

/// Which of Theorem 1.2's rings a quotient by a prime element is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum QuotientKind {
    /// R, the quotient by x.
    Base,
    /// (R/π)\[\[x\]\], the quotient by a prime π of R.
    ResidueSeries,
    /// R̂\[α\], for a root α of the Weierstrass polynomial.
    Order,
}

/// The image of a series in a [`QuotientRing`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Image<R: Pid> {
    /// An element of R.
    Base(R::Element),
    /// A series over R/π.
    ResidueSeries(Series<Extension<R::Base>>),
    /// The coordinates on 1, α, α^2, ...
    Order(Vec<Adic<R>>),
}

/// R\[\[x\]\] modulo a prime element. It prints as the ring that it is.
///
/// ```
/// use seriatim::{Integers, Series, factor::Image};
///
/// let x = Series::x(Integers);
/// let ring = (2 - x.pow(2)).quotient_ring()?;
/// assert_eq!((ring.weierstrass().unwrap().ramification(), ring.is_dvr()), (2, Some(true)));
/// let Image::Order(image) = ring.map(&(1 / (1 - &x)))? else { unreachable!() };
/// assert_eq!(image[1].modulo(4)?, 15.into()); // 1/(1 - sqrt 2) = -1 - sqrt 2
/// # Ok::<(), seriatim::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct QuotientRing<R: Pid> {
    factor: Factor<R>,
    local: Option<LocalFactor<R>>,
}

impl<R: Pid> Factor<R> {
    /// R\[\[x\]\] modulo this prime.
    pub fn quotient_ring(&self) -> QuotientRing<R> {
        QuotientRing { factor: self.clone(), local: self.weierstrass() }
    }
}

impl<R: Pid> Series<R> {
    /// R\[\[x\]\] modulo this series.
    ///
    /// # Errors
    /// If it is not prime, and as [`Series::factor`].
    pub fn quotient_ring(&self) -> Result<QuotientRing<R>> {
        match self.factor()?.factors() {
            [factor] if factor.multiplicity() == 1 => Ok(factor.quotient_ring()),
            _ => bail!(Domain, "the series is not prime, so the quotient ring is not a domain"),
        }
    }
}

impl<R: Pid> Series<R> {
    /// The series modulo the prime of a completion.
    pub(crate) fn residues(&self, completion: &Completion<R>) -> Series<Extension<R::Base>> {
        let (field, place) = (completion.residue_field().field().clone(), completion.clone());
        let image = self.change_ring(field, move |c| place.residue_field().reduce(&c));
        image.stamped(stamp!(Residues, completion, self))
    }
}

impl<R: Pid> QuotientRing<R> {
    /// Which kind of ring it is.
    pub fn kind(&self) -> QuotientKind {
        match self.factor.origin {
            Origin::X => QuotientKind::Base,
            Origin::Constant(_) => QuotientKind::ResidueSeries,
            Origin::Series { .. } => QuotientKind::Order,
        }
    }

    #[cfg(feature = "bindings")]
    pub(crate) fn prime(&self) -> Option<&R::Element> {
        self.factor.prime()
    }

    /// For an order, the minimal polynomial of α, with the e and f of its field of fractions.
    pub fn weierstrass(&self) -> Option<&LocalFactor<R>> {
        self.local.as_ref()
    }

    /// Whether it is a discrete valuation ring; `None` for R itself, which may or may not be one.
    /// An order is one exactly when its polynomial is linear or Eisenstein.
    pub fn is_dvr(&self) -> Option<bool> {
        let regular = self
            .factor
            .local()
            .is_none_or(|local| local.degree() == 1 || local.constant_order() == 1);
        (self.kind() != QuotientKind::Base).then_some(regular)
    }

    /// The class of a series, computed lazily.
    ///
    /// # Errors
    /// If the series is over another ring, or its start cannot be read.
    pub fn map(&self, g: &Series<R>) -> Result<Image<R>> {
        check_ring("series", g.ring(), self.factor.series.ring())?;
        match (&self.local, self.factor.prime()) {
            (Some(local), _) => {
                let (completion, polynomial) =
                    (local.polynomial().ring(), Series::from(local.polynomial().clone()));
                Ok(Image::Order(
                    Preparation::with_mu(&polynomial, 0)?
                        .divide(&completion.embed(g)?)?
                        .remainder()
                        .to_vec(),
                ))
            }
            (None, Some(prime)) => Ok(Image::ResidueSeries(
                g.residues(&Completion::new(g.ring().clone(), prime.clone())?),
            )),
            (None, None) => g.coefficient(0).map(Image::Base),
        }
    }
}

impl<R: Pid> fmt::Display for QuotientRing<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ring = self.factor.series.ring();
        match (&self.local, self.factor.prime()) {
            (Some(local), _) => write!(
                f,
                "an order of degree {1} over {0:?}, with e = {2} and f = {3}; it is {4}a discrete valuation ring",
                local.polynomial().ring(),
                local.degree(),
                local.ramification(),
                local.residue_degree(),
                if self.is_dvr() == Some(true) { "" } else { "not " }
            ),
            (None, Some(prime)) => write!(f, "({}/({}))[[x]]", ring.name(), ring.format(prime)),
            (None, None) => f.write_str(&ring.name()),
        }
    }
}
