//! A series as it looks at one prime: the operation that made it, and the valuations of its coefficients.

use super::{Growth, INFINITE, Residue, gauss};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::poly;
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Integers, Ring, Table};
use crate::engine::node::{Antiderivative, Elementary, Operation};
use crate::engine::relation::{Allowance, unless_stopped};
use crate::engine::series::{DynSeries, Origin, Series};
use crate::engine::stepwise::Sequence;
use crate::error::{ErrorKind, Result};
use num_rational::BigRational;
use std::rc::Rc;

/// A rational function is written out up to this degree, and a truncated series read up to this length.
const FRACTION_DEGREE: f64 = 256.0;
const TRUNCATED_TERMS: usize = 1 << 16;
/// The exponential of a polynomial is written in factors of Artin and Hasse up to this degree.
const WITT_DEGREE: usize = 1 << 10;

/// What is asked of a coefficient.
#[derive(Clone, Copy, PartialEq)]
pub enum Valuation {
    AtLeast,
    /// The answer is `None` if that cannot be seen.
    Exactly,
}

type Measure = dyn Fn(&Scalar, Valuation) -> Result<Option<i64>>;

/// A prime, as the valuation that it gives to the elements of a ring.
#[derive(Clone)]
pub struct Place {
    pub residue: Residue,
    /// Whether every element of the ring is integral.
    pub is_integral: bool,
    pub measure: Rc<Measure>,
}

/// How fast the coefficients of a function may grow.
#[derive(Clone, Copy, PartialEq)]
pub enum Function {
    /// As 1/n!.
    Exp,
    Hyperbolic,
    Circular,
    Lambert,
    /// As 1/n, and for the arcsine as 1/(2^n n).
    Antiderivative(Antiderivative),
}

pub type Operand = Rc<dyn Part>;

pub enum Step {
    /// It has no terms from this index on.
    Polynomial(usize),
    /// So many terms are known, and the others are integral.
    Truncated(usize),
    /// Its terms have at least this valuation.
    AtLeast(i64),
    /// They have this growth; the flag says whether that is a caller's word.
    Growing(Growth, bool),
    /// They are those of the operand, times numbers of this growth.
    Weighted(Operand, Growth),
    /// It is the operand, up to sign or over another ring.
    Image(Operand),
    /// Its terms are multiples of those of the operand.
    Multiple(Operand),
    Sum(Operand, Operand),
    Product(Operand, Operand),
    Quotient(Operand, Operand),
    Composition(Operand, Operand),
    Hadamard(Operand, Operand),
    Derivative(Operand),
    Integral(Operand),
    Shift(Operand, usize),
    Tail(Operand, usize),
    Inflation(Operand, usize),
    Deflation(Operand, usize),
    Function(Operand, Function),
    /// With whether the exponent is negative, its denominator, and the valuation of that.
    Root(Operand, bool, u32, i64),
    Reversion(Operand),
    /// It is integral if these are.
    Combination(Vec<Operand>),
    /// It is the operand, and it is integral if the others are.
    ClosedForm(Operand, Vec<Operand>),
    /// It is integral if these are, but for so many first terms.
    Recurrence(Vec<Operand>, usize),
    /// It is this one of some unknowns, each with its right side.
    Definition(Vec<[Operand; 2]>, usize),
    /// Its terms come from a caller's closure.
    Foreign,
    Unknown,
}

/// A series at a prime.
pub trait Part {
    /// Tells series apart. The second number is the same for all handles on one memo.
    fn addresses(&self) -> [usize; 2];
    fn residue(&self) -> &Residue;
    fn step(&self) -> Result<Step>;
    /// The valuation of a coefficient. No premise is verified.
    fn valuation(&self, n: usize, wanted: Valuation) -> Result<Option<i64>>;
    fn is_zero_at(&self, n: usize) -> Result<bool>;
    /// No term lies below this index.
    fn order(&self) -> usize;
    /// The number of terms that have been computed.
    fn computed(&self) -> usize;
    /// No term lies at this index or above.
    fn support(&self) -> usize;
    fn is_rational(&self) -> bool;
    /// Whether infinitely many coefficients are known to be units.
    fn has_units_forever(&self) -> bool;
    /// For a short polynomial h, the polynomial Σ c_m x^m of its degree for which the product of the E(c_m x^m) is exp h up
    /// to that degree. Here E is the exponential of Artin and Hasse.
    fn witt_components(&self) -> Result<Option<Operand>>;
    /// For an algebraic series, the coefficients P_j of an equation Σ P_j δ^j = 0. Here δ is the series less so many of
    /// its first terms, where that number is above the order of P_1. The last entry is those terms.
    fn equation_of_rest(&self, allowance: &Allowance) -> Result<Option<Vec<Operand>>>;
}

