//! The constructors that only Q_p, its extensions or Q\[t\] have. Only a program that saves those compiles them.

use super::arguments::typed;
use super::factors::{coefficients, local_factors};
use super::misfit;
use crate::algebra::dynamic::Dynamic;
use crate::algebra::pid::LocalRing;
use crate::algebra::poly::Poly;
use crate::algebra::ring::Integers;
use crate::algebra::ring::check_operands;
use crate::curve::Puiseux;
use crate::engine::padic::Qp;
use crate::engine::recipe::{Constructor, Item};
use crate::error::Result;
use crate::lagrange::{RootFormula, explicit_factorization};
use crate::local::{self, LocalFactor};

#[inline]
pub fn padic(constructor: Constructor, ring: &Dynamic, arguments: &[Item]) -> Result<Item> {
    use Constructor::*;
    let field: &Qp = typed(ring)?;
    Ok(match (constructor, arguments) {
        (EmbedRational, [f]) => (&field.embed_rational(&f.to_series()?)?).into(),
        (Gamma, [a]) => (&a.to_adic_in(field)?.gamma()).into(),
        (RationalFactors, [f]) => local_factors(local::factor_rational(&f.to_poly()?, field)?),
        (AdjoinRoot, [factor, name]) => (&LocalFactor::<Integers>::linear(factor.to_poly()?)
            .adjoin_root(name.to_text()?)?)
            .into(),
        (Constructor::RootFormula, [name, f, n]) => {
            (&root_formula(name.to_text()?, field, &f.to_poly()?, n)?.value()).into()
        }
        (SeriesRoot, [f, has_binomials]) => (&crate::lagrange::SeriesRoot::new(
            &f.to_series()?,
            field,
            has_binomials.to_number::<i64>()? != 0,
        )?
        .value())
            .into(),
        (ExplicitFactors, [f, root]) => {
            let (a, b) = explicit_factorization(&f.to_series()?, &root.to_adic_in(field)?)?;
            Item::list([&a, &b])
        }
        (ReadPadicSeries, [expression]) => {
            (&expression.to_expression()?.to_padic_series(field)?).into()
        }
        (ReadPadicPolynomial, [expression]) => {
            coefficients(&expression.to_expression()?.to_padic_polynomial(field)?)
        }
        _ => return Err(misfit(constructor)),
    })
}

fn root_formula(name: &str, field: &Qp, f: &Poly<Integers>, n: &Item) -> Result<RootFormula> {
    let start = n.to_integer()?.clone();
    match name {
        "inversion" => RootFormula::by_inversion(f, field),
        "trinomial" => {
            RootFormula::trinomial(n.to_number()?, f.coefficient(1), -f.coefficient(0), field)
        }
        "hensel" => RootFormula::hensel(f, field, start),
        "quadratic" => RootFormula::quadratic(f, field, start),
        "cubic" => RootFormula::cubic(f, field, start),
        "quadrinomial" => RootFormula::quadrinomial(f, field),
        "teichmuller" => RootFormula::teichmuller(field, start),
        _ => Err(misfit(Constructor::RootFormula)),
    }
}

#[inline]
pub fn extension(constructor: Constructor, _: &Dynamic, arguments: &[Item]) -> Result<Item> {
    let [a, others @ ..] = arguments else { return Err(misfit(constructor)) };
    let a = a.to_adic::<LocalRing>()?;
    Ok(match (constructor, others) {
        (Constructor::Coordinates, []) => Item::list(&a.coordinates()),
        (Constructor::Norm, []) => (&a.norm()).into(),
        (Constructor::Trace, []) => (&a.trace()).into(),
        (Constructor::RelativeNorm, []) => (&a.relative_norm()).into(),
        (Constructor::RelativeTrace, []) => (&a.relative_trace()).into(),
        (Constructor::Mapped, [prime, unit]) => {
            let prime = prime.to_adic::<LocalRing>()?;
            check_operands(a.completion().ground(), prime.completion().ground())?;
            (&a.mapped(&[prime.clone(), unit.to_adic_in(prime.completion())?])).into()
        }
        _ => return Err(misfit(constructor)),
    })
}

#[inline]
pub fn curve(constructor: Constructor, _: &Dynamic, arguments: &[Item]) -> Result<Item> {
    let found = match (constructor, arguments) {
        (Constructor::Expansions, [f, center]) => {
            Puiseux::new(&f.to_poly()?, &center.to_center()?)?
        }
        (Constructor::ExpansionsOfSeries, [f]) => Puiseux::of_series(&f.to_series()?)?,
        _ => return Err(misfit(constructor)),
    };
    Ok(Item::list(found.expansions().iter().map(|expansion| expansion.series().series())))
}
