//! A file after resolution, with all that it imports: its symbols, its functions and its claims.

use super::*;
use crate::language::library::Library;
use crate::text::{Diagnostic, id};
use crate::trusted::kernel::{Environment, Implementations};
use crate::trusted::logic::{Command, Function, Functions, Procedure};
use std::collections::BTreeMap;
use std::rc::Rc;

id!(SymbolId);

#[derive(Default)]
pub struct Module {
    pub symbols: Table<SymbolId, Symbol>,
    /// The file itself comes last, after all that it imports.
    pub(in crate::language) files: Vec<ResolvedFile>,
    pub(in crate::language) errors: Vec<(Span, Error)>,
    /// The names that the file sees.
    pub(in crate::language) index: Map<(Space, Name), SymbolId>,
    /// The functions with a body, each after the functions that it calls.
    pub definitions: Vec<Definition>,
    /// The claims of imported files come first.
    pub claims: Table<ClaimId, Claim>,
    /// The symbol that each claim is declared with, unless its name was taken.
    pub claim_symbols: Table<ClaimId, Option<SymbolId>>,
    /// The lemmas of the library's modules that are loaded. They hold without a check.
    pub library_lemmas: Vec<Term>,
    pub implementations: Implementations,
    /// The declarations as the kernel has them.
    pub environment: Environment,
    /// In grading, the axioms that bind a counterexample in place of the file's own.
    pub sheets_axioms: Option<Vec<(Name, Term)>>,
    /// The `pred`s and `program`s that are still `?`, each with the span of the `?`.
    pub holes: BTreeMap<SymbolId, Span>,
    /// What each `program` with `reads` or `changes` may use.
    pub access: Map<SymbolId, Access>,
    /// Each function that stands for a rule's parameter, by the function's name.
    pub schematics: Map<Name, Schematic>,
    pub spellings: Spellings,
    /// Where each conjunct of an assertion is written, for messages to point at.
    pub conjuncts: Vec<(Span, Term)>,
    /// Each use of a name in the file's own text, and where the name is declared.
    pub uses: Vec<(Span, Span)>,
}

pub struct Symbol {
    pub name: Name,
    /// The keyword that declares it.
    pub keyword: &'static str,
    pub span: Span,
    pub declaration: Span,
    pub meaning: Option<Meaning>,
    pub origin: Origin,
    /// The symbols that its declaration names.
    pub mentions: Part,
    /// The position in `Module::errors` of the first error in its declaration.
    pub(in crate::language) first_error: Option<usize>,
    /// The message about that error, or about one that was found later.
    pub fault: Option<Box<Diagnostic>>,
}

/// The file that declares a symbol.
#[derive(Clone, Copy, Default)]
pub enum Origin {
    #[default]
    Own,
    /// `by` is the `import` in the own file that leads there.
    Imported {
        by: Span,
    },
    Library(&'static Library),
}

#[derive(Clone)]
pub enum Meaning {
    /// A variable, a named value, a `pred` with its parameters, an event or a trace.
    Term(Vec<Var>, Term),
    Signature(Vec<Var>, Type),
    Program(Command),
    Procedure(Rc<Procedure>),
    Claim(ClaimId),
}

#[derive(Clone)]
pub struct Definition {
    pub symbol: SymbolId,
    pub function: Function,
    /// Empty if there is no `decreases`.
    pub measure: Vec<Term>,
    pub span: Span,
}

pub struct Claim {
    pub name: Name,
    pub span: Span,
    pub declaration: Span,
    pub attributes: Attributes,
    pub using: Vec<ClaimId>,
    pub kind: ClaimKind,
}

pub enum ClaimKind {
    Axiom(Term),
    Lemma(Term, Span, LemmaProof),
    Theorem(Proof),
    Implementation(Rc<Procedure>, Proof),
    Rule(Box<OwnRule>),
    Counterexample(Counterexample),
}

impl Module {
    pub fn symbol(&self, space: Space, name: &str) -> Option<SymbolId> {
        self.index.get(&(space, name.into())).copied()
    }

    pub fn meaning(&self, space: Space, name: &str) -> Option<&Meaning> {
        self.symbols[self.symbol(space, name)?].meaning.as_ref()
    }