struct At {
    series: DynSeries,
    place: Place,
    /// Whether it is a quotient of two polynomials that is taken as it stands.
    is_in_lowest_terms: bool,
}

impl Place {
    /// `measure` gives the valuation of an element of the ring.
    pub fn new<E: 'static>(
        residue: Residue,
        is_integral: bool,
        measure: impl Fn(&E, Valuation) -> Result<Option<i64>> + 'static,
    ) -> Place {
        Place { residue, is_integral, measure: Rc::new(move |a, wanted| measure(a.get(), wanted)) }
    }

    pub fn of<R: Ring>(&self, series: &Series<R>) -> Operand {
        Rc::new(At { series: series.erased(), place: self.clone(), is_in_lowest_terms: false })
    }

    /// The same prime for the rational numbers, in a ring of characteristic 0.
    fn over_rationals(&self, ring: &Dynamic) -> Place {
        let (ring, measure) = (ring.clone(), Rc::clone(&self.measure));
        let measure = move |q: &BigRational, wanted| {
            let below = if q.is_integer() {
                Some(0)
            } else {
                measure(&ring.integer(q.denom()), Valuation::Exactly)?
            };
            Ok(measure(&ring.integer(q.numer()), wanted)?
                .zip(below)
                .map(|(above, below)| above - below))
        };
        Place::new(self.residue.clone(), false, measure)
    }
}

impl<R: Pid> Completion<R> {
    pub(crate) fn residue_class(&self) -> Residue {
        match (self.residue_characteristic(), self.absolute_ramification()) {
            (p, _) if p == 0.into() => Residue::Rational,
            (p, 0) => Residue::Modular { p },
            (p, e) => Residue::Mixed { p, e: e as i64 },
        }
    }

    /// The valuation of an element of the base ring.
    pub(crate) fn measure(&self, a: &R::Element) -> i64 {
        self.order(a).map_or(INFINITE, |order| order as i64)
    }

    /// The prime, for the base ring.
    pub(crate) fn place(&self) -> Place {
        let completion = self.clone();
        Place::new(self.residue_class(), true, move |a, _| Ok(Some(completion.measure(a))))
    }
}

impl At {
    fn rational(&self) -> Result<Option<Step>> {
        let f = &self.series;
        if f.is_small_polynomial() || f.is_written() && matches!(f.formula(), Operation::Terms) {
            return Ok(Some(Step::Polynomial(f.shape().support)));
        }
        let Some(fraction) = f.fraction_within(FRACTION_DEGREE)? else { return Ok(None) };
        let (above, below) = (&fraction.numerator, &fraction.denominator);
        let [above, below] =
            poly::cancel(above, below)?.unwrap_or_else(|| [above.clone(), below.clone()]);
        // The constant term is set apart, so that it does not hide how divisible the others are.
        let constant = below.with(f.padded(1)?);
        let rest = Series::rational(above - &constant * &below, below.clone());
        let quotient =
            Rc::new(At { series: rest, place: self.place.clone(), is_in_lowest_terms: true });
        Ok(Some(Step::Sum(self.place.of(&Series::from(constant)), quotient)))
    }

    fn by_operation(&self) -> Result<Step> {
        let (f, of) = (&self.series, |operand: &DynSeries| self.place.of(operand));
        Ok(match f.formula() {
            Operation::Terms if f.shape().truncated => match f.computable_terms(TRUNCATED_TERMS)? {
                TRUNCATED_TERMS => Step::Unknown,
                known => Step::Truncated(known),
            },
            Operation::Terms if self.place.is_integral => Step::AtLeast(0),
            Operation::Terms | Operation::Foreign | Operation::Auxiliary(_) => Step::Foreign,
            Operation::Sum(a, b) | Operation::Difference(a, b) => Step::Sum(of(a), of(b)),
            Operation::Negative(a) => Step::Image(of(a)),
            Operation::Product(a, b) => Step::Product(of(a), of(b)),
            Operation::Quotient(a, b) => Step::Quotient(of(a), of(b)),
            Operation::Composition(a, b) => Step::Composition(of(a), of(b)),
            Operation::Derivative(a) => Step::Derivative(of(a)),
            Operation::Integral(a) => Step::Integral(of(a)),
            Operation::Shift(a, k) => Step::Shift(of(a), *k),
            Operation::Tail(a, k) => Step::Tail(of(a), *k),
            Operation::Inflation(a, k) => Step::Inflation(of(a), *k),
            Operation::Reversion(a) => Step::Reversion(of(a)),
            Operation::Root(a, (above, below), _) => {
                match (self.place.measure)(&f.ring().int((*below).into()), Valuation::Exactly)? {
                    Some(valuation) => Step::Root(of(a), *above < 0, *below, valuation),
                    None => Step::Unknown,
                }
            }
            Operation::Function(a, function) => Step::Function(
                of(a),
                match function {
                    Elementary::Exp => Function::Exp,
                    Elementary::Sine(1) | Elementary::Cosine(1) | Elementary::Tangent(1) => {
                        Function::Hyperbolic
                    }
                    Elementary::Sine(_) | Elementary::Cosine(_) | Elementary::Tangent(_) => {
                        Function::Circular
                    }
                    Elementary::Formula(_, kind) => Function::Antiderivative(*kind),
                    Elementary::Logarithm(_) => Function::Antiderivative(Antiderivative::Logarithm),
                    Elementary::Lambert => Function::Lambert,
                },
            ),
            Operation::Other(origin) => self.by_origin(origin)?,
        })
    }

