//! The constructors of values of a completion.

use super::{factors, misfit};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::ring::{Integers, Internal, Ring, Table, check_operands};
use crate::engine::padic::Adic;
use crate::engine::recipe::{Constructor, Item};
use crate::error::Result;
use crate::iwasawa::{Character, kubota_leopoldt};
use crate::limit;
use crate::text::Readable;
use std::sync::Arc;

pub fn build<R: Pid + Readable>(
    constructor: Constructor,
    ring: &Dynamic,
    arguments: &[Item],
) -> Result<Item> {
    use Constructor::*;
    let Some(field) = ring.downcast::<Completion<R>>() else {
        return factors::of_series::<R>(constructor, arguments);
    };
    let value = |item: &Item| item.to_adic_in(field);
    let made = match (constructor, arguments) {
        (Exact, [a]) => field.element(a.to_element(field.base())?),
        (BigO, [precision]) => field.big_o(precision.to_number()?),
        (AdicFailed, [error]) => field.failed(error.to_error()?),
        (Products, [pairs]) => {
            let pair = |pair: &Item| pair.to_array().and_then(|[a, b]| Ok((value(a)?, value(b)?)));
            Adic::sum_of_products(field, pairs.each(pair)?.iter().map(|(a, b)| (a, b)))
        }
        (Convolution, [products]) => return convolution(field, products),
        (Better, [usual, other]) => value(usual)?.or_better(value(other)?),
        (Inverse, [a]) => value(a)?.inverse(),
        (AdicPower, [a, exponent]) => match exponent.to_number()? {
            0 => field.one(),
            exponent => value(a)?.positive_power(exponent),
        },
        (Root, [a, degree]) => value(a)?.root(degree.to_number()?),
        (AdicFunction, [name, a]) => {
            value(a)?.function_named(name.to_text()?).ok_or_else(|| misfit(constructor))?
        }
        (AdicPolylog, [a, weight]) => value(a)?.polylog(weight.to_number()?),
        (AdicHypergeometric, [a, upper, lower]) => value(a)?
            .hypergeometric(&upper.each(Item::to_rational)?, &lower.each(Item::to_rational)?),
        (Evaluation, [f, point, is_asserted]) => {
            f.to_series::<Completion<R>>()?.evaluate_as(&value(point)?, is_asserted.to_flag()?)
        }
        (Inclusion, [a]) => {
            let (a, local) = (a.to_adic::<Integers>()?, field.base().table(Internal).as_local());
            check_operands(
                local.ok_or_else(|| misfit(constructor))?.ring.ground(),
                a.completion(),
            )?;
            field.include(a)
        }
        (Coefficient, [f, n]) => f.to_series::<Completion<R>>()?.coefficient(n.to_number()?)?,
        (ReadElement, [expression]) => expression.to_expression()?.to_element(field)?,
        (AdicRecursive, [count, sides]) => return recursive(field, unknowns(count)?, sides),
        (FixedPoint, [count, map]) => {
            let (place, map) = (field.clone(), map.clone());
            let map =
                move |unknowns: &[Adic<R>]| map.call(unknowns)?.each(|y| y.to_adic_in(&place));
            return Ok(Item::list(&field.fixed_points(unknowns(count)?, Arc::new(map))));
        }
        (Embed, [f]) => return Ok((&field.embed(&f.to_series()?)?).into()),
        (LFunction, [label, twist]) => {
            return Ok(Item::list([&kubota_leopoldt(
                &character(label)?,
                twist.to_number()?,
                field,
            )?]));
        }
        _ => return factors::over_completion(constructor, field, arguments),
    };
    Ok((&made).into())
}

/// The number of unknowns, each of which takes about a kilobyte.
fn unknowns(count: &Item) -> Result<usize> {
    let count = count.to_number()?;
    limit::memory(count as f64 * 1024.0, || format!("a system of {count} equations"))
        .map(|()| count)
}

fn character(label: &Item) -> Result<Character> {
    match label.to_array() {
        Ok([modulus, index]) => Character::conrey(modulus.to_number()?, index.to_number()?),
        Err(_) => Character::kronecker(label.to_number()?),
    }
}

fn recursive<R: Pid>(field: &Completion<R>, count: usize, sides: &Item) -> Result<Item> {
    let mut fault = None;
    let solution = field.system(count, |unknowns| {
        let all = sides.call(unknowns).and_then(|all| all.each(|side| side.to_adic_in(field)));
        all.map_err(|error| fault = Some(error)).unwrap_or_default()
    });
    fault.map_or_else(|| Ok(Item::list(&solution)), Err)
}

/// The coefficients of a sum of products of polynomials. There are enough for any place in a block of those.
fn convolution<R: Pid>(field: &Completion<R>, products: &Item) -> Result<Item> {
    let (mut sum, ring) = (Vec::new(), Dynamic::new(field));
    for pair in products.to_list()? {
        let [a, b] = pair.to_array()?.each_ref().map(|factor| factor.to_scalars_of(&ring));
        let [a, b] = [a?, b?].map(|factor| Scalar::copies(&factor));
        let product = field.convolve_low(&a, &b, a.len() + b.len());
        sum.resize(sum.len().max(product.len()), field.zero());
        sum.iter_mut().zip(product).for_each(|(total, term)| *total = field.add(total, &term));
    }
    Ok(Item::list(&sum))
}
