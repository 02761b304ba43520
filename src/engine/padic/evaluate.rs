//! The value of a series at a point of the completion, and its expansion about one.
//!
//! At a point of valuation v, k digits need the terms before the bound on v(a_n) + v n reaches k, and term n to k - v n digits.

use super::batches::listed;
use super::stretch::{Stretch, Window};
use super::{Adic, Approximation, Lineage, Outcome, operand};
use super::{Function, Operation, Rule};
use crate::algebra::pid::{Completion, Pid, Value};
use crate::algebra::poly::{Poly, at_polynomial};
use crate::algebra::ring::{Ring, check_operands};
use crate::budget;
use crate::engine::bounds::{Height, Tail, rounded_up};
use crate::engine::lazy::{Frame, Premise, Trust};
use crate::engine::recipe::stamp;
use crate::engine::relation::unless_stopped;
use crate::engine::series::{Origin, Series};
use crate::error::{ErrorKind, Result, bail};
use once_cell::sync::OnceCell;
use std::sync::Arc;

/// The valuation of a point is sought so far, to choose the disc.
const GLANCE: i64 = 64;

#[derive(Clone)]
pub(super) struct Evaluation<R: Pid> {
    pub series: Series<Completion<R>>,
    pub point: Adic<R>,
    /// `None` for a polynomial that is written out, which needs no bound.
    bound: Option<Arc<Bound>>,
}

/// The bound on the later terms, which is sought when the value is first read.
struct Bound {
    found: OnceCell<Reach>,
    /// What it rests on.
    trust: Trust,
    /// Whether the caller has asserted that the series is integral.
    is_asserted: bool,
}

/// A bound on the later terms of a series, for a disc.
#[derive(Clone)]
pub(crate) struct Reach {
    pub tail: Tail,
    /// The least valuation of any coefficient, if that is all that is known. Each is then checked against it.
    floor: Option<i64>,
}

impl Reach {
    fn flat(least: i64) -> Reach {
        Reach { tail: Tail::flat(least), floor: Some(least) }
    }

    /// The least whole valuation at which the series converges.
    fn radius(&self) -> i64 {
        self.tail.slope().floor().to_integer() + 1
    }

    /// The terms that matter on a disc, to a level.
    pub fn stretch<R: Pid>(
        &self,
        f: &Series<Completion<R>>,
        radius: Value,
        level: Height,
        scale: i64,
    ) -> Result<Stretch<R>> {
        f.stretch(self.window(radius, level), scale, &|n, c, digits| self.check(n, c, digits))
    }

    /// Fails if a coefficient, which is about to be read to so many digits, is not seen to keep a bound that may be trusted.
    pub fn check<R: Pid>(&self, n: usize, c: &Adic<R>, digits: i64) -> Result<()> {
        match self.floor {
            Some(least) if c.exact().is_none() => c.at_least(n, least, digits.max(least)).map(drop),
            _ => Ok(()),
        }
    }

    pub fn window(&self, radius: Value, level: Height) -> Window<'_> {
        Window { tail: Some(&self.tail), radius, level }
    }

    /// The precision that the point needs, for so many terms of the expansion about it.
    fn digits_of_point(&self, radius: i64, count: usize, target: i64) -> i64 {
        (0..count).map(|j| target - self.derivative(j, radius)).fold(self.radius(), i64::max)
    }

    /// A lower bound for the valuation of the derivative of coefficient j, as a function of the point.
    fn derivative(&self, j: usize, radius: i64) -> i64 {
        rounded_up(self.tail.least(j + 1, radius.into())) - radius * (j as i64 + 1)
    }
}

impl<R: Pid> Series<Completion<R>> {
    /// The bound for a closed disc, with what it takes on trust. Inside the open unit disc, a series of which nothing is
    /// proved is trusted to be integral.
    pub(crate) fn reach(&self, radius: Value) -> Result<(Reach, Trust)> {
        let sloped = |tail| Ok((Reach { tail, floor: None }, Trust::NONE));
        if radius <= 0.into() {
            return match self.tail_on(radius) {
                Err(doubt) if doubt.is_undecided() && self.shape().truncated => {
                    bail!(
                        Domain,
                        "the terms behind an O() term need not tend to 0, so a point must have positive valuation"
                    )
                }
                tail => sloped(tail?),
            };
        }
        // An O() term hides integral terms, unless the caller has said otherwise.
        if let Some(tail) =
            self.proved_tail(radius)?.filter(|tail| tail.is_asserted || !self.shape().truncated)
        {
            return sloped(tail);
        }
        match self.floor() {
            Ok(floor) => Ok((Reach::flat(floor.least), floor.trust)),
            Err(stop) if stop.kind() == ErrorKind::Cancelled || self.shape().truncated => Err(stop),
            Err(fault) => match self.tail_on(radius) {
                Err(doubt) if doubt.is_undecided() && self.size().is_some() => Err(fault),
                tail => sloped(tail?),
            },
        }
    }

