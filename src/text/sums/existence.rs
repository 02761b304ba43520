//! Whether every term exists: no divisor is zero, and each function of numbers is within its domain.

use super::bound::Bound;
use super::series::Estimate;
use super::walk::Estimator;
use super::{Setting, Subject, contraction, distances};
use crate::algebra::poly::Poly;
use crate::algebra::ring::Rationals;
use crate::engine::padic::Analytic;
use crate::text::syntax::arithmetic::Arithmetic;
use crate::text::syntax::function::Function;
use crate::text::syntax::tree::{Op, Operator};
use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use num_traits::{Signed, Zero};

/// No more terms than this are built one by one, to see that they exist.
const MOST_BUILT: u32 = 64;
/// Where that would prove nothing, only so many are.
const FIRST_SUSPECTS: u32 = 12;

/// A condition that the bounds do not settle.
pub(super) enum Doubt {
    /// The first u at which the condition fails, and what happens there.
    Fails(BigInt, &'static str),
    /// The same within an inner range, which may be empty there.
    MayFail(BigInt),
    Unknown,
}

/// What the formula says of the terms from a first index on. Each is named by its distance from that.
pub enum Existence {
    /// This term does not exist, for this reason.
    Fails(BigInt, &'static str),
    /// All exist, if these do.
    Given(Vec<BigInt>),
    /// Nothing is proved, and these are the likeliest to fail.
    Unproved(Vec<BigInt>),
}

/// The integers from 1 to `end` at which a polynomial has another sign than at the one before.
fn sign_changes(f: &Poly<Rationals>, end: &BigInt) -> Vec<BigInt> {
    if f.deg() == 0 {
        return Vec::new();
    }
    let sign = |u: &BigInt| f.evaluate(&u.clone().into()).numer().sign();
    let difference = f.compose(&Poly::from_integers(Rationals, [1, 1])) - f;
    let (mut changes, mut low) = (Vec::new(), BigInt::zero());
    // Between two turns it is monotone.
    for turn in sign_changes(&difference, end).into_iter().chain([end.clone()]) {
        while sign(&low) != sign(&turn) {
            let (before, mut high) = (sign(&low), turn.clone());
            while &low + 1 < high {
                let middle: BigInt = (&low + &high) / 2;
                if sign(&middle) == before { low = middle } else { high = middle }
            }
            changes.push(high.clone());
            low = high;
        }
        low = turn;
    }
    changes
}

/// The least natural number at which a polynomial has this sign.
fn first_with_sign(f: &Poly<Rationals>, sign: Sign) -> Option<BigInt> {
    // Cauchy's bound on the roots.
    let ratios = f.coefficients().iter().map(|c| (c / f.leading()).abs().ceil().to_integer());
    let end = ratios.max().unwrap_or_default() + 2;
    let mut candidates = [BigInt::zero()].into_iter().chain(sign_changes(f, &end));
    candidates.find(|u| f.evaluate(&u.clone().into()).numer().sign() == sign)
}

impl Estimator<'_> {
    /// Notes that a number must never have this sign.
    fn forbid(&mut self, value: Option<&Bound>, sign: Sign, fault: &'static str) {
        let Some(f) = value.and_then(Bound::polynomial) else {
            return self.doubts.push(Doubt::Unknown);
        };
        let is_certain = self.ranges == 0;
        self.doubts.extend(
            first_with_sign(&f, sign)
                .map(|u| if is_certain { Doubt::Fails(u, fault) } else { Doubt::MayFail(u) }),
        );
    }

    pub fn require_at_least(&mut self, value: Option<&Bound>, least: i64) {
        let excess = value.map(|value| value.minus(&least.into()));
        if self.examines_domains && !excess.as_ref().is_some_and(Bound::is_never_negative) {
            self.forbid(
                excess.as_ref(),
                Sign::Minus,
                "a function is taken at a number below its domain",
            );
        }
    }

