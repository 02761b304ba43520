//! The transform primes, their tables of roots, and the choice of instruction set at run time.

use super::buffer::Buffer;
use super::lanes::{Lanes, Multiplier, Portable};
use super::transform::{GRAIN, Passes};
use super::word::WordModulus;
use once_cell::sync::Lazy;
use std::sync::{Arc, Mutex, PoisonError};

/// Primes just below 2^50 that are 1 modulo 2^32, so any k of them exceed 2^(50k - 1).
pub const PRIMES: [u64; 4] =
    [0x3_fff3_0000_0001, 0x3_ffed_0000_0001, 0x3_ffeb_0000_0001, 0x3_ffc1_0000_0001];
const NON_SQUARES: [u64; 4] = [5, 7, 3, 3];

/// A sum of products is built in tiles of this many words, from this many pairs at a time: more
/// streams than that defeat the prefetcher.
const TILE: usize = 1024;
const STREAMS: usize = 4;

/// Cyclic convolution modulo one prime. The length of `values` is a power of two.
pub trait Channel: Send + Sync {
    /// Evaluates the polynomial with these coefficients at the first `wanted` points.
    fn forward(&self, coefficients: &[u64], values: &mut [u64], wanted: usize);
    /// Readies values for [`Channel::dot`].
    fn settle(&self, values: &mut [u64]);
    /// Multiplies pointwise, by the values themselves if `other` is `None`.
    fn multiply(&self, values: &mut [u64], other: Option<&[u64]>);
    /// Sums the pointwise products of settled values, counting the first `doubled` pairs twice.
    fn dot(&self, values: &mut [u64], pairs: &[(&[u64], &[u64])], doubled: usize);
    /// The sums of the low and of the high 32 bits of the products a[i] b[n - 1 - i], for numbers
    /// below 2^32.
    fn crossed_halves(&self, a: &[u64], b: &[u64]) -> (u64, u64);
    /// Adds interpolated residues to the first of `values`.
    fn add(&self, values: &mut [u64], other: &[u64]);
    /// Interpolates a product of `known` coefficients, up to a constant factor.
    fn inverse(&self, values: &mut [u64], known: usize);
    /// Turns the first `count` interpolated residues into their mixed-radix digits for this prime,
    /// given the digits for the primes before it (Garner's algorithm).
    fn digits(&self, values: &mut [u64], earlier: &[Buffer], count: usize);
}

struct Tables {
    roots: Buffer,
    inverse_roots: Buffer,
}

struct Prime<L> {
    lanes: L,
    modulus: WordModulus,
    non_square: u64,
    /// 2^SHIFT, which every product divides by.
    radix: u64,
    half: u64,
    two_48: u64,
    /// For each length 2^k, the multiplier that undoes it and a product's 2^-SHIFT.
    scales: Vec<u64>,
    earlier_inverses: Vec<u64>,
    tables: Mutex<Option<Arc<Tables>>>,
}

impl<L: Lanes> Prime<L> {
    fn new(lanes: L, index: usize) -> Prime<L> {
        let (p, modulus) = (PRIMES[index], WordModulus::new(PRIMES[index]));
        let radix = modulus.pow(2, L::SHIFT.into());
        let encode = |value| encode(lanes, modulus.mul(value, radix));
        let scales = std::iter::successors(Some(radix), |&s| Some(modulus.mul(s, p.div_ceil(2))));
        let inverses = PRIMES[..index].iter().map(|q| modulus.pow(q % p, p - 2));
        Prime {
            lanes,
            modulus,
            non_square: NON_SQUARES[index],
            radix,
            half: encode(p.div_ceil(2)),
            two_48: encode(1 << 48),
            scales: scales.take(33).map(encode).collect(),
            earlier_inverses: inverses.map(encode).collect(),
            tables: Mutex::new(None),
        }
    }

    #[inline(always)]
    fn multiplier(&self, encoded: u64) -> Multiplier<L> {
        self.lanes.prepare(self.lanes.repeat(&[encoded]))
    }

    /// The powers of a root of unity in bit-reversed order; `generator` is not a square.
    fn table(&self, generator: u64, length: usize) -> Buffer {
        let (l, m) = (self.lanes, self.modulus);
        let root = |filled: usize| m.pow(generator, (m.value() - 1) / (4 * filled as u64));
        let mut start = vec![self.radix];
        while start.len() < L::WIDTH {
            let step = root(start.len());
            start.extend(start.clone().into_iter().map(|w| m.mul(w, step)));
        }
        let mut table = Buffer::new(length);
        table.iter_mut().zip(start).for_each(|(slot, w)| *slot = encode(l, w));
        for filled in (L::WIDTH.ilog2()..length.ilog2()).map(|k| 1 << k) {
            let step = encode(l, m.mul(root(filled), self.radix));
            let (old, new) = table.split_at_mut(filled);
            l.enter(
                #[inline(always)]
                || {
                    let step = self.multiplier(step);
                    for (from, to) in old.chunks_exact(L::WIDTH).zip(new.chunks_exact_mut(L::WIDTH))
                    {
                        l.store(to, l.canonical(l.mul(l.load(from), step)));
                    }
                },
            );
        }
        table
    }

