//! Resolving, before anything is computed: what each name is, and where each subterm lives.
//!
//! Only syntax decides, never a value. `O(5^0)` is p-adic because it has no variable in it.

use super::dependence::{HIDDEN, Kind};
use super::term::{Sort, Term};
use crate::curve::Center;
use crate::error::{Result, error};
use crate::text::syntax::function::Function;
use crate::text::syntax::statement::Statement;
use crate::text::syntax::statement::definitions::{self, Definition, Group};
use crate::text::syntax::statement::parameters::{applications, has_calculus_in};
use crate::text::syntax::tree::{Op, Tree};
use crate::text::{Expression, Position, Settings};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// Each pass over a recursive group may raise one more of the three flags of its sort.
const PASSES: usize = 3;

/// What resolving needs to know of the ring.
pub struct Setting<'a> {
    pub is_constant: &'a dyn Fn(&str) -> bool,
    /// Whether a constant is a variable of the ring, as t is of Q\[t\].
    pub is_parameter: &'a dyn Fn(&str) -> bool,
    pub ring_name: &'a dyn Fn() -> String,
    /// Whether the ring is a completion.
    pub is_complete: &'a dyn Fn() -> bool,
    /// Whether roots of rational numbers may be carried as symbols, as they are over Q.
    pub has_radicals: &'a dyn Fn() -> bool,
}

/// What the text is to denote.
#[derive(Clone, Copy, PartialEq)]
pub enum Aim {
    Series,
    Constant,
    Curve,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Variable,
    /// One of several variables, by its place. The [`Role::Variable`] is then the hidden one.
    Coordinate(usize),
    /// A constant of the ring, or the prime.
    Constant,
    /// A constant such as e, as a function without arguments.
    Famous(Function),
    /// The definition of this number.
    Defined(usize),
}

/// One group of definitions.
#[derive(Debug)]
pub struct Stage {
    pub group: Group,
    /// What all of its members are.
    pub sort: Sort,
}

/// A definition with its trees resolved.
#[derive(Debug)]
pub struct Resolved {
    pub definition: Definition,
    pub body: Arc<Term>,
    pub initial: Option<Arc<Term>>,
}

/// An expression that is ready to be evaluated. Definitions that it does not need are left out.
#[derive(Debug)]
pub struct Plan {
    pub stages: Vec<Stage>,
    pub definitions: BTreeMap<usize, Resolved>,
    pub main: Arc<Term>,
    pub(in crate::text) settings: Settings,
    /// Whether it has only operations that no ring can fail to have.
    pub stays_in_ring: bool,
    /// The parameters that the result may have, if some are substituted for.
    #[cfg_attr(not(feature = "commands"), expect(dead_code))]
    pub parameters_left: Option<BTreeSet<String>>,
    roles: BTreeMap<String, Role>,
}

impl Statement {
    /// The definitions that the tree needs, in order.
    fn needed(&self) -> Vec<&Definition> {
        let groups = definitions::needed(&self.tree, &self.definitions);
        let mut members: Vec<usize> = groups.into_iter().flat_map(|group| group.members).collect();
        members.sort_unstable();
        members.into_iter().map(|i| &self.definitions[i]).collect()
    }

    /// The tree, and those of the definitions that it needs.
    pub fn trees(&self) -> Vec<&Tree> {
        [&*self.tree]
            .into_iter()
            .chain(self.needed().into_iter().map(|definition| &*definition.body))
            .collect()
    }

    /// Each use of a name, in the initial terms too.
    fn names(&self) -> Vec<(&str, Position)> {
        let initial =
            self.needed().into_iter().filter_map(|definition| definition.initial.as_deref());
        let given = initial.flat_map(Tree::names).filter(|(name, _)| *name != "x");
        self.trees().into_iter().flat_map(Tree::names).chain(given).collect()
    }

    pub fn definition(&self, name: &str) -> Option<usize> {
        self.definitions.iter().position(|definition| definition.head.name == name)
    }

