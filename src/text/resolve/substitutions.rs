//! Makes explicit what `F(x, 1)`, `P'(1)` and a series in one variable among several mean. That depends on which names are
//! parameters, and so on the ring.

use super::dependence::{Dependence, HIDDEN, Kind, Names, is_nameless};
use crate::error::{Error, Result, bail, error};
use crate::text::syntax::function::Function;
use crate::text::syntax::statement::Statement;
use crate::text::syntax::statement::definitions::{self, Definition, Form};
use crate::text::syntax::statement::parameters::FIRST_PARAMETER;
use crate::text::syntax::tree::{Op, Tree};
use std::sync::Arc;

/// What is known of a subterm.
#[derive(Clone, Default)]
struct Part {
    names: Names,
    /// Whether it is a series in the hidden variable, and not one of forms.
    is_hidden: bool,
    /// Whether it has the argument of a formula, which may be any series.
    has_argument: bool,
}

struct Rewriter<'a> {
    dependence: &'a Dependence<'a>,
    tree: &'a Tree,
    /// What each node becomes.
    written: Vec<Vec<Op>>,
}

fn renamed(tree: &Tree, is_old: &dyn Fn(&str) -> bool, new: &str) -> Arc<Tree> {
    Arc::new(tree.rewritten(&mut |_, op| match op {
        Op::Name(name) if is_old(name) => Some(Op::Name(new.into())),
        op => Some(op.clone()),
    }))
}

