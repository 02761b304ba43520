//! Plane curves: germs, singular points and the genus, Puiseux expansions, and Runge's condition.
//!
//! A polynomial in two variables is a [`Poly`](crate::Poly) over a [`PolyRing`](crate::PolyRing).
//! Throughout this module it is a polynomial in y whose coefficients are polynomials in x, as
//! [`Expression::to_plane_curve`](crate::text::Expression::to_plane_curve) makes it.

mod branches;
mod germ;
mod intersection;
mod kuo;
mod parametrisation;
pub(crate) mod plane;
mod projective;
mod puiseux;
mod sampled;
mod standard_basis;
mod walsh;

pub use branches::{Branch, Branches, GermFactor, Singularity};
pub use germ::Germ;
pub(crate) use germ::{check_column, no_series};
pub use kuo::{Assertion, Primality};
pub use parametrisation::Parametrisation;
pub use projective::{Point, Projective};
pub use puiseux::Expansion;
pub use walsh::{Center, Puiseux, Runge, runge};

/// A polynomial in y over K\[x\].
pub type Plane<K> = crate::Poly<crate::PolyRing<K>>;
