//! Resolving, before anything is computed: what each name is, and where each subterm lives.
//!
//! Only syntax decides, never a value. `O(5^0)` is p-adic because it has no variable in it.

use super::definitions::{self, Group};
use super::function::Function;
use super::tree::{Op, Tree};
use super::{Expression, Position};
use crate::error::{Result, error};
use num_traits::One;
use std::collections::BTreeMap;

/// What resolving needs to know of the ring.
pub struct Setting<'a> {
    pub is_constant: &'a dyn Fn(&str) -> bool,
    pub ring_name: &'a dyn Fn() -> String,
    /// Whether the ring is a completion.
    pub is_complete: &'a dyn Fn() -> bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Variable,
    /// A constant of the ring, or the prime.
    Constant,
    /// The definition of this number.
    Defined(usize),
}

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
    fn or(self, other: Sort) -> Sort {
        Sort {
            varies: self.varies || other.varies,
            has_constant: self.has_constant || other.has_constant,
            is_local: self.is_local || other.is_local,
        }
    }
}

/// A tree with the sort of each node.
#[derive(Debug)]
pub struct Term<'a> {
    pub tree: &'a Tree,
    pub sorts: Vec<Sort>,
}

/// One group of definitions.
#[derive(Debug)]
pub struct Stage<'a> {
    pub group: Group,
    pub bodies: Vec<Term<'a>>,
    /// What all of its members are.
    pub sort: Sort,
}

/// An expression that is ready to be evaluated. Definitions that it does not need are left out.
#[derive(Debug)]
pub struct Plan<'a> {
    pub expression: &'a Expression,

    pub stages: Vec<Stage<'a>>,
    pub main: Term<'a>,
    roles: BTreeMap<&'a str, Role>,
}

impl Expression {
    /// The tree, and those of the definitions that it needs.
    pub(super) fn trees(&self) -> Vec<&Tree> {
        let groups = definitions::needed(&self.tree, &self.definitions);
        let mut members: Vec<usize> = groups.into_iter().flat_map(|group| group.members).collect();
        members.sort_unstable();
        [&self.tree]
            .into_iter()
            .chain(members.into_iter().map(|i| &self.definitions[i].body))
            .collect()
    }

    fn definition(&self, name: &str) -> Option<usize> {
        self.definitions.iter().position(|definition| definition.head.name == name)
    }

    /// The distinct names that are neither defined nor constants, each with its first position.
    pub(super) fn free_names(&self, is_constant: &dyn Fn(&str) -> bool) -> Vec<(&str, Position)> {
        let mut seen = std::collections::BTreeSet::new();
        let names =
            self.trees().into_iter().flat_map(Tree::names).filter(|(name, _)| seen.insert(*name));
        names.filter(|(name, _)| self.definition(name).is_none() && !is_constant(name)).collect()
    }

    /// Whether a name occurs only where it is bound, as t is in `A(t) = 1 + t`.
    fn is_bound(&self, name: &str) -> bool {
        let mentions = |tree: &Tree| tree.names().any(|(used, _)| used == name);
        !mentions(&self.tree)
            && (self.definitions.iter()).all(|definition| {
                definition.head.parameters == [name] || !mentions(&definition.body)
            })
    }

    /// The variable of a series, if the text names one.
    pub(super) fn series_variable(&self, setting: &Setting<'_>) -> Result<Option<&str>> {
        let names = self.free_names(setting.is_constant);
        let mut unbound = names.iter().filter(|(name, _)| !self.is_bound(name));
        match (unbound.next().or(names.first()), unbound.next()) {
            (Some((first, _)), Some(&(second, position))) => {
                let ring = (setting.ring_name)();
                Err(error!(
                    Domain,
                    "{second} is a second variable beside {first}; over {ring} there is only one"
                )
                .at(position))
            }
            (first, _) => Ok(first.map(|&(name, _)| name)),
        }
    }

    /// The first variable in any definition, needed or not.
    pub(super) fn idle_variable(&self, setting: &Setting<'_>) -> Option<&str> {
        let names = self.definitions.iter().flat_map(|definition| definition.body.names());
        names
            .map(|(name, _)| name)
            .find(|name| self.definition(name).is_none() && !(setting.is_constant)(name))
    }