impl Rewriter<'_> {
    fn is_several(&self) -> bool {
        !self.dependence.coordinates.is_empty()
    }

    fn at(&self, index: usize, error: Error) -> Error {
        error.at(self.tree.nodes()[index].position)
    }

    /// The one coordinate that a subterm has, if it has no other variable.
    fn coordinate(&self, part: &Part) -> Option<Op> {
        match Vec::from_iter(self.dependence.variables(&part.names))[..] {
            [only] if only != HIDDEN => Some(Op::Name(only.clone())),
            _ => None,
        }
    }

    fn is_constant(&self, part: &Part) -> bool {
        !part.has_argument && self.dependence.variables(&part.names).next().is_none()
    }

    /// Makes a subterm a series of forms.
    fn graded(&mut self, index: usize, part: &Part) -> Result<()> {
        if !part.is_hidden {
            return Ok(());
        }
        let Some(variable) = self.coordinate(part) else {
            let first = &self.dependence.coordinates[0];
            let words = "among several variables, a list or a series in another name has no meaning by itself";
            return Err(self
                .at(index, error!(Domain, "{words}; write a polynomial, or compose(f, {first})")));
        };
        self.written[index].extend([variable, Op::Call(Function::Compose, 2)]);
        Ok(())
    }

    /// Makes a subterm a series in the hidden variable.
    fn hidden(&mut self, index: usize, part: &Part) -> Result<()> {
        if part.is_hidden || self.is_constant(part) || !self.is_several() {
            return Ok(());
        }
        let Some(variable) = self.coordinate(part) else {
            let words = "this takes a series in one variable; for several, write subst(f, x, g) or diff(f, x)";
            return Err(self.at(index, error!(Domain, "{words}")));
        };
        self.written[index].extend([variable, Op::Call(Function::Restriction, 2)]);
        Ok(())
    }

    /// A definition at arguments for these names.
    fn application(&mut self, call: usize, names: &[String], parts: &[Part]) -> Result<()> {
        let (tree, Dependence { statement, kind, .. }) = (self.tree, self.dependence);
        let places = tree.arguments(call);
        places.iter().zip(parts).try_for_each(|(&place, part)| self.graded(place, part))?;
        let formula = tree.name_at(places[0]).map(|name| format!("{name}()"));
        let is_own = |name: &String| {
            statement
                .definition(name)
                .is_some_and(|n| statement.definitions[n].head.parameters == names)
        };
        if let Some(formula) = formula.filter(is_own) {
            (self.written[places[0]], self.written[call]) =
                (Vec::new(), vec![Op::Invoke(formula, names.len())]);
            return Ok(());
        }
        let is_mentioned =
            |name: &str| statement.definitions.iter().any(|own| own.body.mentions(name));
        let (mut kept, mut previous) = (Vec::new(), places[0]);
        for (name, &place) in names.iter().zip(&places[1..]) {
            if kind(name) == Kind::Other {
                return Err(self.at(
                    call,
                    error!(Domain, "{name} is a constant, so nothing can be put for it"),
                ));
            }
            let is_same = tree
                .name_at(place)
                .is_some_and(|at| self.dependence.key(at) == self.dependence.key(name));
            if is_same || !is_mentioned(name) {
                self.written[tree.subterm(place)].fill(Vec::new());
            } else {
                kept.push((name, std::mem::replace(&mut previous, place)));
            }
        }
        self.written[call] = match kept[..] {
            [] => Vec::new(),
            [(name, _)] if kind(name) == Kind::Variable => vec![Op::Call(Function::Application, 2)],
            _ => {
                kept.iter()
                    .for_each(|&(name, after)| self.written[after].push(Op::Name(name.clone())));
                vec![Op::Call(Function::Substitute, 1 + 2 * kept.len())]
            }
        };
        Ok(())
    }

    /// Rewrites a node, and says whether it is a series in the hidden variable.
    fn node(&mut self, index: usize, parts: &[Part]) -> Result<bool> {
        use Function::*;
        let (tree, dependence) = (self.tree, self.dependence);
        let (op, places) = (tree.op(index), tree.arguments(index));
        let own_name = || Some(&dependence.signature(dependence.subject(tree, index)?, 1)?[0]);
        match *op {
            Op::Name(ref name) => {
                let definition = dependence.statement.definition(name);
                return Ok(definition.is_some_and(|definition| dependence.is_hidden[definition]));
            }
            Op::Call(Application, 2..) if let Some(names) = dependence.replaced(tree, index) => {
                self.application(index, names, parts)?
            }
            Op::Call(Application, count @ 3..) => {
                let name = tree.name_at(places[0]).unwrap_or("it");
                let words =
                    format!("{name} is not defined as a function of {} arguments", count - 1);
                return Err(
                    self.at(index, error!(Syntax, "{words}; name them, as in F(x, u) = ..."))
                );
            }
            Op::Call(Derivative, 1) if let Some(name) = own_name() => {
                self.written[index] = vec![Op::Name(name.clone()), Op::Call(Derivative, 2)]
            }
            _ if !self.is_several() => {}
            Op::Call(Application | Compose, 2) => {
                self.hidden(places[0], &parts[0])?;
                self.graded(places[1], &parts[1])?;
            }
            Op::Call(function @ (Derivative | Integral), 1)
                if !parts[0].is_hidden
                    && let Some(variable) = self.coordinate(&parts[0]) =>
            {
                self.written[index] = vec![variable, Op::Call(function, 2)]
            }
            Op::Call(function, 2..) if function.may_name_parameter() => {
                places.iter().zip(parts).try_for_each(|(&place, part)| self.graded(place, part))?
            }
            Op::Call(function, _)
                if function.is_calculus()
                    || function.makes_series() && function != UnknownWeights =>
            {
                places.iter().zip(parts).try_for_each(|(&place, part)| self.hidden(place, part))?;
                return Ok(true);
            }
            _ if is_nameless(op) => return Ok(true),
            _ => {
                let mut varying =
                    parts.iter().filter(|part| part.is_hidden || !self.is_constant(part));
                let names =
                    |part: &Part| Vec::from_iter(dependence.variables(&part.names).cloned());
                if let Some(first) = varying.next().filter(|first| first.is_hidden)
                    && varying.all(|part| part.is_hidden && names(part) == names(first))
                {
                    return Ok(true);
                }
                places.iter().zip(parts).try_for_each(|(&place, part)| self.graded(place, part))?
            }
        }
        Ok(false)
    }
}

