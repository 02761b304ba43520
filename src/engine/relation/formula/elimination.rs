//! From a system of equations to one in a single unknown: resultants for polynomial systems, and Euclid's
//! algorithm on operators for linear differential ones. Each step gives a true consequence.

use super::ratio::Ratio;
use super::tower::Tower;
use super::value::{Value, exponent};
use crate::engine::relation::allowance::{Allowance, unknown};
use crate::engine::series::DynSeries;
use crate::error::Result;

/// The most rows in the matrix of a resultant.
const LARGEST_MATRIX: usize = 24;

/// The highest derivative of an unknown in an equation: its order, its degree and its symbol.
type Leader = (usize, i32, usize);

impl Tower<'_> {
    fn leader(&self, equation: &Value, of: usize) -> Option<Leader> {
        let own = self.unknowns(equation).into_iter().filter(|&[_, unknown, _]| unknown == of);
        own.map(|[symbol, _, order]| (order, equation.degree(symbol), symbol)).max()
    }

    fn is_linear(&self, equation: &Value) -> bool {
        let unknowns = self.unknowns(equation);
        let degree = |monomial: &[i32]| {
            unknowns.iter().map(|&[symbol, ..]| exponent(monomial, symbol)).sum::<i32>()
        };
        equation.terms.iter().all(|(monomial, _)| degree(monomial) <= 1)
    }

    /// Takes out the equation that is simplest in an unknown.
    fn take_simplest(&self, equations: &mut Vec<Value>, of: usize) -> Option<(Leader, Value)> {
        let rank = |(place, equation): (usize, &Value)| {
            Some((self.leader(equation, of)?, equation.terms.len(), place))
        };
        let (leader, _, place) = equations.iter().enumerate().filter_map(rank).min()?;
        Some((leader, equations.remove(place)))
    }

    /// The value of an unknown, whose series is given.
    #[inline(never)]
    pub fn solve(
        &mut self,
        mut equations: Vec<Value>,
        target: usize,
        series: &DynSeries,
    ) -> Result<Ratio> {
        let has_derivative = equations
            .iter()
            .flat_map(|equation| self.unknowns(equation))
            .any(|[.., order]| order > 0);
        if has_derivative && !equations.iter().all(|equation| self.is_linear(equation)) {
            return Err(unknown("its differential equation is not linear"));
        }
        loop {
            let others = equations.iter().flat_map(|equation| {
                let all = self
                    .unknowns(equation)
                    .into_iter()
                    .filter(|&[_, unknown, _]| unknown != target);
                all.map(|[_, unknown, _]| (self.leader(equation, unknown), unknown))
            });
            let Some((_, other)) = others.min() else { break };
            self.eliminate(&mut equations, other, has_derivative)?;
        }
        let ((order, _, symbol), equation) = self
            .take_simplest(&mut equations, target)
            .ok_or_else(|| unknown("its equations cancel"))?;
        if order == 0 {
            return self.root_of(equation.coefficients(symbol), series);
        }
        let (mut coefficients, mut rest) = (vec![self.constant(0); order + 1], equation.clone());
        for [symbol, _, order] in self.unknowns(&equation) {
            (coefficients[order], rest) =
                (equation.coefficient(symbol, 1), rest.coefficient(symbol, 0));
        }
        self.solution_at_x(coefficients, rest.negated(), series)
    }

    /// Leaves only equations without this unknown.
    fn eliminate(
        &mut self,
        equations: &mut Vec<Value>,
        of: usize,
        has_derivative: bool,
    ) -> Result<()> {
        while let Some(((order, _, symbol), pivot)) = self.take_simplest(equations, of) {
            for equation in equations.iter_mut() {
                while let Some((own, _, leader)) =
                    self.leader(equation, of).filter(|leader| leader.0 >= order)
                {
                    let reduced = match has_derivative {
                        true => {
                            let lifted = (order..own)
                                .try_fold(pivot.clone(), |pivot, _| self.derivative(&pivot))?;
                            self.resultant(&lifted, equation, leader)?
                        }
                        false => self.resultant(&pivot, equation, symbol)?,
                    };
                    *equation = self.primitive(&reduced)?;
                }
            }
            // A remainder of lower order is the next pivot.
            if equations.iter().any(|equation| self.leader(equation, of).is_some()) {
                equations.push(pivot);
            }
        }
        Ok(())
    }

    /// The determinant of Sylvester's matrix, by the minors of its first rows, which takes no division.
    fn resultant(&self, a: &Value, b: &Value, symbol: usize) -> Result<Value> {
        let [m, n] = [a, b].map(|f| f.degree(symbol) as usize);
        Allowance::cap(m + n, LARGEST_MATRIX)?;
        let (a, b) = (a.coefficients(symbol), b.coefficients(symbol));
        let mut rows: Vec<_> =
            (0..n).map(|first| (first, &a)).chain((0..m).map(|first| (first, &b))).collect();
        crate::order::sort_by_key(&mut rows, |(first, _)| *first);
        // Each minor has the set of its columns.
        let mut minors = vec![(0u32, self.constant(1))];
        for (first, entries) in rows {
            let mut larger: Vec<(u32, Value)> = Vec::new();
            // No later row reaches a column before this one's first.
            for (used, minor) in
                minors.iter().filter(|(used, _)| used.trailing_ones() as usize >= first)
            {
                for (entry, column) in entries
                    .iter()
                    .zip(first..)
                    .filter(|(entry, column)| used >> column & 1 == 0 && !entry.terms.is_empty())
                {
                    let term = self.product(minor, entry)?;
                    let term =
                        if (used >> column).count_ones() % 2 == 1 { term.negated() } else { term };
                    match larger
                        .binary_search_by_key(&(used | 1 << column), |(columns, _)| *columns)
                    {
                        Ok(place) => larger[place].1 = self.sum(&larger[place].1, &term)?,
                        Err(gap) => larger.insert(gap, (used | 1 << column, term)),
                    }
                }
            }
            minors = larger;
        }
        Ok(minors.pop().map_or_else(|| self.constant(0), |(_, determinant)| determinant))
    }
}
