//! Files that are not as they were written.

use super::kinds::{SAMPLES, sample};
use crate::support::{kind, seeded, z};
use proptest::prelude::*;
use seriatim::{Budget, ErrorKind, Integers, Series, save};
use std::time::{Duration, Instant};

/// The magic number and the version come before the length.
const VERSION: usize = 12;
const BODY: usize = 24;

fn catalan() -> Vec<u8> {
    let f = z("A = 1 + x*A^2");
    f.coefficient(50).unwrap();
    save::to_bytes(&f).unwrap()
}

fn complaint(bytes: &[u8]) -> String {
    let error = save::from_bytes::<Series<Integers>>(bytes).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Syntax, "{error}");
    error.to_string()
}

/// The same bytes, with the checksum that fits them.
fn sealed(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.truncate(bytes.len() - 4);
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

#[test]
fn every_cut_and_every_changed_bit_is_seen() {
    let bytes = catalan();
    assert!(complaint(&[]).contains("empty"));
    assert!(complaint(b"1 + x").contains("not a file"));
    assert!(complaint(&[&bytes[..], &[0]].concat()).contains("damaged"));
    for end in 1..bytes.len() {
        assert!(complaint(&bytes[..end]).contains("cut short"));
    }
    for bit in 0..8 * bytes.len() {
        let mut changed = bytes.clone();
        changed[bit / 8] ^= 1 << (bit % 8);
        let message = complaint(&changed);
        assert!(bit / 8 < BODY || message.contains("checksum"), "{message}");
    }
}

#[test]
fn a_later_version_is_named() {
    let mut bytes = catalan();
    assert_eq!(bytes[VERSION], 1);
    bytes[VERSION] = 2;
    assert!(complaint(&sealed(bytes)).contains("version 2"));
}

#[test]
fn a_term_that_the_constructors_contradict_is_refused() {
    // The premise of a quotient computes its first term.
    let f = z("25 + x") / z("5 + x^3");
    assert_eq!(f.coefficient(0).unwrap(), 5.into());
    let bytes = save::to_bytes(&f).unwrap();
    // The last row is the count, the term 5 as 20, and no lift.
    let place = bytes.windows(3).rposition(|row| row == [1, 20, 0]).unwrap();
    let mut forged = bytes.clone();
    forged[place + 1] = 24;
    let error = save::from_bytes::<Series<Integers>>(&sealed(forged)).unwrap_err();
    assert!(error.to_string().contains("not those of the series"), "{error}");
}

#[test]
fn a_file_is_replaced_whole_or_not_at_all() {
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("saved values");
    let _ = std::fs::remove_dir_all(&folder);
    std::fs::create_dir_all(&folder).unwrap();
    let (path, load) = (folder.join("f"), |path| save::read::<Series<Integers>>(path));
    assert_eq!(kind(load(&path)), Some(ErrorKind::Domain));
    save::write(&z("1 + x"), &path).unwrap();
    assert!(save::write(&Series::from_fn(Integers, |n| n.into()), &path).is_err());
    assert!(save::write(&z("x"), &folder).is_err());
    assert_eq!(load(&path).unwrap().to_string(), "1 + x");
    std::thread::scope(|scope| {
        for length in [10, 5000] {
            let (f, path) = (Series::from_integers(Integers, 1..=length), &path);
            scope.spawn(move || (0..20).for_each(|_| save::write(&f, path).unwrap()));
        }
        (0..200).for_each(|_| assert_eq!(load(&path).unwrap().coefficient(0).unwrap(), 1.into()));
    });
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn a_forged_file_gives_a_value_or_an_error() {
    let changes = prop::collection::vec((any::<prop::sample::Index>(), 0..4u8, any::<u8>()), 1..3);
    let outcomes = std::cell::RefCell::new([0; 2]);
    let forge = |(choice, changes): (usize, Vec<(prop::sample::Index, u8, u8)>)| {
        let (name, load) = SAMPLES[choice];
        let mut bytes = sample(name);
        for (place, way, byte) in changes {
            let place = BODY + place.index(bytes.len() - BODY - 4);
            let old = bytes[place];
            bytes[place] =
                [old.wrapping_add(1), old.wrapping_sub(1), byte % 16, byte][usize::from(way)];
        }
        let budget =
            Budget::new().with_depth(64).with_deadline(Instant::now() + Duration::from_secs(1));
        outcomes.borrow_mut()[usize::from(budget.run(|| load(&sealed(bytes))).is_ok())] += 1;
        Ok(())
    };
    proptest::test_runner::TestRunner::new(seeded(600))
        .run(&(0..SAMPLES.len(), changes), forge)
        .unwrap();
    assert!(outcomes.into_inner().iter().all(|&count| count > 10));
}
