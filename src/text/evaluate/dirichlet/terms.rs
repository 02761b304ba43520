//! The values of subterms that have s, and their arithmetic.

use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::ring::{Rationals, Ring, primes};
use crate::engine::dirichlet::DirichletSeries;
use crate::engine::series::Series;
use crate::error::{Result, bail, brief, error};
use crate::iwasawa::Character;
use crate::text::evaluate::values::value::{Algebra, Value};
use crate::text::syntax::arithmetic::kronecker;
use crate::text::syntax::function::Function;
use crate::text::syntax::tree::Operator;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// The value of a subterm.
#[derive(Clone)]
pub enum Form {
    Constant(Value),
    /// a s + b.
    Linear(BigRational, BigRational),
    Series(Scaled),
}

/// q^s times a Dirichlet series. So 2^s - 1 is 2^s (1 - 2^-s), which can be divided by.
#[derive(Clone)]
pub struct Scaled {
    scale: BigRational,
    terms: Series<Dynamic>,
}

impl Form {
    pub fn number(n: i64) -> Form {
        Form::Constant(Value::Number(BigInt::from(n).into()))
    }

    pub fn of(terms: Series<Dynamic>) -> Form {
        Form::Series(Scaled::whole(terms))
    }

    /// The a and b of a s + b, where a may be zero.
    pub fn linear(&self) -> Option<(BigRational, BigRational)> {
        match self {
            Form::Linear(a, b) => Some((a.clone(), b.clone())),
            Form::Constant(value) => Some((Zero::zero(), value.as_number()?.clone())),
            Form::Series(_) => None,
        }
    }

    fn of_linear(a: BigRational, b: BigRational) -> Form {
        if a.is_zero() { Form::Constant(Value::Number(b)) } else { Form::Linear(a, b) }
    }
}

impl Scaled {
    pub fn whole(terms: Series<Dynamic>) -> Scaled {
        Scaled { scale: One::one(), terms }
    }

    /// The terms, if q^s is taken out for this multiple q of its own scale. An index that no memo reaches stands for any larger.
    fn under(&self, scale: &BigRational) -> Series<Dynamic> {
        const FAR: usize = usize::MAX >> 8;
        match (scale / &self.scale).to_integer().to_usize().map_or(FAR, |factor| factor.min(FAR)) {
            1 => self.terms.clone(),
            factor => self.terms.inflate(factor),
        }
    }
}

fn whole<T: TryFrom<BigInt>>(q: &BigRational) -> Option<T> {
    q.is_integer().then(|| q.to_integer().try_into().ok())?
}

impl Algebra {
    fn scaled(&self, form: Form) -> Result<Scaled> {
        match form {
            Form::Series(scaled) => Ok(scaled),
            Form::Constant(value) => {
                Ok(Scaled::whole(self.lazy(value)?.series.to_series().shift(1)))
            }
            Form::Linear(..) => {
                bail!(
                    Domain,
                    "in a Dirichlet series, s stands only in an exponent or in an argument such as that of zeta"
                )
            }
        }
    }

    /// The series of the coefficients, in which no index may be a fraction.
    pub fn whole_dirichlet(&self, form: Form) -> Result<Series<Dynamic>> {
        let scaled = self.scaled(form)?;
        let above = scaled.scale.numer().clone();
        let terms = scaled.under(&above.clone().into());
        let step = match above.to_usize() {
            Some(1) => return Ok(terms),
            Some(step) if step as u64 <= self.limits.degree => step,
            _ => bail!(
                Domain,
                "the factor {}^s is left over, so this is no Dirichlet series",
                brief(above)
            ),
        };
        let (ring, shape) = (self.ring.clone(), terms.shape().clone());
        let checked = terms.termwise(
            ring.clone(),
            shape,
            crate::engine::series::Source::Later(0),
            move |n, c| {
                if n % step != 0 && !ring.try_is_zero(&c)? {
                    let index = BigRational::new(n.into(), step.into());
                    bail!(
                        Domain,
                        "the series has a term in ({index})^(-s), so it is no Dirichlet series"
                    );
                }
                Ok(c)
            },
        );
        Ok(checked.deflate(step, 0))
    }

