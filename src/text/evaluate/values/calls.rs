//! Calls of the named functions: calculus, composition, lists and O() terms.

use super::algebra::Operation;
use super::reading::Extent;
use super::sparse::{Size, Sparse};
use super::value::BITS_OF_NODE;
use super::value::{Algebra, Value};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::ring::Ring;
use crate::curve::Center;
use crate::engine::series::{Kind, Series};
use crate::error::{Result, bail, brief, error};
use crate::text::limits::admit;
use crate::text::syntax::arithmetic::Arithmetic;
use crate::text::syntax::function::Function;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

const HIGHEST_DERIVATIVE: usize = 512;
const NEGATIVE_BINOMIAL: &str = "binomial(n, k) is taken as 0 for k <= n < 0, as in Sage; in Maple and Mathematica it is binomial(n, n - k)";

pub fn natural(value: &Value) -> Option<usize> {
    match value {
        Value::Number(q) if q.is_integer() => q.to_usize(),
        _ => None,
    }
}

fn check_count(function: Function, given: usize) -> Result<()> {
    match function.arguments() {
        wanted if wanted.is_none_or(|wanted| wanted == given) => Ok(()),
        _ if function == Function::Application => {
            bail!(Syntax, "a definition takes one argument, or else just its own variables")
        }
        Some(1) => bail!(Syntax, "this function takes 1 argument, not {given}"),
        wanted => {
            bail!(Syntax, "this function takes {} arguments, not {given}", wanted.unwrap_or(0))
        }
    }
}

impl Algebra {
    pub fn call(
        &self,
        function: Function,
        operation: Operation<'_>,
        mut arguments: Vec<Value>,
    ) -> Result<Value> {
        use Function::*;
        let times = self.without_variable(function, &mut arguments);
        // In a plane curve x is a constant of the ring. A further argument can only name it.
        let is_function_of_x = operation.first.has_constant && !operation.first.varies;
        let is_in_x = is_function_of_x || arguments.len() > 1;
        if self.extent == Extent::Plane && function.is_calculus() && is_in_x {
            bail!(Domain, "this operation in the first variable of a curve gives a series");
        }
        let names_another = || arguments[1..].iter().any(|name| self.named_by(name).is_some());
        if function.is_calculus() && function.may_name_parameter() && names_another() {
            return self.partial(function, arguments, HIGHEST_DERIVATIVE);
        }
        let is_ideal = || self.readable.forms().is_some() && arguments[0].as_number().is_none();
        if function == BigO && operation.sort.varies && is_ideal() {
            return self.unknown_forms(arguments);
        }
        if function == BigO && operation.sort.varies && operation.sort.is_local {
            if self.extent == Extent::Plane {
                return self.unknown_ideal(arguments);
            }
            if self.readable.is_polynomial_ring() {
                return self.unknown_forms(arguments);
            }
        }
        check_count(function, arguments.len())?;
        if self.center.is_some() && function.needs_origin() {
            bail!(
                Domain,
                "this operation on a series is known only at 0, and not at another center"
            );
        }
        match function {
            Arithmetic(function) => return self.arithmetic(function, arguments),
            LambertW | Polylog | Hypergeometric(_) | Eta | Theta => {
                return self.special(function, arguments);
            }
            ArtinHasse => return self.artin_hasse(arguments),
            Substitute => return self.substitute(arguments),
            Bounded => return self.bounded(&arguments),
            KubotaLeopoldt => return self.l_function(&arguments),
            _ => {}
        }
        let first = arguments.remove(0);
        let mut second = || arguments.remove(0);
        match function {
            Sqrt => self.power(first, Value::Number(BigRational::new(1.into(), 2.into()))),
            IndexedRoot => self.power(second(), self.divide(Value::Number(One::one()), first)?),
            Analytic(function) => self.analytic(function, first),
            Euler => self.analytic(crate::engine::padic::Analytic::Exp, first),
            Derivative => (0..times).try_fold(first, |f, _| self.derivative(f)),
            Integral => self.integral(first),
            IntegralFromZero => self.integral_from_zero(first),
            Revert => self.of_series(first, Series::revert),
            ToOrdinary => self.of_series(first, Series::to_ordinary),
            ToExponential => {
                self.note_division();
                self.of_series(first, Series::to_exponential)
            }
            Compose | Application
                if self.extent == Extent::Plane && operation.first.has_constant =>
            {
                self.compose_in_plane(function, first, second())
            }
            Compose | Application => self.compose(first, second()),
            Zeta => self.zeta(first),
            PrimeZeta | LSeries => bail!(Domain, "this function needs the label 'Dirichlet g.f.:'"),
            Resultant => self.resultant(first, second()),
            Coefficient => self.coefficient(first, &arguments[0], &arguments[1]),
            Restriction => self.restriction(first, &arguments[0]),
            UnknownWeights => self.unknown_terms(self.power(self.parameter(), first)?),
            Agreement | Start => self.agreeing(first, second(), function == Start),
            BigO if operation.sort.varies => self.unknown_terms(first),
            BigO => self.unknown_digits(first),
            Mod => self.residue(first, second()),
            Fraction => self.divide(first, second()),
            Pol | Polrev | Ser => self.listed(function, first),
            Recurrence => self.recurrence(arguments),
            SeriesData => self.series_data(first, &arguments),
            _ => bail!(Syntax, "this function cannot stand here"),
        }
    }

