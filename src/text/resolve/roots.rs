//! The meaning of a name that is given by its equation, as in `where i^2 = -1`. It depends on the ring.

use super::plan::Setting;
use crate::error::{Result, bail};
use crate::text::syntax::function::Function;
use crate::text::syntax::statement::Statement;
use crate::text::syntax::statement::definitions::Form;
use crate::text::syntax::statement::linear_form::number;
use crate::text::syntax::statement::roots::Root;
use crate::text::syntax::tree::{Op, Operator};
use std::borrow::Cow;
use std::sync::Arc;

impl Statement {
    /// The statement in which each root has the meaning that suits the ring.
    pub fn with_roots(&self, setting: &Setting<'_>) -> Result<Cow<'_, Statement>> {
        let mut statement = Cow::Borrowed(self);
        for Root { name, polynomial, radical } in
            self.roots.iter().filter(|root| self.uses(&root.name))
        {
            let place = statement
                .definition(name)
                .filter(|&place| statement.definitions[place].initial.is_none());
            let Some(place) = place else { continue };
            if (setting.is_constant)(name) {
                let Statement { tree, definitions, .. } = statement.to_mut();
                let zero = number(0)
                    .joined(Op::Call(Function::Agreement, 2), &definitions.remove(place).body);
                *tree = Arc::new(tree.joined(Op::Binary(Operator::Add), &zero));
            } else if (setting.has_radicals)() {
                let Some(radical) = radical else {
                    bail!(
                        Domain,
                        "{name} is a root of {polynomial}, and is neither rational nor a root of a rational number; choose the ring Q[{name}]/({polynomial})"
                    )
                };
                let definition = &mut statement.to_mut().definitions[place];
                (definition.body, definition.form) = (Arc::clone(radical), Form::Explicit);
                definition.head.parameters.clear();
            }
        }
        Ok(statement)
    }
}