    /// The names that play x and y in a plane curve.
    pub(super) fn plane_names(&self, is_constant: &dyn Fn(&str) -> bool) -> Result<[&str; 2]> {
        let names = self.free_names(is_constant);
        if let Some(&(third, position)) = names.get(2) {
            return Err(
                error!(Domain, "{third} is a third variable; a plane curve has two").at(position)
            );
        }
        Ok(match names[..] {
            [(a, _), (b, _)] if rank(b) < rank(a) => [b, a],
            [(a, _), (b, _)] => [a, b],
            [(only, _)] if only.eq_ignore_ascii_case("y") => ["x", only],
            [(only, _)] => [only, "y"],
            _ => ["x", "y"],
        })
    }

    pub(super) fn resolve(&self, setting: &Setting<'_>) -> Result<Plan<'_>> {
        let variable = self.series_variable(setting)?;
        let mut roles = BTreeMap::new();
        for (name, _) in self.trees().into_iter().flat_map(Tree::names) {
            roles.entry(name).or_insert_with(|| match self.definition(name) {
                Some(index) => Role::Defined(index),
                None if (setting.is_constant)(name) => Role::Constant,
                None => Role::Variable,
            });
        }
        let mut sorter = Sorter {
            roles: &roles,
            defined: vec![Sort::default(); self.definitions.len()],
            has_series: variable.is_some() || !(setting.is_complete)(),
        };
        let groups = definitions::needed(&self.tree, &self.definitions);
        let stages = groups.into_iter().map(|group| sorter.stage(self, group)).collect();
        let main = sorter.term(&self.tree);
        Ok(Plan { expression: self, stages, main, roles })
    }
}

/// Orders names: x first and y last, the others alphabetically, and those of one stem by their indices.
fn rank(name: &str) -> impl Ord {
    let (stem, indices) = name.split_at(name.find(['(', '[']).unwrap_or(name.len()));
    (!stem.eq_ignore_ascii_case("x"), stem.eq_ignore_ascii_case("y"), stem, indices.len(), indices)
}

impl Plan<'_> {
    pub fn role(&self, name: &str) -> Role {
        self.roles.get(name).copied().unwrap_or(Role::Variable)
    }
}

struct Sorter<'a> {
    roles: &'a BTreeMap<&'a str, Role>,
    defined: Vec<Sort>,
    /// Whether a plain `O(1)` is O(x^0), and not O(p^0).
    has_series: bool,
}

impl Sorter<'_> {
    /// The members of a recursive group share one sort, which is raised until it fits them all.
    fn stage<'e>(&mut self, expression: &'e Expression, group: Group) -> Stage<'e> {
        let mut sort = Sort::default();
        let mut bodies: Vec<Term<'e>> = Vec::new();
        for _ in 0..if group.is_recursive { 3 } else { 1 } {
            bodies =
                group.members.iter().map(|&i| self.term(&expression.definitions[i].body)).collect();
            sort = bodies
                .iter()
                .filter_map(|body| body.sorts.last())
                .fold(sort, |all, &next| all.or(next));
            // An equation for a constant is solved digit by digit.
            sort.is_local |= group.is_recursive && !sort.varies;
            group.members.iter().for_each(|&i| self.defined[i] = sort);
        }
        Stage { group, bodies, sort }
    }

    fn term<'t>(&self, tree: &'t Tree) -> Term<'t> {
        let mut sorts = Vec::with_capacity(tree.nodes().len());
        for index in 0..tree.nodes().len() {
            sorts.push(self.sort(tree, index, &sorts));
        }
        Term { tree, sorts }
    }

    fn sort(&self, tree: &Tree, index: usize, sorts: &[Sort]) -> Sort {
        let joined = tree.operands(index).fold(Sort::default(), |all, next| all.or(sorts[next]));
        let (series, local) = (Sort { varies: true, ..joined }, Sort { is_local: true, ..joined });
        match tree.nodes()[index].op {
            Op::Name(ref name) => match self.roles.get(name.as_str()) {
                Some(&Role::Defined(number)) => self.defined[number],
                Some(Role::Constant) => Sort { has_constant: true, ..joined },
                _ => series,
            },
            Op::Table { count: 1, offset: 0, truncated: false } => joined,
            Op::Table { .. } => series,
            Op::Call(function, _) if function.makes_series() => series,
            Op::Call(Function::BigO, _) => match &tree.nodes()[index - 1].op {
                Op::Number(size) if size.is_one() && self.has_series => series,
                _ if joined.varies => series,
                _ => local,
            },
            Op::Call(Function::Mod, _) => local,
            Op::Call(Function::Analytic(_), _) if !joined.varies => local,
            _ => joined,
        }
    }
}
