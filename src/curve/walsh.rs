//! Walsh, *Irreducibility testing over local fields*: Theorems 1 and 2, and Corollary 1.
//!
//! He counts the conjugates of one expansion. Rational Puiseux expansions give that count directly,
//! as the ramification index times the degree of their field.

use super::Plane;
use super::puiseux::{Expansion, expansions};
use super::sampled;
use crate::algebra::field::Field;
use crate::algebra::pid::Completion;
use crate::algebra::poly::{Poly, PolyRing};
use crate::algebra::ring::{Rationals, Ring};
use crate::budget;
use crate::engine::recipe::{Item, Stamp, stamp};
use crate::engine::series::Series;
use crate::error::{Result, bail, error};
use crate::local::{self, LocalFactorization};
use crate::order;
use crate::weierstrass::Preparation;
use num_rational::BigRational;

/// Where to expand.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Center {
    /// At x = a, with local parameter t = x - a.
    Point(BigRational),
    /// At infinity, with local parameter t = 1/x.
    Infinity,
}

impl Center {
    /// x = 0.
    pub fn origin() -> Center {
        Center::Point(Rationals.zero())
    }

    /// As an argument of a constructor. Infinity is nothing.
    pub(crate) fn item(&self) -> Item {
        if let Center::Point(a) = self { a.into() } else { Item::Nothing }
    }
}

/// A polynomial of Q\[x, y\], seen in Q((t))\[y\] for a local parameter t; or one over [another field](Puiseux::over).
///
/// ```
/// use seriatim::curve::{Center, Puiseux};
/// use seriatim::{Rationals, text::Expression};
///
/// let f = "y^2 - x^2 - x^3".parse::<Expression>()?.to_plane_curve(&Rationals)?;
/// let puiseux = Puiseux::new(&f, &Center::origin())?;
/// assert!(!puiseux.is_irreducible());
/// let y = puiseux.expansions()[0].series();
/// assert_eq!(format!("{:.4}", y * y), "x^2 + x^3 + O(x^4)");
/// # Ok::<(), seriatim::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Puiseux<K: Field = Rationals> {
    local: Poly<Completion<PolyRing<K>>>,
    expansions: Vec<Expansion<K::Base>>,
}

impl Puiseux {
    /// Finds the singular part of each class of expansions. The polynomial need not be monic or
    /// squarefree; without y it is a unit, and has none.
    ///
    /// # Errors
    /// For zero.
    pub fn new(f: &Plane<Rationals>, center: &Center) -> Result<Puiseux> {
        let found = Puiseux::over(f, center)?;
        Ok(found.stamped(&stamp!(Expansions, Item::ring(f.ring()), f, center.item())))
    }

    /// The same for a polynomial in y over Q((t)), whose coefficients may be lazy or inexact. Each expansion has the
    /// terms that they support. For any other series in y, the expansions are those that tend to 0 with t: the roots
    /// of its Weierstrass polynomial.
    ///
    /// ```
    /// use seriatim::{Completion, PolyRing, Rationals, curve::Puiseux, text::Expression};
    ///
    /// let ring = PolyRing::new(Rationals, "t");
    /// let laurent = Completion::new(ring.clone(), ring.generator())?;
    /// let f = "y^2 - sin(t)^3".parse::<Expression>()?.to_series(&laurent)?;
    /// let y = Puiseux::of_series(&f)?.expansions()[0].series().clone();
    /// assert_eq!(format!("{y:.8}"), "x^3 - 1/4*x^7 + O(x^8)");
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// For zero, or a completion at another prime than the variable; and as [`Preparation::new`]. Undecided, if the
    /// known terms do not tell the expansions apart, or the budget runs out on what may be a repeated factor.
    pub fn of_series(f: &Series<Completion<PolyRing<Rationals>>>) -> Result<Puiseux> {
        budget::stoppable(|| {
            let completion = f.ring();
            if *completion.prime() != completion.base().generator() {
                bail!(
                    Domain,
                    "Puiseux expansions need the completion at the variable, not {completion:?}"
                );
            }
            let local = match f.to_polynomial()? {
                Some(polynomial) => polynomial,
                None => Preparation::new(f)?.polynomial().clone(),
            };
            local.coefficients().iter().try_for_each(|c| c.refined(0).map(drop))?;
            let all = match completion.cleared([&local])? {
                Some([exact]) => Puiseux::over(&exact, &Center::origin())?.expansions,
                None => sampled::expansions(&local)?,
            };
            Ok(Puiseux::sorted(local, all).stamped(&stamp!(ExpansionsOfSeries, completion, f)))
        })
    }

    /// Records that the series of the expansions are the list that a call gives.
    fn stamped(mut self, call: &Stamp) -> Puiseux {
        for (place, expansion) in self.expansions.iter_mut().enumerate() {
            expansion.stamp(call.part(place));
        }
        self
    }
}