    /// The distinct names that are neither defined nor constants, each with its first position.
    pub fn free_names(&self, is_constant: &dyn Fn(&str) -> bool) -> Vec<(&str, Position)> {
        let mut seen = BTreeSet::new();
        let names = self.names().into_iter().filter(|(name, _)| seen.insert(*name));
        names.filter(|(name, _)| self.definition(name).is_none() && !is_constant(name)).collect()
    }

    /// Fails for a word of prose or an unknown function, unless that is the variable or a constant.
    pub fn check_names(
        &self,
        is_constant: &dyn Fn(&str) -> bool,
        variable: Option<&str>,
    ) -> Result<()> {
        let names = self
            .free_names(is_constant)
            .into_iter()
            .filter(|(name, _)| Some(*name) != variable && !self.is_bound(name));
        let mut refusals =
            self.fault.iter().chain(names.filter_map(|(name, _)| self.warnings.refusal(name)));
        refusals.next().cloned().map_or(Ok(()), Err)
    }

    /// The parameter of the first definition that the tree uses as it stands, and not at some argument.
    pub fn own_variable(&self) -> Option<&str> {
        let tree = &self.tree;
        let is_application =
            |call: &usize| matches!(tree.op(*call), Op::Call(Function::Application, _));
        // M(z, 1) is in z as it stands.
        let is_at_own = |call: usize| match tree.arguments(call)[..] {
            [f, first, _, ..] => {
                tree.name_at(f).and_then(|name| self.definition(name)).is_some_and(|f| {
                    tree.name_at(first).is_some_and(|name| {
                        self.definitions[f].signature.first().is_some_and(|own| own == name)
                    })
                })
            }
            _ => false,
        };
        let applied: BTreeSet<usize> = (0..=tree.root())
            .filter(|call| is_application(call) && !is_at_own(*call))
            .map(|call| tree.subterm(call).start)
            .collect();
        (0..=tree.root()).filter(|index| !applied.contains(index)).find_map(|index| {
            let Op::Name(name) = tree.op(index) else { return None };
            let definition = &self.definitions[self.definition(name)?];
            definition
                .head
                .parameters
                .first()
                .map(String::as_str)
                .filter(|own| definition.body.mentions(own))
        })
    }

    /// Whether a name occurs only where it is bound, as t is in `A(t) = 1 + t`.
    fn is_bound(&self, name: &str) -> bool {
        let mut binding = self.definitions.iter().map(|definition| self.binds(definition, name));
        binding.any(|binds| binds)
            && !self.tree.mentions(name)
            && self.own_variable() != Some(name)
            && self
                .definitions
                .iter()
                .all(|definition| self.binds(definition, name) || !definition.body.mentions(name))
    }

    /// Whether a definition is a series in this name, which stands for the variable of the text.
    fn binds(&self, Definition { head, body, .. }: &Definition, name: &str) -> bool {
        let others = self.definitions.iter().filter(|other| other.head.name != head.name);
        let mut users = others.map(|other| &other.body).chain([&self.tree]);
        let is_always_applied = |tree: &Arc<Tree>| {
            let calls = applications(tree).filter(|(used, ..)| *used == head.name);
            calls.count() == tree.names().filter(|(used, _)| *used == head.name).count()
        };
        let is_at_another = |tree: &Arc<Tree>| {
            (0..=tree.root()).any(|call| {
                matches!(tree.op(call), Op::Call(Function::Application, 2))
                    && tree.name_at(tree.subterm(call).start) == Some(&head.name)
                    && tree.name_at(call - 1).is_none_or(|at| at != "x" && at != name)
            })
        };
        let has_x = name != "x" && body.mentions("x");
        match &head.parameters[..] {
            [first, ..] if first != name => false,
            // In P(u) = 1 + x*u*P(u)*P(1), u is a parameter beside x.
            [_] if has_x && self.definition(&format!("{}()", head.name)).is_none() => {
                !has_calculus_in(body, name) && !users.chain([body]).any(is_at_another)
            }
            [_] => true,
            [_, ..] => !has_x && users.all(is_always_applied),
            [] => false,
        }
    }

    /// The first variable in any definition, needed or not.
    pub fn idle_variable(&self, setting: &Setting<'_>) -> Option<&str> {
        let names = self.definitions.iter().flat_map(|definition| definition.body.names());
        names
            .map(|(name, _)| name)
            .find(|name| self.definition(name).is_none() && !(setting.is_constant)(name))
    }

