//! Substitution and calculus in the parameters of the coefficients.

use super::substitution::{Powers, converging};
use super::{Depth, solver};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::parameters::Parts;
use crate::algebra::ring::{Ring, Table, check_operands};
use crate::engine::lazy::{Step, Trust};
use crate::engine::node::{Manner, Shape};
use crate::engine::recipe::{Item, Stamp, stamp};
use crate::engine::series::{DynSeries, Series, Source, Terms};
use crate::engine::stepwise::{by, need};
use crate::error::{Error, Result, bail, brief, error};
use std::sync::Arc;

/// An element of the ring, with series for some of its parameters.
fn evaluated(one: &DynSeries, a: &Scalar, values: &[(String, Powers)]) -> Result<DynSeries> {
    let ring = one.ring();
    if !values.iter().any(|(name, _)| ring.has_parameter(a, name)) {
        return Ok(one.scalar(a.clone()));
    }
    Ok(match ring.cleared_parts(a).expect("it has a parameter") {
        Parts::Fraction([above, below]) => {
            evaluated(one, &above, values)? / evaluated(one, &below, values)?
        }
        Parts::Powers(name, terms) => {
            let own = Powers::new(&one.scalar(ring.named_parameter(&name)?));
            let powers =
                values.iter().find(|(known, _)| *known == name).map_or(&own, |(_, powers)| powers);
            let pole = terms.first().map_or(0, |(e, _)| (*e).min(0));
            let mut sum = one.int(0);
            for (e, c) in &terms {
                sum += evaluated(one, c, values)?
                    * powers.get(crate::limit::count(e - pole, "powers")?);
            }
            if pole < 0 { sum / powers.get(pole.unsigned_abs() as usize) } else { sum }
        }
    })
}

impl DynSeries {
    /// Each coefficient by a rule in a parameter.
    fn in_parameter(
        &self,
        name: &str,
        rule: impl Fn(&Dynamic, &Scalar, &str) -> Result<Scalar> + Send + 'static,
        call: Stamp,
    ) -> DynSeries {
        let (ring, name) = (self.ring().clone(), name.to_string());
        if let Err(error) = ring.named_parameter(&name) {
            return Series::failed(ring, error);
        }
        solver::note(self, Depth::Parameters);
        self.termwise(ring.clone(), self.shape().clone(), Source::Later(0), move |_, a| {
            rule(&ring, &a, &name)
        })
        .stamped(call)
    }

    pub(crate) fn parameter_derivative(&self, name: &str) -> DynSeries {
        self.in_parameter(name, Dynamic::derivative_in, stamp!(ParameterDerivative, self, name))
    }

    pub(crate) fn parameter_integral(&self, name: &str) -> DynSeries {
        self.in_parameter(name, Dynamic::integral_in, stamp!(ParameterIntegral, self, name))
    }

    pub(crate) fn parameter_coefficient(&self, name: &str, exponent: i64) -> DynSeries {
        let call = stamp!(ParameterCoefficient, self, name, exponent);
        self.in_parameter(name, move |ring, a, name| ring.coefficient_in(a, name, exponent), call)
    }

    /// The series with values for some parameters, and maybe for its variable, all at once.
    pub(crate) fn at_parameters(
        &self,
        values: &[(String, DynSeries)],
        inner: Option<&DynSeries>,
    ) -> DynSeries {
        let listed =
            values.iter().map(|(name, g)| Item::List(vec![name.as_str().into(), g.into()]));
        let result = self
            .with_values(values, inner)
            .unwrap_or_else(|error| Series::failed(self.ring().clone(), error));
        result.stamped(stamp!(ParameterSubstitution, self, Item::list(listed), inner))
    }

