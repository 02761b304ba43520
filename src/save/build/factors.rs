//! The constructors of factorizations and preparations. Each gives its result, and then the lazy parts of that.

use super::{Object, misfit};
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::poly::Poly;
use crate::algebra::ring::check_operands;
use crate::engine::padic::Adic;
use crate::engine::recipe::{Constructor, Item};
use crate::error::Result;
use crate::factor::{Factor, Factorization, Hints, series_with_weierstrass_polynomial};
use crate::local::{self, LocalFactorization};
use crate::weierstrass::{Disc, Division, Preparation};

pub fn coefficients<R: Pid>(f: &Poly<Completion<R>>) -> Item {
    Item::list(f.coefficients())
}

pub fn local_factors<R: Pid>(found: LocalFactorization<R>) -> Item {
    let factors =
        Vec::from_iter(found.factors().iter().map(|factor| coefficients(factor.polynomial())));
    Item::list([Object(found).into()].into_iter().chain(factors))
}

fn roots<R: Pid>(all: &[(Adic<R>, usize)]) -> Item {
    Item::list(all.iter().map(|(root, _)| root))
}

fn division<R: Pid>(found: Division<R>) -> Item {
    let parts = [Item::list(found.remainder()), found.quotient().into()];
    let parts = Vec::from_iter(parts.into_iter().chain(found.parts.iter().map(Item::from)));
    Item::list([Object(found).into()].into_iter().chain(parts))
}

fn hints<R: Pid>(list: &Item, ring: &R) -> Result<Hints<R>> {
    list.to_list()?.iter().try_fold(Hints::new(), |hints, hint| match hint.to_array() {
        Ok([factor, multiplicity]) => {
            Ok(hints.factor(factor.to_series()?, multiplicity.to_number()?))
        }
        Err(_) => Ok(hints.content(hint.to_element(ring)?)),
    })
}

pub fn of_series<R: Pid>(constructor: Constructor, arguments: &[Item]) -> Result<Item> {
    fn earlier<R: Pid>(item: &Item) -> Result<&Factorization<R>> {
        item.to_object("a factorization")
    }
    Ok(match (constructor, arguments) {
        (Constructor::Factorization, [f, asserted]) => {
            let f = f.to_series::<R>()?;
            let found = f.factor_with(&hints(asserted, f.ring())?)?;
            let factors =
                Vec::from_iter(found.factors().iter().map(Factor::normal_form).map(Item::from));
            Item::list([Object(found).into()].into_iter().chain(factors))
        }
        (Constructor::Shortened, [found]) => {
            Item::list([Object(earlier::<R>(found)?.shortened()?)])
        }
        (Constructor::Unit, [found]) => earlier::<R>(found)?.unit().into(),
        (Constructor::Weierstrass, [found, place]) => {
            let factor = earlier::<R>(found)?.factors().get(place.to_number::<usize>()?);
            let local = factor.and_then(Factor::weierstrass).ok_or_else(|| misfit(constructor))?;
            coefficients(local.polynomial())
        }
        (Constructor::Gcd, [f, g]) => (&f.to_series::<R>()?.gcd(&g.to_series()?)?).into(),
        _ => return Err(misfit(constructor)),
    })
}

pub fn over_completion<R: Pid>(
    constructor: Constructor,
    field: &Completion<R>,
    arguments: &[Item],
) -> Result<Item> {
    use Constructor::*;
    fn earlier<R: Pid>(item: &Item) -> Result<&self::Preparation<R>> {
        item.to_object("a preparation")
    }
    Ok(match (constructor, arguments) {
        (HenselRoot, [f, start]) => {
            (&local::hensel_root(&f.to_poly()?, field, start.to_element(field.base())?)?).into()
        }
        (HenselFactors, [f, factors]) => {
            let lifted =
                local::hensel_factors(&f.to_poly()?, field, &factors.each(Item::to_poly)?)?;
            Item::list(lifted.iter().map(coefficients))
        }
        (LocalFactors, [f]) => local_factors(local::factor(&f.to_poly()?, field)?),
        (LocalRoots, [f]) => roots(&local::roots(&f.to_poly()?, field)?),
        (CompletedFactors, [f]) => local_factors(local::factor_completed::<R>(&f.to_poly()?)?),
        (CompletedRoots, [f]) => roots(&local::roots_completed::<R>(&f.to_poly()?)?),
        (Constructor::Preparation, [f, mu]) => {
            let prepared = match (f.to_series::<Completion<R>>()?, mu.optional(Item::to_number)?) {
                (f, Some(mu)) => self::Preparation::with_mu(&f, mu)?,
                (f, None) => self::Preparation::new(&f)?,
            };
            let (polynomial, unit) = (coefficients(prepared.polynomial()), prepared.unit().into());
            Item::List(vec![Object(prepared).into(), polynomial, unit])
        }
        (Division, [prepared, g]) => division(earlier::<R>(prepared)?.divide(&g.to_series()?)?),
        (Constructor::Disc, [f, center, radius]) => {
            let disc =
                self::Disc::about(&f.to_series()?, &center.to_adic_in(field)?, radius.to_ratio()?)?;
            let (lower, unit) = ((&disc.lower).into(), disc.unit().into());
            Item::List(vec![Object(disc).into(), lower, unit])
        }
        (DiscDivision, [disc, g]) => {
            division(disc.to_object::<self::Disc<R>>("a disc")?.divide(&g.to_series()?)?)
        }
        (DiscFactors, [disc]) => {
            local_factors(disc.to_object::<self::Disc<R>>("a disc")?.factors()?)
        }
        (Bounded, [f, intercept, slope, logarithms]) => {
            let f = f.to_series::<Completion<R>>()?;
            (&f.assuming_bound(intercept.to_ratio()?, slope.to_ratio()?, logarithms.to_number()?))
                .into()
        }
        (Translation, [f, point]) => {
            let f = f.to_series::<Completion<R>>()?;
            check_operands(field, f.ring())?;
            (&f.translated(&point.to_adic_in(field)?)?).into()
        }
        (Resultant, [f, monic]) => {
            let (value, remainder) =
                f.to_series::<Completion<R>>()?.resultant_parts(&monic.to_poly()?)?;
            Item::List(vec![(&value).into(), (&remainder).into()])
        }
        (Zeta, []) => Item::list([&crate::iwasawa::regularised_zeta(field)?]),
        (PreparedFactors, [prepared]) => local_factors(earlier::<R>(prepared)?.factors()?),
        (WithWeierstrass, [p]) => (&series_with_weierstrass_polynomial::<R>(&p.to_poly()?)?).into(),
        (PreparationAtPrime | DivisionAtPrime, _) => {
            super::several::at_prime(constructor, field, arguments)?
        }
        (Residues, [f]) => {
            let f = f.to_series::<R>()?;
            check_operands(field.base(), f.ring())?;
            (&f.residues(field)).into()
        }
        _ => return Err(misfit(constructor)),
    })
}