    fn require_nonzero(&mut self, value: &Estimate, fault: &'static str) {
        let has_other_term = value.rest.exact().is_some_and(Bound::is_never_zero);
        if value.order().exact().is_none() && !has_other_term {
            self.forbid(value.value(), Sign::NoSign, fault);
        }
    }

    /// Notes what an operation asks of its operands.
    pub fn require_domain(&mut self, op: &Op, operands: &[Estimate]) {
        const DIVISION: &str = "there is a division by zero";
        if !self.examines_domains {
            return;
        }
        match (op, operands) {
            (Op::Binary(Operator::Divide) | Op::Call(Function::Fraction, _), [_, divisor]) => {
                self.require_nonzero(divisor, DIVISION)
            }
            (Op::Binary(Operator::Power), [base, exponent]) => match exponent.value() {
                Some(exponent) if exponent.is_never_negative() => {}
                // Zero has the powers that are not negative.
                exponent => {
                    let is_negative =
                        exponent.is_some_and(|e| Bound::default().minus(e).is_positive());
                    self.ranges += usize::from(!is_negative);
                    self.require_nonzero(base, DIVISION);
                    self.ranges -= usize::from(!is_negative);
                }
            },
            (Op::Call(Function::Analytic(Analytic::Log), _), [argument]) => {
                self.require_nonzero(argument, "there is the logarithm of zero")
            }
            (Op::Call(Function::Hypergeometric(Some(upper)), _), [parameters @ .., _]) => {
                let mut lower = parameters.iter().skip(*upper).map(Estimate::value);
                if !lower.all(|b| b.is_some_and(Bound::is_positive)) {
                    self.doubts.push(Doubt::Unknown);
                }
            }
            (Op::Call(Function::Arithmetic(function), _), [argument, ..]) => match function {
                Arithmetic::Factorial | Arithmetic::Bernoulli => {
                    self.require_at_least(argument.value(), 0)
                }
                Arithmetic::DoubleFactorial => self.require_at_least(argument.value(), -1),
                Arithmetic::Sigma | Arithmetic::Phi | Arithmetic::Moebius | Arithmetic::Prime => {
                    self.require_at_least(argument.value(), 1)
                }
                _ => {}
            },
            _ => {}
        }
    }
}

impl Subject<'_> {
    /// Whether these subterms exist at every index from `first` on. A term that only leaves the ring does exist, so the
    /// numbers are taken in characteristic 0. The later levels of a `rule` are taken to have constant terms.
    pub fn existence(
        &self,
        roots: &[usize],
        rule: Option<usize>,
        first: &BigRational,
    ) -> Existence {
        let setting = Setting { characteristic: &BigInt::zero(), ..self.setting };
        let mut suspects = Vec::new();
        for distance in distances().take_while(|&distance| distance <= MOST_BUILT) {
            let mut estimator = Estimator::new(setting, None);
            (estimator.examines_domains, estimator.tail) =
                (true, rule.map(|rule| (rule, contraction::tail(true))));
            let place = self.place(&(first + BigInt::from(distance)), 1);
            roots.iter().for_each(|&root| drop(estimator.facts(&place, root)));
            if estimator.doubts.is_empty() {
                return Existence::Given((0..distance).map(BigInt::from).collect());
            }
            let mut earliest = None::<(BigInt, &str)>;
            for doubt in estimator.doubts {
                match doubt {
                    Doubt::Fails(u, fault) if earliest.as_ref().is_none_or(|(v, _)| u < *v) => {
                        earliest = Some((u, fault))
                    }
                    Doubt::MayFail(u) => suspects.push(u + distance),
                    _ => {}
                }
            }
            if let Some((u, fault)) = earliest {
                return Existence::Fails(u + distance, fault);
            }
        }
        suspects.retain(|distance| *distance >= FIRST_SUSPECTS.into());
        suspects.dedup();
        Existence::Unproved((0..FIRST_SUSPECTS).map(BigInt::from).chain(suspects).collect())
    }
}