    fn with_values(
        &self,
        values: &[(String, DynSeries)],
        inner: Option<&DynSeries>,
    ) -> Result<DynSeries> {
        let ring = self.ring().clone();
        for (place, (name, g)) in values.iter().enumerate() {
            ring.named_parameter(name)?;
            check_operands(&ring, g.ring())?;
            if values[..place].iter().any(|(earlier, _)| earlier == name) {
                bail!(Domain, "{} is given two values", brief(name));
            }
            solver::note(g, Depth::Parameters);
        }
        inner.into_iter().try_for_each(|g| check_operands(&ring, g.ring()))?;
        solver::note(self, Depth::Parameters);
        let constant = |(name, g): &(String, DynSeries)| {
            let is_plain =
                g.shape().support <= 1 && g.stream().covers(1) && g.shape().premise.is_proved();
            is_plain.then(|| (name.clone(), g.known(0)))
        };
        if let Some(constants) = values.iter().map(constant).collect::<Option<Vec<_>>>() {
            let rule = move |n: usize, a: Scalar| {
                ring.substituted(&a, &constants).map_err(|fault| {
                    match fault.is_division_by_zero() {
                        true => pole(&ring, n, &a),
                        false => fault,
                    }
                })
            };
            let image =
                self.termwise(self.ring().clone(), self.shape().clone(), Source::Later(0), rule);
            return Ok(inner.map_or(image.clone(), |g| image.compose(g)));
        }
        let inner = inner
            .map(|g| if self.is_finite_sum() { g.clone() } else { converging(g, "the variable") });
        let others = values.iter().map(|(_, g)| g).chain(&inner);
        let shape = others.fold(self.shape().blurred(), |shape, g| shape.join(g.shape()));
        let bare = |g: &DynSeries| Powers::new(&g.clone().with_premise(Shape::OPAQUE.premise));
        let powers: Arc<[_]> = values.iter().map(|(name, g)| (name.clone(), bare(g))).collect();
        let (step, inner) =
            (inner.as_ref().map_or(1, |g| g.shape().order), inner.as_ref().map(bare));
        let (f, part) = (self.clone(), Shape { premise: Shape::OPAQUE.premise, ..shape.clone() });
        let term = move |n: usize| {
            if f.shape().is_zero_from(n) {
                return Ok(None);
            }
            let (f, powers) = (f.clone(), Arc::clone(&powers));
            let value =
                Series::deferred(f.ring().clone(), part.clone(), move |_| match f.lacking(n + 1) {
                    Some(step) => Ok(Err(step)),
                    None => evaluated(&f, &f.known(n), &powers).map(Ok),
                });
            Ok(Some(inner.as_ref().map_or_else(|| value.shift(n), |inner| inner.get(n) * &value)))
        };
        let terms = Terms {
            first: self.shape().order,
            order: Box::new(move |n| n.saturating_mul(step)),
            term: Box::new(term),
        };
        let order = self.shape().order.saturating_mul(step);
        let whole = Series::sum_of(ring, Shape { order, ..shape.clone() }, terms);
        let premise = whole.shape().premise.and(&shape.premise);
        Ok(self.without_poles(whole.with_premise(premise), values))
    }

    /// A pole of a late coefficient at the start of a value would change early terms. So all that are written are checked.
    fn without_poles(&self, result: DynSeries, values: &[(String, DynSeries)]) -> DynSeries {
        let ring = self.ring();
        let is_invertible =
            |name: &String| ring.parameter(name).is_some_and(|u| ring.inverse(&u).is_some());
        let Some((name, _)) = values.iter().find(|(name, _)| is_invertible(name)) else {
            return result;
        };
        let sentence = format!(
            "no coefficient has a pole in {name} where the series that is put for it starts"
        );
        if result.shape().is_open() || !self.is_finite_sum() {
            return result.trusting(&Trust::of(sentence));
        }
        let (f, powers) = (
            self.clone(),
            Vec::from_iter(values.iter().map(|(name, g)| (name.clone(), Powers::new(g)))),
        );
        result.provided(move || {
            f.prefix(f.shape().support)?
                .iter()
                .try_for_each(|c| evaluated(&f, c, &powers)?.force(1))
        })
    }

    /// The sum of f(x^k) for k from 2, where each parameter is raised to the power k as well. The constant term is left out.
    pub(in crate::engine) fn higher_power_sums(&self) -> DynSeries {
        let f = self.clone();
        let generator = by(move |own, target, _| {
            need!(f, (target - 1) / 2 + 1);
            let (ring, names) = (&own.ring, own.ring.parameters());
            for n in own.len()..target {
                let mut sum = ring.zero();
                for d in (1..=n / 2).filter(|&d| n.is_multiple_of(d) && !ring.is_zero(&f.known(d)))
                {
                    let power = |name: &String| {
                        Ok((name.clone(), ring.pow(&ring.named_parameter(name)?, (n / d) as u64)))
                    };
                    let powers = names.iter().map(power).collect::<Result<Vec<_>>>()?;
                    sum = ring.add(&sum, &ring.substituted(&f.known(d), &powers)?);
                }
                own.push(sum);
            }
            Ok(Step::Done)
        });
        DynSeries::foreign(
            Manner::Online,
            self.ring().clone(),
            Shape { order: 2, ..self.shape().blurred() },
            generator,
        )
        .skipping()
    }
}