    /// The bound for every point of positive valuation, if there is a proof that needs no look at the point.
    fn plain_reach(&self) -> Result<Option<Reach>> {
        let least = match self.size() {
            Some(_) => unless_stopped(self.floor())?.map(|floor| floor.least),
            None => self.proved_floor()?.map(|least| least.min(0)),
        };
        Ok(least.map(Reach::flat))
    }

    /// The bound for a disc that holds a point.
    fn reach_to(&self, point: &Adic<R>) -> Result<(Reach, Trust)> {
        let at = point.unverified(GLANCE)?;
        match self.reach(at.floor().min(GLANCE).into()) {
            Err(fault)
                if at.valuation().is_none()
                    && at.precision() < GLANCE
                    && fault.kind() != ErrorKind::Cancelled =>
            {
                too_few_digits()
            }
            outcome => outcome,
        }
    }
}

fn too_few_digits<T>() -> Result<T> {
    bail!(Precision, "the point has too few digits to show that the series converges there")
}

impl Bound {
    fn of<R: Pid>(&self, series: &Series<Completion<R>>, point: &Adic<R>) -> Result<&Reach> {
        if let Some(reach) = self.found.get() {
            return Ok(reach);
        }
        let (reach, trust) = match series.plain_reach()? {
            _ if self.is_asserted => (Reach::flat(series.asserted_floor()?), Trust::NONE),
            Some(reach) => (reach, Trust::NONE),
            // Inside a definition the point cannot be read yet.
            None if point.is_open() || point.0.lineage.captured => series.reach(1.into())?,
            None => series.reach_to(point)?,
        };
        self.trust.fill(trust);
        Ok(self.found.get_or_init(|| reach))
    }
}

impl<R: Pid> Evaluation<R> {
    pub(super) fn is_asserted(&self) -> bool {
        self.bound.as_ref().is_some_and(|bound| bound.is_asserted)
    }

    pub(super) fn rule(&self) -> Rule<R> {
        let (Evaluation { series, point, bound }, mut by_horner, mut wider) =
            (self.clone(), None, None::<Reach>);
        Box::new(move |target, frame| {
            if by_horner.is_none() && bound.is_none() {
                by_horner = Some(
                    Poly::trusted(series.ring().clone(), series.prefix(usize::MAX)?)
                        .evaluate(&point),
                );
            }
            if let Some(value) = &by_horner {
                return Ok(Outcome::Value(operand!(value, target).as_ref().clone()));
            }
            let first = bound.as_ref().expect("only a polynomial has none").of(&series, &point)?;
            let at = operand!(point, first.radius());
            if at.floor() < first.radius() && wider.is_none() {
                let Some(v) = at.valuation() else { return too_few_digits() };
                wider = Some(if v <= 0 {
                    series.reach(v.into())?.0
                } else {
                    Reach { tail: series.tail_on(v.into())?, floor: None }
                });
            }
            series.sum_at(&point, wider.as_ref().unwrap_or(first), target, frame)
        })
    }
}

impl<R: Pid> Adic<R> {
    /// What the digits rest on that is neither proved nor asserted, as sentences. See [`Series::trusted`].
    ///
    /// # Errors
    /// If the value is seen to be none.
    pub fn trusted(&self) -> Result<Vec<String>> {
        self.0.lineage.premise.verify().map(|()| self.trust().sentences())
    }

    /// Whether it is the value of a series for which a bound was trusted.
    #[cfg(feature = "bindings")]
    pub(crate) fn trusts_its_series(&self) -> Result<bool> {
        self.verify()?;
        Ok(
            matches!(&self.0.operation, Operation::Evaluation(sum) if sum.bound.as_ref().is_some_and(|bound| !bound.trust.sentences().is_empty())),
        )
    }

    pub(crate) fn trust(&self) -> &Trust {
        self.0.lineage.premise.trust()
    }

    /// The same value, with more taken on trust.
    pub(crate) fn trusting(&self, trust: &Trust) -> Adic<R> {
        if trust.is_empty() || self.exact().is_some() {
            return self.clone();
        }
        let mut lineage = Lineage::of([self]);
        lineage.premise = lineage.premise.trusting(trust);
        Adic::build(
            self.completion(),
            Operation::Function(self.clone(), Function::Identity),
            lineage,
        )
    }
}

