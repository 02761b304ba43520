//! A tree with what resolving has found of each node, and the order in which it is walked.

use crate::error::{Result, bail, error};
use crate::text::Limits;
use crate::text::syntax::function::{FORMULAS, Function};
use crate::text::syntax::statement::clauses;
use crate::text::syntax::statement::parameters;
use crate::text::syntax::traversal::{self, Operands};
use crate::text::syntax::tree::{Op, Operator, Tree};
use num_traits::One;
use once_cell::sync::OnceCell;
use std::collections::BTreeMap;
use std::convert::Infallible;
use std::sync::Arc;

/// A function of the table has at most so many forms, one for each number of arguments.
const MOST_FORMS: usize = 3;
/// The deepest nesting of sums and products. Each level takes the thread's stack.
pub const DEEPEST: usize = 24;

/// Where a subterm lives.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sort {
    /// Whether it is a series, and not a constant.
    pub varies: bool,
    /// Whether it mentions a constant of the ring.
    pub has_constant: bool,
    /// Whether it has a meaning in a completion only.
    pub is_local: bool,
}

impl Sort {
    pub fn or(self, other: Sort) -> Sort {
        Sort {
            varies: self.varies || other.varies,
            has_constant: self.has_constant || other.has_constant,
            is_local: self.is_local || other.is_local,
        }
    }
}

#[derive(Debug)]
pub struct Term {
    pub tree: Arc<Tree>,
    pub sorts: Vec<Sort>,
    /// For the first node of each body, its sum or product and the depth of that.
    bodies: BTreeMap<usize, (usize, usize)>,
    /// For each node, a bit for each depth whose index it mentions. It is empty if there is no index.
    indices: Vec<u32>,
    /// Whether it is from the table of functions, and so has no place in the text.
    pub is_built_in: bool,
}

/// A step of a walk.
#[derive(Clone, Copy, Debug)]
pub enum Visit {
    /// The subterm whose value is known, by its place among those.
    Known(usize),
    /// A node whose operands have been visited, but for the body of a sum or product.
    Node(usize),
}

impl Term {
    /// `named` gives the sort of a name. `has_series` says whether a plain `O(1)` is O(x^0), and not O(p^0).
    pub fn new(tree: &Arc<Tree>, named: &dyn Fn(&str) -> Sort, has_series: bool) -> Result<Term> {
        let mut term = Term {
            tree: Arc::clone(tree),
            sorts: Vec::new(),
            bodies: BTreeMap::new(),
            indices: Vec::new(),
            is_built_in: false,
        };
        tree.fold(|index, operands| -> Result<Sort> {
            let joined = operands.fold(Sort::default(), Sort::or);
            let sort = sort(tree, index, joined, named, has_series)
                .map_err(|error| error.at(tree.nodes()[index].position))?;
            term.sorts.push(sort);
            Ok(sort)
        })?;
        if tree.nodes().iter().any(|node| matches!(node.op, Op::Call(Function::Range(..), _))) {
            term.find_indices()?;
        }
        Ok(term)
    }