    fn growth(&self, sequence: &Sequence) -> Option<Growth> {
        let rational = |all: &[Scalar]| {
            all.iter().map(|c| self.series.ring().to_rational(c)).collect::<Option<Vec<_>>>()
        };
        match sequence {
            Sequence::Hypergeometric { upper, lower } => Some(Growth::of_hypergeometric(
                &rational(upper)?,
                &rational(lower)?,
                &self.place.residue,
            )),
            Sequence::Polylog(weight) => Some(Growth::of_polylog(*weight, &self.place.residue)),
            _ => None,
        }
    }

    fn by_origin(&self, origin: &Origin) -> Result<Step> {
        let (ring, of) = (self.series.ring(), |operand: &DynSeries| self.place.of(operand));
        Ok(match (origin, &self.place.residue) {
            (Origin::Same(a), _) => Step::Image(of(a)),
            (Origin::Factorials { of: a, divides }, residue @ Residue::Mixed { .. }) => {
                let growth = if *divides { Growth::of_exponential } else { Growth::of_factorials };
                Step::Weighted(of(a), growth(residue))
            }
            (Origin::Factorials { of: a, divides: false }, _)
            | (Origin::Factorials { of: a, .. }, Residue::Rational) => Step::Multiple(of(a)),
            (Origin::Vanishing(_), _) => Step::Polynomial(0),
            (Origin::Rational(original), _) if ring.characteristic() == 0.into() => {
                Step::Image(self.place.over_rationals(ring).of(original))
            }
            // Its terms are constants, if they exist.
            (Origin::Rational(original), _) => {
                let place = Completion::new(Integers, ring.characteristic())?.place();
                let floor =
                    gauss::floor(&place.over_rationals(&Dynamic::new(&Integers)).of(original))?;
                if floor.least >= Some(0) { Step::AtLeast(0) } else { Step::Unknown }
            }
            (Origin::Embedded(embedding), _) => Step::Image(embedding.part()),
            (Origin::LFunction { mu, .. }, _) => Step::AtLeast(*mu),
            (Origin::Bounded { growth, is_asserted }, _) => Step::Growing(*growth, *is_asserted),
            (Origin::Translation(f, line), _) => Step::Composition(of(f), of(line)),
            (Origin::Sequence(sequence), Residue::Mixed { .. })
                if let Some(growth) = self.growth(sequence) =>
            {
                Step::Growing(growth, false)
            }
            (Origin::IntegralAt(_), Residue::Rational) => Step::AtLeast(0),
            (Origin::IntegralAt(own), Residue::Mixed { p, .. } | Residue::Modular { p })
                if own == p =>
            {
                Step::AtLeast(0)
            }
            (Origin::Solution(system, index), _) => match system.sides()? {
                Some(sides) => {
                    let pairs =
                        system.unknowns().iter().zip(&sides).map(|(y, side)| [of(y), of(side)]);
                    Step::Definition(pairs.collect(), *index)
                }
                None => Step::Unknown,
            },
            (Origin::Recurrence(..) | Origin::Sequence(_), _) => {
                let Some(recurrence) = origin.recurrence(ring) else {
                    return Ok(Step::Combination(Vec::new()));
                };
                let Some(recurrence) = unless_stopped(recurrence)? else {
                    return Ok(Step::Unknown);
                };
                let right =
                    if let Origin::Recurrence(_, right, _) = origin { right.clone() } else { None };
                let (leading, all) = (&recurrence.coefficients()[0], recurrence.coefficients());
                if leading.deg() > 0 {
                    return Ok(Step::Unknown);
                }
                let parts = all.iter().map(|c| Series::from(c.clone())).chain(right);
                let Some(0) = (self.place.measure)(&leading.leading(), Valuation::Exactly)? else {
                    return Ok(Step::Unknown);
                };
                Step::Recurrence(parts.map(|part| of(&part)).collect(), recurrence.start())
            }
            (Origin::Hadamard(a, b), _) => Step::Hadamard(of(a), of(b)),
            (Origin::DirichletProduct(w, g), _) => Step::Combination(vec![of(w), of(g)]),
            (Origin::Deflation(a, e, _), _) => Step::Deflation(of(a), *e),
            (Origin::ClosedForm(form, None), _) => Step::Image(of(form)),
            (Origin::ClosedForm(form, Some(parts)), _) => {
                Step::ClosedForm(of(form), parts.iter().map(of).collect())
            }
            (Origin::Combination(Some(parts)), _) => {
                Step::Combination(parts.iter().map(of).collect())
            }
            (
                Origin::Combination(None)
                | Origin::Multisets(_)
                | Origin::IntegralAt(_)
                | Origin::Factorials { .. },
                _,
            ) => Step::Unknown,
        })
    }
}

