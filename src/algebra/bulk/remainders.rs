//! Chinese remaindering of many numbers, modulo a growing list of primes.
//!
//! The number is the sum of the y_i M/q_i, less the multiple of M that is nearest, where y_i is its residue times the
//! inverse of M/q_i modulo q_i. A tree of products adds them up.

use crate::budget;
use crate::kernel::{self, WordModulus, remainder};
use num_bigint::BigInt;

/// So many primes are summed with one table.
const LEAF_PRIMES: usize = 32;

enum Parts {
    /// For each limb, that limb of every cofactor.
    Leaf(Vec<u64>),
    Halves(Box<[Tree; 2]>),
}

/// The product M of some primes q_i, with what it takes to sum multiples of the cofactors M/q_i.
struct Tree {
    product: BigInt,
    primes: usize,
    parts: Parts,
}

impl Tree {
    fn new(all: &[WordModulus]) -> Tree {
        if all.len() > LEAF_PRIMES {
            let (low, high) = all.split_at(all.len() / 2);
            let halves = Box::new([Tree::new(low), Tree::new(high)]);
            let product = kernel::mul(&halves[0].product, &halves[1].product);
            return Tree { product, primes: all.len(), parts: Parts::Halves(halves) };
        }
        let mut product = vec![1];
        all.iter().for_each(|q| remainder::multiply(&mut product, q.value()));
        let mut table = vec![0; product.len() * all.len()];
        for (i, q) in all.iter().enumerate() {
            let mut cofactor = product.clone();
            remainder::divide_exactly(&mut cofactor, q.value());
            table
                .iter_mut()
                .skip(i)
                .step_by(all.len())
                .zip(cofactor)
                .for_each(|(slot, limb)| *slot = limb);
        }
        Tree {
            product: kernel::to_natural(&product).into(),
            primes: all.len(),
            parts: Parts::Leaf(table),
        }
    }

    /// The sum of the weights times their cofactors, less so many times the product.
    fn sum(&self, weights: &[u64], less: u64) -> BigInt {
        match &self.parts {
            Parts::Leaf(table) => {
                let (mut limbs, mut carry, mut product) =
                    ([0; LEAF_PRIMES + 2], 0i128, self.product.iter_u64_digits());
                let (mut rows, length) =
                    (table.chunks_exact(self.primes), table.len() / self.primes + 1);
                for slot in &mut limbs[..length] {
                    carry += rows.next().map_or(0, |row| remainder::dot(row, weights) as i128);
                    carry -= i128::from(less) * i128::from(product.next().unwrap_or(0));
                    (*slot, carry) = (carry as u64, carry >> 64);
                }
                kernel::to_integer(&mut limbs[..length])
            }
            Parts::Halves(halves) => {
                let ([low, high], (first, second)) =
                    (&**halves, weights.split_at(halves[0].primes));
                kernel::dot(
                    [(&low.sum(first, less), &high.product), (&high.sum(second, 0), &low.product)]
                        .into_iter(),
                )
            }
        }
    }
}

/// The primes so far, with the constants that recover a number from its residues.
pub struct Basis {
    primes: Vec<WordModulus>,
    /// For each prime, the product of the others modulo it.
    cofactors: Vec<u64>,
    /// For each prime q, the inverse of that product modulo q, and 1/q.
    inverses: Vec<(u64, f64)>,
    tree: Tree,
    weights: Vec<u64>,
}

impl Basis {
    pub fn new() -> Basis {
        Basis {
            primes: Vec::new(),
            cofactors: Vec::new(),
            inverses: Vec::new(),
            tree: Tree::new(&[]),
            weights: Vec::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.primes.len()
    }

    pub fn extend(&mut self, more: impl IntoIterator<Item = WordModulus>) {
        for new in more {
            budget::spend(self.len());
            let mut own = 1;
            for (old, cofactor) in self.primes.iter().zip(&mut self.cofactors) {
                (*cofactor, own) = (old.mul(*cofactor, new.value()), new.mul(own, old.value()));
            }
            self.primes.push(new);
            self.cofactors.push(own);
        }
        self.tree = Tree::new(&self.primes);
        self.invert_cofactors();
    }

    /// For primes that are all known at once. Each cofactor is a remainder of the sum of all.
    #[cfg(feature = "bindings")]
    pub fn of(primes: Vec<WordModulus>) -> Basis {
        let tree = Tree::new(&primes);
        let sum = kernel::limbs_of(tree.sum(&vec![1; primes.len()], 0).magnitude());
        let cofactor = |&q: &WordModulus| {
            budget::spend(sum.len());
            remainder::Remainders::new(q).of(&sum)
        };
        let mut basis = Basis {
            cofactors: primes.iter().map(cofactor).collect(),
            primes,
            tree,
            ..Basis::new()
        };
        basis.invert_cofactors();
        basis
    }

    #[cfg(feature = "bindings")]
    pub fn product(&self) -> &BigInt {
        &self.tree.product
    }

    fn invert_cofactors(&mut self) {
        let invert = |(q, &cofactor): (&WordModulus, &u64)| {
            (q.inverse(cofactor).expect("the primes differ"), 1.0 / q.value() as f64)
        };
        self.inverses = self.primes.iter().zip(&self.cofactors).map(invert).collect();
    }

    /// A number with these residues: the one below a quarter of the product of the primes, if there is one.
    pub fn number(&mut self, residues: impl Iterator<Item = u64>) -> BigInt {
        let mut multiple = 0.0;
        self.weights.clear();
        self.weights.extend(residues.zip(&self.primes).zip(&self.inverses).map(
            |((residue, q), (inverse, reciprocal))| {
                let weight = q.mul(residue, *inverse);
                multiple += weight as i64 as f64 * reciprocal;
                weight
            },
        ));
        budget::spend(self.len());
        if multiple == 0.0 {
            BigInt::ZERO
        } else {
            self.tree.sum(&self.weights, (multiple + 0.5) as u64)
        }
    }
}
