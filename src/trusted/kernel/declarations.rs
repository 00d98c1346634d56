//! What a file declares, as the front end hands it to an `Environment`.

use super::{Extreme, Implementations};
use crate::text::{Table, id};
use crate::trusted::logic::{
    Command, Function, Functions, Judgement, Map, Name, Procedure, Role, Set, Term, Type, Var,
    are_distinct, reached,
};
use std::rc::Rc;

id!(ClaimId);

#[derive(Default)]
pub struct Declarations {
    /// The functions with a body.
    pub functions: Rc<Functions>,
    /// For each of them, its place in an order in which callees come first, and its `decreases`.
    pub measures: Map<Name, (usize, Vec<Term>)>,
    /// The lemmas of the library. They count as axioms that no verdict lists; the tests prove them.
    pub library_lemmas: Rc<[Term]>,
    pub procedures: Map<Name, Rc<Procedure>>,
    pub implementations: Implementations,
    pub claims: Table<ClaimId, DeclaredClaim>,
}

pub struct DeclaredClaim {
    pub name: Name,
    pub states: Proposition,
    /// The facts, theorems and rules that its proof names.
    pub cites: Vec<ClaimId>,
    /// Whether it mentions a `pred` or a `program` that is still `?`.
    pub has_hole: bool,
}

pub enum Proposition {
    Axiom(Term),
    Lemma(Term),
    Theorem(Judgement, Vec<Extreme>),
    /// The procedure of the claim's name does what its contract says.
    Implementation,
    Rule {
        premises: Vec<Judgement>,
        conclusion: Judgement,
    },
    Counterexample,
}

/// All that some terms and commands depend on.
pub struct Dependencies {
    /// The variables, the applications of functions, and the possible divisions by zero.
    pub terms: Vec<Term>,
    pub procedures: Vec<Name>,
}

impl Declarations {
    /// Follows calls into contracts and implementations, applications into the bodies of functions,
    /// and arrays into their lengths.
    pub fn dependencies(&self, terms: &[Term], commands: &[&Command]) -> Dependencies {
        let (mut terms, mut pending) = (terms.to_vec(), commands.to_vec());
        let (mut procedures, mut seen) = (Vec::new(), Set::default());
        while let Some(command) = pending.pop() {
            terms.extend(command.terms());
            // A contract need not mention a parameter, but the implementation gets its value.
            let statements = command.subcommands().into_iter().filter_map(Command::statement);
            terms.extend(statements.flat_map(|statement| statement.arguments()).cloned());
            for name in command.calls().iter().filter(|name| seen.insert(*name)) {
                let contract = self.procedures.get(name).map(|procedure| &procedure.contract);
                terms.extend(contract.into_iter().flat_map(|contract| contract.terms()).cloned());
                pending.extend(self.implementations.0.get(name).map(|found| &found.body));
                procedures.push(name.clone());
            }
        }
        Dependencies { terms: reached(&terms, &self.functions), procedures }
    }

    /// Whether the procedure is declared without an implementation.
    pub(super) fn is_only_a_contract(&self, name: &Name) -> bool {
        let lacks_one = self.procedures.get(name).is_some_and(|found| !found.is_implemented);
        lacks_one && !self.implementations.0.contains_key(name)
    }

    /// Whether each call in the command is of the procedure that is declared with that name.
    pub(super) fn declares_callees(&self, command: &Command) -> bool {
        let is_declared = |callee: &Rc<Procedure>| {
            self.procedures.get(&callee.name).is_some_and(|found| Rc::ptr_eq(found, callee))
        };
        let statements = || command.subcommands().into_iter().filter_map(Command::statement);
        command.calls().is_empty()
            || statements().filter_map(|s| s.call()).all(|call| is_declared(&call.procedure))
    }

    /// A function and its measure, if the two depend only on its parameters, on constants and on
    /// earlier functions. Only the body may call the function itself.
    pub(super) fn definition(&self, name: &Name) -> Option<(&Function, &[Term])> {
        let (function, (own, measure)) = (self.functions.get(name)?, self.measures.get(name)?);
        let is_in_scope = |x: &Var| x.role() == Role::Constant || function.parameters.contains(x);
        let is_known_by = |end: usize, callee: &Name| {
            !self.functions.contains_key(callee)
                || self.measures.get(callee).is_some_and(|(at, _)| *at < end)
        };
        let depends_only_on = |end: usize, term: &Term, ty: Type| {
            term.is_closed(ty)
                && term.variables().iter().all(is_in_scope)
                && term.functions().iter().all(|callee| is_known_by(end, callee))
        };
        let is_well_formed = depends_only_on(own + 1, &function.body, function.body.ty())
            && are_distinct(&function.parameters, Role::Parameter)
            && measure.iter().all(|part| depends_only_on(*own, part, Type::Int));
        is_well_formed.then_some((function, &measure[..]))
    }
}