    /// Drops the arguments that only name the variable, and returns how often they say to differentiate.
    fn without_variable(&self, function: Function, arguments: &mut Vec<Value>) -> usize {
        let is_derivative = function == Function::Derivative;
        let (times, dropped) = match &arguments[..] {
            [_, x, order]
                if is_derivative
                    && self.is_variable(x)
                    && let Some(n @ ..=HIGHEST_DERIVATIVE) = natural(order) =>
            {
                (n, 2)
            }
            [_, rest @ ..]
                if is_derivative
                    && !rest.is_empty()
                    && rest.iter().all(|x| self.is_variable(x)) =>
            {
                (rest.len(), rest.len())
            }
            [_, x] if function.may_name_variable() && self.is_variable(x) => (1, 1),
            _ => (1, 0),
        };
        arguments.truncate(arguments.len() - dropped);
        times
    }

    /// The integral, if no term makes it diverge at 0.
    fn integral_from_zero(&self, value: Value) -> Result<Value> {
        let f = self.lazy(value)?;
        let has_logarithm = self.ring.logarithm().is_some()
            && !self.ring.is_zero(&f.series.coefficient((-1).into())?);
        if has_logarithm
            || f.series.series().truncate(f.series.count_below((-1).into())?)?.degree().is_some()
        {
            bail!(Domain, "this integral diverges at 0");
        }
        self.integral(Value::Lazy(f))
    }

    pub fn is_variable(&self, value: &Value) -> bool {
        let gap = || self.add(self.negate(self.variable().ok()?), value.clone()).ok();
        matches!(value, Value::Sparse(sparse) if sparse.terms.len() <= 2)
            && matches!(gap(), Some(Value::Sparse(gap)) if gap.lowest().is_none())
    }

    /// dt/dx, where t is the parameter.
    fn slope(&self) -> Result<Option<Value>> {
        (self.center == Some(Center::Infinity))
            .then(|| self.sparse(vec![(2, self.ring.int(-1))], None))
            .transpose()
    }

    pub fn derivative(&self, value: Value) -> Result<Value> {
        let f = self.lazy(value)?;
        let slope = match self.ring.logarithm() {
            Some(name) => f.series.derivative_with(&name),
            None => f.series.derivative(),
        };
        let derivative = self.checked(slope, f.size.pow(2.0).plus(f.size))?;
        self.slope()?.into_iter().try_fold(derivative, |a, b| self.multiply(a, b))
    }

    fn integral(&self, value: Value) -> Result<Value> {
        let f = self.lazy(self.slope()?.into_iter().try_fold(value, |a, b| self.divide(a, b))?)?;
        if f.series.series().size().is_some() {
            self.note_division();
        }
        let integral = match self.ring.logarithm() {
            Some(name) => f.series.integral_with(&name),
            None => f.series.integral(),
        };
        self.checked(integral, Size { lowest: 0.0, ..f.size })
    }

    /// The value, for an operation that would take log(x) for a constant.
    pub fn without_logarithms(&self, value: Value) -> Result<Value> {
        let Some(name) = self.ring.logarithm() else { return Ok(value) };
        let is_free = |terms: &[Scalar]| !terms.iter().any(|c| self.ring.has_parameter(c, &name));
        let f = self.lazy(value.clone())?.series;
        Ok(match f.series().small_fraction()? {
            Some(parts)
                if is_free(parts.numerator.coefficients())
                    && is_free(parts.denominator.coefficients()) =>
            {
                value
            }
            _ => self.opaque(f.free_of(&name)),
        })
    }