impl<R: Pid> Series<Completion<R>> {
    /// The value at a point where the series is [proved to converge](Series::converges_on). A polynomial has one anywhere.
    ///
    /// If its formula proves no bound and the point has positive valuation, the value [trusts](Adic::trusted) the series to be
    /// integral. Reading fails where that is seen to be false.
    ///
    /// ```
    /// use seriatim::{Qp, Rationals, Series};
    ///
    /// let q5 = Qp::with_prime(5)?;
    /// let log = q5.embed_rational(&(1 + Series::x(Rationals)).log())?;
    /// assert!(log.evaluate(&q5.element(15)).agrees_to(&q5.element(16).log(), 50)?);
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    pub fn evaluate(&self, point: &Adic<R>) -> Adic<R> {
        self.evaluate_as(point, false)
    }

    /// The same, where the caller may have asserted that the series is integral.
    pub(crate) fn evaluate_as(&self, point: &Adic<R>, is_asserted: bool) -> Adic<R> {
        let point = self.ring().one() * point;
        if let Ok(Some(f)) =
            budget::stoppable(|| self.modulo_roots_of_unity(&self.ring().monic(vec![-&point])))
        {
            return f.evaluate(&(&point + 1));
        }
        let (mut lineage, whole, at) = (Lineage::of([&point]), self.clone(), point.clone());
        lineage.premise = lineage.premise.and(&self.shape().premise);
        let bound = (!self.is_written()).then(|| {
            Arc::new(Bound { found: OnceCell::new(), trust: Trust::pending(), is_asserted })
        });
        if let Some(bound) = bound.clone() {
            lineage.premise = lineage.premise.trusting(&bound.trust);
            if self.size().is_some() {
                // In this order no check has to wait for another, so nested values need no stack.
                let whole = self.clone();
                let given = Premise::NONE
                    .then(move || Ok(Lineage::of(&whole.given_coefficients()).premise));
                lineage.premise = given.and(&lineage.premise);
            }
            lineage.premise =
                lineage.premise.then(move || bound.of(&whole, &at).map(|_| Premise::NONE));
        } else {
            lineage.premise =
                lineage.premise.then(move || Ok(Lineage::of(&whole.prefix(usize::MAX)?).premise));
        }
        let evaluation = Evaluation { series: self.clone(), point, bound };
        Adic::build(self.ring(), Operation::Evaluation(Box::new(evaluation)), lineage)
    }

    /// The least valuation of a coefficient of a series that is said to be integral.
    fn asserted_floor(&self) -> Result<i64> {
        let floor = self.floor()?;
        if floor.least < 0 {
            self.floor_on_trust()?;
        }
        Ok(floor.least)
    }

    fn sum_at(
        &self,
        point: &Adic<R>,
        reach: &Reach,
        target: i64,
        frame: &mut Frame,
    ) -> Result<Outcome<R>> {
        let digits = reach.digits_of_point(reach.radius(), 1, target);
        let at = operand!(point, digits);
        let window = reach.window(at.floor().min(digits).into(), i128::from(target).into());
        // The mark counts the coefficients that are ready, from the last down.
        let known = self.computable_terms(window.terms(self.shape().support)?)?;
        while let Some(n) = known.checked_sub(frame.mark + 1) {
            operand!(self.known(n), window.digits(n).max(reach.floor.unwrap_or(i64::MIN)));
            frame.mark += 1;
        }
        Ok(Outcome::Value(self.about(&at.canonical(digits), reach, 1, target)?.remove(0)))
    }

    /// So many coefficients of the expansion about a point, to a precision or to what the input supports.
    fn about(
        &self,
        at: &Approximation<R>,
        reach: &Reach,
        count: usize,
        target: i64,
    ) -> Result<Vec<Approximation<R>>> {
        let (field, last) = (self.ring(), count as i64 - 1);
        // Each further coefficient costs as many digits as the radius says, so a small point counts as a larger one.
        let radius = if count == 1 { at.floor() } else { at.floor().min(reach.radius().max(1)) };
        let scale = radius.min(reach.tail.slope().ceil().to_integer().max(0));
        let level = Height::from(i128::from(target + last * radius.max(0)));
        let (window, stretch) =
            (reach.window(radius.into(), level), reach.stretch(self, radius.into(), level, scale)?);
        let width = field.admit((target + last * scale.max(0) - stretch.content).max(0))?;
        let (ring, x) = (field.modulo(width), at.scaled(scale, scale + width as i64));
        let mut values = match count {
            1 => stretch.poly.over(ring).taylor(&x, 1),
            _ => at_polynomial(
                &ring,
                ring.reduce_poly(&stretch.poly).coefficients(),
                &[x, ring.one()],
                count,
            ),
        };
        values.resize(count, field.base().zero());
        // The error of term n reaches the coefficients up to n.
        let mut noise = vec![i64::MAX / 2; count];
        for &(n, digits) in &stretch.unknown {
            let least = &mut noise[n.min(count - 1)];
            *least = (digits + radius * n as i64).min(*least);
        }
        (1..count).rev().for_each(|j| noise[j - 1] = noise[j - 1].min(noise[j]));
        let coefficient = |(j, value): (usize, R::Element)| {
            let hidden =
                stretch.hidden.map_or(noise[j], |first| rounded_up(window.hidden(first.max(j))));
            let precision = (noise[j].min(hidden) - radius * j as i64)
                .min(at.precision() + reach.derivative(j, radius));
            Approximation::new(
                field,
                value,
                stretch.content - scale * j as i64,
                precision.min(target),
            )
        };
        Ok(values.into_iter().enumerate().map(coefficient).collect())
    }