    /// c^(a s + b).
    fn dirichlet_monomial(&self, base: Value, a: BigRational, b: BigRational) -> Result<Form> {
        let is_positive = base.as_number().is_some_and(Signed::is_positive);
        let scale = self.power(base.clone(), Value::Number(a)).ok().filter(|_| is_positive);
        let Some(scale) = scale.as_ref().and_then(Value::as_number).cloned() else {
            bail!(
                Domain,
                "a power with s in its exponent must be q^s times a constant, for a positive rational q"
            )
        };
        let terms = self.scaled(Form::Constant(self.power(base, Value::Number(b))?))?.terms;
        Ok(Form::Series(Scaled { scale, terms }))
    }

    fn dirichlet_power(&self, base: Scaled, exponent: Value) -> Result<Form> {
        let small = exponent.as_number().and_then(|q| q.numer().to_i64().zip(q.denom().to_u32()));
        let scale = match base.scale.is_one() {
            true => Value::Number(One::one()),
            false => self.power(Value::Number(base.scale.clone()), exponent.clone())?,
        };
        let Some(scale) = scale.as_number().cloned() else {
            bail!(
                Domain,
                "this power of ({})^s has no rational base",
                brief(Rationals.format(&base.scale))
            )
        };
        let terms = match small {
            Some((above, 1)) => {
                self.limits.admit_exponent(above.into())?;
                base.terms.dirichlet_power(above, 1)
            }
            _ => {
                let power = |point| self.power(point, exponent.clone());
                self.scaled(self.dirichlet_function(Form::of(base.terms), &power)?)?.terms
            }
        };
        Ok(Form::Series(Scaled { scale, terms }))
    }

    pub fn dirichlet_operation(&self, operator: Operator, a: Form, b: Form) -> Result<Form> {
        use Operator::*;
        if let (Form::Constant(a), Form::Constant(b)) = (&a, &b) {
            let (a, b) = (a.clone(), b.clone());
            return Ok(Form::Constant(match operator {
                Add => self.add(a, b),
                Subtract => self.add(a, self.negate(b)),
                Multiply => self.multiply(a, b),
                Divide => self.divide(a, b),
                Power => self.power(a, b),
            }?));
        }
        match (operator, a.linear().zip(b.linear())) {
            (Add, Some(((a, b), (c, d)))) => return Ok(Form::of_linear(a + c, b + d)),
            (Subtract, Some(((a, b), (c, d)))) => return Ok(Form::of_linear(a - c, b - d)),
            (Multiply, Some(((a, b), (c, d)))) if (&a * &c).is_zero() => {
                return Ok(Form::of_linear(a * &d + c * &b, b * d));
            }
            (Divide, Some(((a, b), (c, d)))) if c.is_zero() && !d.is_zero() => {
                return Ok(Form::of_linear(a / &d, b / d));
            }
            _ => {}
        }
        let (a, b) = match (operator, a, b) {
            (Power, Form::Constant(base), Form::Linear(a, b)) => {
                return self.dirichlet_monomial(base, a, b);
            }
            (Power, base, Form::Constant(exponent)) => {
                return self.dirichlet_power(self.scaled(base)?, exponent);
            }
            (Power, base, exponent) => {
                let of = |function, form| {
                    self.dirichlet_function(form, &|point| self.analytic(function, point))
                };
                let logarithm = of(crate::engine::padic::Analytic::NearLog, base)?;
                return of(
                    crate::engine::padic::Analytic::Exp,
                    self.dirichlet_operation(Multiply, exponent, logarithm)?,
                );
            }
            (_, a, b) => (self.scaled(a)?, self.scaled(b)?),
        };
        self.limits.admit_bits((Rationals.bits(&a.scale) + Rationals.bits(&b.scale)) as f64)?;
        let (scale, terms) = match operator {
            Multiply => (a.scale * b.scale, a.terms.dirichlet_times(&b.terms)),
            Divide => (a.scale / b.scale, a.terms.dirichlet_quotient(&b.terms)),
            _ => {
                let (p, q) = (&a.scale, &b.scale);
                let scale = BigRational::new(p.numer().lcm(q.numer()), p.denom().gcd(q.denom()));
                let (a, b) = (a.under(&scale), b.under(&scale));
                (scale, if operator == Add { a + b } else { a - b })
            }
        };
        Ok(Form::Series(Scaled { scale, terms }))
    }

