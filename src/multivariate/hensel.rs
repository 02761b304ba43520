//! Hensel's lemma for a polynomial in z whose coefficients are series in other variables.
//!
//! With weight 0 for z, the polynomial is one series F, whose first form is F(0, z) = A_0 B_0. For F = (A_0 + a)(B_0 + b),
//!
//! ```text
//! B_0 a + A_0 b = F - A_0 B_0 - a b.
//! ```
//!
//! So a is the right side over B_0, modulo A_0; and that needs only lower degrees of a and b.

use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::multivariate::{Polynomial, Polynomials};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Ring, check_operands};
use crate::engine::graded::exponent;
use crate::engine::graded::linear::{Verdict, solve};
use crate::engine::series::{DynSeries, Series};
use crate::error::{Result, bail, error};

/// The monic irreducible factors of a monic polynomial over the base, with their multiplicities.
pub type Splitter<'a> = &'a dyn Fn(&Poly<Dynamic>) -> Result<Vec<(Poly<Dynamic>, usize)>>;

/// A monic factor, whose value at the origin is a power of an irreducible polynomial.
pub struct Lifted {
    /// Series in the other variables, with the leading 1.
    pub coefficients: Vec<DynSeries>,
    #[cfg_attr(not(feature = "commands"), expect(dead_code))]
    pub at_origin: (Poly<Dynamic>, usize),
}

/// The ring with a last variable of weight 0 after these.
pub fn with_indeterminate(others: &Polynomials, name: &str) -> Result<Polynomials> {
    Polynomials::graded(
        others.base(),
        [others.names(), &[name.into()]].concat(),
        [others.weights(), &[0]].concat(),
    )
}

/// A polynomial in the last variable.
pub fn in_last(ring: &Polynomials, f: &Poly<Dynamic>) -> Polynomial {
    let term = |(e, c): (_, &Scalar)| ([vec![0; ring.count() - 1], vec![e]].concat(), c.clone());
    ring.of_terms((0..).zip(f.coefficients()).map(term).collect())
}

/// The inverse of that.
pub fn of_last(ring: &Polynomials, a: &Polynomial) -> Poly<Dynamic> {
    let (base, mut all) = (ring.base(), Vec::new());
    for (exponents, c) in ring.terms(a) {
        all.resize(exponents[ring.count() - 1] as usize, base.zero());
        all.push(c);
    }
    Poly::trusted(base.clone(), all)
}

/// The inverse of b modulo a monic polynomial, by linear algebra. That serves over a completion too.
fn inverse_modulo(b: &Poly<Dynamic>, monic: &Poly<Dynamic>) -> Result<Poly<Dynamic>> {
    let (base, degree) = (monic.ring(), monic.deg());
    let reduced = |f: Poly<Dynamic>| f.div_rem(monic).expect("the divisor is monic").1;
    let columns = Vec::from_iter(
        std::iter::successors(Some(reduced(b.clone())), |f| Some(reduced(f.shift(1)))).take(degree),
    );
    let row = |n: usize| {
        columns
            .iter()
            .map(|column| column.coefficient(n))
            .chain([base.int((n == 0).into())])
            .collect()
    };
    let fixed = |verdict| if let Verdict::Fixed(c) = verdict { Some(c) } else { None };
    let inverse = solve(base, (0..degree).map(row).collect(), degree)?
        .and_then(|all| all.into_iter().map(fixed).collect());
    inverse.map(|all| Poly::trusted(base.clone(), all)).ok_or_else(|| {
        error!(Domain, "the factors at the origin are not coprime over {}", base.name())
    })
}

/// The A and B for a monic factor A_0 of the first form. `inverse` is that of B_0 modulo A_0, if it is at hand.
pub fn lift(
    f: &DynSeries,
    factor: &Poly<Dynamic>,
    inverse: Option<Poly<Dynamic>>,
) -> Result<[DynSeries; 2]> {
    let ring = f.forms();
    let cofactor = of_last(ring, &f.form(0)?).div_rem(factor).expect("the factor is monic").0;
    let inverse = inverse.map_or_else(|| inverse_modulo(&cofactor, factor), Ok)?;
    let [monic, cofactor, inverse] = [factor, &cofactor, &inverse].map(|f| in_last(ring, f));
    let mut fault = Ok(());
    let write = |unknowns: &[DynSeries]| {
        let rest = f.tail(1).shift(1) - &unknowns[0] * &unknowns[1];
        let sides = || {
            let a =
                (rest.reduced(&monic, false)? * ring.series(&inverse)).reduced(&monic, false)?;
            let b = (&rest - &a * ring.series(&cofactor)).reduced(&monic, true)?;
            Ok(vec![a, b])
        };
        sides().map_err(|error| fault = Err(error)).unwrap_or_default()
    };
    let [a, b] = Series::define(ring.dynamic(), &[1, 1], Box::new(write))
        .try_into()
        .expect("there are two unknowns");
    fault.map(|()| [ring.series(&monic) + a, ring.series(&cofactor) + b])
}