    fn with_passes(&self, length: usize, work: impl FnOnce(Passes<'_, L>)) {
        let mut cached = self.tables.lock().unwrap_or_else(PoisonError::into_inner);
        cached.take_if(|tables| tables.roots.len() < length / 2);
        let tables = Arc::clone(cached.get_or_insert_with(|| {
            let inverse = self.modulus.pow(self.non_square, self.modulus.value() - 2);
            let roots = self.table(self.non_square, length / 2);
            Arc::new(Tables { roots, inverse_roots: self.table(inverse, length / 2) })
        }));
        drop(cached);
        let (roots, inverse_roots) = (&*tables.roots, &*tables.inverse_roots);
        work(Passes { lanes: self.lanes, roots, inverse_roots, half: self.half });
    }
}

/// A residue in the canonical format of the lanes.
fn encode<L: Lanes>(l: L, residue: u64) -> u64 {
    let mut words = [0; 8];
    l.enter(
        #[inline(always)]
        || l.store(&mut words, l.canonical(l.import(l.repeat(&[residue])))),
    );
    words[0]
}

impl<L: Lanes> Channel for Prime<L> {
    fn forward(&self, coefficients: &[u64], values: &mut [u64], wanted: usize) {
        let (l, whole) = (self.lanes, coefficients.len() / GRAIN * GRAIN);
        let mut tail = [0; GRAIN];
        tail[..coefficients.len() - whole].copy_from_slice(&coefficients[whole..]);
        let (body, rest) = values.split_at_mut(whole);
        let filled = coefficients.len().next_multiple_of(GRAIN).max(GRAIN);
        l.enter(
            #[inline(always)]
            || {
                let two_48 = self.multiplier(self.two_48);
                for (from, to) in [(coefficients, body), (&tail, &mut rest[..filled - whole])] {
                    for (from, to) in from.chunks_exact(L::WIDTH).zip(to.chunks_exact_mut(L::WIDTH))
                    {
                        let (low, high) = l.split(l.load(from));
                        l.store(to, l.add(l.import(low), l.mul(l.import(high), two_48)));
                    }
                }
            },
        );
        self.with_passes(values.len(), |passes| passes.forward(values, 0, filled, wanted));
    }

    fn settle(&self, values: &mut [u64]) {
        let l = self.lanes;
        l.enter(
            #[inline(always)]
            move || {
                for chunk in values.chunks_exact_mut(L::WIDTH) {
                    l.store(chunk, l.canonical(l.load(chunk)));
                }
            },
        );
    }

    fn multiply(&self, values: &mut [u64], other: Option<&[u64]>) {
        let l = self.lanes;
        l.enter(
            #[inline(always)]
            move || {
                for (i, chunk) in values.chunks_exact_mut(L::WIDTH).enumerate() {
                    let a = l.load(chunk);
                    let b = match other {
                        Some(other) => l.load(&other[i * L::WIDTH..]),
                        None => a,
                    };
                    l.store(chunk, l.mul(a, l.prepare(l.canonical(b))));
                }
            },
        );
    }

    fn dot(&self, values: &mut [u64], pairs: &[(&[u64], &[u64])], doubled: usize) {
        let (l, (twice, once)) = (self.lanes, pairs.split_at(doubled));
        l.enter(
            #[inline(always)]
            move || {
                for (tile, start) in values.chunks_mut(TILE).zip((0..).step_by(TILE)) {
                    tile.fill(0);
                    let groups = twice.chunks(STREAMS).map(|group| (group, true));
                    for (group, double) in
                        groups.chain(once.chunks(STREAMS).map(|group| (group, false)))
                    {
                        for (i, chunk) in tile.chunks_exact_mut(L::WIDTH).enumerate() {
                            let sum = l.dot(group, start + i * L::WIDTH);
                            let sum = if double { l.narrow(l.add(sum, sum)) } else { sum };
                            l.store(chunk, l.narrow(l.add(l.load(chunk), sum)));
                        }
                    }
                }
            },
        );
    }

