//! Hermite–Padé approximation, by the iteration of Beckermann and Labahn, *A uniform approach for the fast
//! computation of matrix-type Padé approximants*. Over a finite field it goes by halves, in quasi-linear time.

use crate::algebra::poly::Poly;
use crate::algebra::poly::content::without_scalar;
use crate::algebra::ring::Ring;
use crate::budget;
use crate::error::Result;

/// The iteration takes up to so many terms for each series.
const ITERATED_TERMS: usize = 32;

/// Rows of weights, each with its excess.
type Basis<R> = Vec<(i64, Vec<Poly<R>>)>;

/// A combination of the series, and what is left of it.
struct Row<R: Ring> {
    /// For each power of x, the coefficient in each weight.
    weights: Vec<R::Element>,
    /// From the first term that is not yet zero in every row.
    residual: Vec<R::Element>,
    /// The greatest excess of a weight's degree over its bound.
    excess: i64,
}

fn subtract<R: Ring>(
    ring: &R,
    ours: &mut Vec<R::Element>,
    theirs: &[R::Element],
    factor: &R::Element,
) {
    ours.resize(ours.len().max(theirs.len()), ring.zero());
    ours.iter_mut().zip(theirs).for_each(|(a, b)| *a = ring.sub(a, &ring.mul(b, factor)));
}

impl<R: Ring> Row<R> {
    /// Clears the first term. `inverse` is that of the other's, if it has one.
    fn reduce(&mut self, ring: &R, other: &Row<R>, inverse: Option<&R::Element>) {
        let mut factor = self.residual[0].clone();
        match inverse {
            Some(inverse) => factor = ring.mul(&factor, inverse),
            None => self
                .weights
                .iter_mut()
                .chain(&mut self.residual)
                .for_each(|a| *a = ring.mul(a, &other.residual[0])),
        }
        subtract(ring, &mut self.weights, &other.weights, &factor);
        subtract(ring, &mut self.residual, &other.residual, &factor);
        if inverse.is_none() {
            let length = self.residual.len();
            let mut all = Poly::trusted(ring.clone(), [&self.residual[..], &self.weights].concat());
            without_scalar(&mut [&mut all]);
            self.residual = all.into_coefficients();
            self.weights = self.residual.split_off(length);
        }
    }
}

/// A basis of the weights with which the series add up to O(x^count), each with its excess over the bounds. Those
/// are as small as they can be. The ring is a domain.
#[inline(never)]
pub fn basis<R: Ring>(series: &[Poly<R>], bounds: &[usize], count: usize) -> Result<Basis<R>> {
    let excess = Vec::from_iter(bounds[..series.len()].iter().map(|&bound| -(bound as i64)));
    by_halves(series, &excess, count)
}

/// The rows for the first half leave series that start there. Their own rows combine the first.
fn by_halves<R: Ring>(series: &[Poly<R>], excess: &[i64], count: usize) -> Result<Basis<R>> {
    if count <= ITERATED_TERMS * series.len() || !series[0].ring().is_finite() {
        return iterated(series, excess, count);
    }
    let dot = |weights: &[Poly<R>], column: &mut dyn Iterator<Item = &Poly<R>>| {
        weights.iter().zip(column).fold(series[0].with(Vec::new()), |sum, (a, b)| sum + a * b)
    };
    let (half, heads) = (count / 2, Vec::from_iter(series.iter().map(|f| f.truncate(count))));
    let (excess, first): (Vec<_>, Vec<_>) = by_halves(&heads, excess, half)?.into_iter().unzip();
    let residuals = Vec::from_iter(first.iter().map(|row| dot(row, &mut heads.iter()).tail(half)));
    let combined = |(excess, row): (i64, Vec<Poly<R>>)| {
        (
            excess,
            (0..series.len()).map(|j| dot(&row, &mut first.iter().map(|own| &own[j]))).collect(),
        )
    };
    Ok(by_halves(&residuals, &excess, count - half)?.into_iter().map(combined).collect())
}

fn iterated<R: Ring>(series: &[Poly<R>], excess: &[i64], count: usize) -> Result<Basis<R>> {
    let (ring, width) = (series[0].ring(), series.len());
    let start = |(j, f): (usize, &Poly<R>)| Row::<R> {
        weights: (0..width).map(|i| ring.int((i == j).into())).collect(),
        residual: (0..count).map(|n| f.coefficient(n)).collect(),
        excess: excess[j],
    };
    let mut rows: Vec<_> = series.iter().enumerate().map(start).collect();
    for _ in 0..count {
        budget::poll()?;
        let open = (0..width).filter(|&j| !ring.is_zero(&rows[j].residual[0]));
        let pivot = open.min_by_key(|&j| rows[j].excess).map(|j| (j, rows.remove(j)));
        let inverse = pivot.as_ref().and_then(|(_, pivot)| ring.inverse(&pivot.residual[0]));
        for row in &mut rows {
            if let Some((_, pivot)) = pivot.as_ref().filter(|_| !ring.is_zero(&row.residual[0])) {
                budget::spend(count);
                row.reduce(ring, pivot, inverse.as_ref());
            }
            row.residual.remove(0);
        }
        // The pivot is multiplied by x.
        if let Some((j, mut pivot)) = pivot {
            pivot.residual.pop();
            pivot.weights.splice(..0, vec![ring.zero(); width]);
            pivot.excess += 1;
            rows.insert(j, pivot);
        }
    }
    let weights = |row: &Row<R>| {
        (0..width)
            .map(|j| series[0].with(row.weights.iter().skip(j).step_by(width).cloned().collect()))
            .collect()
    };
    Ok(rows.iter().map(|row| (row.excess, weights(row))).collect())
}

/// The [`basis`] for those of the series that have a degree.
fn basis_within<R: Ring>(
    series: &[Poly<R>],
    degrees: &[Option<usize>],
    count: usize,
) -> Result<Basis<R>> {
    let used: Vec<_> = series
        .iter()
        .zip(degrees)
        .filter(|(_, degree)| degree.is_some())
        .map(|(f, _)| f.clone())
        .collect();
    basis(&used, &degrees.iter().flatten().copied().collect::<Vec<_>>(), count)
}

/// The dimension of the space of weights of at most these degrees.
pub fn dimension<R: Ring>(
    series: &[Poly<R>],
    degrees: &[Option<usize>],
    count: usize,
) -> Result<i64> {
    Ok(basis_within(series, degrees, count)?.iter().map(|(excess, _)| (1 - excess).max(0)).sum())
}

/// Weights of at most these degrees, and not all zero, if there are any. A weight without a degree is zero.
pub fn within<R: Ring>(
    series: &[Poly<R>],
    degrees: &[Option<usize>],
    count: usize,
) -> Result<Option<Vec<Poly<R>>>> {
    let least = basis_within(series, degrees, count)?.into_iter().min_by_key(|(excess, _)| *excess);
    let Some((..=0, weights)) = least else { return Ok(None) };
    let mut weights = weights.into_iter();
    let zero = || series[0].with(Vec::new());
    Ok(Some(
        degrees
            .iter()
            .map(|degree| degree.and_then(|_| weights.next()).unwrap_or_else(zero))
            .collect(),
    ))
}
