//! The factors of degree 1 of a polynomial over a field. Over a finite field they cost far less than the others.

use super::cantor_zassenhaus::linear_over_finite;
use super::{BaseField, Extension};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Internal, Ring, Zmod};
use crate::error::Result;

fn in_words(f: &Poly<Zmod>) -> Result<Vec<Poly<Zmod>>> {
    linear_over_finite(f, 1, |random| f.ring().integer(&random()))
}

impl<K: BaseField> Poly<Extension<K>> {
    /// Each is given up to a scalar, with its multiplicity.
    pub(crate) fn linear_parts(&self) -> Result<Vec<(Poly<Extension<K>>, usize)>> {
        if !self.ring().is_finite() {
            return Ok(self
                .irreducible_parts()?
                .into_iter()
                .filter(|(f, _)| f.deg() == 1)
                .collect());
        }
        let mut all = Vec::new();
        for (part, multiplicity) in self.squarefree_parts()? {
            all.extend(part.simple_roots()?.into_iter().map(|factor| (factor, multiplicity)));
        }
        Ok(all)
    }

    fn simple_roots(&self) -> Result<Vec<Poly<Extension<K>>>> {
        let (field, prime) = (self.ring(), self.ring().prime_field());
        let word = u64::try_from(field.characteristic()).ok().filter(|_| field.degree() == 1);
        let Some(words) = word.map(Zmod::new).transpose()? else {
            return linear_over_finite(self, field.degree(), |random| {
                field.element((0..field.degree()).map(|_| prime.integer(&random())))
            });
        };
        let f = self.image(words, |c| words.integer(&prime.ratio(&prime.of_tower(c), Internal).0));
        let back = |factor: &Poly<Zmod>| factor.image(field.clone(), |&c| field.integer(&c.into()));
        Ok(in_words(&f)?.iter().map(back).collect())
    }
}
