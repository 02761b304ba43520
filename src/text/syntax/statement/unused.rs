//! What a statement was given and does not use. It is found from what the answer needs, and not from a list of cases.

use super::Statement;
use super::definitions::{self, Definition};
use crate::error::{Error, error};
use crate::text::Position;

impl Statement {
    /// Whether the answer needs the definition of this name, as it stands or at some arguments.
    pub fn uses(&self, name: &str) -> bool {
        self.used_names().contains(&name)
    }

    fn used_names(&self) -> Vec<&str> {
        let members = definitions::needed(&self.tree, &self.definitions)
            .into_iter()
            .flat_map(|group| group.members);
        members.map(|i| self.definitions[i].head.name.trim_end_matches("()")).collect()
    }

    /// Notes each definition that is not needed. `own` has the names that clauses of the text itself define.
    pub fn note_unused(&mut self, own: &[(String, Position)]) {
        if own.is_empty() {
            return;
        }
        let used = self.used_names();
        let unused: Vec<_> =
            own.iter().filter(|(name, _)| !used.contains(&name.as_str())).collect();
        for (name, at) in unused {
            self.warnings.at(*at, &format!("the clause for {name} is not used, as nothing that the answer needs mentions {name}"));
            let is_equation = |definition: &Definition| {
                definition.body.names().next().is_some()
                    || ["x", "y"].contains(&name.to_lowercase().as_str())
            };
            if self.definition(name).is_some_and(|place| is_equation(&self.definitions[place])) {
                self.second_equation.get_or_insert_with(|| second_equation(name).at(*at));
            }
        }
    }

    /// Notes the initial terms of each definition that is only evaluated at some arguments, as a rule is.
    pub fn note_unused_terms(&mut self) {
        let with_terms =
            (0..self.definitions.len()).filter(|&i| self.definitions[i].initial.is_some());
        for place in with_terms {
            let (name, needed) = (
                &self.definitions[place].head.name,
                definitions::needed(&self.tree, &self.definitions),
            );
            if self.uses(name) && needed.iter().all(|group| !group.members.contains(&place)) {
                self.warnings.add(format!("the initial terms of {name} are not used, as {name} is only evaluated at its arguments"));
            }
        }
    }
}

fn second_equation(name: &str) -> Error {
    error!(
        Domain,
        "the equation for {name} would be lost: a curve is one equation, and a parametrisation is not read; eliminate the parameter"
    )
}