    pub(super) fn keyword(&self, space: Space, name: &str) -> Option<&'static str> {
        self.symbol(space, name).map(|symbol| self.symbols[symbol].keyword)
    }

    /// The symbols that the file can name, in the order of their declarations.
    pub fn visible(&self) -> impl Iterator<Item = &Symbol> {
        let visible = self
            .symbols
            .iter_enumerated()
            .filter(|(id, s)| self.symbol(s.space(), &s.name) == Some(*id));
        visible.map(|(_, symbol)| symbol)
    }

    pub fn events(&self) -> Vec<Name> {
        self.visible()
            .filter(|symbol| symbol.keyword == "events")
            .map(|symbol| symbol.name.clone())
            .collect()
    }

    /// Whether the claim stands in the file itself, and not in one that it imports.
    pub fn is_own(&self, claim: ClaimId) -> bool {
        self.claim_symbols[claim].is_some_and(|symbol| self.symbols[symbol].origin.is_own())
    }

    /// The axioms that a counterexample must satisfy: all of the file's and its imports'.
    pub fn axioms(&self) -> Vec<(Name, Term)> {
        let axiom = |claim: &Claim| match &claim.kind {
            ClaimKind::Axiom(formula) => Some((claim.name.clone(), formula.clone())),
            _ => None,
        };
        self.sheets_axioms.clone().unwrap_or_else(|| self.claims.iter().filter_map(axiom).collect())
    }

    pub fn own_rule(&self, id: ClaimId) -> &OwnRule {
        self.claims[id].own_rule().expect("a method names only a rule")
    }

    pub fn functions(&self) -> Functions {
        self.definitions
            .iter()
            .map(|Definition { function, .. }| (function.name.clone(), function.clone()))
            .collect()
    }

    /// The program variables and logical variables, as they are declared.
    pub fn variables(&self) -> impl Iterator<Item = Var> {
        self.symbols.iter().filter_map(|symbol| match &symbol.meaning {
            Some(Meaning::Term(_, term)) => {
                Var::of(term).filter(|variable| *variable.name() == symbol.name)
            }
            _ => None,
        })
    }

    pub fn procedure(&self, name: &str) -> Option<&Procedure> {
        if let Meaning::Procedure(procedure) = self.meaning(Space::Command, name)? {
            Some(procedure)
        } else {
            None
        }
    }

    pub fn implementation(&self, name: &str) -> Option<&Command> {
        self.implementations.0.get(name).map(|implementation| &implementation.body)
    }
}

impl Origin {
    pub fn is_own(self) -> bool {
        matches!(self, Origin::Own)
    }

    pub fn is_library(self) -> bool {
        matches!(self, Origin::Library(_))
    }

    pub fn own_import(self) -> Option<Span> {
        if let Origin::Imported { by } = self { Some(by) } else { None }
    }
}

impl Symbol {
    pub fn space(&self) -> Space {
        Space::of(self.keyword)
    }
}

impl Claim {
    /// The theorems that its proof has as premises.
    pub fn cited(&self) -> impl Iterator<Item = ClaimId> {
        let premises =
            self.proof().into_iter().flat_map(|proof| &proof.steps).flat_map(|step| &step.premises);
        premises.filter_map(|premise| {
            if let Premise::Theorem(claim, _) = premise { Some(*claim) } else { None }
        })
    }

    pub fn proof(&self) -> Option<&Proof> {
        match &self.kind {
            ClaimKind::Theorem(proof) | ClaimKind::Implementation(_, proof) => Some(proof),
            ClaimKind::Rule(rule) => Some(&rule.proof),
            _ => None,
        }
    }

    pub fn own_rule(&self) -> Option<&OwnRule> {
        if let ClaimKind::Rule(rule) = &self.kind { Some(rule) } else { None }
    }

    pub fn counterexample(&self) -> Option<&Counterexample> {
        if let ClaimKind::Counterexample(found) = &self.kind { Some(found) } else { None }
    }

    /// The file's rules that its proof applies.
    pub fn applied(&self) -> impl Iterator<Item = ClaimId> {
        let methods =
            self.proof().into_iter().flat_map(|proof| &proof.steps).filter_map(|step| step.method);
        methods.filter_map(|method| if let Method::Own(rule) = method { Some(rule) } else { None })
    }
}
