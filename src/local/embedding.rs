//! The embeddings of one extension of Q_p in another.
//!
//! An embedding takes the generator of each storey to a root of the image of its modulus. So they are found a storey at a
//! time, and there are no others.

use super::roots_completed;
use crate::algebra::pid::{LocalField, LocalRing, Number};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Ring, check_operands};
use crate::budget;
use crate::engine::padic::Adic;
use crate::error::Result;

type Element = Adic<LocalRing>;

/// A map over Q_p from one of its extensions into another. See [`LocalField::embeddings`].
#[derive(Clone, Debug)]
pub struct LocalEmbedding {
    source: LocalField,
    images: Vec<Element>,
    /// The images of π and θ.
    basis: [Element; 2],
}

/// The image of an exact number, given those of the generators from the first up.
fn image(target: &LocalField, ring: Option<&LocalRing>, images: &[Element], a: &Number) -> Element {
    match ring.zip(images.split_last()) {
        None => target.number(&target.base().as_itself(), a),
        Some((ring, (last, lower))) => {
            let of_coefficient = |c: &Number| image(target, ring.below(), lower, c);
            ring.in_generator(a).image(target.clone(), of_coefficient).evaluate(last)
        }
    }
}

impl LocalEmbedding {
    /// The images are of one field, and there is one for each storey.
    pub(crate) fn new(source: &LocalField, images: Vec<Element>) -> LocalEmbedding {
        let (ring, target) = (source.base(), images[0].completion());
        let basis = [&ring.generators().uniformiser, &ring.generators().unit];
        let basis = basis.map(|a| image(target, Some(ring), &images, a));
        LocalEmbedding { source: source.clone(), images, basis }
    }

    /// The images of the generators, from the first up.
    pub fn images(&self) -> &[Adic<LocalRing>] {
        &self.images
    }

    /// The image of a value. It loses no precision. Reading it fails if the value belongs to another field.
    pub fn map(&self, a: &Adic<LocalRing>) -> Adic<LocalRing> {
        match check_operands(&self.source, a.completion()) {
            Ok(()) => a.mapped(&self.basis),
            Err(error) => self.basis[0].completion().failed(error),
        }
    }
}

impl LocalField {
    /// All the embeddings in another field. If that is this field, or is built on it, the inclusion comes first.
    ///
    /// ```
    /// use seriatim::{Poly, Qp};
    ///
    /// let q3 = Qp::with_prime(3)?;
    /// let small = q3.extension(&"x^2 + x + 1".parse::<Poly<_>>()?, "w")?;
    /// let large = q3.extension(&"x^6 + x^3 + 1".parse::<Poly<_>>()?, "z")?;
    /// let maps = small.embeddings(&large)?;
    /// assert_eq!((maps.len(), large.embeddings(&small)?.len()), (2, 0));
    /// assert!(maps[0].map(&small.generator()).pow(3).agrees_to(&large.one(), 50)?);
    /// # use seriatim::Ring;
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the fields have different primes.
    pub fn embeddings(&self, target: &LocalField) -> Result<Vec<LocalEmbedding>> {
        check_operands(self.ground(), target.ground())?;
        if !target.ramification().is_multiple_of(self.ramification())
            || !target.residue_degree().is_multiple_of(self.residue_degree())
        {
            return Ok(Vec::new());
        }
        let mut found = vec![Vec::new()];
        for ring in self.base().ascending() {
            let is_shared = target.base().storeys().any(|storey| storey == ring);
            let mut longer = Vec::new();
            for (images, place) in found.iter().zip(0..) {
                let roots = budget::stoppable(|| {
                    conjugates(target, ring, images, is_shared && place == 0)
                })?;
                longer.extend(roots.into_iter().map(|root| [&images[..], &[root]].concat()));
            }
            found = longer;
        }
        Ok(found.into_iter().map(|images| LocalEmbedding::new(self, images)).collect())
    }
}

/// Where the generator of a storey can go, given the images of those below. If the target has that storey and they are its
/// own generators, then the generator itself is the first.
fn conjugates(
    target: &LocalField,
    ring: &LocalRing,
    images: &[Element],
    is_inclusion: bool,
) -> Result<Vec<Element>> {
    let (modulus, root) = (&ring.generators().modulus, &ring.generators().root);
    let (mut all, exact) = (Vec::new(), |a: &Number| image(target, None, &[], a));
    let rest: Poly<LocalField> = if is_inclusion {
        let (numbers, modulus) = (ring.fractions(), modulus.clone().over(ring.fractions().clone()));
        all.push(exact(root));
        modulus
            .cofactor(&modulus.with(vec![numbers.neg(root), numbers.one()]))?
            .image(target.clone(), exact)
    } else {
        modulus.image(target.clone(), |c| image(target, ring.below(), images, c))
    };
    all.extend(roots_completed(&rest)?.into_iter().map(|(root, _)| root));
    Ok(all)
}
