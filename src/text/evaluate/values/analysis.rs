//! The functions that need the convergence of a series in a completion.

use super::calls::natural;
use super::value::{Algebra, Lazy, Value};
use crate::algebra::dynamic::Dynamic;
use crate::algebra::ring::Ring;
use crate::engine::series::Series;
use crate::error::{Result, bail, error};
use crate::text::evaluate::rings::analysis::Analysis;
use crate::text::not_polynomial;
use num_bigint::BigInt;
use num_rational::Ratio;
use num_traits::ToPrimitive;

impl Algebra {
    fn analysis(&self, name: &str) -> Result<&dyn Analysis> {
        self.table().analysis().ok_or_else(|| {
            error!(Domain, "{name} is a p-adic function, so it needs a command with a prime")
        })
    }

    fn power_series(&self, value: Value) -> Result<Series<Dynamic>> {
        Ok(self.searched(value)?.series.to_series())
    }

    /// A series that is not rational, at a number other than 0 or a series that starts with one; if this is a completion.
    pub fn where_convergent(&self, outer: &Lazy, inner: &Value) -> Result<Option<Value>> {
        let (f, Some(field)) = (outer.series.series(), self.table().analysis()) else {
            return Ok(None);
        };
        if f.size().is_some() || f.shape().is_open() || !outer.series.is_whole() {
            return Ok(None);
        }
        let pole = outer.series.offset().to_integer().min(0);
        let f = if pole < 0 { f.clone() } else { outer.series.to_series() };
        let value = match self.element(inner).ok().flatten() {
            Some(point) if self.ring.is_zero(&point) && f.mu_of_l_function().is_none() => {
                return Ok(None);
            }
            Some(point) => self.constant(field.value(&f, &point)),
            None => {
                let g = self.lazy(inner.clone())?.series;
                let is_plain =
                    g.is_whole() && g.offset() == 0.into() && !g.series().shape().is_open();
                if !is_plain
                    || g.series().coefficient(0).ok().is_none_or(|start| self.ring.is_zero(&start))
                {
                    return Ok(None);
                }
                self.opaque(field.composition(&f, g.series())?)
            }
        };
        if pole == 0 {
            return Ok(Some(value));
        }
        self.multiply(value, self.power(inner.clone(), Value::Number(BigInt::from(pole).into()))?)
            .map(Some)
    }

    pub fn zeta(&self, s: Value) -> Result<Value> {
        let field = self.analysis("zeta")?;
        let s = self.element(&s)?.ok_or_else(|| error!(Domain, "zeta needs a p-adic number"))?;
        Ok(self.constant(field.zeta(&s)))
    }

    pub fn resultant(&self, monic: Value, f: Value) -> Result<Value> {
        let field = self.analysis("resultant")?;
        let monic = self.power_series(monic)?.to_polynomial()?.ok_or_else(not_polynomial)?;
        Ok(self.constant(field.resultant(monic, &self.power_series(f)?)?))
    }

    /// The gcd of two series, if this is a completion.
    pub fn series_gcd(&self, f: &Value, g: &Value) -> Result<Option<Value>> {
        let Some(field) = self.table().analysis() else { return Ok(None) };
        let common = field.gcd([&self.power_series(f.clone())?, &self.power_series(g.clone())?])?;
        Ok(Some(self.opaque(common)))
    }

    /// `bounded(f, a, s, l)`, where l may be left out.
    pub fn bounded(&self, arguments: &[Value]) -> Result<Value> {
        let field = self.analysis("bounded")?;
        let ratio = |value: &Value| {
            value
                .as_number()
                .and_then(|q| Some(Ratio::new(q.numer().to_i64()?, q.denom().to_i64()?)))
        };
        let [f, intercept, slope, rest @ ..] = arguments else {
            bail!(Syntax, "bounded takes 3 or 4 arguments")
        };
        let logarithms = match rest {
            [] => Some(0),
            [count] => natural(count).and_then(|count| u32::try_from(count).ok()),
            _ => bail!(Syntax, "bounded takes 3 or 4 arguments"),
        };
        let (Some(intercept), Some(slope), Some(logarithms)) =
            (ratio(intercept), ratio(slope), logarithms)
        else {
            bail!(
                Domain,
                "bounded(f, a, s, l) asserts v(f_n) >= a - s n - l log_p n, for small rational a and s and a natural number l"
            )
        };
        Ok(self.opaque(field.bounded(&self.power_series(f.clone())?, intercept, slope, logarithms)))
    }
}
