//! The definitions of functions, and how they enter queries: a small function is inlined, and any
//! other is unfolded at chosen calls.

use super::Query;
use crate::text::limits;
use crate::trusted::logic::{Function, Functions, Has, Map, Name, Op, Role, Set, Term, Type, Var};
use std::rc::Rc;

/// A function with a larger body is unfolded on demand, as a recursive one is.
const INLINED_SIZE: u32 = 500;

/// All that a query may assume of functions, as one formula: the library's lemmas, and an equation
/// for each definition. Evidence records it, and the kernel compares it with its own.
#[derive(Clone, Default, PartialEq)]
pub struct AssumedDefinitions(Option<Term>);

impl AssumedDefinitions {
    pub fn library(lemmas: &[Term]) -> AssumedDefinitions {
        AssumedDefinitions((!lemmas.is_empty()).then(|| Term::all(lemmas.to_vec())))
    }

    /// Whether it assumes nothing, or the same as the other.
    pub(super) fn is_empty_or(&self, other: &AssumedDefinitions) -> bool {
        self.0.is_none() || self == other
    }

    pub fn and(&self, function: &Function) -> AssumedDefinitions {
        AssumedDefinitions(Some(Term::all(self.0.iter().cloned().chain([function.equation()]))))
    }
}

/// Anyone may define anything here, since the evidence says what was defined.
#[derive(Default)]
pub struct Definitions {
    defined: AssumedDefinitions,
    /// The definitions as they are written, for evaluation.
    functions: Rc<Functions>,
    /// The library's lemmas.
    library: Rc<[Term]>,
    /// The functions that are inlined.
    small: Functions,
    /// Every function, with the small ones inlined in its body.
    unfoldable: Functions,
    inlined: Map<Term, Term>,
    skolemised: Map<(Term, bool), Term>,
    coarsened: Map<Term, Term>,
    atoms: Map<Term, Term>,
}

impl Definitions {
    pub fn functions(&self) -> &Rc<Functions> {
        &self.functions
    }

    pub fn library(&self) -> &Rc<[Term]> {
        &self.library
    }

    pub fn defined(&self) -> &AssumedDefinitions {
        &self.defined
    }

    pub fn with_library(lemmas: &Rc<[Term]>) -> Definitions {
        Definitions {
            defined: AssumedDefinitions::library(lemmas),
            library: lemmas.clone(),
            ..Definitions::default()
        }
    }

    pub fn define(&mut self, function: &Function) {
        self.defined = self.defined.and(function);
        self.inlined.clear();
        self.coarsened.clear();
        let inlined = Function { body: self.inline(&function.body), ..function.clone() };
        if !function.is_recursive() && inlined.body.size() <= INLINED_SIZE {
            self.small.insert(function.name.clone(), inlined.clone());
        }
        self.inlined.clear();
        self.unfoldable.insert(function.name.clone(), inlined);
        Rc::make_mut(&mut self.functions).insert(function.name.clone(), function.clone());
    }

    /// Replaces calls of small functions by their bodies.
    fn inline(&mut self, term: &Term) -> Term {
        if !term.has(Has::Function) {
            return term.clone();
        } else if let Some(known) = self.inlined.get(term) {
            return known.clone();
        }
        let rebuilt = term.with_args(term.args().iter().map(|arg| self.inline(arg)).collect());
        let function = term
            .function()
            .and_then(|name| self.small.get(name))
            .filter(|_| rebuilt.height() < limits::NESTING);
        let result =
            function.map_or(rebuilt.clone(), |function| function.applied_to(rebuilt.args()));
        self.inlined.insert(term.clone(), result.clone());
        result
    }

    /// The query has one hypothesis for each formula, and is satisfiable just if the formulas are.
    pub fn query(&mut self, formulas: &[Term]) -> Query {
        let hypotheses = formulas.iter().map(|formula| self.exact(formula)).collect();
        Query::derived(formulas, &self.defined, hypotheses)
    }

