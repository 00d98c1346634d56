//! Judges a lemma by induction. Any state that breaks the lemma's formula refutes it, so the state
//! need not satisfy the induction hypothesis, which speaks of all values and is hard to evaluate.

use super::log::Requester;
use super::{Answer, Effort, Solver};
use crate::trusted::logic::Term;
use crate::trusted::solver::{Condition, Facts, Judge, Valid};

/// For a condition whose assumption is the induction hypothesis for its goal.
pub struct Induction<'a, 's>(pub &'a mut Solver<'s>);

fn is_confirmed(answer: &Answer) -> bool {
    matches!(answer, Answer::Refuted(found) if found.sample.confirmed)
}

impl Judge for Induction<'_, '_> {
    type Objection = Answer;

    fn judge(&mut self, facts: &Facts, condition: &Condition) -> Result<Valid, Answer> {
        let Induction(solver) = self;
        solver.start(Requester::Kernel, Effort::Quick);
        match solver.prove(facts, condition) {
            Err(answer) if !is_confirmed(&answer) => {}
            result => return result,
        }
        let outright = solver
            .quick_check(facts, &Condition { assumption: Term::bool(true), ..condition.clone() });
        if is_confirmed(&outright) { Err(outright) } else { solver.judge(facts, condition) }
    }
}
