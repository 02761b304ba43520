//! The transform primes, the channels that are kept, and the choice of instruction set at run time.

use super::channel::{Channel, Prime};
use super::lanes::{Lanes, Portable};
use crate::words::rows::Rows;
use once_cell::sync::Lazy;
use std::sync::{Arc, Mutex, PoisonError};

/// Primes just below 2^50 that are 1 modulo 2^32, so any k of them exceed 2^(50k - 0.001).
pub const PRIMES: [u64; 4] =
    [0x3_fff3_0000_0001, 0x3_ffed_0000_0001, 0x3_ffeb_0000_0001, 0x3_ffc1_0000_0001];
/// The channels of so many other moduli are kept, and one more for each thread.
const KEPT_MODULI: usize = 6;
/// Up to so many are kept while they have no more than this number of points in all.
const KEPT_SHORT_MODULI: usize = 64;
const KEPT_POINTS: usize = 1 << 22;
/// Tables are first made for so many points, which spares making them again and again.
const FIRST_CAPACITY: usize = 1 << 10;
/// Every modulus of a transform is below 2 to this power.
pub const PRIME_BITS: u32 = 50;

type Kept = Option<Arc<dyn Channel>>;
type Builder = fn(u64, usize) -> Kept;

fn channel<L: Lanes>(lanes: Option<L>, p: u64, capacity: usize) -> Kept {
    Some(Arc::new(Prime::new(lanes?, p, capacity)?))
}

fn are_too_many(kept: &[(u64, Kept)]) -> bool {
    let points = kept.iter().flat_map(|(_, channel)| channel).map(|channel| channel.capacity());
    kept.len() > KEPT_MODULI + crate::parallel::workers()
        && (kept.len() > KEPT_SHORT_MODULI || points.sum::<usize>() > KEPT_POINTS)
}

/// What was measured for one instruction set. [`Backend`] says what each entry means.
struct Thresholds {
    transform_limbs: usize,
    transform_length: usize,
    barrett_bits: u64,
}

#[cfg(target_arch = "x86_64")]
const AVX512: Thresholds =
    Thresholds { transform_limbs: 280, transform_length: 24, barrett_bits: 1024 };
#[cfg(target_arch = "x86_64")]
const AVX2: Thresholds =
    Thresholds { transform_limbs: 96, transform_length: 40, barrett_bits: 9000 };
const PORTABLE: Thresholds =
    Thresholds { transform_limbs: 300, transform_length: 128, barrett_bits: 24_000 };

/// One instruction set.
pub struct Backend {
    pub name: &'static str,
    build: Builder,
    /// A channel for operations that need no table.
    pub plain: Arc<dyn Channel>,
    /// By modulus, with `None` for one that has no root of unity. [`PRIMES`] come first, and the oldest of the rest next.
    channels: Mutex<Vec<(u64, Kept)>>,
    /// Measured thresholds: the limbs in the shorter integer factor and the length of the shorter
    /// polynomial from which a transform wins, and the bits from which Barrett's division does.
    pub transform_limbs: usize,
    pub transform_length: usize,
    pub barrett_bits: u64,
    pub rows: Rows,
    /// Lanes for schoolbook products, if there are any.
    #[cfg(target_arch = "x86_64")]
    pub columns: Option<super::avx512::Avx512>,
}

impl Backend {
    fn new(name: &'static str, thresholds: Thresholds, build: Builder) -> Option<Backend> {
        let Thresholds { transform_limbs, transform_length, barrett_bits } = thresholds;
        Some(Backend {
            name,
            build,
            plain: build(PRIMES[0], super::transform::GRAIN)?,
            channels: Mutex::new(PRIMES.map(|p| (p, None)).into()),
            transform_limbs,
            transform_length,
            barrett_bits,
            rows: Rows::new(name == "portable"),
            #[cfg(target_arch = "x86_64")]
            columns: super::avx512::Avx512::new(PRIMES[0]).filter(|_| name == "avx512"),
        })
    }

    pub fn has_columns(&self) -> bool {
        self.name == "avx512"
    }

    /// The channel for so many points modulo `m`, if `m` has the roots of unity.
    pub fn channel(&self, m: u64, points: usize) -> Kept {
        let most = 1usize << (m - 1).trailing_zeros().min(usize::BITS - 2);
        if m >> PRIME_BITS != 0 || points > most {
            return None;
        }
        let mut all = self.channels.lock().unwrap_or_else(PoisonError::into_inner);
        let place = all.iter().position(|(modulus, _)| *modulus == m);
        match place.map(|place| (place, &all[place].1)) {
            Some((_, Some(channel))) if channel.capacity() >= points => {
                return Some(Arc::clone(channel));
            }
            Some((place, None)) if place >= PRIMES.len() => return None,
            _ => {}
        }
        let capacity = points.max(FIRST_CAPACITY).min(most);
        let channel = crate::fork::without_pause(|| (self.build)(m, capacity));
        match place {
            Some(place) => all[place].1 = channel.clone(),
            None => all.push((m, channel.clone())),
        }
        while are_too_many(&all[PRIMES.len()..]) {
            all.remove(PRIMES.len());
        }
        channel
    }

    /// The instruction sets that this processor has, fastest first.
    pub fn available() -> impl Iterator<Item = Backend> {
        #[cfg(target_arch = "x86_64")]
        use super::{
            avx2::Avx2,
            avx512::Avx512,
            doubles::Doubles,
            half_words::{Eight, Sixteen},
        };
        #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
        use super::{doubles::Doubles, neon::Neon, neon_half_words::Four};
        let candidates: &[fn() -> Option<Backend>] = &[
            #[cfg(target_arch = "x86_64")]
            || {
                Backend::new("avx512", AVX512, |p, n| {
                    channel(Sixteen::new(p), p, n).or_else(|| channel(Avx512::new(p), p, n))
                })
            },
            #[cfg(target_arch = "x86_64")]
            || {
                Backend::new("avx2", AVX2, |p, n| {
                    channel(Eight::new(p), p, n).or_else(|| channel(Doubles::<Avx2>::new(p), p, n))
                })
            },
            // Its speed is not measured, so it leaves the schoolbook no sooner than the portable one does.
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            || {
                Backend::new("neon", PORTABLE, |p, n| {
                    channel(Four::new(p), p, n).or_else(|| channel(Doubles::<Neon>::new(p), p, n))
                })
            },
            || Backend::new("portable", PORTABLE, |p, n| channel(Portable::new(p), p, n)),
        ];
        candidates.iter().filter_map(|build| build())
    }

    #[inline]
    pub fn active() -> &'static Backend {
        static ACTIVE: Lazy<Backend> = Lazy::new(|| {
            let forced = std::env::var("SERIATIM_KERNEL").ok();
            let named = forced.and_then(|name| Backend::available().find(|b| b.name == name));
            named.or_else(|| Backend::available().next()).expect("the portable path always exists")
        });
        &ACTIVE
    }
}

/// The instruction set that large products use: `"avx512"`, `"avx2"`, `"neon"` or `"portable"`.
///
/// It is the first of these that the processor has, unless the environment variable `SERIATIM_KERNEL`
/// names another that it has. Results never depend on it. The speed of NEON is not measured.
pub fn kernel_name() -> &'static str {
    Backend::active().name
}
