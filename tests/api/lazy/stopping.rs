//! Cancelling: any work stops, nothing is spoiled, and a budget's error says what could help.

use crate::support::*;
use proptest::prelude::*;
use seriatim::*;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicI64, Ordering::SeqCst};

fn cancelled<T>(work: impl FnOnce() -> Result<T>) -> bool {
    let budget = Budget::new().with_cancel_flag(Arc::new(AtomicBool::new(true)));
    kind(budget.run(work)) == Some(ErrorKind::Cancelled)
}

#[test]
fn one_large_operation_stops() {
    let [a, b] = [3, 7].map(|n| Integers.pow(&n.into(), 3_000_000));
    assert!(cancelled(|| Integers.parse(&"7".repeat(3_000_000))));
    assert!(cancelled(|| Integers.gcd(&a, &b)));
    assert!(cancelled(|| Poly::new(Integers, vec![a.clone(), b.clone()]).content()));
    let budget = Budget::new().with_cancel_flag(Arc::new(AtomicBool::new(true)));
    assert_eq!(budget.run(|| Integers.mul(&a, &a)), Integers.pow(&9.into(), 3_000_000));
}

#[test]
fn an_iterator_stops() {
    let fibonacci = z("1/(1 - x - x^2)");
    fibonacci.coefficient(5).unwrap();
    assert!(cancelled(|| fibonacci.iter().take(7).collect::<Result<Vec<_>>>()));
}

#[test]
fn a_wait_for_another_thread_stops() {
    let (entered, has_entered) = std::sync::mpsc::channel();
    let (release, released) = std::sync::mpsc::channel();
    let series = Series::from_fn(Integers, move |_| {
        entered.send(()).unwrap();
        released.recv().unwrap()
    });
    std::thread::scope(|scope| {
        let worker = scope.spawn(|| series.coefficient(0));
        has_entered.recv().unwrap();
        let soon = std::time::Instant::now() + std::time::Duration::from_millis(20);
        let outcome = Budget::new().with_deadline(soon).run(|| series.coefficient(0));
        release.send(7.into()).unwrap();
        assert_eq!(kind(outcome), Some(ErrorKind::Cancelled));
        assert_eq!(worker.join().unwrap().unwrap(), 7.into());
    });
}

#[test]
fn a_stop_never_unwinds_through_a_closure() {
    let (flag, finished) = (Arc::new(AtomicBool::new(false)), Arc::new(AtomicBool::new(false)));
    let (raise, finish) = (Arc::clone(&flag), Arc::clone(&finished));
    let series = Series::from_fn(Integers, move |_| {
        raise.store(true, SeqCst);
        let power = Integers.pow(&3.into(), 3_000_000);
        finish.store(true, SeqCst);
        power
    });
    let outcome = Budget::new().with_cancel_flag(flag).run(|| series.coefficient(1));
    assert!(kind(outcome) == Some(ErrorKind::Cancelled) && finished.load(SeqCst));
}

#[test]
fn a_search_says_whether_more_time_could_settle_it() {
    let zero = opaque(&z("0"));
    let message = briefly(|| zero.valuation()).unwrap_err().to_string();
    assert!(message.contains("no budget can prove") && !message.contains("may help"), "{message}");
}

/// Z, raising a flag at a chosen product.
#[derive(Clone, Debug)]
struct Fused(Arc<(AtomicI64, Arc<AtomicBool>)>);

impl PartialEq for Fused {
    fn eq(&self, _: &Fused) -> bool {
        true
    }
}

impl Ring for Fused {
    type Element = BigInt;

    fn integer(&self, n: &BigInt) -> BigInt {
        n.clone()
    }
    fn is_zero(&self, a: &BigInt) -> bool {
        Integers.is_zero(a)
    }
    fn add(&self, a: &BigInt, b: &BigInt) -> BigInt {
        a + b
    }
    fn neg(&self, a: &BigInt) -> BigInt {
        -a
    }
    fn mul(&self, a: &BigInt, b: &BigInt) -> BigInt {
        if self.0.0.fetch_sub(1, SeqCst) == 0 {
            self.0.1.store(true, SeqCst);
        }
        Integers.mul(a, b)
    }
    fn divide(&self, a: &BigInt, b: &BigInt) -> Option<BigInt> {
        Integers.divide(a, b)
    }
    fn characteristic(&self) -> BigInt {
        BigInt::ZERO
    }
}

fn workload<R: Ring<Element = BigInt>>(ring: R) -> Series<R> {
    let x = Series::x(ring.clone());
    let catalan = Series::recursive(ring, |c| 1 + &x * c * c);
    (&catalan - 1).revert().compose(&(&x * &catalan)) / (1 + 4 * &x * &catalan).sqrt()
}

properties! {
    #![proptest_config(seeded(12))]

    #[test]
    fn work_that_is_stopped_anywhere_resumes(fuses in prop::collection::vec(100..20_000i64, 4)) {
        let ring = Fused(Arc::new((AtomicI64::new(-1), Arc::default())));
        let (series, (fuse, flag)) = (workload(ring.clone()), &*ring.0);
        for products in fuses {
            fuse.store(products, SeqCst);
            let outcome = Budget::new().with_cancel_flag(Arc::clone(flag)).run(|| series.coefficients(120));
            prop_assert_eq!(kind(outcome), Some(ErrorKind::Cancelled));
            flag.store(false, SeqCst);
        }
        prop_assert_eq!(series.coefficients(120).unwrap(), workload(Integers).coefficients(120).unwrap());
    }
}