    /// A function that is defined on power series only.
    fn of_series(
        &self,
        value: Value,
        apply: fn(&Series<Dynamic>) -> Series<Dynamic>,
    ) -> Result<Value> {
        let f = self.lazy(self.without_logarithms(value)?)?;
        self.checked(apply(&f.series.to_series()).into(), Size { lowest: 0.0, ..f.size })
    }

    fn arithmetic(&self, function: Arithmetic, mut arguments: Vec<Value>) -> Result<Value> {
        let numbers: Option<Vec<_>> =
            arguments.iter().map(|value| value.as_number().cloned()).collect();
        if let Some(numbers) = numbers {
            if let (Arithmetic::Factorial, [n]) = (function, &numbers[..])
                && let Some(value) = self.table().factorial_at(n)
            {
                return Ok(self.constant(value));
            }
            if let (Arithmetic::Binomial, [n, k]) = (function, &numbers[..])
                && n.is_integer()
                && n.is_negative()
                && k <= n
                && !self.trace.notes().iter().any(|note| note == NEGATIVE_BINOMIAL)
            {
                self.trace.note(NEGATIVE_BINOMIAL.into());
            }
            return function.of(&numbers, &self.limits).map(Value::Number);
        }
        if let (Arithmetic::Gcd, [f, g]) = (function, &arguments[..])
            && let Some(common) = self.series_gcd(f, g)?
        {
            return Ok(common);
        }
        let count =
            arguments.pop().as_ref().and_then(natural).filter(|_| function == Arithmetic::Binomial);
        let (Some(count), Some(top)) = (count, arguments.pop()) else {
            let wanted = if function == Arithmetic::Factorial {
                "a factorial needs a natural number"
            } else {
                "this function needs rational numbers"
            };
            bail!(Domain, "{wanted}")
        };
        admit(
            "size",
            "the number of bits in this binomial coefficient",
            count as f64 * BITS_OF_NODE,
            self.limits.size,
        )?;
        let number = |n: usize| Value::Number(BigInt::from(n).into());
        (0..count).try_fold(number(1), |product, i| {
            let factor = self.add(top.clone(), self.negate(number(i)))?;
            self.divide(self.multiply(product, factor)?, number(i + 1))
        })
    }

    /// O(x^n).
    fn unknown_terms(&self, size: Value) -> Result<Value> {
        let size = self.in_ring(size)?;
        if let Value::Lazy(power) = &size
            && power.series.series().single_term().is_some_and(|c| self.ring.is_one(&c))
        {
            let f = power.series.series();
            return Ok(self.opaque(power.series.with(f.int(0).big_o(f.shape().order))));
        }
        if let Value::Sparse(sparse) = size
            && let Some((n, _)) = sparse.single().filter(|(_, c)| self.ring.is_one(c))
        {
            return self.sparse(Vec::new(), Some(n.into()));
        }
        bail!(Domain, "O() takes a power of the variable or of the prime")
    }

    /// O(p^k).
    pub fn unknown_digits(&self, size: Value) -> Result<Value> {
        let Some(size) = self.element(&size)?.filter(|size| !self.ring.is_zero(size)) else {
            bail!(Domain, "O() takes a power of the variable or of the prime")
        };
        self.inexact_zero(&size).ok_or_else(|| {
            let (size, name) = (brief(self.ring.format(&size)), self.ring.name());
            error!(
                Domain,
                "O({size}) has no meaning in {name}; an inexact coefficient needs a power of the prime in use"
            )
        })
    }

    fn inexact_zero(&self, size: &Scalar) -> Option<Value> {
        self.trace.deepen(self.ring.bits(size));
        self.readable.inexact_zero(size).map(|zero| self.constant(zero))
    }

    fn residue(&self, value: Value, modulus: Value) -> Result<Value> {
        let Some(m) = self.element(&modulus)? else {
            bail!(Domain, "the modulus of Mod() must be a constant")
        };
        match self.inexact_zero(&m) {
            _ if self.ring.is_zero(&m) => self.in_ring(value),
            Some(zero) if self.element(&value)?.is_some() => self.add(value, zero),
            _ => bail!(
                Domain,
                "a residue modulo {} has no value in {}; choose the ring to match",
                brief(self.ring.format(&m)),
                self.ring.name()
            ),
        }
    }

