//! The functions that are sums of series, of values of every kind.

use super::sparse::Size;
use super::value::{Algebra, Lazy, Value};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::ring::Ring;
use crate::algebra::ring::primes;
use crate::engine::padic::{Analytic, Special};
use crate::engine::series::Series;
use crate::error::{Result, bail, error};
use crate::iwasawa::Character;
use crate::text::syntax::function::Function;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

/// Fails if a lower parameter of a hypergeometric series makes a term divide by zero, before an upper one ends the series.
fn require_terms(parameters: &[Option<&BigRational>], upper: usize) -> Result<()> {
    let first_zero = |all: &[Option<&BigRational>]| {
        all.iter()
            .flatten()
            .filter(|a| a.is_integer() && !a.is_positive())
            .map(|a| 1 - a.to_integer())
            .min()
    };
    match (first_zero(&parameters[..upper]), first_zero(&parameters[upper..])) {
        (end, Some(pole)) if end.as_ref().is_none_or(|end| *end > pole) => {
            bail!(
                Domain,
                "term {pole} of this hypergeometric series divides by zero, for its lower parameter {}",
                1 - &pole
            )
        }
        _ => Ok(()),
    }
}

impl Algebra {
    /// Where the series of a function is centred, its value is exact.
    fn is_centre(&self, function: Analytic, c: &Scalar) -> bool {
        match function {
            _ if function.for_numbers().is_some() => false,
            Analytic::Log | Analytic::NearLog => self.ring.is_one(c),
            _ => self.ring.is_zero(c),
        }
    }

    /// A function of a series, or of a constant that the ring has it for.
    pub fn analytic(&self, function: Analytic, value: Value) -> Result<Value> {
        if let Some(image) = self.with_logarithm(function, &value)? {
            return Ok(image);
        }
        let (ring, constant) = (&self.ring, self.element(&value)?);
        let off_centre = constant.as_ref().filter(|c| !self.is_centre(function, c));
        if let Some(image) = off_centre.and_then(|c| self.table().analytic_at(function, c)) {
            return Ok(self.constant(image));
        }
        let apply = match function {
            Analytic::Exp => Series::exp,
            Analytic::Log | Analytic::NearLog => Series::log,
            Analytic::Sin => Series::sin,
            Analytic::Cos => Series::cos,
            Analytic::Tan => Series::tan,
            Analytic::Atan => Series::atan,
            _ => {
                bail!(Domain, "{} needs a p-adic number", function.for_numbers().unwrap_or("this"))
            }
        };
        if let Some(c) = constant {
            let image = apply(&Series::constant(ring.clone(), c)).coefficient(0)?;
            if !matches!(value, Value::Number(_)) || !ring.characteristic().is_zero() {
                return Ok(self.constant(image));
            }
            // The value at the centre is 0 or 1, which may go on to be an exponent.
            return Ok(Value::Number(BigRational::from_integer(
                u8::from(!ring.is_zero(&image)).into(),
            )));
        }
        let f = self.lazy(value)?;
        if let Some(value) = self.through_pole(function, &f)? {
            return Ok(value);
        }
        let image = f.series.apply(|g| self.off_centre(function, g).unwrap_or_else(|| apply(g)));
        self.checked(image, Size { lowest: 0.0, ..f.size })
    }

    /// The logarithm of x^v times a series, and the exponential that undoes it, if the ring has log(x).
    fn with_logarithm(&self, function: Analytic, value: &Value) -> Result<Option<Value>> {
        let is_number = value.as_number().is_some();
        let Some(name) = (!is_number).then(|| self.ring.logarithm()).flatten() else {
            return Ok(None);
        };
        Ok(match function {
            Analytic::Log | Analytic::NearLog
                if let Some((term, rest)) =
                    self.searched(value.clone())?.series.without_power(&name)? =>
            {
                Some(self.add(self.constant(term), self.analytic(function, self.opaque(rest))?)?)
            }
            Analytic::Exp
                if let Some([power, rest]) =
                    self.lazy(value.clone())?.series.without_logarithm(&name)? =>
            {
                Some(self.multiply(
                    self.checked(power, Size::default())?,
                    self.analytic(function, self.opaque(rest))?,
                )?)
            }
            _ => None,
        })
    }