    /// The form of a function in the table that takes so many arguments.
    pub fn of_formula(row: usize, count: usize) -> Result<&'static Arc<Term>> {
        static TERMS: [[OnceCell<Arc<Term>>; MOST_FORMS]; FORMULAS.len()] =
            [const { [const { OnceCell::new() }; MOST_FORMS] }; FORMULAS.len()];
        let forms = FORMULAS[row].1.iter().filter_map(|form| form.split_once(':'));
        let counts = forms.clone().map(|(names, _)| names.split_whitespace().count());
        let Some((place, (names, text))) =
            forms.enumerate().find(|(_, (names, _))| names.split_whitespace().count() == count)
        else {
            let counts: Vec<String> = counts.map(|count| count.to_string()).collect();
            bail!(
                Syntax,
                "this function takes {} argument{}, not {count}",
                counts.join(" or "),
                if counts == ["1"] { "" } else { "s" }
            )
        };
        TERMS[row][place].get_or_try_init(|| Term::built_in(names, text))
    }

    /// A formula in some names, which are separated by spaces.
    pub fn built_in(names: &str, text: &str) -> Result<Arc<Term>> {
        let parameters: Vec<String> = names.split_whitespace().map(String::from).collect();
        let tree = parameters::bound(&clauses::expression(text, &[], &Limits::new())?, &parameters);
        Ok(Arc::new(Term {
            is_built_in: true,
            ..Term::new(&Arc::new(tree), &|_| Sort::default(), true)?
        }))
    }

    pub fn has_range(&self) -> bool {
        !self.bodies.is_empty()
    }

    pub fn has_function(&self, test: fn(Function) -> bool) -> bool {
        self.tree
            .nodes()
            .iter()
            .any(|node| matches!(node.op, Op::Call(function, _) if test(function)))
    }

    pub fn has_analytic_function(&self) -> bool {
        self.has_function(|function| matches!(function, Function::Analytic(_)))
    }

    /// Whether it has a root or a transcendental function.
    pub fn may_have_irrationals(&self) -> bool {
        let tree = &self.tree;
        let is_fraction = |node| match tree.op(node) {
            Op::Number(q) => !q.is_integer(),
            op => matches!(op, Op::Binary(Operator::Divide) | Op::Call(Function::Fraction, _)),
        };
        (0..=tree.root()).any(|node| match *tree.op(node) {
            Op::Binary(Operator::Power) => tree.subterm(node - 1).any(is_fraction),
            Op::Call(Function::Formula(row), count) => {
                Term::of_formula(row, count).is_ok_and(|term| term.may_have_irrationals())
            }
            Op::Call(function, _) => matches!(
                function,
                Function::Sqrt | Function::IndexedRoot | Function::Analytic(_) | Function::Euler
            ),
            _ => false,
        })
    }

    pub fn sort_of_root(&self) -> Sort {
        self.sorts[self.tree.root()]
    }

    fn find_indices(&mut self) -> Result<()> {
        let tree = &self.tree;
        // The bodies around a node, each as its nodes and the number of its index.
        let (mut around, mut indices) =
            (Vec::<(std::ops::Range<usize>, u32)>::new(), vec![0; tree.nodes().len()]);
        for index in (0..=tree.root()).rev() {
            around.retain(|(body, _)| body.contains(&index));
            match *tree.op(index) {
                Op::Bound(number) => {
                    indices[index] = around
                        .iter()
                        .rposition(|(_, own)| *own == number)
                        .map_or(0, |depth| 1 << depth)
                }
                Op::Call(Function::Range(..), _) if around.len() == DEEPEST => {
                    return Err(error!(Limit, "sums and products may be nested {DEEPEST} deep")
                        .at(tree.nodes()[index].position));
                }
                Op::Call(Function::Range(_, _, number), _) => {
                    self.bodies.insert(tree.subterm(index - 1).start, (index, around.len()));
                    around.push((tree.subterm(index - 1), number));
                }
                _ => {}
            }
        }
        let Ok::<_, Infallible>(_) = tree.fold(|index, operands| {
            let inner = operands.fold(indices[index], |all, next| all | next);
            let is_range = matches!(tree.op(index), Op::Call(Function::Range(..), _));
            indices[index] = if is_range { inner & ((1 << self.depth(index)) - 1) } else { inner };
            Ok(indices[index])
        });
        self.indices = indices;
        Ok(())
    }

    fn depth(&self, range: usize) -> usize {
        self.bodies[&self.tree.subterm(range - 1).start].1
    }

    /// The largest subterms in the body of a sum or product that are the same for every index, in order.
    pub fn fixed_parts(&self, range: usize) -> Vec<usize> {
        let depth = self.depth(range);
        self.tree.largest_subterms(range - 1, &|node| self.indices[node] >> depth == 0)
    }

    /// The value of a subterm, by [the one traversal](traversal::fold). It does not enter the `known` subterms, nor the
    /// body of a sum or product, which the rule evaluates for each index.
    pub fn fold<V, E>(
        &self,
        root: usize,
        known: &[usize],
        rule: impl FnMut(Visit, Operands<'_, V>) -> std::result::Result<V, E>,
    ) -> std::result::Result<V, E> {
        let arity = |visit: Visit| match visit {
            Visit::Known(_) => 0,
            Visit::Node(index) => match self.tree.op(index) {
                Op::Call(Function::Range(..), count) => count - 1,
                op => op.arity(),
            },
        };
        traversal::fold(self.walk(root, known).map(|visit| (visit, arity(visit))), rule)
    }

    /// The steps of [`Term::fold`], in order.
    pub fn walk<'a>(&'a self, root: usize, known: &'a [usize]) -> impl Iterator<Item = Visit> + 'a {
        let mut next = self.tree.subterm(root).start;
        let mut place = known.partition_point(|&part| part < next);
        std::iter::from_fn(move || {
            let mut index = Some(next).filter(|&index| index <= root)?;
            if let Some(&(range, _)) = self.bodies.get(&index).filter(|(range, _)| *range <= root) {
                (index, place) = (range, known.partition_point(|&part| part < range));
            }
            let part = known
                .get(place)
                .filter(|&&part| part <= root && self.tree.subterm(part).start == index);
            next = part.map_or(index, |part| *part) + 1;
            place += usize::from(part.is_some());
            Some(if part.is_some() { Visit::Known(place - 1) } else { Visit::Node(index) })
        })
    }
}

/// The sort of a node, given the join of the sorts of its operands.
fn sort(
    tree: &Tree,
    index: usize,
    joined: Sort,
    named: &dyn Fn(&str) -> Sort,
    has_series: bool,
) -> Result<Sort> {
    let (series, local) = (Sort { varies: true, ..joined }, Sort { is_local: true, ..joined });
    Ok(match *tree.op(index) {
        Op::Name(ref name) | Op::Invoke(ref name, _) => joined.or(named(name)),
        Op::Table { count: 1, offset: 0, truncated: false } => joined,
        Op::Table { .. } => series,
        Op::Call(function, _) if function.makes_series() => series,
        Op::Call(Function::KubotaLeopoldt, _) => series.or(local),
        Op::Call(Function::ArtinHasse, 1)
        | Op::Call(Function::Zeta | Function::Resultant | Function::Bounded, _) => local,
        Op::Call(Function::BigO, count) if is_ideal(count, joined) => series.or(local),
        Op::Call(Function::BigO, _) => match tree.op(index - 1) {
            Op::Number(size) if size.is_one() && has_series => series,
            _ if joined.varies => series,
            _ => local,
        },
        Op::Call(Function::Mod, _) => local,
        Op::Call(Function::Formula(row), count)
            if Term::of_formula(row, count)?.sort_of_root().is_local && !joined.varies =>
        {
            local
        }
        Op::Call(function, _) if function.is_transcendental() && !joined.varies => local,
        _ => joined,
    })
}

/// Whether an O() with these arguments is one in two variables, as `O(x, y)` and `O(x*y)` are.
fn is_ideal(count: usize, arguments: Sort) -> bool {
    count > 1 || (arguments.varies && arguments.has_constant)
}
