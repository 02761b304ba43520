//! The curves and their stages against the chord and tangent law, and the method on planted primes.

use super::curve::{Curve, normalise};
use super::*;
use crate::WordModulus;
use crate::primes::support::{patiently, prime, seeded, stops};
use num_integer::Integer;
use num_prime::nt_funcs::factorize64;
use num_traits::{One, ToPrimitive};
use proptest::prelude::*;

/// Both coordinates, or nothing at infinity.
type Affine = Option<[u64; 2]>;

/// Suyama's curve b y^2 = x^3 + a x^2 + x modulo a prime, where b gives the start y = 1.
struct PlainCurve {
    field: WordModulus,
    a: u64,
    b: u64,
    start: Affine,
}

impl PlainCurve {
    fn new(p: &BigInt, sigma: u64) -> PlainCurve {
        let word = |n: BigInt| n.mod_floor(p).to_u64().unwrap();
        let u: BigInt = BigInt::from(sigma).pow(2) - 5;
        let v: BigInt = BigInt::from(sigma) * 4;
        let x = u.pow(3) * v.pow(3).modinv(p).unwrap();
        let denominator: BigInt = 4 * u.pow(3) * &v;
        let a: BigInt = (&v - &u).pow(3) * (3 * &u + &v) * denominator.modinv(p).unwrap() - 2;
        let b = word(x.pow(3) + &a * x.pow(2) + &x);
        let field = WordModulus::new(p.to_u64().unwrap());
        PlainCurve { field, a: word(a), b, start: Some([word(x), 1]) }
    }

    fn add(&self, p: Affine, q: Affine) -> Affine {
        let (Some([x1, y1]), Some([x2, y2])) = (p, q) else { return p.or(q) };
        let f = &self.field;
        let (rise, run) = if p == q {
            (f.add(f.mul(x1, f.add(f.mul(3, x1), f.mul(2, self.a))), 1), f.mul(2 * self.b, y1))
        } else {
            (f.sub(y2, y1), f.sub(x2, x1))
        };
        let slope = f.mul(rise, f.inverse(run)?);
        let x = f.sub(f.mul(self.b, f.mul(slope, slope)), f.add(self.a, f.add(x1, x2)));
        Some([x, f.sub(f.mul(slope, f.sub(x1, x)), y1)])
    }

    fn multiple(&self, k: u64) -> Affine {
        if k == 0 {
            return None;
        }
        let half = self.multiple(k / 2);
        self.add(self.add(half, half), self.start.filter(|_| k % 2 == 1))
    }

    /// A multiple of 12 in Hasse's interval that takes the start to infinity.
    fn order(&self) -> u64 {
        let p = self.field.value();
        let mut order = (p - 2 * p.isqrt() - 2) / 12 * 12;
        let mut point = self.multiple(order);
        let step = self.multiple(12);
        while point.is_some() {
            point = self.add(point, step);
            order += 12;
            assert!(order <= p + 2 * p.isqrt() + 2, "the group's order is a multiple of 12");
        }
        order
    }
}

fn large_prime() -> BigInt {
    (BigInt::one() << 127) - 1
}

#[test]
fn the_stages_find_every_prime_whose_order_is_smooth_enough() {
    let mut random = Random::new(1);
    for (bound, bits) in [(LEAST_BOUND, 24), (600, 29), (1200, 31), (6500, 33)] {
        let plan = Plan::new(bound).unwrap();
        let mut found_by_second_stage = 0;
        for sigma in 6..46 {
            let p = prime(bits, &mut random);
            let powers = factorize64(PlainCurve::new(&p, sigma).order());
            let beyond: Vec<_> = powers.iter().filter(|&(q, &k)| q.pow(k as u32) > bound).collect();
            match beyond[..] {
                [] => {}
                [(&q, 1)] if q <= 100 * bound => found_by_second_stage += 1,
                _ => continue,
            }
            let outcome = plan.run(&Modulus::new(&(&p * large_prime())), sigma);
            assert!(matches!(outcome, Err(Stop::Divisor(divisor)) if divisor == p), "{p}, {sigma}");
        }
        assert!(found_by_second_stage >= 5);
    }
}

#[test]
fn the_effort_is_limited_and_is_not_spent_twice() {
    let modulus = Modulus::new(&(large_prime() * ((BigInt::one() << 107) - 1)));
    let mut schedule = Schedule::new();
    for _ in 0..2 {
        assert_eq!(patiently(|search| schedule.divisor(&modulus, 2800, search)), None);
        assert_eq!(schedule.effort, 2 * 150 + 4 * 300 + 2 * 600);
    }
}

#[test]
fn a_plan_and_a_wide_curve_can_be_stopped() {
    assert!(stops(|| Plan::new(LAST_BOUND)));
    let plan = Plan::new(FIRST_BOUND).unwrap();
    let modulus = Modulus::new(&large_prime().pow(800));
    assert!(stops(|| Schedule::new().try_curve(&modulus, &plan, 0)));
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn the_ladder_agrees_with_chords_and_tangents(sigma in 6u64.., k in 1u64.., seed: u64) {
        let p = prime(61, &mut Random::new(seed));
        let modulus = Modulus::new(&p);
        let (mut curve, x) = Curve::suyama(&modulus, sigma).ok().unwrap();
        let multiple = curve.multiple(&x, &k.into()).ok().unwrap();
        let [wanted, _] = PlainCurve::new(&p, sigma).multiple(k).unwrap();
        let found = normalise(&modulus, &[multiple]).ok().unwrap();
        prop_assert_eq!(found, [modulus.residue(&wanted.into())]);
    }

    #[test]
    fn a_planted_prime_is_found(bits in 15..40u64, power in 1..5u32, seed: u64) {
        let p = prime(bits, &mut Random::new(seed));
        let modulus = Modulus::new(&(&p * large_prime().pow(power)));
        let found = patiently(|search| Schedule::new().divisor(&modulus, u64::MAX, search));
        prop_assert_eq!(found, Some(p));
    }

    #[test]
    fn primes_that_high_bounds_find_together_are_parted(seed: u64) {
        let mut random = Random::new(seed);
        let primes = [15, 16].map(|bits| prime(bits, &mut random));
        let modulus = Modulus::new(&primes.iter().product());
        let mut schedule = Schedule { bound: 64 * FIRST_BOUND, ..Schedule::new() };
        let found = patiently(|search| schedule.divisor(&modulus, u64::MAX, search));
        prop_assert!(primes.contains(&found.unwrap()));
    }
}