    /// The names that may be variables of a curve. Beside two others, the parameter of a definition is none.
    fn curve_names(&self, is_constant: &dyn Fn(&str) -> bool) -> Vec<(&str, Position)> {
        let mut names = self.free_names(is_constant);
        if names.len() > 2 {
            names.retain(|(name, _)| !self.is_bound(name));
        }
        names
    }

    fn check_curve(&self, is_constant: &dyn Fn(&str) -> bool) -> Result<()> {
        self.check_names(is_constant, None)?;
        self.second_equation.clone().map_or(Ok(()), Err)
    }

    /// The names that play x, y and z in a projective curve, if there are three.
    #[cfg(feature = "commands")]
    pub fn projective_names(&self, is_constant: &dyn Fn(&str) -> bool) -> Option<[&str; 3]> {
        self.check_curve(is_constant).ok()?;
        let mut names: Vec<&str> =
            self.curve_names(is_constant).into_iter().map(|(name, _)| name).collect();
        crate::order::sort_by(&mut names, &|a, b| match [a, b]
            .map(|name| "xyz".find(&name.to_lowercase()))
        {
            [None, None] => rank(a).cmp(&rank(b)),
            [a, b] => a.unwrap_or(3).cmp(&b.unwrap_or(3)),
        });
        names.try_into().ok()
    }

    /// The names that play x and y in a plane curve.
    pub fn plane_names(&self, is_constant: &dyn Fn(&str) -> bool) -> Result<[&str; 2]> {
        self.check_curve(is_constant)?;
        let names = self.curve_names(is_constant);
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
}

/// Orders names: x first and y last, the others alphabetically, and those of one stem by their indices.
fn rank(name: &str) -> impl Ord {
    let (stem, indices) = name.split_at(name.find(['(', '[']).unwrap_or(name.len()));
    (!stem.eq_ignore_ascii_case("x"), stem.eq_ignore_ascii_case("y"), stem, indices.len(), indices)
}

/// The variable of a series, if the text names one, and the names that are left over.
pub struct Names<'a> {
    pub variable: Option<&'a str>,
    pub others: Vec<(&'a str, Position)>,
}

impl Expression {
    /// The reading of the text that suits an aim.
    pub(in crate::text) fn statement(
        &self,
        is_constant: &dyn Fn(&str) -> bool,
        aim: Aim,
    ) -> &Statement {
        let Some(solved) = self
            .solved
            .as_ref()
            .filter(|solved| aim != Aim::Curve && !is_constant(&solved.unknown))
        else {
            return &self.statement;
        };
        let has_variable = !solved.statement.free_names(is_constant).is_empty();
        let is_variable = self.settings.variable.as_ref() == Some(&solved.unknown);
        let suits = solved.is_likely && has_variable == (aim == Aim::Series) && !is_variable;
        if suits { &solved.statement } else { &self.statement }
    }

    pub(in crate::text) fn names(&self, is_constant: &dyn Fn(&str) -> bool, aim: Aim) -> Names<'_> {
        let statement = self.statement(is_constant, aim);
        let mut all = statement.free_names(is_constant);
        all.retain(|(name, _)| {
            statement.warnings.refusal(name).is_none() || statement.is_bound(name)
        });
        let mut others: Vec<_> =
            all.iter().copied().filter(|(name, _)| !statement.is_bound(name)).collect();
        let is_plain = |name: &&str| Function::constant(name).is_none();
        if !self.settings.coordinates.is_empty() {
            others.retain(|(name, _)| self.coordinate(name).is_none() && is_plain(name));
            return Names { variable: Some(HIDDEN), others };
        }
        let first = || others.iter().chain(&all).map(|&(name, _)| name);
        let chosen = self
            .settings
            .variable
            .as_deref()
            .or(statement
                .variable
                .as_deref()
                .filter(|name| !is_constant(name) && statement.definition(name).is_none()))
            .or_else(|| first().take(others.len()).find(|name| *name == self.usual_variable()));
        let own = statement.own_variable().filter(|own| others.iter().any(|(name, _)| name == own));
        let variable = chosen
            .or(own)
            .or_else(|| first().find(is_plain))
            .or_else(|| first().next().filter(|_| aim != Aim::Constant));
        others.retain(|(name, _)| Some(*name) != variable && is_plain(name));
        Names { variable, others }
    }

