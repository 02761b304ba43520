//! Series in several variables, and operations in a parameter.

mod arithmetic;
mod equations;
mod factors;
mod parameters;
mod preparation;

use proptest::prelude::*;
use seriatim::multivariate::{MultivariateSeries, Variables};
use seriatim::text::{Expression, Readable};
use seriatim::{Rationals, Result, Ring};

type Terms = Vec<(Vec<usize>, i64)>;

/// Up to so many terms in so many variables, none of them constant.
fn terms(variables: usize, most: usize) -> impl Strategy<Value = Terms> {
    let exponents = prop::collection::vec(0..4usize, variables).prop_map(|mut all| {
        all[0] += usize::from(all.iter().all(|&e| e == 0));
        all
    });
    prop::collection::vec((exponents, -5..=5i64), 0..=most)
}

fn variables<R: Ring>(ring: R, count: usize) -> Variables<R> {
    Variables::new(ring, &["x", "y", "z", "w", "v"][..count]).unwrap()
}

fn plane() -> Variables<Rationals> {
    variables(Rationals, 2)
}

fn sum<R: Ring>(variables: &Variables<R>, terms: &Terms) -> MultivariateSeries<R> {
    variables.polynomial(
        terms.iter().map(|(exponents, c)| (exponents.clone(), variables.ring().int(*c))),
    )
}

fn try_read<R: Readable>(variables: &Variables<R>, text: &str) -> Result<MultivariateSeries<R>> {
    text.parse::<Expression>()?.to_multivariate(variables)
}

#[track_caller]
fn read<R: Readable>(variables: &Variables<R>, text: &str) -> MultivariateSeries<R> {
    try_read(variables, text).unwrap()
}

#[track_caller]
fn agree<R: Ring>(f: &MultivariateSeries<R>, g: &MultivariateSeries<R>, degree: usize) {
    assert!(f.agrees_to(g, degree).unwrap(), "{f:.degree$}\n{g:.degree$}");
}

/// The same series with nothing known of it but its terms.
fn opaque<R: Ring>(f: &MultivariateSeries<R>) -> MultivariateSeries<R> {
    let source = f.clone();
    f.variables().from_fn(move |exponents| source.coefficient(exponents).unwrap())
}
