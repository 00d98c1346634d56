//! The abbreviations with which the user wrote each term and command.

use crate::logic::{Command, Map, Name, Substitution, Term};

#[derive(Clone)]
pub enum Spelling {
    /// A name, with the arguments of a `pred` if it takes any.
    Call(Name, Vec<Term>),
    Substituted(Term, Substitution),
}

#[derive(Clone, Default)]
pub struct Spellings {
    terms: Map<Term, Spelling>,
    /// The command is kept so that no other takes its identity.
    programs: Map<usize, (Command, Name)>,
}

impl Spellings {
    /// The first spelling wins. One is kept only if its parts are simpler than the term, so that printing ends.
    pub fn add(&mut self, term: &Term, spelling: Spelling) {
        let smaller = |part: &Term| part.size() < term.size();
        let simpler = match &spelling {
            Spelling::Call(_, arguments) => arguments.iter().all(smaller),
            Spelling::Substituted(base, substitution) => {
                (base.size(), base.id()) < (term.size(), term.id())
                    && substitution.0.iter().all(|(_, value)| smaller(value))
            }
        };
        if simpler && !term.args().is_empty() {
            self.terms.entry(term.clone()).or_insert(spelling);
        }
    }

    pub fn name_program(&mut self, command: &Command, name: &Name) {
        self.programs.entry(command.identity()).or_insert_with(|| (command.clone(), name.clone()));
    }

    pub fn of(&self, term: &Term) -> Option<&Spelling> {
        self.terms.get(term)
    }

    pub fn program(&self, command: &Command) -> Option<&Name> {
        self.programs.get(&command.identity()).map(|(_, name)| name)
    }
}
