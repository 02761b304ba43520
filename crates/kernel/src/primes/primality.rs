//! The Baillie-PSW test: a strong test to base 2, then a strong Lucas test.
//!
//! Both are as in Baillie and Wagstaff, *Lucas pseudoprimes*, with Selfridge's parameters. No
//! composite is known to pass both.

use super::is_word_prime;
use super::powers::exact_root;
use super::residues::{Modulus, Residue};
use super::small::{jacobi, remainder, small_factor};
use crate::budget::{self, Search};
use crate::error::Result;
use crate::{WordModulus, integers};
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};
use std::mem::swap;

/// The test of a larger number is charged to the budget.
const FREE_BITS: u64 = 8192;

/// Exact below 2^64, and the Baillie-PSW test above.
pub fn is_prime(n: &BigInt) -> Result<bool> {
    if let Some(word) = n.to_u64() {
        return Ok(is_word_prime(word));
    }
    if n.is_negative() || small_factor(n, 0)?.is_some() {
        return Ok(false);
    }
    let subject = || format!("whether a number of {} bits is prime", n.bits());
    let search = (n.bits() > FREE_BITS).then(|| Search::begin(subject()));
    let modulus = Modulus::new(n);
    for test in [passes_base_two, passes_lucas] {
        if let Some(search) = &search {
            search.step(0)?;
        }
        if !test(&modulus)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// With n - 1 = 2^s d and d odd: whether 2^d = 1, or 2^(2^r d) = -1 for some r < s.
fn passes_base_two(modulus: &Modulus) -> Result<bool> {
    let exponent: BigInt = modulus.value() - 1;
    let twos = exponent.trailing_zeros().unwrap_or(0);
    let one = modulus.one();
    let minus_one = modulus.residue(&exponent);
    let mut power = one.clone();
    let mut square = modulus.zero();
    for bit in (1..exponent.bits()).rev() {
        modulus.poll(bit)?;
        modulus.mul(&mut square, &power, &power);
        if exponent.bit(bit) {
            modulus.add(&mut power, &square, &square);
        } else {
            swap(&mut power, &mut square);
        }
        if bit == twos && power == one || bit <= twos && power == minus_one {
            return Ok(true);
        }
    }
    Ok(false)
}

/// With n + 1 = 2^s d and d odd: whether U(d) = 0, or V(2^r d) = 0 for some r < s.
///
/// The sequence W(k) = V(2k) / Q^k needs no powers of Q. As P = 1, for d = 2m + 1 the numbers
/// D U(d) and V(d) are Q^(m + 1) times the difference and the sum of W(m + 1) and W(m).
fn passes_lucas(modulus: &Modulus) -> Result<bool> {
    let n = modulus.value();
    let Some(q) = selfridge_q(n)? else { return Ok(false) };
    let Some(q_inverse) = integers::inverse_mod(&q, n) else { return Ok(false) };
    let order: BigInt = n + 1;
    let twos = order.trailing_zeros().unwrap_or(0);
    let mut chain = LucasChain::new(modulus, &(q_inverse - 2));
    for bit in (twos + 1..order.bits()).rev() {
        modulus.poll(bit)?;
        chain.append(order.bit(bit));
    }
    let zero = modulus.zero();
    let mut sum = modulus.zero();
    modulus.add(&mut sum, &chain.term, &chain.next);
    if chain.term == chain.next || sum == zero {
        return Ok(true);
    }
    chain.append(true);
    for r in 1..twos {
        modulus.poll(r)?;
        if chain.term == zero {
            return Ok(true);
        }
        chain.double_term();
    }
    Ok(false)
}

/// Q = (1 - D) / 4 for the first D among 5, -7, 9, -11, ... with (D/n) = -1, unless the search
/// shows that `n` is composite. Only a square has no such D.
fn selfridge_q(n: &BigInt) -> Result<Option<BigInt>> {
    if exact_root(n, 2)?.is_some() {
        return Ok(None);
    }
    let mut size = 5;
    loop {
        // Each D is 1 modulo 4, so that (D/n) = (n/|D|).
        match jacobi(remainder(n, &WordModulus::new(size)), size) {
            -1 if size % 4 == 1 => return Ok(Some(-BigInt::from(size / 4))),
            -1 => return Ok(Some(BigInt::from(size / 4 + 1))),
            0 if *n != size.into() => return Ok(None),
            _ => size += 2,
        }
        if size % 64 == 1 {
            budget::poll()?;
        }
    }
}

/// The terms W(k) and W(k + 1) of a sequence with W(0) = 2 and W(i + j) = W(i) W(j) - W(i - j).
struct LucasChain<'a> {
    modulus: &'a Modulus,
    two: Residue,
    first: Residue,
    term: Residue,
    next: Residue,
    product: Residue,
}

impl LucasChain<'_> {
    /// Starts at k = 0, given W(1).
    fn new<'a>(modulus: &'a Modulus, first: &BigInt) -> LucasChain<'a> {
        let two = modulus.residue(&2.into());
        let first = modulus.residue(first);
        let product = modulus.zero();
        LucasChain { modulus, term: two.clone(), next: first.clone(), two, first, product }
    }

    /// Moves from k to 2k + bit.
    fn append(&mut self, bit: bool) {
        if bit {
            swap(&mut self.term, &mut self.next);
        }
        self.modulus.mul(&mut self.product, &self.term, &self.next);
        self.modulus.sub(&mut self.next, &self.product, &self.first);
        self.double_term();
        if bit {
            swap(&mut self.term, &mut self.next);
        }
    }

    /// Replaces W(k) by W(2k), and leaves the other term behind.
    fn double_term(&mut self) {
        self.modulus.mul(&mut self.product, &self.term, &self.term);
        self.modulus.sub(&mut self.term, &self.product, &self.two);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::primes::support::{seeded, stops};
    use crate::random::Random;
    use num_prime::{PrimalityTestConfig, nt_funcs};
    use proptest::prelude::*;

    /// The odd composites below the bound that pass a test, which every odd prime must pass.
    fn pseudoprimes(test: fn(&Modulus) -> Result<bool>, bound: u64) -> Vec<u64> {
        let is_wrong =
            |&n: &u64| test(&Modulus::new(&n.into())).unwrap() != nt_funcs::is_prime64(n);
        (3..bound).step_by(2).filter(is_wrong).collect()
    }

    #[test]
    fn the_strong_pseudoprimes_to_base_two_are_the_known_ones() {
        let known = [2047, 3277, 4033, 4681, 8321, 15841, 29341, 42799, 49141, 52633];
        assert_eq!(pseudoprimes(passes_base_two, 60_000), known);
    }

    #[test]
    fn the_strong_lucas_pseudoprimes_are_the_known_ones() {
        let known = [5459, 5777, 10877, 16109, 18971, 22499, 24569, 25199, 40309, 58519];
        assert_eq!(pseudoprimes(passes_lucas, 60_000), known);
    }

    #[test]
    fn the_lucas_test_rejects_what_fools_base_two() {
        let power = |k: u32| BigInt::from(2).pow(k);
        let squares = [1093 * 1093, 3511 * 3511].map(BigInt::from);
        let mersenne = [67, 257, 2591].map(|p| power(p) - 1);
        let fermat = [128, 4096].map(|k| power(k) + 1);
        for n in squares.iter().chain(&mersenne).chain(&fermat) {
            let modulus = Modulus::new(n);
            assert!(passes_base_two(&modulus).unwrap() && !passes_lucas(&modulus).unwrap(), "{n}");
        }
    }

    #[test]
    fn each_loop_can_be_stopped() {
        let power = BigInt::from(2).pow(4423);
        for n in [&power - 1, (&power + 1) / 3] {
            assert!(stops(|| passes_base_two(&Modulus::new(&n))));
            assert!(stops(|| passes_lucas(&Modulus::new(&n))));
        }
    }

    proptest! {
        #![proptest_config(seeded(20))]

        #[test]
        fn the_verdicts_are_those_of_another_implementation(bits in 65..600u64, seed: u64) {
            let start = Random::new(seed).bits(bits);
            for n in (0..200u32).map(|offset| &start + offset) {
                let other = nt_funcs::is_prime(n.magnitude(), Some(PrimalityTestConfig::bpsw()));
                prop_assert_eq!(is_prime(&n).unwrap(), other.probably(), "{}", n);
            }
        }
    }
}