    fn coordinate(&self, name: &str) -> Option<usize> {
        self.settings.coordinates.iter().position(|own| own == name)
    }

    /// The variable of a series, if the text names one.
    pub(in crate::text) fn series_variable(
        &self,
        setting: &Setting<'_>,
        aim: Aim,
    ) -> Result<Option<&str>> {
        let is_known = |name: &str| (setting.is_constant)(name) || self.coordinate(name).is_some();
        self.statement(setting.is_constant, aim)
            .check_names(&is_known, self.settings.variable.as_deref())?;
        let Names { variable, others } = self.names(setting.is_constant, aim);
        let Some((&(second, position), first)) = others.first().zip(variable) else {
            return Ok(variable);
        };
        let ring = (setting.ring_name)();
        if first == HIDDEN {
            return Err(error!(Domain, "{second} is neither a variable nor a constant of {ring}")
                .at(position));
        }
        Err(error!(
            Domain,
            "{second} is a second variable beside {first}; over {ring} there is only one"
        )
        .at(position))
    }

    pub(in crate::text) fn resolve(&self, setting: &Setting<'_>, aim: Aim) -> Result<Arc<Plan>> {
        if self.is_dirichlet && !self.settings.is_dirichlet {
            return Err(error!(
                Domain,
                "a power series is expected, and not a Dirichlet series; of the commands, expand, coefficient and equal take one"
            ));
        }
        let (variable, statement) =
            (self.series_variable(setting, aim)?, self.statement(setting.is_constant, aim));
        let statement = statement.with_roots(setting)?;
        let center = self.settings.center.clone().unwrap_or_else(Center::origin);
        if let Some(point) =
            statement.conditions.iter().find(|point| Center::Point((*point).clone()) != center)
        {
            return Err(error!(
                Domain,
                "a value at {point} is given, but the expansion is not at that point; --at chooses it"
            ));
        }
        let role = |name: &str| {
            let famous = Function::constant(name)
                .filter(|_| Some(name) != variable && !statement.is_bound(name));
            let constant = || (setting.is_constant)(name).then_some(Role::Constant);
            let defined = statement.definition(name).map(Role::Defined);
            let known = defined.or(self.coordinate(name).map(Role::Coordinate)).or_else(constant);
            known.or(famous.map(Role::Famous)).unwrap_or(Role::Variable)
        };
        let kind = |name: &str| match role(name) {
            Role::Variable => Kind::Variable,
            Role::Coordinate(_) => Kind::Coordinate,
            Role::Constant if (setting.is_parameter)(name) => Kind::Parameter,
            _ => Kind::Other,
        };
        let coordinates = &self.settings.coordinates;
        let explicit =
            (aim != Aim::Curve).then(|| statement.with_substitutions(coordinates, &kind));
        let (explicit, parameters_left) = explicit.transpose()?.flatten().unzip();
        let statement = explicit.as_ref().unwrap_or(&statement);
        let mut roles = BTreeMap::new();
        for name in statement
            .names()
            .into_iter()
            .map(|(name, _)| name)
            .chain(coordinates.iter().map(String::as_str))
        {
            if !roles.contains_key(name) {
                roles.insert(name.to_string(), role(name));
            }
        }
        let mut sorter = Sorter {
            roles: &roles,
            defined: vec![Sort::default(); statement.definitions.len()],
            has_series: variable.is_some() || !(setting.is_complete)(),
            resolved: BTreeMap::new(),
        };
        let groups = definitions::needed(&statement.tree, &statement.definitions);
        let stages = groups
            .into_iter()
            .map(|group| sorter.stage(&statement.definitions, group))
            .collect::<Result<_>>()?;
        let (main, definitions) = (sorter.term(&statement.tree)?, sorter.resolved);
        let stays_in_ring = self.stays_in_ring()
            && statement.roots.is_empty()
            && !roles.values().any(|role| matches!(role, Role::Famous(_)));
        Ok(Arc::new(Plan {
            stages,
            definitions,
            main,
            settings: self.settings.clone(),
            stays_in_ring,
            parameters_left: parameters_left.flatten(),
            roles,
        }))
    }
}

