//! Any bytes give a value or an error, when they are read as a saved file of any type.
//! The length and the checksum are mended first, or no changed file would get past them.
#![no_main]

use seriatim::factor::Factorization;
use seriatim::local::LocalFactorization;
use seriatim::save::{self, Saved};
use seriatim::weierstrass::{Division, MultiSeries, Preparation};
use seriatim::*;
use std::time::{Duration, Instant};

/// Where the length of the body stands, and where the body starts.
const LENGTH: usize = 16;
const BODY: usize = 24;
const CHECKSUM: usize = 4;
/// The samples have 8 terms and digits, so this goes on from them.
const READ: usize = 12;

fn mended(bytes: &[u8]) -> Option<Vec<u8>> {
    let mut bytes = bytes[..bytes.len().checked_sub(CHECKSUM)?].to_vec();
    let length = bytes.len().checked_sub(BODY)? as u64;
    bytes[LENGTH..BODY].copy_from_slice(&length.to_le_bytes());
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    Some(bytes)
}

/// Whether the bytes hold a value of this type. If so, it is read further and saved again.
fn loads<T: Saved>(bytes: &[u8], read: fn(&T) -> String) -> bool {
    let value = save::from_bytes(bytes).inspect(|value| drop(read(value)));
    value.map(|value| save::to_bytes(&value)).is_ok()
}

fn shown<T: std::fmt::Display>(all: &Vec<T>) -> String {
    all.iter().map(|value| format!("{value:.READ$}")).collect()
}

type Results = (
    Vec<Factorization<Integers>>,
    Vec<LocalFactorization<Integers>>,
    Vec<Preparation<Integers>>,
    Vec<Division<Integers>>,
);
type OverWords = (Series<Zmod>, Series<BigZmod>, Series<PrimeField>, Series<FiniteField>);
type OverOthers = (
    Vec<Laurent<NumberField>>,
    (Series<NumberRing>, Series<Fractions<PolyRing<Rationals>>>),
    (Series<SeriesRing<Rationals>>, Series<MultiSeries<Rationals>>),
    (Series<FiniteField>, Integers, PolyFactorization<Integers>),
);

/// The types are those of the files in `tests/samples`.
fn load(bytes: &[u8]) -> bool {
    loads::<Vec<Series<Rationals>>>(bytes, shown)
        || loads::<Vec<PuiseuxSeries<Rationals>>>(bytes, shown)
        || loads::<OverWords>(bytes, |(a, b, c, d)| {
            format!("{a:.READ$}{b:.READ$}{c:.READ$}{d:.READ$}")
        })
        || loads::<Vec<Series<Integers>>>(bytes, shown)
        || loads::<Vec<Padic>>(bytes, shown)
        || loads::<Vec<Adic<LocalRing>>>(bytes, shown)
        || loads::<Vec<Series<Qp>>>(bytes, shown)
        || loads::<Results>(bytes, |(factors, local, ..)| shown(factors) + &shown(local))
        || loads::<OverOthers>(bytes, |(curves, (a, b), (c, d), _)| {
            shown(curves) + &format!("{a:.READ$}{b:.READ$}{c:.READ$}{d:.READ$}")
        })
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let budget = Budget::new().with_time(Duration::from_millis(100)).with_depth(64);
    let budget = budget.with_deadline(Instant::now() + Duration::from_secs(1));
    budget.run(|| load(bytes) || mended(bytes).is_some_and(|bytes| load(&bytes)));
});