impl<K: Field> Puiseux<K> {
    /// As [`Puiseux::new`], over any field. These expansions cannot be saved.
    ///
    /// # Errors
    /// For zero, or a center that the field lacks. In characteristic p, if p divides the ramification index of a branch.
    pub fn over(f: &Plane<K>, center: &Center) -> Result<Puiseux<K>> {
        budget::stoppable(|| {
            let field = f.ring().base();
            if f.is_zero() {
                bail!(Domain, "zero defines no curve");
            }
            let image = |a: BigRational| {
                let lacking =
                    || error!(Domain, "{} is not in {}", Rationals.format(&a), field.name());
                field
                    .divide(&field.integer(a.numer()), &field.integer(a.denom()))
                    .ok_or_else(lacking)
            };
            let point = match center {
                Center::Point(a) => Some(image(Rationals.canonical(a.clone())?)?),
                Center::Infinity => None,
            };
            let degree = f.coefficients().iter().map(Poly::deg).max().unwrap_or(0);
            let local = f.image(PolyRing::new(field.clone(), "t"), |c| match &point {
                Some(a) if field.is_zero(a) => c.clone(),
                Some(a) => c.compose(&c.with(vec![a.clone(), field.one()])),
                None => c.reverse().shift(degree - c.deg()),
            });
            let mut all = Vec::new();
            for (part, multiplicity) in local.squarefree_parts()? {
                all.extend(expansions(&part, multiplicity)?);
            }
            let completion = Completion::new(local.ring().clone(), local.ring().generator())?;
            Ok(Puiseux::sorted(completion.embed_poly(&local), all))
        })
    }

    fn sorted(
        local: Poly<Completion<PolyRing<K>>>,
        mut expansions: Vec<Expansion<K::Base>>,
    ) -> Puiseux<K> {
        order::sort_by_key(&mut expansions, |expansion| {
            (expansion.degree(), expansion.ramification())
        });
        Puiseux { local, expansions }
    }

    /// One expansion for each irreducible factor in Q((t))\[y\], by degree.
    pub fn expansions(&self) -> &[Expansion<K::Base>] {
        &self.expansions
    }

    /// Theorem 1: whether the polynomial is irreducible in Q((t))\[y\].
    pub fn is_irreducible(&self) -> bool {
        matches!(&self.expansions[..], [only] if only.multiplicity() == 1)
    }

    /// Theorem 2: whether it stays irreducible over the algebraic closure.
    pub fn is_absolutely_irreducible(&self) -> bool {
        self.is_irreducible() && self.expansions[0].residue_degree() == 1
    }

    /// The monic factors in Q((t))\[y\], with lazy coefficients. They come from the OM algorithm,
    /// in its own order. At infinity they are those of the polynomial times t^(its degree in x).
    ///
    /// # Errors
    /// If the work is cancelled, and for inexact input as [`local::factor_completed`].
    pub fn factors(&self) -> Result<LocalFactorization<PolyRing<K>>> {
        local::factor_completed(&self.local)
    }
}

/// The two halves of Runge's condition. See [`runge`].
#[derive(Clone, Debug)]
pub struct Runge {
    irreducible: bool,
    at_infinity: Puiseux,
}

impl Runge {
    /// Whether the condition holds: the polynomial is irreducible in Q\[x, y\] and reducible in
    /// Q((1/x))\[y\]. It then has finitely many integer zeros, with an effective bound.
    pub fn holds(&self) -> bool {
        self.irreducible && self.at_infinity.expansions.len() > 1
    }

    /// Whether the polynomial is irreducible in Q\[x, y\].
    pub fn is_irreducible(&self) -> bool {
        self.irreducible
    }

    /// Its expansions at infinity.
    pub fn at_infinity(&self) -> &Puiseux {
        &self.at_infinity
    }
}

/// Corollary 1: decides Runge's condition.
///
/// # Errors
/// For zero.
pub fn runge(f: &Plane<Rationals>) -> Result<Runge> {
    let at_infinity = Puiseux::new(f, &Center::Infinity)?;
    let irreducible = at_infinity.is_irreducible() && f.content()?.deg() == 0 || is_irreducible(f)?;
    Ok(Runge { irreducible, at_infinity })
}

/// Whether a polynomial is irreducible in K\[x, y\].
pub(super) fn is_irreducible<K: Field>(f: &Plane<K>) -> Result<bool> {
    let content = f.content()?;
    Ok(match f.deg() {
        0 => matches!(content.irreducible_parts()?[..], [(_, 1)]),
        _ => content.deg() == 0 && matches!(f.irreducible_parts()?[..], [(_, 1)]),
    })
}
