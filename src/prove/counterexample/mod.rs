//! Checks a `counterexample`: that its state has the precondition, and that some run from it breaks the judgement.
//!
//! The kernel has no part in this. `proved` means that the interpreter has made such a run.

mod explore;
mod positions;
mod successors;

use super::pinned::{reached, truth};
use crate::language::resolve::{Binding, Module};
use crate::semantics::{Evaluator, State, Value};
use crate::solve::Solver;
use crate::trusted::kernel::{ClaimId, Environment, Status};
use crate::trusted::logic::{Functions, Has, Judgement, Name, Role, Set, Term, Type, Var};

/// Why a state is not shown to be a counterexample.
pub enum Unconvincing {
    /// This conjunct of the precondition is false in it.
    Precondition(Term),
    /// This axiom is false in it.
    Axiom(Name),
    /// With a state in which one of them ends, if any does.
    RunsAreRight(Option<State>),
    Unsettled(&'static str),
}

/// A state that was offered, and why it does not convince.
pub struct Objection {
    pub start: State,
    pub reason: Unconvincing,
}

impl Objection {
    pub fn status(&self) -> Status {
        if matches!(self.reason, Unconvincing::Unsettled(_)) {
            Status::Unknown
        } else {
            Status::Rejected
        }
    }
}

pub fn check(
    module: &Module,
    claim: ClaimId,
    judgement: &Judgement,
    given: &[Binding],
    solver: &mut Solver,
    environment: &mut Environment,
) -> Result<(), Box<Objection>> {
    let Some(start) = state_of(given, solver.functions()) else {
        let reason = Unconvincing::Unsettled("one of its values could not be computed");
        return Err(Box::new(Objection { start: State::default(), reason }));
    };
    let broken = is_a_start(module, judgement, &start, solver)
        .and_then(|()| explore::break_it(judgement, &start, solver));
    broken.map_err(|reason| Box::new(Objection { start, reason }))?;
    environment.record_breaking_run(claim);
    Ok(())
}

fn state_of(given: &[Binding], functions: &Functions) -> Option<State> {
    let (empty, mut state) = (State::default(), State::default());
    let mut evaluator = Evaluator::new(functions, &empty).aborting();
    for Binding { variable, values } in given {
        let mut values: Vec<Value> =
            values.iter().map(|value| evaluator.value(value).ok()).collect::<Option<_>>()?;
        let value = if variable.ty() == Type::Array {
            let cell = |(at, value): (usize, Value)| {
                if let Value::Int(value) = value { Some((at.into(), value)) } else { None }
            };
            Value::array(values.into_iter().enumerate().filter_map(cell))
        } else {
            values.pop()?
        };
        state.variables.insert(variable.clone(), value);
    }
    Some(state)
}

/// By evaluation, or else by the solver.
fn holds(formula: &Term, state: &State, solver: &mut Solver) -> Option<bool> {
    Evaluator::new(solver.functions(), state)
        .holds(formula)
        .ok()
        .or_else(|| truth(formula, state, solver))
}

fn is_a_start(
    module: &Module,
    judgement: &Judgement,
    start: &State,
    solver: &mut Solver,
) -> Result<(), Unconvincing> {
    let conjuncts = judgement
        .pre
        .formula
        .conjuncts()
        .into_iter()
        .map(|part| (part.clone(), Unconvincing::Precondition(part)));
    let axioms = axioms_about(module, &judgement.terms(), solver.functions());
    let mut verdict = Ok(());
    for (formula, fault) in conjuncts
        .chain(axioms.into_iter().map(|(name, formula)| (formula, Unconvincing::Axiom(name))))
    {
        match holds(&formula, start, solver) {
            Some(true) => {}
            Some(false) => return Err(fault),
            None => {
                verdict = Err(Unconvincing::Unsettled(
                    "it was not decided whether the state has the precondition and the axioms",
                ))
            }
        }
    }
    verdict
}

/// The axioms about a constant or a function that the terms lead to, also through other axioms. One about neither
/// counts if both divide, since it may say what `x / 0` is.
pub fn axioms_about(module: &Module, terms: &[Term], functions: &Functions) -> Vec<(Name, Term)> {
    let subjects = |terms: &[Term]| -> Set<Name> {
        let name = |part: Term| match Var::of(&part) {
            Some(x) => (x.role() == Role::Constant).then(|| x.name().clone()),
            None => part.function().cloned(),
        };
        reached(terms, functions).into_iter().filter_map(name).collect()
    };
    let (mut known, mut found, mut others) = (subjects(terms), Vec::new(), module.axioms());
    let bodies = known.iter().filter_map(|name| functions.get(name)).map(|function| &function.body);
    let divides = terms.iter().chain(bodies).any(|term| term.has(Has::Division));
    let is_about = |axiom: &Term, known: &Set<Name>| match subjects(std::slice::from_ref(axiom)) {
        own if own.is_empty() => divides && axiom.has(Has::Division),
        own => !own.is_disjoint(known),
    };
    while let Some(at) = others.iter().position(|(_, axiom)| is_about(axiom, &known)) {
        let (name, axiom) = others.remove(at);
        known.extend(subjects(std::slice::from_ref(&axiom)));
        found.push((name, axiom));
    }
    found
}
