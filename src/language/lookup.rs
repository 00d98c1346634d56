//! What the printer and the tools ask a module about its names. No verdict rests on it.

use super::library;
use super::resolve::{
    Claim, ClaimKind, Method, Module, Parameter, Placeholder, Space, SymbolId, unlifted,
};
use super::syntax::Declared;
use crate::trusted::logic::{Name, Op, Substitution, Term, Type, Var, reached};

impl Module {
    /// How the file writes the function of an `Op::Apply`. None if the file cannot name it.
    pub fn written_name<'n>(&self, function: &'n str) -> Option<&'n str> {
        let declared = library::declared_name(unlifted(function));
        let is_library = |symbol: SymbolId| self.symbols[symbol].origin.is_library();
        (declared == function || self.symbol(Space::Expression, declared).is_some_and(is_library))
            .then_some(declared)
    }

    /// Reads a call `f[N](k, e)` of a lifted function as `f(k)[N := e]`, unless `k` depends on `N`.
    pub fn as_substitution(&self, term: &Term) -> Option<(Term, Substitution)> {
        let (name, functions) = (term.function()?, &self.environment.declarations().functions);
        let original = functions.get(unlifted(name)).filter(|original| original.name != *name)?;
        let (arguments, values) = term.args().split_at(original.parameters.len());
        let named = |parameter: &Var| self.variables().find(|x| x.name() == parameter.name());
        let added = &functions.get(name)?.parameters[arguments.len()..];
        let constants: Vec<Var> = added.iter().map(named).collect::<Option<_>>()?;
        let in_arguments = reached(arguments, functions);
        let is_captured = constants.iter().any(|constant| in_arguments.contains(constant));
        let call = Term::new(Op::Apply(original.name.clone(), term.ty()), arguments);
        (!is_captured).then(|| (call, Substitution::of(&constants, values)))
    }

    /// A key that sorts variables in the order of their declarations, and undeclared ones last.
    pub fn position(&self, name: &Name) -> usize {
        self.symbol(Space::Expression, name).map_or(usize::MAX, usize::from)
    }

    pub fn method_name(&self, method: Method) -> &str {
        if let Method::Own(rule) = method { &self.claims[rule].name } else { method.name() }
    }

    /// What the parser must know of the names to read the file again.
    pub fn declared(&self) -> Declared {
        let mut declared = Declared::default();
        self.visible().for_each(|symbol| declared.add(symbol.keyword, [symbol.name.clone()]));
        declared
    }
}

impl Parameter {
    /// The word that declares it.
    pub fn kind(&self) -> &'static str {
        match &self.placeholder {
            Placeholder::Program(_) => "program",
            Placeholder::Variable(_) => "var",
            Placeholder::Term(term) if term.ty() == Type::Trace => "trace",
            Placeholder::Term(term) if term.ty() == Type::Bool => "pred",
            Placeholder::Term(_) => "int",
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
}