    /// The query has no quantifiers, so Z3 is sure to find a model if the formulas have one.
    pub fn coarse_query(&mut self, formulas: &[Term]) -> Query {
        let hypotheses = formulas.iter().map(|formula| self.coarse(formula)).collect();
        Query::derived(formulas, &self.defined, hypotheses)
    }

    fn exact(&mut self, formula: &Term) -> Term {
        let inlined = self.inline(formula);
        self.skolemise(&inlined, true)
    }

    /// Replaces each outer `exists` by a fresh variable. A model then gives that variable a value,
    /// and calls on it can be unfolded.
    fn skolemise(&mut self, term: &Term, positive: bool) -> Term {
        if !term.has(Has::Quantifier) {
            return term.clone();
        } else if let Some(known) = self.skolemised.get(&(term.clone(), positive)) {
            return known.clone();
        }
        let result = match (term.op(), term.args(), positive) {
            (Op::Exists(..), _, true) | (Op::Forall(..), _, false) => {
                term.open().map_or(term.clone(), |(_, body)| self.skolemise(&body, positive))
            }
            (Op::Not, [a], _) => term.with_args(vec![self.skolemise(a, !positive)]),
            (Op::Implies, [a, b], _) => {
                term.with_args(vec![self.skolemise(a, !positive), self.skolemise(b, positive)])
            }
            (Op::And | Op::Or, operands, _) => {
                term.with_args(operands.iter().map(|a| self.skolemise(a, positive)).collect())
            }
            _ => term.clone(),
        };
        self.skolemised.insert((term.clone(), positive), result.clone());
        result
    }

    /// The formula with a Boolean variable for each part whose value a model does not show: a
    /// quantifier, or an equation of arrays. The result is satisfiable if the formula is.
    pub fn coarse(&mut self, formula: &Term) -> Term {
        if let Some(known) = self.coarsened.get(formula) {
            return known.clone();
        }
        let result = self.inline(formula).rewrite(&mut |term, _| {
            let opaque = match (term.op(), term.args()) {
                (Op::Eq | Op::Ne, [a, _]) => a.ty() == Type::Array,
                (op, _) => matches!(op, Op::Forall(..) | Op::Exists(..)),
            };
            let fresh = || Var::fresh(&"atom".into(), Type::Bool, Role::Witness).term();
            opaque.then(|| self.atoms.entry(term.clone()).or_insert_with(fresh).clone())
        });
        self.coarsened.insert(formula.clone(), result.clone());
        result
    }

    /// The calls of defined functions that are left in the formulas.
    pub fn calls(&self, formulas: &[Term]) -> Vec<Term> {
        let defined =
            |call: &Term| call.function().is_some_and(|name| self.unfoldable.contains_key(name));
        formulas
            .iter()
            .filter(|formula| formula.has(Has::Function))
            .flat_map(Term::applications)
            .filter(defined)
            .collect()
    }

    /// Adds `f(arguments) = body` for a call of a defined function, and gives that body.
    pub fn unfold(&self, query: &mut Query, call: &Term) -> Option<Term> {
        let body = self.unfoldable.get(call.function()?)?.applied_to(call.args());
        query.add_definition(&self.defined, call.equals(&body));
        Some(body)
    }

    /// Adds `forall x. f(x) = body`, for each defined function that the query leads to.
    pub fn define_all(&self, query: &mut Query) {
        let (mut pending, mut seen) = (self.calls(query.hypotheses()), Set::<Name>::default());
        while let Some(call) = pending.pop() {
            if let Some(function) = call.function().and_then(|name| self.unfoldable.get(name))
                && seen.insert(function.name.clone())
            {
                let bind = |body: Term, x: &Var| Term::forall(x, &body);
                query.add_definition(
                    &self.defined,
                    function.parameters.iter().rfold(function.equation(), bind),
                );
                pending.extend(function.body.applications());
            }
        }
    }
}
