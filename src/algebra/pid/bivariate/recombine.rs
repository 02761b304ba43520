//! From the factors modulo a prime of K\[t\] to the true ones, by Hensel's lemma and linear algebra. See Belabas, van Hoeij,
//! Klüners and Steel, *Factoring polynomials over global fields*.
//!
//! Let g_1, ..., g_r be the factors of f over the completion, and write g' for dg/dx. If g is a true factor, then f g'/g is
//! a polynomial of no higher degree in t than f. It is also the sum of f g_i'/g_i over the g_i that divide g. So the
//! higher terms in t give linear equations, over the prime field, for the vector of zeros and ones that picks those g_i.
//!
//! With enough digits, these vectors span all the solutions: a solution lists the residues of a rational function at the
//! roots of f, and conjugate roots have the same residue.

use super::reduction::Reduction;
use crate::algebra::field::{Algebraic, BaseField, Field};
use crate::algebra::pid::{Lifter, Quotient};
use crate::algebra::poly::{Modulus, Poly, PolyRing};
use crate::error::Result;
use crate::{budget, order};

/// The first equations come from so many terms beyond the degree in t, and one more for each so many of that degree.
const LEAST_EXCESS: usize = 2;
const DEGREE_PER_EXCESS: usize = 8;

/// A polynomial in x, modulo a power of the prime.
type Lifted<K> = Poly<Quotient<PolyRing<K>>>;

/// The irreducible factors of a primitive polynomial, by ascending degree.
pub fn factors<K: Field>(
    f: &Poly<PolyRing<K>>,
    reduction: &Reduction<K>,
) -> Result<Vec<Poly<PolyRing<K>>>> {
    let Reduction { place, factors } = reduction;
    if factors.len() == 1 {
        return Ok(vec![f.clone()]);
    }
    let field = f.ring().base();
    let lifters = factors.iter().map(|g| Lifter::coprime(place, f, g.clone()));
    let mut lifters = lifters.collect::<Result<Vec<_>>>()?;
    let mut solutions = Solutions::all(field.tower().prime_field().clone(), factors.len());
    let length = f.coefficients().iter().map(Poly::len).max().unwrap_or(1);
    let mut excess = LEAST_EXCESS + length / DEGREE_PER_EXCESS;
    loop {
        let digits = (length + excess).div_ceil(place.prime().deg());
        let ring = place.modulo(digits);
        let lift =
            |lifter: &mut Lifter<_>| Ok(ring.reduce_poly(lifter.lift_exact(place, f, digits)?));
        let lifted = lifters.iter_mut().map(lift).collect::<Result<Vec<_>>>()?;
        let image = ring.reduce_poly(f);
        let derivatives: Vec<_> = lifted
            .iter()
            .map(|g| Modulus::new(g.clone()).quotient(&image) * g.derivative())
            .collect();
        for power_of_x in 0..f.deg() {
            budget::poll()?;
            let terms: Vec<_> = derivatives.iter().map(|h| h.coefficient(power_of_x)).collect();
            for power_of_t in length..ring.modulus().deg() {
                let equation: Vec<_> =
                    terms.iter().map(|c| field.to_tower(&c.coefficient(power_of_t))).collect();
                solutions.impose_coordinates(&equation);
            }
        }
        if let Some(groups) = solutions.partition()
            && let Some(factors) = products(f, &lifted, groups)?
        {
            return Ok(factors);
        }
        excess *= 2;
    }
}

/// The factor for each group of lifted factors, if all are true factors. They are then irreducible, as there are no fewer
/// groups than irreducible factors.
fn products<K: Field>(
    f: &Poly<PolyRing<K>>,
    lifted: &[Lifted<K>],
    mut groups: Vec<Vec<usize>>,
) -> Result<Option<Vec<Poly<PolyRing<K>>>>> {
    order::sort_by_key(&mut groups, |group| group.iter().map(|&i| lifted[i].deg()).sum::<usize>());
    let (ring, mut rest, mut factors) = (lifted[0].ring(), f.clone(), Vec::new());
    for group in &groups[..groups.len() - 1] {
        budget::poll()?;
        // For a true factor g, leading(rest) g / leading(g) has no higher degree in t than f.
        let leading = Poly::constant(ring.clone(), ring.reduce(rest.leading()));
        let product = group.iter().fold(leading, |product, &i| product * &lifted[i]);
        let factor = product.over(f.ring().clone()).primitive_part()?;
        let Some(quotient) = rest.divide_exactly(&factor) else { return Ok(None) };
        factors.push(factor);
        rest = quotient;
    }
    factors.push(rest);
    Ok(Some(factors))
}

/// The solutions of the linear equations so far. Each vector of the basis has a 1 where all the others have 0.
struct Solutions<F: BaseField> {
    field: F,
    basis: Vec<Vec<F::Element>>,
}

impl<F: BaseField> Solutions<F> {
    fn all(field: F, unknowns: usize) -> Solutions<F> {
        let unit = |i| (0..unknowns).map(|j| field.int((i == j).into())).collect();
        Solutions { basis: (0..unknowns).map(unit).collect(), field }
    }

    /// Imposes an equation whose coefficients lie in an extension, one coordinate at a time.
    fn impose_coordinates(&mut self, equation: &[Algebraic<F>]) {
        for k in 0..equation.iter().map(|c| c.coordinates().len()).max().unwrap_or(0) {
            let coordinate = |c: &Algebraic<F>| {
                c.coordinates().get(k).cloned().unwrap_or_else(|| self.field.zero())
            };
            let row: Vec<_> = equation.iter().map(coordinate).collect();
            self.impose(&row);
        }
    }

    /// Keeps the solutions whose dot product with `row` is zero.
    fn impose(&mut self, row: &[F::Element]) {
        let field = &self.field;
        budget::spend(self.basis.len() * row.len());
        let mut values: Vec<_> = self.basis.iter().map(|v| field.dot(v.iter().zip(row))).collect();
        let invert = |(i, value)| Some((i, field.inverse(value)?));
        let Some((place, inverse)) = values.iter().enumerate().find_map(invert) else { return };
        let pivot = self.basis.remove(place);
        values.remove(place);
        for (vector, value) in self.basis.iter_mut().zip(&values) {
            let ratio = field.mul(value, &inverse);
            vector
                .iter_mut()
                .zip(&pivot)
                .for_each(|(c, p)| *c = field.sub(c, &field.mul(&ratio, p)));
        }
    }

    /// The supports of the basis, if each unknown is in just one. The vector of ones is a solution, so their entries are then 1.
    fn partition(&self) -> Option<Vec<Vec<usize>>> {
        let support =
            |v: &Vec<F::Element>| (0..v.len()).filter(|&i| !self.field.is_zero(&v[i])).collect();
        let groups: Vec<Vec<usize>> = self.basis.iter().map(support).collect();
        (groups.iter().map(Vec::len).sum::<usize>() == self.basis.first()?.len()).then_some(groups)
    }
}
