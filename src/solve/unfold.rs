//! Chooses the calls at which to tell Z3 a function's definition.

use crate::semantics::{Evaluator, State, Value};
use crate::trusted::logic::{Functions, Has, Op, Set, Term};
use crate::trusted::solver::{Definitions, Query};
use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use std::collections::VecDeque;

const CALLS_PER_ROUND: usize = 120;

#[derive(Default)]
pub struct Unfolder {
    unfolded: Set<Term>,
}

impl Unfolder {
    /// Unfolds the calls that the query has now, and says whether there were new ones.
    pub fn deepen(&mut self, definitions: &Definitions, query: &mut Query) -> bool {
        let mut calls = Calls::default();
        for hypothesis in query.hypotheses() {
            calls.collect(hypothesis, Reachability::Unconditional);
        }
        self.unfold(definitions, query, calls.all)
    }

    /// A call such as `fact(5)` is followed to its end, since its way there is known.
    pub fn unfold(
        &mut self,
        definitions: &Definitions,
        query: &mut Query,
        calls: Vec<Term>,
    ) -> bool {
        let (mut pending, mut count) = (VecDeque::from(calls), 0);
        while count < CALLS_PER_ROUND
            && let Some(call) = pending.pop_front()
        {
            if self.unfolded.insert(call.clone())
                && let Some(body) = definitions.unfold(query, &call)
            {
                let mut inner = Calls::default();
                inner.collect(&body, Reachability::Unconditional);
                pending.extend(inner.certain);
                count += 1;
            }
        }
        count > 0
    }
}

/// What is known of the conditions that lead to a subterm.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Reachability {
    Unconditional,
    /// They are all known to hold.
    Certain,
    Uncertain,
}

/// The calls that can be reached, and that mention no bound variable.
#[derive(Default)]
struct Calls {
    all: Vec<Term>,
    certain: Vec<Term>,
    seen: Set<(Term, Reachability)>,
}

impl Calls {
    fn collect(&mut self, term: &Term, mut reachability: Reachability) {
        if !term.has(Has::Function) || !self.seen.insert((term.clone(), reachability)) {
            return;
        }
        if term.function().is_some() && term.loose() == 0 {
            let call = term.with_args(term.args().iter().map(with_folded_offsets).collect());
            self.certain.extend((reachability == Reachability::Certain).then(|| call.clone()));
            self.all.push(call);
        }
        if let (Op::Ite, [condition, then, otherwise]) = (term.op(), term.args())
            && let Some(truth) = known_truth(condition)
        {
            return self.collect(
                if truth { then } else { otherwise },
                reachability.max(Reachability::Certain),
            );
        }
        for operand in term.args() {
            self.collect(operand, reachability);
            if matches!(term.op(), Op::Ite | Op::And | Op::Or | Op::Implies) {
                match known_truth(operand) {
                    Some(truth) if *term.op() != Op::Ite && truth == (*term.op() == Op::Or) => {
                        return;
                    }
                    Some(_) => reachability = reachability.max(Reachability::Certain),
                    None => reachability = Reachability::Uncertain,
                }
            }
        }
    }
}

fn known_value(term: &Term) -> Option<Value> {
    let is_known = !term.has(Has::ProgramVariable) && !term.has(Has::Function) && term.loose() == 0;
    if !is_known || !term.variables().is_empty() {
        return None;
    }
    Evaluator::new(&Functions::default(), &State::default()).aborting().value(term).ok()
}

fn known_truth(formula: &Term) -> Option<bool> {
    if let Some(Value::Bool(truth)) = known_value(formula) { Some(truth) } else { None }
}

/// `n - 1 - 1` as `n - 2`, so that a call is unfolded once however it is reached.
fn with_folded_offsets(argument: &Term) -> Term {
    if let Some(Value::Int(value)) = known_value(argument) {
        return Term::int(value);
    }
    let (mut rest, mut offset) = (argument, BigInt::zero());
    while let (op @ (Op::Add | Op::Sub), [left, right]) = (rest.op(), rest.args())
        && let Op::Int(value, _) = right.op()
    {
        offset += if *op == Op::Add { value.clone() } else { -value };
        rest = left;
    }
    let op = if offset.is_negative() { Op::Sub } else { Op::Add };
    if offset.is_zero() { rest.clone() } else { Term::binary(op, rest, &Term::int(offset.abs())) }
}
