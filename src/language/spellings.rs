//! How the user wrote each term and command: with which abbreviations, and where. The resolver
//! records it for the printer and for messages, and no verdict rests on it.

use super::syntax::tree::{Expr, ExprKind};
use crate::text::Span;
use crate::trusted::logic::{Command, Map, Name, Op, Role, Substitution, Term, Trace};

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
    /// The command is kept so that no other command takes its identity.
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
    /// The first name wins. A spelling is kept only if its parts are simpler than the term, so that
    /// printing ends.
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

/// `'a'`, if the character can be printed like that.
pub fn char_spelling(c: char) -> Option<Name> {
    let is_printable = !c.is_control() && (c.is_ascii() || c.is_alphanumeric());
    (is_printable && !"'\\".contains(c)).then(|| format!("'{c}'").into())
}

/// Adds each conjunct of `term` with its span. `e` is how the term is written.
pub fn locate_conjuncts(e: &Expr, term: &Term, found: &mut Vec<(Span, Term)>) {
    match &e.kind {
        ExprKind::Group => locate_conjuncts(&e.children[0], term, found),
        ExprKind::Op(Op::And) => e
            .children
            .iter()
            .zip(term.args())
            .for_each(|(e, term)| locate_conjuncts(e, term, found)),
        ExprKind::Comparisons(ops) if ops.len() > 1 => {
            let links = e.children.windows(2).map(|sides| sides[0].span.to(sides[1].span));
            found.extend(links.zip(term.args().iter().cloned()));
        }
        _ => found.push((e.span, term.clone())),
    }
}
