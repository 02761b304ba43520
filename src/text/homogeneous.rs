//! A series in two variables by its homogeneous forms. With y = s x it is a series in x over K\[s\], so sums, equations and
//! compositions mean what they do in one variable.

use super::ReadableRing;
use super::evaluate::detours;
use super::evaluate::values::reading::Extent;
use super::resolve::plan::Aim;
use super::resolve::term::Term;
use super::syntax::function::{Function, Span};
use super::syntax::statement::definitions;
use super::syntax::tree::Op;
use super::{Expression, Readable};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::poly::Poly;
use crate::algebra::ring::Ring;
use crate::curve::no_series;
use crate::engine::series::Series;
use crate::error::{Error, ErrorKind, Result, error};

/// Whether an operation takes a series as a function of its variable, and not as a value.
fn is_on_functions(op: &Op) -> bool {
    matches!(op, Op::Call(function, _) if function.is_calculus() || function.may_name_parameter() || matches!(function, Function::Compose | Function::Application))
}

/// Fails where the variable of a series would have to stand for y too, as it does in a list.
fn check_variable(term: &Term) -> Result<()> {
    for (index, node) in term.tree.nodes().iter().enumerate() {
        let has_y =
            || term.tree.operands(index).last().is_some_and(|first| term.sorts[first].has_constant);
        if is_on_functions(&node.op) && has_y() || matches!(node.op, Op::Table { count: 2.., .. }) {
            let words = "in a curve that is no polynomial, calculus and compositions take a series in x alone, and a list has no place";
            return Err(error!(Domain, "{words}").at(node.position));
        }
    }
    Ok(())
}

/// A quotient that is not exact in K\[s\] has a pole.
fn as_pole(error: Error) -> Error {
    if error.kind() == ErrorKind::NotDivisible { no_series() } else { error }
}

/// The coefficients of a form of degree n.
fn coefficients(ring: &ReadableRing, n: usize, form: &Scalar) -> Result<Vec<Scalar>> {
    ring.table().coefficients(form).filter(|all| all.len() <= n + 1).ok_or_else(no_series)
}

/// The coefficient of y^j, as a series in x over `base`. Its terms are constants of that ring of polynomials.
fn column(
    ring: &ReadableRing,
    forms: &Series<Dynamic>,
    base: Dynamic,
    j: usize,
) -> Series<Dynamic> {
    let (ring, forms) = (ring.clone(), forms.clone());
    Series::try_from_fn(base, move |i| {
        let form = coefficients(&ring, i + j, &forms.coefficient(i + j).map_err(as_pole)?)?;
        Ok(form.get(j).cloned().unwrap_or_else(|| ring.ring().zero()))
    })
}

impl Expression {
    /// Whether the text has an operation that needs x as the variable of a series.
    pub(super) fn needs_forms(&self) -> bool {
        let needs = |op: &Op| {
            is_on_functions(op) || matches!(op, Op::Call(Function::Range(_, Span::Infinite, _), _))
        };
        let groups = definitions::needed(&self.statement.tree, &self.statement.definitions);
        groups.iter().any(|group| group.is_recursive)
            || self.trees().into_iter().flat_map(|tree| tree.nodes()).any(|node| needs(&node.op))
    }

    /// A bound for the degree in y, if the text is written as a polynomial in it.
    fn degree_in(&self, y: &str) -> Option<usize> {
        if self.statement.definitions.iter().any(|definition| definition.body.mentions(y)) {
            return None;
        }
        let degree = self.statement.tree.degree_in(y)?;
        (degree as u64 <= self.settings.limits.degree).then_some(degree)
    }

    /// The series of the forms, with the ring K\[s\] that `named` gives for a new name s.
    fn forms(
        &self,
        [x, y]: [&str; 2],
        named: &dyn Fn(&str) -> ReadableRing,
    ) -> Result<(Series<Dynamic>, ReadableRing)> {
        let mut slope = String::from("slope");
        while self.trees().iter().any(|tree| tree.mentions(&slope))
            || self.statement.definitions.iter().any(|known| known.head.name == slope)
        {
            slope.push('s');
        }
        let (mut whole, ring) = (self.clone(), named(&slope));
        whole.settings.variable = Some(x.into());
        let line = Expression::parse(y, &[&format!("{y} = {x}*{slope}")], &self.settings.limits)?;
        whole.statement.definitions.extend(line.statement.definitions);
        let plan = whole.plan_for(&ring, None, Aim::Curve)?;
        plan.terms().try_for_each(check_variable)?;
        let mut reading = detours::read(&ring, &plan, Extent::Whole).map_err(as_pole)?;
        reading.series.verify().map_err(as_pole)?;
        reading.check(0, &|n, form| coefficients(&ring, n, form).map(drop)).map_err(as_pole)?;
        Ok((reading.series, ring))
    }

    /// The series in y over K\[\[x\]\]. `named` gives the ring of the completion with any name for its variable.
    pub(super) fn read_forms<R: Pid + Readable>(
        &self,
        [x, y]: [&str; 2],
        completion: &Completion<R>,
        named: &dyn Fn(&str) -> R,
    ) -> Result<Series<Completion<R>>> {
        let (forms, ring) = self.forms([x, y], &|name| ReadableRing::new(&named(name)))?;
        let (place, trust) = (completion.clone(), forms.trust().clone());
        let column = move |j: usize| {
            place.value_of(column(&ring, &forms, Dynamic::new(place.base()), j).typed())
        };
        let columns: Series<_> = match self.degree_in(y) {
            Some(degree) => {
                Poly::trusted(completion.clone(), (0..=degree).map(column).collect()).into()
            }
            None => Series::from_fn(completion.clone(), column),
        };
        Ok(columns.trusting(&trust))
    }
}