    /// A function of a Dirichlet series, by its expansion about the first coefficient.
    pub fn dirichlet_function(
        &self,
        argument: Form,
        function: &dyn Fn(Value) -> Result<Value>,
    ) -> Result<Form> {
        let terms = self.whole_dirichlet(argument)?;
        terms.stream().force(2)?;
        let outer = function(self.add(self.constant(terms.known(1)), self.parameter())?)?;
        let outer = self.lazy(outer)?.series.to_series();
        Ok(Form::of(terms.tail(2).shift(2).dirichlet_composition(&outer)))
    }

    /// A series with a s + b in place of s.
    pub fn dirichlet_at(&self, f: Form, argument: Form) -> Result<Form> {
        let small = argument.linear().and_then(|(a, b)| whole::<u32>(&a).zip(whole::<i64>(&b)));
        let Some((a @ 1.., b)) = small else {
            bail!(Domain, "a Dirichlet series is taken at a*s + b only, for integers a >= 1 and b")
        };
        self.limits.admit_exponent(b.into())?;
        Ok(Form::of(self.whole_dirichlet(f)?.dirichlet_substitution(a, b)))
    }

    /// O(n^-s).
    pub fn unknown_dirichlet(&self, size: Form) -> Result<Form> {
        let Scaled { scale, terms } = self.scaled(size)?;
        let index = whole::<usize>(&scale.recip()).filter(|_| terms.shape().support <= 2);
        let index = index.ok_or_else(|| {
            error!(Domain, "in a Dirichlet series, O() takes n^(-s) for an integer n")
        })?;
        Ok(Form::of(terms.int(0).big_o(index)))
    }

    /// The series whose coefficient n is this function of n.
    fn of_index(&self, rule: impl Fn(u64) -> Result<Scalar> + Send + 'static) -> Series<Dynamic> {
        Series::try_from_fn(self.ring.clone(), move |n| rule(n as u64 + 1)).shift(1)
    }

    /// The series of zeta, of the primes, or of a character.
    pub fn named_dirichlet(
        &self,
        function: Function,
        parameters: &[Value],
    ) -> Result<Series<Dynamic>> {
        let ring = self.ring.clone();
        let integer = |value: &Value| value.as_number().and_then(whole::<BigInt>);
        let word = |value: &Value| integer(value)?.to_u64();
        let (character, root) = match (function, parameters) {
            (Function::Zeta, []) => return Ok(DirichletSeries::zeta(ring).series().clone()),
            (Function::PrimeZeta, []) => {
                return Ok(self.of_index(move |n| Ok(ring.int(primes::is_word_prime(n).into()))));
            }
            (Function::LSeries, [top]) if let Some(top) = integer(top) => {
                return Ok(self.of_index(move |n| Ok(ring.integer(&kronecker(&top, &n.into())))));
            }
            (Function::LSeries, [modulus, index, root @ ..])
                if root.len() <= 1
                    && let Some((modulus, index)) = word(modulus).zip(word(index)) =>
            {
                (Character::conrey(modulus, index)?, root.first())
            }
            _ => bail!(
                Domain,
                "this is written zeta(s), primezeta(s), lfun(D, s), lfun(m, j, s) or lfun(m, j, root, s)"
            ),
        };
        let root = match root {
            Some(root) => self.element(root)?,
            None => (character.order() <= 2)
                .then(|| ring.int(if character.order() == 2 { -1 } else { 1 })),
        };
        let order = character.order();
        let root = root.ok_or_else(|| {
            error!(Domain, "this character has order {order}; give a root of unity of that order, as in lfun(m, j, root, s)")
        })?;
        Ok(character.l_series(&ring, &root)?.series().clone())
    }
}
