//! Series that are known from the primes of each index.

use super::DirichletSeries;
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::ring::{Ring, check_operands};
use crate::budget;
use crate::engine::lazy::{Ledger, Step, calling_back};
use crate::engine::node::{Manner, Shape};
use crate::engine::series::{DynSeries, Series, captured_shape};
use crate::error::{Result, bail, brief, error};
use std::collections::BTreeMap;

/// The least prime factor of each number so far; 0 for a prime.
#[derive(Default)]
struct LeastPrimes(Vec<u16>);

impl LeastPrimes {
    /// Covers the numbers below `end`, and at least doubles if it must grow.
    fn reach(&mut self, end: usize) -> Result<()> {
        let start = self.0.len();
        if end <= start {
            return Ok(());
        }
        let most = u32::MAX as usize;
        if end > most {
            bail!(Limit, "{end} terms of a Dirichlet series are over the limit of {most}");
        }
        let end = end.max(start.saturating_mul(2)).min(most);
        crate::limit::list::<u16>(end)?;
        self.0.resize(end, 0);
        for p in 2..=end.isqrt() {
            if self.0[p] == 0 {
                let multiples = (p.max(start.div_ceil(p)) * p..end).step_by(p);
                for n in multiples {
                    if self.0[n] == 0 {
                        self.0[n] = p as u16;
                    }
                }
            }
        }
        Ok(())
    }

    /// For n > 1: its least prime, the exponent of that, and what is left of n.
    fn split(&self, n: usize) -> (usize, u32, usize) {
        let p = match u32::from(self.0[n]) {
            0 => return (n, 1, 1),
            p => p,
        };
        let (mut rest, mut exponent) = (n as u32 / p, 1);
        while rest.is_multiple_of(p) {
            (rest, exponent) = (rest / p, exponent + 1);
        }
        (p as usize, exponent, rest as usize)
    }
}

/// The series of Ω(n), the number of prime factors with their multiplicities.
pub(super) fn prime_factor_counts(ring: &Dynamic) -> DynSeries {
    let (mut primes, mut counts) = (LeastPrimes::default(), vec![0u8; 2]);
    let shape = Shape { order: 2, ..Shape::OPAQUE };
    Series::generate_as(Manner::Online, ring.clone(), shape, move |own, target, _| {
        primes.reach(target)?;
        for n in counts.len()..target {
            let (_, exponent, rest) = primes.split(n);
            counts.push(exponent as u8 + counts[rest]);
        }
        own.extend(Vec::from_iter(
            counts[own.len()..target].iter().map(|&n| own.ring.int(n.into())),
        ));
        Ok(Step::Done)
    })
}

type OfPrimePower = Box<dyn FnMut(u64, u32) -> Result<Scalar> + Send>;

impl DynSeries {
    pub(crate) fn multiplicative(ring: Dynamic, mut rule: OfPrimePower) -> DynSeries {
        let (mut primes, ledger) = (LeastPrimes::default(), Ledger::default());
        let (debts, shape) =
            (ledger.clone(), Shape { order: 1, fallible: true, ..captured_shape() });
        let series = Series::generate_as(Manner::Rule, ring, shape, move |own, target, _| {
            let (start, blocks) = (own.len(), own.ring.blocks());
            if start < 2 {
                own.push(own.ring.int(start as i64));
                return Ok(Step::Done);
            }
            // Both factors of each term of this block lie before it.
            let end = target.min(2 * start);
            primes.reach(end)?;
            let (mut powers, mut products, mut fault) = (Vec::new(), Vec::new(), None);
            for n in start..end {
                let (p, exponent, rest) = primes.split(n);
                if rest > 1 {
                    products.push([0, (n as u32) / rest as u32, rest as u32]);
                    continue;
                }
                let value = || budget::shielded(|| rule(p as u64, exponent));
                match budget::poll().and_then(|()| calling_back(Some(&debts), value)) {
                    Ok(value) => {
                        products.push([1, powers.len() as u32, 1]);
                        powers.push(value);
                    }
                    Err(error) => {
                        fault = Some(error);
                        break;
                    }
                }
            }
            let (powers, ends) = (blocks.collect(powers), Vec::from_iter(1..=products.len()));
            let terms = {
                let known = own.read();
                let lists = [[known.from(0), known.from(0)], [powers.from(0), known.from(0)]];
                blocks.dots(&lists, &products, &ends)
            };
            own.take_over(start, terms);
            fault.map_or(Ok(Step::Done), Err)
        });
        series.skipping().provided_it_settles(&ledger, 2)
    }
}

impl<R: Ring> DirichletSeries<R> {
    /// The series of the multiplicative function whose value at p^e is `rule(p, e)`.
    ///
    /// ```
    /// use seriatim::{DirichletSeries, Integers};
    ///
    /// let divisors = DirichletSeries::multiplicative(Integers, |_, e| (e + 1).into());
    /// assert_eq!(divisors.coefficient(360)?, 24.into());
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    pub fn multiplicative(
        ring: R,
        mut rule: impl FnMut(u64, u32) -> R::Element + Send + 'static,
    ) -> DirichletSeries<R> {
        let erased = Dynamic::new(&ring);
        let rule = move |p, e| ring.canonical(rule(p, e)).map(Scalar::new);
        let series = DynSeries::multiplicative(erased, Box::new(rule));
        DirichletSeries(series.by_closure(&"DirichletSeries::multiplicative").typed())
    }

    /// The product of `factor(p)` at x = p^-s, over all primes. Each factor must start with 1.
    ///
    /// The closure is called again for a prime when its square is reached, so that few factors are kept.
    ///
    /// ```
    /// use seriatim::{DirichletSeries, Integers, Series};
    ///
    /// let squarefree = DirichletSeries::euler_product(Integers, |_| 1 + Series::x(Integers));
    /// assert_eq!(format!("{squarefree:.5}"), "1 + 2^(-s) + 3^(-s) + 5^(-s) + O(6^(-s))");
    /// ```
    pub fn euler_product(
        ring: R,
        mut factor: impl FnMut(u64) -> Series<R> + Send + 'static,
    ) -> DirichletSeries<R> {
        let factor = Box::new(move |p| Ok(factor(p).into_erased()));
        let series = DynSeries::of_euler_factors(Dynamic::new(&ring), factor);
        DirichletSeries(series.by_closure(&"DirichletSeries::euler_product").typed())
    }
}

impl DynSeries {
    fn of_euler_factors(
        ring: Dynamic,
        mut factor: Box<dyn FnMut(u64) -> Result<DynSeries> + Send>,
    ) -> DynSeries {
        let (own, mut kept) = (ring.clone(), BTreeMap::<u64, DynSeries>::new());
        let rule = move |p: u64, exponent: u32| {
            let f = kept.get(&p).cloned().map_or_else(|| factor(p), Ok)?;
            check_operands(&own, f.ring())?;
            let term = f.coefficient(exponent as usize)?;
            let first = f.known(0);
            if !own.is_one(&first) && !own.try_is_zero(&own.sub(&first, &own.one()))? {
                let first = brief(own.format(&first));
                return Err(error!(
                    Domain,
                    "the Euler factor at {p} starts with {first}, and not 1"
                ));
            }
            if exponent > 1 {
                kept.insert(p, f);
            }
            Ok(term)
        };
        DynSeries::multiplicative(ring, Box::new(rule))
    }
}