    /// The sum of the entries times x^offset, x^(offset + 1), ...
    pub fn list(&self, entries: Vec<Value>, offset: i64, truncated: bool) -> Result<Value> {
        let (listed, offset) = (entries.len(), i128::from(offset));
        if let ([only], 0, false) = (&entries[..], offset, truncated)
            && self.element(only).ok().flatten().is_none()
        {
            return Ok(only.clone());
        }
        let mut terms = Vec::with_capacity(listed);
        for (n, entry) in (0..).zip(&entries) {
            let Some(c) = self.element(entry)? else {
                bail!(Domain, "entry {} of the list is not a constant", n + 1)
            };
            terms.push((offset + n, c));
        }
        Ok(match self.sparse(terms, truncated.then_some(offset + listed as i128))? {
            Value::Sparse(sparse) => Value::Sparse(Sparse { listed, ..sparse }),
            other => other,
        })
    }

    /// gp's `Pol`, `Polrev` and `Ser`.
    fn listed(&self, function: Function, list: Value) -> Result<Value> {
        let Value::Sparse(Sparse { terms, listed: listed @ 1.., order }) = list else {
            bail!(Domain, "this function takes a list of coefficients")
        };
        if function == Function::Pol && order.is_some() {
            bail!(Domain, "Pol starts from the highest term, so its list cannot end in dots");
        }
        let length = listed as i128;
        let place = |n: i128| if function == Function::Pol { length - 1 - n } else { n };
        let terms = terms.into_iter().map(|(n, c)| (place(n.into()), c));
        self.sparse(
            terms.collect(),
            (function == Function::Ser || order.is_some()).then_some(length),
        )
    }

    /// Mathematica's `SeriesData[x, 0, list, low, high, 1]`.
    fn series_data(&self, x: Value, rest: &[Value]) -> Result<Value> {
        match rest {
            [Value::Number(center), list, low, high @ Value::Number(_), step]
                if center.is_zero() && natural(step) == Some(1) && self.is_variable(&x) =>
            {
                let shifted = self.multiply(list.clone(), self.power(x.clone(), low.clone())?)?;
                self.add(shifted, self.unknown_terms(self.power(x, high.clone())?)?)
            }
            _ => bail!(Domain, "SeriesData must be at 0 and in whole powers"),
        }
    }

    pub fn compose(&self, outer: Value, inner: Value) -> Result<Value> {
        let outer = self.searched(self.without_logarithms(outer)?)?;
        if let Some(value) = self.where_convergent(&outer, &inner)? {
            return Ok(value);
        }
        let inner = self.lazy(inner)?;
        let has_fractional_exponents = !outer.series.is_whole() || !inner.series.is_whole();
        let is_opaque_with_pole =
            outer.series.offset() < 0.into() && outer.series.series().size().is_none();
        if has_fractional_exponents || is_opaque_with_pole {
            return self.checked(outer.series.compose(&inner.series)?, outer.size);
        }
        let (f, g) = (outer.series.to_series(), inner.series.to_series());
        let degree = self.length(&f)?.unwrap_or(0.0);
        admit(
            "size",
            "the number of bits in this composition",
            if f.is_composed_on_lists(&g) { 0.0 } else { degree * BITS_OF_NODE },
            self.limits.size,
        )?;
        let mut size = outer.size.times(inner.size.pow(degree));
        if let Some(value) = f.at_pole(&inner.series)? {
            return self.checked(value, size);
        }
        if g.shape().order > 0 || f.kind() == Kind::Opaque {
            size.lowest = outer.size.lowest;
        }
        let reach = f.shape().given.saturating_sub(1).saturating_mul(g.shape().order);
        self.checked(f.compose(&g).given_up_to(reach).into(), size)
    }

    /// The same where the outer function mentions x, which in a plane curve is a constant of the ring.
    fn compose_in_plane(&self, function: Function, outer: Value, inner: Value) -> Result<Value> {
        if !self.readable.is_polynomial_ring() {
            bail!(
                Domain,
                "in a curve that is no polynomial, a definition in x cannot be taken at a value"
            );
        }
        let in_x = |value: &Value| -> Result<Option<Vec<Scalar>>> {
            let polynomial = self.searched(value.clone())?.series.to_series().to_polynomial()?;
            let constant = polynomial.filter(|f| f.deg() == 0).map(|f| f.coefficient(0));
            Ok(constant.and_then(|c| self.table().coefficients(&c)))
        };
        match in_x(&outer)? {
            Some(coefficients) => {
                self.compose(self.sparse((0..).zip(coefficients).collect(), None)?, inner)
            }
            None if function == Function::Application
                && in_x(&inner)?.is_some_and(|f| f.len() > 1) =>
            {
                bail!(
                    Domain,
                    "this definition has both variables, so it cannot be taken at one value"
                )
            }
            None => self.compose(outer, inner),
        }
    }
}