    fn crossed_halves(&self, a: &[u64], b: &[u64]) -> (u64, u64) {
        self.lanes.enter(
            #[inline(always)]
            move || {
                let products = a
                    .iter()
                    .zip(b.iter().rev())
                    .map(|(&a, &b)| u64::from(a as u32) * u64::from(b as u32));
                products.fold((0u64, 0u64), |(low, high), p| {
                    (low.wrapping_add(p & 0xffff_ffff), high.wrapping_add(p >> 32))
                })
            },
        )
    }

    fn add(&self, values: &mut [u64], other: &[u64]) {
        let l = self.lanes;
        l.enter(
            #[inline(always)]
            move || {
                for (sum, term) in
                    values.chunks_exact_mut(L::WIDTH).zip(other.chunks_exact(L::WIDTH))
                {
                    l.store(sum, l.narrow(l.add(l.load(sum), l.load(term))));
                }
            },
        );
    }

    fn inverse(&self, values: &mut [u64], known: usize) {
        values[known..].fill(0);
        self.with_passes(values.len(), |passes| passes.inverse(values, 0, known));
    }

    fn digits(&self, values: &mut [u64], earlier: &[Buffer], count: usize) {
        let (l, scale) = (self.lanes, self.scales[values.len().ilog2() as usize]);
        let earlier: smallvec::SmallVec<[(&[u64], u64); 3]> = earlier
            .iter()
            .map(|digits| &**digits)
            .zip(self.earlier_inverses.iter().copied())
            .collect();
        l.enter(
            #[inline(always)]
            move || {
                let (scale, earlier) = (self.multiplier(scale), &earlier[..]);
                for (i, chunk) in values[..count].chunks_exact_mut(L::WIDTH).enumerate() {
                    let mut x = l.mul(l.load(chunk), scale);
                    for &(digits, inverse) in earlier {
                        let digit = l.import(l.load(&digits[i * L::WIDTH..]));
                        x = l.mul(l.sub(x, digit), self.multiplier(inverse));
                    }
                    l.store(chunk, l.export(x));
                }
            },
        );
    }
}

/// One instruction set, ready for each prime.
pub struct Backend {
    pub name: &'static str,
    pub channels: Vec<Box<dyn Channel>>,
    /// Measured thresholds: the limbs in the shorter integer factor and the length of the shorter
    /// polynomial from which a transform wins, and the bits from which Barrett's division does.
    pub transform_limbs: usize,
    pub transform_length: usize,
    pub barrett_bits: u64,
    /// Lanes for schoolbook products, if there are any.
    #[cfg(target_arch = "x86_64")]
    pub columns: Option<super::avx512::Avx512>,
}

impl Backend {
    fn new<L: Lanes>(
        name: &'static str,
        thresholds: (usize, usize, u64),
        lanes: fn(u64) -> Option<L>,
    ) -> Option<Backend> {
        let channel = |i| Some(Box::new(Prime::new(lanes(PRIMES[i])?, i)) as Box<dyn Channel>);
        let channels = (0..PRIMES.len()).map(channel).collect::<Option<_>>()?;
        let (transform_limbs, transform_length, barrett_bits) = thresholds;
        Some(Backend {
            name,
            channels,
            transform_limbs,
            transform_length,
            barrett_bits,
            #[cfg(target_arch = "x86_64")]
            columns: super::avx512::Avx512::new(PRIMES[0]).filter(|_| name == "avx512"),
        })
    }

    pub fn has_columns(&self) -> bool {
        self.name == "avx512"
    }

    /// The instruction sets that this processor has, fastest first.
    pub fn available() -> impl Iterator<Item = Backend> {
        let candidates: &[fn() -> Option<Backend>] = &[
            #[cfg(target_arch = "x86_64")]
            || Backend::new("avx512", (280, 24, 1024), super::avx512::Avx512::new),
            #[cfg(target_arch = "x86_64")]
            || Backend::new("avx2", (80, 40, 8192), super::avx2::Avx2::new),
            || Backend::new("portable", (300, 128, 24_000), Portable::new),
        ];
        candidates.iter().filter_map(|build| build())
    }

    pub fn active() -> &'static Backend {
        static ACTIVE: Lazy<Backend> = Lazy::new(|| {
            let forced = std::env::var("SERIATIM_KERNEL").ok();
            let named = forced.and_then(|name| Backend::available().find(|b| b.name == name));
            named.or_else(|| Backend::available().next()).expect("the portable path always exists")
        });
        &ACTIVE
    }
}

/// The instruction set that large products use: `"avx512"`, `"avx2"` or `"portable"`.
///
/// It is the fastest that the processor has, unless the environment variable `SERIATIM_KERNEL`
/// names another that it has. Results never depend on it.
pub fn kernel_name() -> &'static str {
    Backend::active().name
}
