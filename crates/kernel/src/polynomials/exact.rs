//! Exact sums of products of polynomials with small coefficients, each of which is transformed once.

use crate::budget;
use crate::transforms::backend::{Backend, PRIMES};
use crate::transforms::cyclic::{Cyclic, Spectrum, primes_for};

/// Up to this product of the two lengths, the terms are multiplied one by one.
const DIRECT_AREA: usize = 40;

enum Kept {
    Terms(Vec<[Vec<u64>; 2]>),
    Values(Cyclic, Vec<[Spectrum; 2]>),
}

/// Two growing lists of polynomials.
pub struct ExactPlan {
    kept: Kept,
    /// The length of a product.
    count: usize,
}

impl ExactPlan {
    /// For coefficients below a bound of up to 2^50, these lengths, and sums of so many products, which are below 2^126.
    pub fn new(bound: u64, lengths: [usize; 2], products: usize) -> ExactPlan {
        let count = lengths[0] + lengths[1] - 1;
        if lengths[0].saturating_mul(lengths[1]) <= DIRECT_AREA {
            return ExactPlan { kept: Kept::Terms(Vec::new()), count };
        }
        let terms = (lengths[0].min(lengths[1]) * products) as f64;
        let primes = primes_for(2.0 * (bound as f64).log2() + terms.log2());
        let cyclic =
            Cyclic::over_primes(Backend::active(), primes, count.next_power_of_two(), true);
        ExactPlan { kept: Kept::Values(cyclic, Vec::new()), count }
    }

    /// Appends a polynomial to each list.
    pub fn push(&mut self, pair: [&[u64]; 2]) {
        match &mut self.kept {
            Kept::Terms(all) => all.push(pair.map(<[u64]>::to_vec)),
            Kept::Values(cyclic, all) => {
                all.push(pair.map(|f| cyclic.transform(f, cyclic.points(self.count), false)))
            }
        }
    }

    /// Subtracts the products of the polynomials with these indices in the two lists.
    pub fn subtract(&self, indices: impl Iterator<Item = [usize; 2]>, from: &mut [i128]) {
        match &self.kept {
            Kept::Terms(all) => indices.for_each(|[i, j]| {
                budget::spend(self.count);
                for (k, &a) in all[i][0].iter().enumerate() {
                    let products =
                        all[j][1].iter().map(|&b| (u128::from(a) * u128::from(b)) as i128);
                    from[k..].iter_mut().zip(products).for_each(|(sum, product)| *sum -= product);
                }
            }),
            Kept::Values(cyclic, all) => {
                let pairs: Vec<_> = indices.map(|[i, j]| [&all[i][0], &all[j][1]]).collect();
                budget::spend(pairs.len() * self.count);
                let mut digits = cyclic.sum(&pairs, 0, cyclic.points(self.count));
                cyclic.garner(&mut digits, 0..self.count);
                let mut weight = 1i128;
                for (digits, p) in digits.0.iter().zip(PRIMES) {
                    from.iter_mut()
                        .zip(&digits[..self.count])
                        .for_each(|(sum, &digit)| *sum -= weight * i128::from(digit));
                    weight = weight.wrapping_mul(p.into());
                }
            }
        }
    }
}
