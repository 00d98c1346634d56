//! The termination of functions. A definition that does not terminate can be a contradiction, so
//! the environment takes only those that pass this check.

use crate::trusted::logic::{Function, Has, Op, Set, Substitution, Term, Type, descends};
use crate::trusted::solver::{Condition, Facts, Judge};

/// A call at which a measure is not shown to fall.
pub struct Endless<O> {
    pub call: Term,
    /// None if the function has no candidate for a measure.
    pub attempt: Option<FailedMeasure<O>>,
}

pub struct FailedMeasure<O> {
    pub measure: Vec<Term>,
    pub at_call: Vec<Term>,
    pub objection: O,
}

/// The facts do not define the function yet, so the check cannot use its definition. On failure,
/// gives one call for each measure that was tried.
pub(super) fn check_termination<J: Judge>(
    function: &Function,
    measure: &[Term],
    facts: &Facts,
    judge: &mut J,
) -> Result<(), Vec<Endless<J::Objection>>> {
    let mut calls = Vec::new();
    find_calls(function, &function.body, &Term::bool(true), &mut calls, &mut Set::default());
    let Some((first_call, _)) = calls.first() else { return Ok(()) };
    let integers = function.parameters.iter().filter(|parameter| parameter.ty() == Type::Int);
    let candidates = if measure.is_empty() {
        integers.map(|n| vec![n.term()]).collect()
    } else {
        vec![measure.to_vec()]
    };
    let mut failures = Vec::new();
    for measure in candidates {
        let fails = |(call, path): &(Term, Term)| {
            let arguments = Substitution::of(&function.parameters, call.args());
            let at_call: Vec<Term> =
                measure.iter().map(|part| part.substitute(&arguments)).collect();
            // Ask first whether the measure gets smaller: its bound is seldom the real fault.
            let demands = descends(&at_call, &measure).conjuncts().into_iter().rev();
            let falls = Condition::implies(path, &Term::all(demands));
            let objection = falls.check(facts, judge).err()?;
            Some(Endless {
                call: call.clone(),
                attempt: Some(FailedMeasure { measure: measure.clone(), at_call, objection }),
            })
        };
        match calls.iter().find_map(fails) {
            Some(failure) => failures.push(failure),
            None => return Ok(()),
        }
    }
    if failures.is_empty() {
        failures.push(Endless { call: first_call.clone(), attempt: None });
    }
    Err(failures)
}

/// Collects each recursive call in `term`, with the conditions that lead to it.
fn find_calls(
    function: &Function,
    term: &Term,
    path: &Term,
    calls: &mut Vec<(Term, Term)>,
    seen: &mut Set<(Term, Term)>,
) {
    if !term.has(Has::Function) || !seen.insert((term.clone(), path.clone())) {
        return;
    } else if let Some((_, body)) = term.open() {
        return find_calls(function, &body, path, calls, seen);
    } else if term.function() == Some(&function.name) {
        calls.push((term.clone(), path.clone()));
    }
    let (operands, mut reached) = (term.args(), vec![path.clone()]);
    for (at, operand) in operands.iter().enumerate() {
        match (term.op(), at) {
            (Op::And | Op::Implies, 1..) | (Op::Ite, 1) => reached.push(operands[at - 1].clone()),
            (Op::Or, 1..) => reached.push(operands[at - 1].not()),
            (Op::Ite, 2) => reached[1] = operands[0].not(),
            _ => {}
        }
        if operand.has(Has::Function) {
            find_calls(function, operand, &Term::all(reached.iter().cloned()), calls, seen);
        }
    }
}