    /// The tangent where it has a pole, and the arctangent of a series that has one, as the parameter falls to 0.
    fn through_pole(&self, function: Analytic, f: &Lazy) -> Result<Option<Value>> {
        let (ring, value) = (&self.ring, || Value::Lazy(f.clone()));
        if self.table().arctangent_at_infinity(&ring.one()).is_none()
            || f.series.series().shape().is_open()
        {
            return Ok(None);
        }
        let is_pole = |c| {
            self.table().analytic_at(Analytic::Cos, c).is_some_and(|cosine| ring.is_zero(&cosine))
        };
        match function {
            Analytic::Tan if f.series.start()?.as_ref().is_some_and(is_pole) => self
                .divide(
                    self.analytic(Analytic::Sin, value())?,
                    self.analytic(Analytic::Cos, value())?,
                )
                .map(Some),
            Analytic::Atan
                if let Some((_, c)) = f.series.terms(0.into())?.first()
                    && let Some(limit) = self.table().arctangent_at_infinity(c) =>
            {
                let rest =
                    self.analytic(function, self.divide(self.constant(ring.one()), value())?)?;
                self.add(self.constant(limit), self.negate(rest)).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// The function by its addition theorem, if the ring has its value at the constant term.
    fn off_centre(&self, function: Analytic, f: &Series<Dynamic>) -> Option<Series<Dynamic>> {
        let ring = &self.ring;
        self.table().analytic_at(Analytic::Exp, &ring.zero()).filter(|_| !f.shape().is_open())?;
        let c = f.coefficient(0).ok().filter(|c| !self.is_centre(function, c))?;
        let at = |function: Analytic| {
            self.table().analytic_at(function, &c).map(|value| f.scalar(value))
        };
        let (rest, first) = (f.tail(1).shift(1), f.scalar(c.clone()));
        Some(match function {
            Analytic::Exp => at(function)? * rest.exp(),
            Analytic::Log | Analytic::NearLog => at(function)? + (1 + rest / first).log(),
            Analytic::Sin => at(function)? * rest.cos() + at(Analytic::Cos)? * rest.sin(),
            Analytic::Cos => at(function)? * rest.cos() - at(Analytic::Sin)? * rest.sin(),
            Analytic::Tan => {
                self.off_centre(Analytic::Sin, f)? / self.off_centre(Analytic::Cos, f)?
            }
            Analytic::Atan => at(function)? + (rest / (1 + first * f)).atan(),
            _ => return None,
        })
    }

    /// exp(g log f).
    pub fn exponential(&self, base: Value, exponent: Value) -> Result<Value> {
        self.note_denominators();
        let logarithm = self.analytic(Analytic::NearLog, base);
        let power =
            logarithm.and_then(|log| self.analytic(Analytic::Exp, self.multiply(exponent, log)?));
        power.map_err(|error| {
            error.adding("f^g is exp(g*log(f)) unless the exponent is a rational number")
        })
    }

    fn integers(&self, all: &[Value]) -> Option<Vec<BigInt>> {
        all.iter()
            .map(|value| value.as_number().filter(|q| q.is_integer()).map(BigRational::to_integer))
            .collect()
    }

    /// `kubota_leopoldt(D, i)`, or with a modulus and Conrey's index in place of D.
    pub fn l_function(&self, arguments: &[Value]) -> Result<Value> {
        let words = self
            .integers(arguments)
            .and_then(|all| all.iter().map(BigInt::to_i64).collect::<Option<Vec<_>>>());
        let (character, twist) = match words.as_deref() {
            Some(&[discriminant, twist]) => (Character::kronecker(discriminant)?, twist),
            Some(&[modulus @ 1..=i64::MAX, index, twist]) => {
                (Character::conrey(modulus as u64, index.rem_euclid(modulus) as u64)?, twist)
            }
            _ => bail!(
                Domain,
                "kubota_leopoldt takes small integers: a discriminant and a power of omega, or a modulus, an index and that power"
            ),
        };
        match self.table().l_function(&character, twist) {
            Some(series) => Ok(self.opaque(series?)),
            None => bail!(
                Domain,
                "kubota_leopoldt is a series over Z_p, so it needs a command with a prime"
            ),
        }
    }

    /// `artin_hasse(f)` at the prime in use, or `artin_hasse(f, p)`.
    pub fn artin_hasse(&self, mut arguments: Vec<Value>) -> Result<Value> {
        let prime = match self.integers(&arguments.split_off(arguments.len().min(1))).as_deref() {
            Some([]) => self.table().prime_number(),
            Some([p]) if primes::is_prime(p)? => Some(p.clone()),
            _ => None,
        };
        let Some(p) = prime else {
            bail!(
                Domain,
                "artin_hasse needs a prime number: that of the command, or a second argument"
            )
        };
        let terms = Series::artin_hasse_terms(&self.ring, &p);
        let point = arguments.pop().ok_or_else(|| error!(Syntax, "an argument is missing"))?;
        self.summed(Some(Special::ArtinHasse(p)), Some(terms), point)
    }

    /// A function of its last argument, which the others choose.
    pub fn special(&self, function: Function, mut arguments: Vec<Value>) -> Result<Value> {
        let (ring, point) =
            (&self.ring, arguments.pop().ok_or_else(|| error!(Syntax, "an argument is missing"))?);
        let numbers: Option<Vec<BigRational>> =
            arguments.iter().map(|value| value.as_number().cloned()).collect();
        let (named, terms) = match function {
            Function::Hypergeometric(Some(upper)) if upper <= arguments.len() => {
                let constant = |value| {
                    self.element(value)?.ok_or_else(|| {
                        error!(
                            Domain,
                            "the parameters of a hypergeometric series must be constants"
                        )
                    })
                };
                require_terms(&arguments.iter().map(|a| a.as_number()).collect::<Vec<_>>(), upper)?;
                let mut above = arguments.iter().map(constant).collect::<Result<Vec<_>>>()?;
                let below = above.split_off(upper);
                (
                    numbers.map(|all| {
                        Special::Hypergeometric(all[..upper].to_vec(), all[upper..].to_vec())
                    }),
                    Some(Series::hypergeometric_terms(ring, above, below)),
                )
            }
            Function::Polylog => {
                let weight = numbers
                    .and_then(|all| all[0].to_integer().to_i32().filter(|_| all[0].is_integer()));
                let weight = weight
                    .ok_or_else(|| {
                        error!(Domain, "the weight of a polylogarithm must be a small integer")
                    })?
                    .into();
                (Some(Special::Polylog(weight)), Some(Series::polylog_terms(ring, weight)))
            }
            Function::Eta => (Some(Special::Euler), Some(Series::euler_terms(ring))),
            Function::Theta => (Some(Special::Theta), Some(Series::theta_terms(ring))),
            Function::LambertW => (Some(Special::LambertW), None),
            _ => bail!(Syntax, "this hypergeometric series has too few parameters"),
        };
        if matches!(function, Function::Polylog | Function::Hypergeometric(_)) {
            self.note_division();
        }
        self.summed(named, terms, point)
    }

    /// A series at a point, by its name if that is a number. Lambert's function has no `terms`.
    fn summed(
        &self,
        named: Option<Special>,
        terms: Option<Series<Dynamic>>,
        point: Value,
    ) -> Result<Value> {
        let ring = &self.ring;
        let constant = self.element(&point)?;
        if constant.as_ref().is_some_and(|c| ring.is_zero(c)) {
            return Ok(
                self.constant(terms.map_or_else(|| Ok(ring.zero()), |terms| terms.coefficient(0))?)
            );
        }
        if let Some(value) =
            named.as_ref().zip(constant).and_then(|(named, c)| self.table().special_at(named, &c))
        {
            return Ok(self.constant(value));
        }
        let f = self.lazy(point)?;
        let image = match (terms, named.and_then(|named| named.degree())) {
            (Some(terms), Some(degree)) => {
                self.limits.admit_range(degree as f64)?;
                return self.compose(
                    self.opaque(Series::from(terms.truncate(degree + 1)?)),
                    Value::Lazy(f),
                );
            }
            (Some(terms), None) => match self.where_convergent(
                &self.lazy(self.opaque(terms.clone()))?,
                &Value::Lazy(f.clone()),
            )? {
                Some(value) => return Ok(value),
                None => f.series.apply(|g| terms.compose(g)),
            },
            (None, _) => f.series.apply(Series::lambert_w),
        };
        self.checked(image, Size { lowest: 0.0, ..f.size })
    }
}
