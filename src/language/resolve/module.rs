//! A file after resolution: what it declares, what it claims, and the proofs as they are written.

use super::{Access, Counterexample, Method, OwnRule, Schematic, Spellings};
use crate::language::library::{self, Library};
use crate::text::{Diagnostic, Span, Table, id};
pub use crate::trusted::kernel::ClaimId;
use crate::trusted::kernel::{Argument, Environment, Implementations};
use crate::trusted::logic::{
    Command, Function, Functions, Judgement, Map, Name, Procedure, Term, Type, Var,
};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

id!(SymbolId);
id!(
/// A step of a proof as it is written.
WrittenId);

#[derive(Default)]
pub struct Module {
    pub symbols: Table<SymbolId, Symbol>,
    /// The names that the file sees.
    pub(super) index: Map<(Space, Name), SymbolId>,
    /// The functions with a body, each after those that it calls.
    pub definitions: Vec<Definition>,
    /// Those of imported files come first.
    pub claims: Table<ClaimId, Claim>,
    /// The symbol that each claim is declared with, unless its name was taken.
    pub claim_symbols: Table<ClaimId, Option<SymbolId>>,
    /// Those of the modules that are loaded, in their order. They hold without a check.
    pub library_lemmas: Vec<Term>,
    pub implementations: Implementations,
    /// The declarations as the kernel has them.
    pub environment: Environment,
    /// In grading, the axioms that bind a counterexample in place of the file's own.
    pub sheets_axioms: Option<Vec<(Name, Term)>>,
    /// The `pred`s and `program`s that are still `?`, each with the place of that sign.
    pub holes: BTreeMap<SymbolId, Span>,
    /// What each `program` with `reads` or `changes` may use.
    pub access: Map<SymbolId, Access>,
    /// By the name of the function that stands for it, each parameter of a rule that depends on the state.
    pub schematics: Map<Name, Schematic>,
    pub spellings: Spellings,
    /// Where the conjuncts of assertions are written, so that a message can point at the one that fails.
    pub conjuncts: Vec<(Span, Term)>,
    /// Each use of a name in the file's own text, and where the name is declared.
    pub uses: Vec<(Span, Span)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Space {
    Expression,
    Trace,
    Command,
    Proof,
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
    pub mentions: BTreeSet<SymbolId>,
    /// The first error in its declaration.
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

#[derive(Clone, Default)]
pub struct Attributes {
    pub lenient: bool,
    pub rules: Option<(Vec<Method>, Span)>,
    pub points: Option<f64>,
    pub weakest: bool,
    pub strongest: bool,
    /// On a sheet: a counterexample earns the points too.
    pub either: bool,
    /// No fix is sought for its proof, so that none gives the answer away.
    pub no_fixes: bool,
}

pub enum ClaimKind {
    Axiom(Term),
    Lemma(Term, Span, LemmaProof),
    Theorem(Proof),
    Implementation(Rc<Procedure>, Proof),
    Rule(Box<OwnRule>),
    Counterexample(Counterexample),
}

pub enum LemmaProof {
    Solver,
    /// On the variable of this leading quantifier; 0 is the outermost.
    Induction(usize),
    Hole(Span),
}

#[derive(Clone)]
pub struct Proof {
    pub goal: Stated,
    /// Nested steps stand before the step that they are written in.
    pub steps: Table<WrittenId, WrittenStep>,
    /// From `by` or `proof` to the end.
    pub span: Span,
}

/// A judgement, and where its parts are written.
#[derive(Clone)]
pub struct Stated {
    pub judgement: Judgement,
    pub span: Span,
    pub pre: Span,
    pub post: Span,
}

#[derive(Clone)]
pub struct WrittenStep {
    pub label: Option<Name>,
    pub stated: Stated,
    /// None for `by ?`.
    pub method: Option<Method>,
    pub argument: Option<Argument>,
    pub premises: Vec<Premise>,
    /// What follows `by`.
    pub by: Span,
}

#[derive(Clone, Copy)]
pub enum Premise {
    Step(WrittenId, Span),
    Theorem(ClaimId, Span),
    /// This premise of the rule that is being derived.
    Assumed(usize, Span),
    Hole(Span),
}

impl Module {
    pub fn symbol(&self, space: Space, name: &str) -> Option<SymbolId> {
        self.index.get(&(space, name.into())).copied()
    }

    pub fn meaning(&self, space: Space, name: &str) -> Option<&Meaning> {
        self.symbols[self.symbol(space, name)?].meaning.as_ref()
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

    /// How the file writes the function of an `Op::Apply`. None for one of the library that it cannot name.
    pub fn written_name<'n>(&self, function: &'n str) -> Option<&'n str> {
        let declared = library::declared_name(function);
        let is_library = |symbol: SymbolId| self.symbols[symbol].origin.is_library();
        (declared == function || self.symbol(Space::Expression, declared).is_some_and(is_library))
            .then_some(declared)
    }

    /// Sorts the names of expressions in the order of their declarations, and any others last.
    pub fn position(&self, name: &Name) -> usize {
        self.index
            .get(&(Space::Expression, name.clone()))
            .map_or(usize::MAX, |&symbol| symbol.into())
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
        Symbol::space_of(self.keyword)
    }

    pub fn space_of(keyword: &str) -> Space {
        match keyword {
            "events" | "trace" => Space::Trace,
            "program" | "proc" => Space::Command,
            "theorem" | "lemma" | "axiom" | "rule" | "counterexample" => Space::Proof,
            _ => Space::Expression,
        }
    }
}

impl Claim {
    pub fn keyword(&self) -> &'static str {
        match self.kind {
            ClaimKind::Axiom(_) => "axiom",
            ClaimKind::Lemma(..) => "lemma",
            ClaimKind::Theorem(_) => "theorem",
            ClaimKind::Implementation(..) => "proc",
            ClaimKind::Rule(_) => "rule",
            ClaimKind::Counterexample(_) => "counterexample",
        }
    }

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

    /// The file's rules that its proof applies.
    pub fn applied(&self) -> impl Iterator<Item = ClaimId> {
        let methods =
            self.proof().into_iter().flat_map(|proof| &proof.steps).filter_map(|step| step.method);
        methods.filter_map(|method| if let Method::Own(rule) = method { Some(rule) } else { None })
    }
}

impl Premise {
    pub fn span(&self) -> Span {
        let (Premise::Step(_, span)
        | Premise::Theorem(_, span)
        | Premise::Assumed(_, span)
        | Premise::Hole(span)) = self;
        *span
    }
}