impl Plan {
    /// The plan of a term without names.
    #[cfg(feature = "bindings")]
    pub fn of_term(main: Arc<Term>) -> Plan {
        Plan {
            stages: Vec::new(),
            definitions: BTreeMap::new(),
            main,
            settings: Settings::new(&crate::text::Limits::new()),
            stays_in_ring: false,
            parameters_left: None,
            roles: BTreeMap::new(),
        }
    }

    pub fn role(&self, name: &str) -> Role {
        self.roles.get(name).copied().unwrap_or(Role::Variable)
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.definitions.values().map(|resolved| &*resolved.body).chain([&*self.main])
    }

    /// Whether a step may divide: it has an operation that a ring may lack, or an equation for the general solver.
    pub fn may_need_fractions(&self) -> bool {
        !self.stays_in_ring
            || self.definitions.values().any(|resolved| resolved.definition.is_equation())
    }

    /// The constants of the ring that it mentions.
    pub fn constants(&self) -> impl Iterator<Item = &String> {
        self.roles.iter().filter(|(_, role)| **role == Role::Constant).map(|(name, _)| name)
    }

    pub fn has_recursion(&self) -> bool {
        self.stages.iter().any(|stage| stage.group.is_recursive)
    }

    /// Whether it has a root, a transcendental function or a constant such as pi.
    pub fn may_have_irrationals(&self) -> bool {
        self.roles.values().any(|role| matches!(role, Role::Famous(_)))
            || self.terms().any(Term::may_have_irrationals)
    }

    /// Whether the text means the same over Q: it has no constant of the ring and no residue.
    pub fn is_rational(&self) -> bool {
        self.is_rational_in(&|_| false)
    }

    /// The same, where these constants may occur.
    pub fn is_rational_in(&self, is_parameter: &dyn Fn(&str) -> bool) -> bool {
        let is_residue = |term: &Term| {
            term.tree.nodes().iter().any(|node| matches!(node.op, Op::Call(Function::Mod, _)))
        };
        self.constants().all(|name| is_parameter(name)) && !self.terms().any(is_residue)
    }
}

struct Sorter<'a> {
    roles: &'a BTreeMap<String, Role>,
    defined: Vec<Sort>,
    has_series: bool,
    resolved: BTreeMap<usize, Resolved>,
}

impl Sorter<'_> {
    /// The members of a recursive group share one sort, which is raised until it fits them all.
    fn stage(&mut self, definitions: &[Definition], group: Group) -> Result<Stage> {
        let is_differential =
            |&i: &usize| matches!(definitions[i].form, definitions::Form::Derivative(_));
        let mut sort =
            Sort { varies: group.members.iter().any(is_differential), ..Sort::default() };
        for _ in 0..if group.is_recursive { PASSES } else { 1 } {
            for &i in &group.members {
                let definition = definitions[i].clone();
                let initial =
                    definition.initial.as_ref().map(|tree| self.term(tree)).transpose()?;
                let body = self.term(&definition.body)?;
                sort = sort
                    .or(body.sort_of_root())
                    .or(initial.as_ref().map_or(sort, |term| term.sort_of_root()));
                self.resolved.insert(i, Resolved { definition, body, initial });
            }
            // An equation for a constant is solved digit by digit.
            sort.is_local |= group.is_recursive && !sort.varies;
            group.members.iter().for_each(|&i| self.defined[i] = sort);
        }
        Ok(Stage { group, sort })
    }

    fn term(&self, tree: &Arc<Tree>) -> Result<Arc<Term>> {
        let named = |name: &str| match self.roles.get(name) {
            Some(&Role::Defined(number)) => self.defined[number],
            Some(Role::Constant) => Sort { has_constant: true, ..Sort::default() },
            Some(Role::Famous(_)) => Sort { is_local: true, ..Sort::default() },
            _ => Sort { varies: true, ..Sort::default() },
        };
        Term::new(tree, &named, self.has_series).map(Arc::new)
    }
}