impl Part for At {
    fn addresses(&self) -> [usize; 2] {
        [self.series.address(), self.series.memo_address()]
    }

    fn residue(&self) -> &Residue {
        &self.place.residue
    }

    fn step(&self) -> Result<Step> {
        let step =
            if self.is_rational() && !self.is_in_lowest_terms { self.rational()? } else { None };
        step.map_or_else(|| self.by_operation(), Ok)
    }

    fn valuation(&self, n: usize, wanted: Valuation) -> Result<Option<i64>> {
        let is_given =
            matches!(self.series.formula(), Operation::Terms) && self.series.shape().truncated;
        match self.is_zero_at(n) {
            Ok(true) => return Ok(Some(INFINITE)),
            // An O() term stands for any integral series.
            Err(hidden) if is_given && hidden.kind() == ErrorKind::Precision => {
                return Ok((wanted == Valuation::AtLeast).then_some(0));
            }
            outcome => outcome?,
        };
        (self.place.measure)(&self.series.known(n), wanted)
    }

    fn is_zero_at(&self, n: usize) -> Result<bool> {
        if n < self.order() {
            return Ok(true);
        }
        self.series.stream().force(n + 1)?;
        Ok(self.series.ring().is_zero(&self.series.known(n)))
    }

    fn order(&self) -> usize {
        self.series.shape().order
    }

    fn computed(&self) -> usize {
        self.series.stream().len()
    }

    fn support(&self) -> usize {
        self.series.shape().support
    }

    fn is_rational(&self) -> bool {
        self.series.size().is_some()
    }

    fn has_units_forever(&self) -> bool {
        let is_classical = |sequence: &Sequence| match sequence {
            Sequence::Hypergeometric { .. } => false,
            Sequence::Theta => self.series.ring().characteristic() != 2.into(),
            Sequence::Polylog(_) | Sequence::Euler | Sequence::Powers(_) => true,
        };
        matches!(self.series.origin(), Some(Origin::Sequence(sequence)) if is_classical(sequence))
    }

    fn witt_components(&self) -> Result<Option<Operand>> {
        let (ring, length) = (self.series.ring(), self.series.shape().support);
        let Residue::Mixed { p, .. } = &self.place.residue else { return Ok(None) };
        let Some(p) = usize::try_from(p).ok().filter(|&p| p < length && length <= WITT_DEGREE + 1)
        else {
            return Ok(None);
        };
        self.series.stream().force(length)?;
        // The logarithm of E(u) is the sum of the u^k/k over the powers k of p.
        let mut all = Vec::from_iter((0..length).map(|n| self.series.known(n)));
        for m in 1..length {
            for k in std::iter::successors(Some(p), |k| Some(k * p)).take_while(|k| m * k < length)
            {
                let Some(term) = ring.divide(&ring.pow(&all[m], k as u64), &ring.int(k as i64))
                else {
                    return Ok(None);
                };
                all[m * k] = ring.sub(&all[m * k], &term);
            }
        }
        Ok(Some(self.place.of(&Series::polynomial(ring.clone(), all))))
    }

    fn equation_of_rest(&self, allowance: &Allowance) -> Result<Option<Vec<Operand>>> {
        let polynomials = super::eisenstein::equation_of_rest(&self.series, allowance)?;
        Ok(polynomials.map(|all| {
            all.into_iter().map(|f: Poly<Dynamic>| self.place.of(&Series::from(f))).collect()
        }))
    }
}
