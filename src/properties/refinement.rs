//! Tests guarded inclusion with a stand-in for Z3 that proposes a failing state as late as it can.

use super::inclusion::{sides, two_traces};
use super::oracle::{Oracle, all_small_states};
use super::search::{FixedReply, evidence};
use super::{assert_each_at_least, checked, rounds};
use crate::semantics::State;
use crate::trusted::logic::{Term, Trace};
use crate::trusted::regular::{GaveUp, shortest_difference};
use crate::trusted::solver::{Condition, Difference, Facts, GuardValues, Prover, Search, Unsat};

/// How often the same state is proposed, whatever the lemmas say. That makes the left side split.
const REPEATS: usize = 5;

struct DelayingSearch<'a> {
    oracle: &'a Oracle<'a>,
    /// The states in which the inclusion holds come first.
    states: Vec<State>,
    proposals: usize,
}

impl DelayingSearch<'_> {
    fn first_with(&self, formulas: &[Term]) -> Option<&State> {
        self.states
            .iter()
            .find(|state| formulas.iter().all(|formula| self.oracle.holds(formula, state)))
    }
}

fn no_state_has(formulas: &[Term]) -> Unsat {
    evidence(&mut Prover::new(&mut FixedReply(Ok("unsat"))), formulas)
}

impl Search for DelayingSearch<'_> {
    type Failure = ();

    fn show(&mut self, _: &[Term], _: &[Term]) -> Result<Vec<Unsat>, ()> {
        unreachable!("an inclusion has no formula to show")
    }

    fn propose(&mut self, formulas: &[Term], guards: &[Term]) -> Result<GuardValues, ()> {
        self.proposals += 1;
        Ok(match self.first_with(if self.proposals <= REPEATS { &[] } else { formulas }) {
            Some(state) => GuardValues::Truths(
                guards.iter().map(|guard| self.oracle.holds(guard, state)).collect(),
            ),
            None => GuardValues::None(no_state_has(formulas)),
        })
    }

    fn exclude(&mut self, formulas: &[Term], _: Difference) -> Result<Unsat, ()> {
        if self.first_with(formulas).is_some() { Err(()) } else { Ok(no_state_has(formulas)) }
    }

    fn steps(&self) -> usize {
        usize::MAX
    }

    fn gave_up(&self, _: GaveUp) {
        unreachable!("the traces are small")
    }
}

#[test]
fn the_answer_does_not_depend_on_what_is_proposed() {
    let mut answers = [0, 0];
    rounds(400, |generator, solver| {
        let text = two_traces(generator, true);
        let module = checked(&text, solver).module;
        let oracle = Oracle { module: &module, functions: &Default::default(), exhaustive: true };
        let [left, right] = sides(&module);
        let fails = |state: &State| {
            let plain = |side: &Trace| side.resolve_guards(&mut |guard| oracle.holds(guard, state));
            shortest_difference(&plain(&left), &plain(&right), usize::MAX).unwrap().is_some()
        };
        let mut states = all_small_states(&module);
        generator.random.shuffle(&mut states);
        states.sort_by_cached_key(fails);
        let holds = !states.last().is_some_and(fails);
        let mut search = DelayingSearch { oracle: &oracle, states, proposals: 0 };
        let answer = Condition::includes(&Term::bool(true), &left, &right)
            .prove(&Facts::default(), &mut search);
        assert_eq!(answer.is_ok(), holds, "{text}");
        answers[usize::from(holds)] += 1;
    });
    assert_each_at_least(50, &answers);
}
