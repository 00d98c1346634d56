//! Questions to the solver about one concrete state.

use crate::semantics::{State, Value};
use crate::solve::Solver;
use crate::trusted::logic::{Functions, Op, Role, Set, Term, Type, Var};
use crate::trusted::solver::{Condition, Facts};
use num_bigint::BigInt;

/// The variables and the applications in the terms, and in the functions and lengths that they lead to.
pub fn reached(terms: &[Term], functions: &Functions) -> Vec<Term> {
    let (mut found, mut seen, mut pending) = (Vec::new(), Set::default(), terms.to_vec());
    while let Some(term) = pending.pop() {
        for part in term.subterms(|_| true, |part| matches!(part.op(), Op::Var(_) | Op::Apply(..)))
        {
            if !seen.insert(part.clone()) {
                continue;
            }
            pending.extend(Var::of(&part).and_then(|x| x.length().cloned()));
            pending.extend(
                part.function()
                    .and_then(|name| functions.get(name))
                    .map(|function| function.body.clone()),
            );
            found.push(part);
        }
    }
    found
}

/// That the term has this value.
pub fn has_value(term: &Term, value: &Value) -> Term {
    match value {
        Value::Int(value) => term.equals(&Term::int(value.clone())),
        Value::Bool(value) => term.equals(&Term::bool(*value)),
        Value::Array(cells) => {
            let k = Var::fresh(&"k".into(), Type::Int, Role::Witness);
            let holds = |index: &Term, value: &BigInt| {
                Term::binary(Op::Select, term, index).equals(&Term::int(value.clone()))
            };
            let listed = Term::any(cells.keys().map(|index| k.equals(&Term::int(index.clone()))));
            let others = Term::forall(&k, &listed.or(&holds(&k, &BigInt::ZERO)));
            Term::all(cells.iter().map(|(index, value)| holds(&Term::int(index.clone()), value)))
                .and(&others)
        }
    }
}

/// A formula that fixes all that `formula` depends on as it is in the state; a primed variable, only if the state has
/// it. A function without a body gives 0 or `false`, as it does in evaluation.
pub fn pinned(formula: &Term, state: &State, functions: &Functions) -> Term {
    let (own, mut pins, mut named) = (formula.variables(), Vec::new(), Set::default());
    for part in reached(std::slice::from_ref(formula), functions) {
        if let Some(x) = Var::of(&part) {
            let is_set = x.role() != Role::Primed || state.variables.contains_key(&x);
            if is_set && (own.contains(&x) || x.role() == Role::Constant) {
                pins.push(has_value(&x, &state.get(&x)));
            }
        } else if let Some(name) = part.function().filter(|name| !functions.contains_key(*name))
            && named.insert(name.clone())
        {
            let any: Vec<Var> = part
                .args()
                .iter()
                .map(|arg| Var::fresh(&"k".into(), arg.ty(), Role::Witness))
                .collect();
            let is_zero = has_value(
                &part.with_args(any.iter().map(Var::term).collect()),
                &Value::zero(part.ty()),
            );
            pins.push(any.iter().fold(is_zero, |body, k| Term::forall(k, &body)));
        }
    }
    Term::all(pins)
}

/// The truth of a formula in the state, if the solver can tell.
pub fn truth(formula: &Term, state: &State, solver: &mut Solver) -> Option<bool> {
    let known = pinned(formula, state, solver.functions());
    let mut follows =
        |goal: Term| solver.decide(&Facts::default(), &Condition::implies(&known, &goal)).holds();
    [true, false]
        .into_iter()
        .find(|&truth| follows(if truth { formula.clone() } else { formula.not() }))
}