impl Dependence<'_> {
    fn rewritten(&self, tree: &Tree) -> Result<Arc<Tree>> {
        let written = tree.nodes().iter().map(|node| vec![node.op.clone()]).collect();
        let mut rewriter = Rewriter { dependence: self, tree, written };
        let whole = tree.fold(|index, operands| -> Result<Part> {
            let parts = Vec::from_iter(operands);
            let is_argument = matches!(tree.op(index), Op::Bound(FIRST_PARAMETER..));
            Ok(Part {
                is_hidden: rewriter.node(index, &parts)?,
                has_argument: is_argument || parts.iter().any(|part| part.has_argument),
                names: self.of_node(
                    tree,
                    index,
                    parts.into_iter().map(|part| part.names).collect(),
                ),
            })
        })?;
        rewriter.graded(tree.root(), &whole)?;
        Ok(Arc::new(tree.expanded(&mut |index, _| std::mem::take(&mut rewriter.written[index]))))
    }

    fn rewritten_definition(&self, place: usize) -> Result<Definition> {
        let own = &self.statement.definitions[place];
        let rewrite = |tree: &Arc<Tree>| match self.is_hidden[place] {
            true => Ok(renamed(tree, &|name| (self.kind)(name) == Kind::Coordinate, HIDDEN)),
            false => self.rewritten(tree),
        };
        let is_graded = !self.coordinates.is_empty() && !self.is_hidden[place];
        let name = &own.head.name;
        if is_graded && matches!(own.form, Form::Derivative(_)) {
            bail!(
                Domain,
                "{name} has several variables, so {name}' is unclear; write diff({name}, {})",
                self.coordinates[0]
            );
        }
        if is_graded && own.body.names().any(|(used, _)| (self.kind)(used) == Kind::Variable) {
            bail!(Domain, "{name} has more variables than {}", self.coordinates.join(", "));
        }
        Ok(Definition {
            body: rewrite(&own.body)?,
            initial: own.initial.as_ref().map(rewrite).transpose()?,
            ..own.clone()
        })
    }

    /// The statement in which a bound name has become a coordinate, as t does in `P(t) = F(t, t)`.
    fn with_coordinates_for_bound_names(&self) -> Statement {
        let mut statement = self.statement.clone();
        for (place, own) in statement.definitions.iter_mut().enumerate() {
            let is_free = |name: &&String| {
                !self.names[place].contains(*name) && !own.signature.contains(name)
            };
            let is_bound = |name: &str| (self.kind)(name) == Kind::Variable;
            if let Some(free) = self.coordinates.iter().find(is_free)
                && !self.is_hidden[place]
                && own.signature.first().is_some_and(|first| is_bound(first))
            {
                let old = std::mem::replace(&mut own.signature[0], free.clone());
                own.body = renamed(&own.body, &|name| name == old, free);
            }
        }
        statement
    }
}

impl Statement {
    fn may_substitute(&self, kind: &dyn Fn(&str) -> Kind) -> bool {
        let is_call = |op: &Op| {
            matches!(
                op,
                Op::Call(Function::Substitute | Function::Coefficient, _)
                    | Op::Call(Function::Application, 3..)
            )
        };
        let is_in_parameter = |own: &Definition| matches!(&own.signature[..], [only] if kind(only) == Kind::Parameter);
        self.definitions.iter().any(is_in_parameter)
            || self.trees().iter().flat_map(|tree| tree.nodes()).any(|node| is_call(&node.op))
    }

    /// The statement with each such operation spelled out, unless it has none. If it substitutes, that comes with the
    /// parameters that its value may have.
    pub fn with_substitutions(
        &self,
        coordinates: &[String],
        kind: &dyn Fn(&str) -> Kind,
    ) -> Result<Option<(Statement, Option<Names>)>> {
        let may_substitute = self.may_substitute(kind);
        if coordinates.is_empty() && !may_substitute {
            return Ok(None);
        }
        if let Some(name) = coordinates.iter().find(|name| self.uses(name)) {
            bail!(Domain, "{name} is a variable, so it cannot be defined");
        }
        let given = Dependence::new(self, coordinates, kind).with_coordinates_for_bound_names();
        let dependence = Dependence::new(&given, coordinates, kind);
        let mut statement = Statement { tree: dependence.rewritten(&given.tree)?, ..given.clone() };
        let mut faults = Vec::new();
        for (place, own) in statement.definitions.iter_mut().enumerate() {
            faults.push(dependence.rewritten_definition(place).map(|new| *own = new));
        }
        let needed = definitions::needed(&statement.tree, &statement.definitions);
        needed
            .iter()
            .flat_map(|group| &group.members)
            .try_for_each(|&place| faults[place].clone())?;
        Ok(Some((statement, may_substitute.then(|| dependence.of_tree(&given.tree)))))
    }
}
