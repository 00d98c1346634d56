//! The abbreviations with which the user wrote each term and command.

use crate::trusted::logic::{Command, Map, Name, Role, Substitution, Term, Trace};

#[derive(Clone)]
pub enum Spelling {
    /// A name, with the arguments of a `pred` if it takes any.
    Call(Name, Vec<Term>),
    Substituted(Term, Substitution),
}

#[derive(Clone, Default)]
pub struct Spellings {
    /// The choice of all events, if the file writes `any` or `!`.
    pub any: Option<Trace>,
    terms: Map<Term, Spelling>,
    /// The command is kept so that no other takes its identity.
    programs: Map<usize, (Command, Name)>,
}

impl Spelling {
    /// Whether it means the same wherever it stands.
    fn is_global(&self) -> bool {
        let is_global = |term: &Term| {
            term.variables().iter().all(|x| matches!(x.role(), Role::Program | Role::Constant))
        };
        match self {
            Spelling::Call(_, arguments) => arguments.iter().all(is_global),
            Spelling::Substituted(base, pairs) => {
                is_global(base) && pairs.0.iter().all(|(x, value)| is_global(x) && is_global(value))
            }
        }
    }
}

impl Spellings {
    /// The first name wins. A spelling is kept only if its parts are simpler than the term, so that printing ends.
    pub fn add(&mut self, term: &Term, spelling: Spelling) {
        let smaller = |part: &Term| part.size() < term.size();
        let simpler = match &spelling {
            Spelling::Call(_, arguments) => arguments.iter().all(smaller),
            Spelling::Substituted(base, substitution) => {
                (base.size(), base.id()) < (term.size(), term.id())
                    && substitution.0.iter().all(|(_, value)| smaller(value))
            }
        };
        let is_better = |known: &Spelling| {
            matches!((known, &spelling), (Spelling::Substituted(..), Spelling::Call(..)))
        };
        if simpler
            && !term.args().is_empty()
            && self.of(term).is_none_or(is_better)
            && spelling.is_global()
        {
            self.replace(term, spelling);
        }
    }

    pub fn replace(&mut self, term: &Term, spelling: Spelling) {
        self.terms.insert(term.clone(), spelling);
    }

    /// For a name that is given another meaning.
    pub fn forget(&mut self, name: &Name) {
        self.terms
            .retain(|_, spelling| !matches!(spelling, Spelling::Call(called, _) if called == name));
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
