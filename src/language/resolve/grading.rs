//! How a sheet and a submission bear on each other when they are resolved for grading.

use super::*;
use crate::trusted::logic::{Command, Substitution};

/// What a file is resolved as.
#[derive(Clone, Copy)]
pub enum Reading<'a> {
    Alone,
    /// Its own attributes are ignored, and `any` and `@total` are the sheet's.
    Submission {
        sheet: &'a Module,
    },
    /// Its holes are filled as the submission fills them.
    Sheet {
        submission: &'a Module,
    },
}

/// Puts the parameters `to` for the parameters `from`, if their types are the same.
pub fn renaming(from: &[Var], to: &[Var]) -> Option<Substitution> {
    let have_same_types = from.iter().map(|x| x.ty()).eq(to.iter().map(|x| x.ty()));
    have_same_types.then(|| Substitution::of(from, &to.iter().map(Var::term).collect::<Vec<_>>()))
}

impl<'a> Resolver<'a> {
    /// The sheet, while a submission's own text is resolved.
    pub(super) fn binding_sheet(&self) -> Option<&'a Module> {
        match self.reading {
            Reading::Submission { sheet } if self.file.origin.is_own() => Some(sheet),
            _ => None,
        }
    }

    /// Whether the sheet's implementation of the procedure is total, if it has one.
    pub(super) fn is_total_on_sheet(&self, name: &Name) -> Option<bool> {
        let sheet = self.binding_sheet()?;
        sheet.implementation(name).and(sheet.procedure(name)).map(|procedure| procedure.stops)
    }

    /// The submission's body for the `pred` whose parameters are in scope.
    pub(super) fn submitted_formula(&self, name: &Name) -> Option<Term> {
        let Meaning::Term(parameters, body) = self.filling(Space::Expression, name, "pred")? else {
            return None;
        };
        Some(body.substitute(&renaming(parameters, &self.scope.locals)?))
    }

    pub(super) fn submitted_program(&self, name: &Name) -> Option<Command> {
        let Meaning::Program(command) = self.filling(Space::Command, name, "program")? else {
            return None;
        };
        Some(command.clone())
    }

    /// A function of the submission alone, which a filling may call.
    pub(super) fn submitted_function(&self, name: &Name) -> Option<Definition> {
        let Reading::Sheet { submission } = self.reading else { return None };
        let definition = submission.definitions.iter().find(|d| d.function.name == *name)?;
        Some(Definition { symbol: self.owner?, ..definition.clone() })
    }

    /// What the submission has in place of the sheet's hole.
    fn filling(&self, space: Space, name: &Name, keyword: &str) -> Option<&'a Meaning> {
        let Reading::Sheet { submission } = self.reading else { return None };
        let id = submission.symbol(space, name).filter(|id| !submission.holes.contains_key(id))?;
        let symbol = &submission.symbols[id];
        symbol.meaning.as_ref().filter(|_| symbol.keyword == keyword)
    }
}