/// The coefficients of a monic polynomial of this degree, as series in the other variables.
pub fn coefficients(f: &DynSeries, degree: usize) -> Result<Vec<DynSeries>> {
    let (others, last) = (f.forms().without_last()?, f.forms().count() - 1);
    Ok((0..degree)
        .map(|j| f.column(last, j).regraded(&others))
        .chain([others.series(&others.one())])
        .collect())
}

/// The polynomial with these coefficients.
pub fn of_coefficients(all: &[DynSeries]) -> Result<DynSeries> {
    let Some(first) = all.first() else {
        bail!(Domain, "a polynomial without coefficients is not monic")
    };
    all.iter().try_for_each(|c| check_operands(first.ring(), c.ring()))?;
    let name = (1..)
        .map(|count| "z".repeat(count))
        .find(|name| first.ring().named_parameter(name).is_err());
    let ring = with_indeterminate(first.forms(), &name.unwrap_or_default())?;
    let leading = &all[all.len() - 1];
    if !leading.is_finite_sum() || !first.forms().is_one(&leading.jet(leading.shape().support)?) {
        bail!(Domain, "the polynomial is not monic: its last coefficient must be the constant 1");
    }
    let power =
        |j: usize| Ok(ring.series(&ring.power(ring.count() - 1, exponent(j)?, ring.base().one())));
    let mut sum = power(all.len() - 1)?;
    for (j, c) in all[..all.len() - 1].iter().enumerate() {
        sum += c.regraded(&ring) * power(j)?;
    }
    Ok(sum)
}

/// The same series, which fails at a form that shows that it is not monic.
#[cfg(feature = "commands")]
pub fn checked(f: &DynSeries) -> Result<DynSeries> {
    use crate::{engine::series::Source, error::brief};

    let (ring, last) = (f.forms().clone(), f.forms().count() - 1);
    let first = of_last(&ring, &ring.settled(&f.form(0)?)?);
    let not_monic = move |ring: &Polynomials, a: &Polynomial| {
        error!(
            Domain,
            "the polynomial is not monic in {}: it has the terms {}",
            ring.names()[last],
            brief(ring.format(a))
        )
    };
    if !ring.base().try_is_zero(&ring.base().sub(&first.leading(), &ring.base().one()))? {
        return Err(not_monic(&ring, &f.form(0)?));
    }
    let power = ring.power(last, exponent(first.deg())?, ring.base().one());
    let start = ring.add(&ring.div_rem(&f.form(0)?, &power, last)[1], &power);
    let (whole, own) = (ring.series(&start), ring.clone());
    let rest = f.tail(1).shift(1).form_by_form(&own, Source::Later(0), move |a| {
        let [high, low] = ring.div_rem(a, &power, last);
        if ring.try_is_zero(&high)? {
            Ok(low)
        } else {
            Err(not_monic(&ring, &ring.mul(&high, &power)))
        }
    });
    let whole = whole + rest;
    // Every term that was written is checked at once.
    whole.known_terms(f.shape().given.min(f.shape().support)).map(|_| whole)
}

/// One factor for each irreducible factor of the first form.
pub fn factors(f: &DynSeries, split: Splitter<'_>) -> Result<Vec<Lifted>> {
    let first = of_last(f.forms(), &f.form(0)?);
    let (parts, mut all) = (if first.deg() == 0 { Vec::new() } else { split(&first)? }, Vec::new());
    let mut pending = vec![(f.clone(), &parts[..])];
    while let Some((f, parts)) = pending.pop() {
        match parts {
            [] => {}
            [(prime, count)] => all.push(Lifted {
                coefficients: coefficients(&f, prime.deg() * count)?,
                at_origin: (prime.clone(), *count),
            }),
            _ => {
                let (ours, theirs) = parts.split_at(parts.len() / 2);
                let product = ours
                    .iter()
                    .fold(first.with(vec![first.ring().one()]), |product, (prime, count)| {
                        product * prime.pow(*count as u32)
                    });
                let [a, b] = lift(&f, &product, None)?;
                pending.extend([(b, theirs), (a, ours)]);
            }
        }
    }
    Ok(all)
}