    /// The series at another, which may have a constant term where this one converges. Otherwise it is [`Series::compose`].
    ///
    /// ```
    /// use seriatim::{Qp, Rationals, Series};
    ///
    /// let q5 = Qp::with_prime(5)?;
    /// let exp = q5.embed_rational(&Series::x(Rationals).exp())?;
    /// let moved = exp.evaluate_series(&(Series::x(q5.clone()) + 5))?;
    /// assert!((6 * moved.coefficient(3)?).agrees_to(&q5.element(5).exp(), 30)?);
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the constant term cannot be read, and as [`Series::evaluate`] at that point.
    pub fn evaluate_series(&self, inner: &Series<Completion<R>>) -> Result<Series<Completion<R>>> {
        let field = self.ring();
        check_operands(field, inner.ring())?;
        if self.size().is_some() || inner.shape().order > 0 || inner.shape().is_open() {
            return Ok(self.compose(inner));
        }
        let point = inner.coefficient(0)?;
        let moved = if field.is_zero(&point) {
            self.clone()
        } else {
            budget::stoppable(|| self.translated(&point))?
        };
        Ok(moved.compose(&inner.tail(1).shift(1)))
    }

    /// The series in x - a.
    pub(crate) fn translated(&self, point: &Adic<R>) -> Result<Series<Completion<R>>> {
        point.verify()?;
        let (field, (reach, trust)) = (self.ring(), self.reach_to(point)?);
        let (f, a, call) = (self.clone(), point.clone(), stamp!(Translation, field, self, point));
        let compute = move |count: usize, digits: usize| {
            let at = a.refined(reach.digits_of_point(reach.radius(), count, digits as i64))?;
            Ok(listed(f.ring(), f.about(&at, &reach, count, digits as i64)?))
        };
        let (trust, line) = (
            self.trust().and(point.trust()).and(&trust),
            Series::polynomial(field.clone(), vec![point.clone(), field.one()]),
        );
        let moved = field.by_batches((0, 0), &trust, call.clone(), Box::new(compute));
        Ok(moved.known_as(Origin::Translation(self.erased(), line.erased())).stamped(call))
    }

    /// For a p-adic L-function, a polynomial in 1 + T that has its values at the zeros of a monic one; if each of those is
    /// plainly ζ - 1 for a root of unity whose order is a power of p.
    pub(crate) fn modulo_roots_of_unity(
        &self,
        monic: &Poly<Completion<R>>,
    ) -> Result<Option<Poly<Completion<R>>>> {
        let (field, Some(Origin::LFunction { periods: Some(periods), .. })) =
            (self.ring(), self.origin())
        else {
            return Ok(None);
        };
        let (Some(exact), Ok(p)) = (monic.exact(), usize::try_from(field.residue_characteristic()))
        else {
            return Ok(None);
        };
        let (modulus, one) =
            (crate::algebra::poly::Modulus::new(exact), Poly::one(field.base().clone()));
        // The order of such a root is at most twice its ramification.
        let (mut power, mut order, mut n) = (modulus.reduce(one.shift(1) + &one), 1usize, 0);
        while order.saturating_mul(p) <= 2 * monic.deg() * field.absolute_ramification()
            && !(&power - &one).is_zero()
        {
            let raised =
                crate::algebra::ring::power(&power, &p.into(), |a, b| modulus.reduce(a * b));
            (power, order, n) = (raised, order * p, n + 1);
        }
        let found = if n > 0 && (power - one).is_zero() { periods(n)? } else { None };
        found.map(|f| f.typed::<Completion<R>>().truncate(order)).transpose()
    }
}