fn pole(ring: &Dynamic, n: usize, a: &Scalar) -> Error {
    error!(
        Domain,
        "the coefficient {} of x^{n} has a pole at the value that is substituted",
        brief(ring.format(a))
    )
}

impl<R: Ring> Series<R> {
    /// The series with another in place of a parameter of its ring, such as the t of Q\[t\]. That is often a constant.
    ///
    /// ```
    /// use seriatim::{Integers, PolyRing, Series};
    ///
    /// // Tutte's equation for planar maps, by their edges and the degree of the outer face.
    /// let ring = PolyRing::new(Integers, "u");
    /// let (x, u) = (Series::x(ring.clone()), Series::constant(ring.clone(), ring.generator()));
    /// let at_one = |f: &Series<_>| f.substitute("u", &u.pow(0));
    /// let maps = Series::recursive(ring, |m| 1 + &x * &u * (&u * m * m + (&u * m - at_one(m)) / (&u - 1)));
    /// assert_eq!(format!("{:.5}", at_one(&maps)), "1 + 2*x + 9*x^2 + 54*x^3 + 378*x^4 + O(x^5)");
    /// ```
    ///
    /// Reading fails if the ring has no such parameter, or a coefficient has a pole there.
    #[must_use]
    pub fn substitute(&self, parameter: &str, value: &Series<R>) -> Series<R> {
        self.substitute_all(&[(parameter, value)], None)
    }

    /// The same for several parameters at once, and for the variable too if `inner` is given.
    ///
    /// ```
    /// use seriatim::{Integers, PolyRing, Series};
    ///
    /// let ring = PolyRing::new(Integers, "u");
    /// let (x, u) = (Series::x(ring.clone()), Series::constant(ring.clone(), ring.generator()));
    /// let squares = (1 + &u * &x).substitute_all(&[("u", &u.pow(2))], Some(&x.pow(2)));
    /// assert_eq!(squares.to_string(), "1 + u^2*x^2 + O(x^10)");
    /// ```
    #[must_use]
    pub fn substitute_all(
        &self,
        values: &[(&str, &Series<R>)],
        inner: Option<&Series<R>>,
    ) -> Series<R> {
        let values = Vec::from_iter(values.iter().map(|(name, g)| (name.to_string(), g.erased())));
        self.erased().at_parameters(&values, inner.map(Series::erased).as_ref()).typed()
    }

    /// The derivative in a parameter. Reading fails if the ring has no such parameter.
    #[must_use]
    pub fn derivative_in(&self, parameter: &str) -> Series<R> {
        self.erased().parameter_derivative(parameter).typed()
    }

    /// The integral in a parameter, without a constant term. A read fails where that is not in the ring, and at a coefficient
    /// that is no Laurent polynomial in the parameter.
    #[must_use]
    pub fn integral_in(&self, parameter: &str) -> Series<R> {
        self.erased().parameter_integral(parameter).typed()
    }

    /// The coefficient of a power of a parameter, as a series over the same ring. A fraction is expanded at 0.
    ///
    /// ```
    /// use seriatim::{Integers, PolyRing, Series};
    ///
    /// let ring = PolyRing::new(Integers, "u");
    /// let (x, u) = (Series::x(ring.clone()), Series::constant(ring.clone(), ring.generator()));
    /// let pairs = (1 / (1 - &x - &u * &x)).coefficient_in("u", 2);
    /// assert_eq!(format!("{pairs:.5}"), "x^2 + 3*x^3 + 6*x^4 + O(x^5)");
    /// ```
    #[must_use]
    pub fn coefficient_in(&self, parameter: &str, exponent: i64) -> Series<R> {
        self.erased().parameter_coefficient(parameter, exponent).typed()
    }
}
