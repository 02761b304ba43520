//! The primes of a series in x and y: the factors of its Weierstrass polynomial over K\[\[x\]\].

use super::line::{Branch, Methods, Rows};
use super::{Prime, regular};
use crate::algebra::multivariate::{Polynomial, Polynomials};
use crate::algebra::ring::Ring;
use crate::engine::graded::exponent;
use crate::engine::series::DynSeries;
use crate::error::Result;
use crate::limit;
use crate::multivariate::preparation::prepare;

/// A series of order m is taken in y as it stands, if it has a power of y alone below so many times m, and so much more.
const REGULAR_FACTOR: usize = 4;
const REGULAR_MARGIN: usize = 16;

/// A polynomial in the variables at two places. Any other is set to 1.
pub fn rows(ring: &Polynomials, a: &Polynomial, [x, y]: [usize; 2]) -> Result<Rows> {
    let (base, mut rows) = (ring.base(), Rows::new());
    let highest =
        ring.corners(a).map(|[_, highest]| highest).unwrap_or_else(|| vec![0; ring.width()]);
    limit::list::<Rows>((highest[x] as usize + 1).saturating_mul(highest[y] as usize + 1))?;
    rows.resize(highest[y] as usize + 1, Vec::new());
    for (exponents, c) in ring.terms(a) {
        let (row, i) = (&mut rows[exponents[y] as usize], exponents[x] as usize);
        row.resize(row.len().max(i + 1), base.zero());
        row[i] = base.add(&row[i], &c);
    }
    Ok(rows)
}

/// The inverse of that, over its highest coefficient.
pub fn of_rows(ring: &Polynomials, rows: &Rows, [x, y]: [usize; 2]) -> Polynomial {
    let mut terms = Vec::new();
    for (j, row) in (0..).zip(rows) {
        for (i, c) in (0..).zip(row) {
            let mut exponents = vec![0; ring.width()];
            (exponents[x], exponents[y]) = (i, j);
            terms.push((exponents, c.clone()));
        }
    }
    normalised(ring, &ring.of_terms(terms))
}

pub fn normalised(ring: &Polynomials, a: &Polynomial) -> Polynomial {
    let leading = ring.terms(a).next_back().and_then(|(_, c)| ring.base().inverse(&c));
    leading.map_or_else(|| a.clone(), |inverse| ring.mul(a, &ring.constant(inverse)))
}

fn of_branch(ring: &Polynomials, (lower, _): &Branch) -> Result<DynSeries> {
    let power = |j: usize| Ok(ring.series(&ring.power(1, exponent(j)?, ring.base().one())));
    let mut sum: DynSeries = power(lower.len())?;
    for (j, c) in lower.iter().enumerate() {
        sum += ring.on_axis(c, 0) * power(j)?;
    }
    Ok(sum)
}

/// Its order is positive, and no variable divides it if it is a polynomial.
pub fn primes(f: &DynSeries, methods: &dyn Methods) -> Result<Vec<Prime>> {
    let (ring, mut all) = (f.forms(), Vec::new());
    if f.is_finite_sum() {
        for (rows, count) in methods.bivariate(&rows(ring, &f.jet(f.shape().support)?, [0, 1])?)? {
            let source = of_rows(ring, &rows, [0, 1]);
            if ring.is_zero(&ring.starting_with(&source, &[0, 0])) {
                for (place, branch) in methods.branches(&rows)?.iter().enumerate() {
                    all.push(Prime {
                        source: Some((source.clone(), place)),
                        ..Prime::new(of_branch(ring, branch)?, count)?
                    });
                }
            }
        }
        return Ok(all);
    }
    let (order, axis) = (f.valuation()?.unwrap_or(0), f.of_axis(1));
    let known = axis.known_terms(REGULAR_FACTOR * order + REGULAR_MARGIN)?;
    let (lower, change) = if axis.truncate(known)?.is_zero() {
        if order == 1 {
            return Ok(vec![Prime::new(f.clone(), 1)?]);
        }
        regular(f).map(|(lower, change)| (lower, Some(change)))?
    } else {
        let prepared = prepare(f)?;
        if order == 1 {
            return Ok(vec![Prime::new(prepared.series, 1)?]);
        }
        (prepared.polynomial[..prepared.lambda()].to_vec(), None)
    };
    for branch in methods.branches_of_series(&Vec::from_iter(lower.iter().map(|c| c.of_axis(0))))? {
        let prime = of_branch(ring, &branch)?;
        all.push(Prime::new(
            change.as_ref().map_or(prime.clone(), |change| change.apply(&prime, -1)),
            branch.1,
        )?);
    }
    Ok(all)
}
