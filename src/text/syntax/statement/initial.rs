//! Initial terms: a list or a series that is given apart, and values such as `y'(0) = 2`.

use super::clauses::{self, Reader};
use super::definitions;
use super::recurrence;
use super::{Statement, condition, head, is_equals, trimmed};
use crate::error::{Result, bail, error};
use crate::text::Limits;
use crate::text::syntax::brackets::{Slice, Tokens, split};
use crate::text::syntax::function::Function;
use crate::text::syntax::notation::printed;
use crate::text::syntax::tree::{Op, Operator, Tree};
use crate::text::syntax::warnings::Warnings;
use crate::text::syntax::{juxtaposition, source};
use num_bigint::BigInt;
use std::sync::Arc;

/// The clauses, if the tokens are values at a point, alone or in a set.
pub fn values(tokens: Slice<'_>) -> Option<Vec<Tokens>> {
    let members = printed::without_set(tokens).map(|(members, _)| members);
    let all = source::clauses(members.as_deref().unwrap_or(tokens));
    let is_value = |clause: &Tokens| matches!(split(clause, &is_equals)[..], [left, _] if condition(left).is_some());
    (!all.is_empty() && all.iter().all(is_value)).then_some(all)
}

/// The number of terms, if the tree is a list.
fn length(terms: &Tree) -> Option<i64> {
    if let Op::Table { count, offset, .. } = *terms.op(terms.root()) {
        Some(count as i64 + offset)
    } else {
        None
    }
}

impl Statement {
    /// Whether the tree is the first name in it, with nothing but checks around that.
    fn is_one_name(&self) -> bool {
        let mut index = self.tree.root();
        while let (Op::Call(Function::Start, _), Some(first)) =
            (self.tree.op(index), self.tree.operands(index).last())
        {
            index = first;
        }
        index == 0
    }

    /// The definition that initial terms without a name are for.
    fn main_unknown(&self) -> Option<usize> {
        let Statement { tree, definitions, .. } = self;
        let recursive: Vec<usize> = definitions::needed(tree, definitions)
            .into_iter()
            .filter(|group| group.is_recursive)
            .flat_map(|group| group.members)
            .filter(|&i| {
                !definitions[i].takes_arguments() && !self.is_root(&definitions[i].head.name)
            })
            .collect();
        let is_chain =
            tree.nodes().iter().any(|node| matches!(node.op, Op::Call(Function::Agreement, _)));
        let is_main = |i: &usize| {
            matches!(tree.op(0), Op::Name(name) if *name == definitions[*i].head.name)
                && (self.is_one_name() || definitions[*i].is_equation() || is_chain)
        };
        let only_implicit = || match recursive[..] {
            [only] if definitions[only].is_equation() => Some(only),
            _ => None,
        };
        recursive.iter().copied().find(is_main).or_else(only_implicit)
    }

    /// Takes in initial terms such as `[1, 1]`, `1 + x + O(x^2)` or `B = [0, 1]`.
    pub fn start_with(
        &mut self,
        tokens: Slice<'_>,
        variables: &[&str],
        limits: &Limits,
    ) -> Result<()> {
        let (name, terms) = match split(trimmed(tokens), &is_equals)[..] {
            [terms] => (None, terms),
            [left, terms] if let Some(head) = head(left) => (Some(head.name), terms),
            _ => bail!(
                Syntax,
                "initial terms are written [1, 1], 1 + x + O(x^2), B = [0, 1] or y(0) = 1"
            ),
        };
        let mut warnings = Warnings::default();
        let own = self.own_variable();
        let known = if variables.is_empty() { own.as_slice() } else { variables };
        let mut terms = juxtaposition::split(vec![terms.to_vec()], known, &mut warnings).remove(0);
        printed::bracket_terms(&mut terms);
        let terms = clauses::option(&terms, variables, limits, &mut warnings)?.with_open_table();
        self.warnings.absorb(warnings, "in the initial terms");
        if let (None, Some(completed)) = (&name, recurrence::with_initial(&self.tree, &terms)) {
            self.tree = Arc::new(completed);
            return Ok(());
        }
        let place = match &name {
            Some(name) => Some(self.definition(name).ok_or_else(|| {
                error!(Domain, "{name} is not defined, so it has no initial terms")
            })?),
            None => self.main_unknown(),
        };
        let is_one_name = self.is_one_name();
        let checked = match place.map(|place| &mut self.definitions[place].initial) {
            Some(slot @ None) => {
                *slot = Some(Arc::new(terms));
                self.note_unused_terms();
                return Ok(());
            }
            Some(Some(_)) if let Some(name) = name => {
                bail!(Domain, "the initial terms of {name} are given twice")
            }
            // The longer of two starts guides the solver, and the other is checked.
            Some(Some(earlier))
                if is_one_name
                    && length(earlier)
                        .is_some_and(|own| length(&terms).is_none_or(|new| new > own)) =>
            {
                std::mem::replace(earlier, Arc::new(terms))
            }
            _ => Arc::new(terms),
        };
        self.tree = Arc::new(self.tree.joined(Op::Call(Function::Start, 2), &checked));
        Ok(())
    }
}

impl Reader<'_> {
    /// Takes clauses such as `y(0) = 1` and `y'(0) = 2` as initial terms. Each is taken out as it is used.
    pub fn conditions(&mut self, mut clauses: Vec<Slice<'_>>) -> Result<()> {
        let subject = |clause: Slice<'_>| {
            condition(split(clause, &is_equals)[0])
                .map(|(name, order, _)| (name.to_string(), order))
        };
        for index in 0..self.definitions.len() {
            let (name, mut terms, mut count) =
                (self.definitions[index].head.name.clone(), Tree::default(), 0);
            while let Some(place) =
                clauses.iter().position(|clause| subject(clause) == Some((name.clone(), count)))
            {
                let clause = clauses.remove(place);
                let factorial = Tree::leaf(Op::Number(
                    (1..=count).map(BigInt::from).product::<BigInt>().into(),
                ));
                let value = self.chain(&split(clause, &is_equals)[1..])?;
                terms.append(value.joined(Op::Binary(Operator::Divide), &factorial), 1);
                count += 1;
            }
            let left_over = clauses.iter().find_map(|clause| {
                Some((subject(clause).filter(|(own, _)| *own == name)?.1, clause[0].1))
            });
            let primed = |order: usize| format!("{name}{}", "'".repeat(order));
            match left_over {
                Some((order, at)) if order < count => {
                    return Err(error!(
                        Domain,
                        "{} is given two values; an expansion takes one, at its own point",
                        primed(order)
                    )
                    .at(at));
                }
                Some((order, at)) => {
                    return Err(error!(
                        Syntax,
                        "a value of {} needs that of {} too",
                        primed(order),
                        primed(count)
                    )
                    .at(at));
                }
                None => {}
            }
            terms.push(Op::Table { count, offset: 0, truncated: true }, (1, 1));
            self.definitions[index].initial = (count > 0).then(|| Arc::new(terms));
        }
        match clauses.first().and_then(|clause| Some((subject(clause)?.0, clause[0].1))) {
            Some((name, at)) => {
                Err(error!(Syntax, "a value of {name} is given, but no equation for it").at(at))
            }
            None => Ok(()),
        }
    }
}
