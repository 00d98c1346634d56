//! A run that aborts goes no further, so its state is no counterexample to what comes after.

use super::Explainer;
use crate::prove::{Derivation, Step, StepSource};
use crate::semantics::Evaluator;
use crate::solve::{Answer, Sample};
use crate::trusted::kernel::{Fault, Purpose};
use crate::trusted::logic::Term;
use crate::trusted::solver::{Condition, Goal};

fn is_about_aborting(purpose: Purpose) -> bool {
    matches!(purpose, Purpose::Guard | Purpose::TestDefined)
}

/// For each abort that is reported on the way to this step, the formula that rules it out.
fn safeguards(derivation: &Derivation, step: &Step) -> Vec<Term> {
    let is_by_auto = |step: &Step| matches!(step.site.origin, StepSource::Auto(_));
    let on_the_way = derivation
        .steps
        .iter()
        .filter(|other| std::ptr::eq(*other, step) || is_by_auto(step) && is_by_auto(other));
    let mut safeguards = Vec::new();
    for fault in on_the_way.flat_map(|other| &other.faults) {
        if let Fault::Unmet(
            purpose,
            Condition { assumption, goal: Goal::Formula(goal) },
            Answer::Refuted(_),
        ) = fault
            && is_about_aborting(*purpose)
        {
            safeguards.push(assumption.not().or(goal));
        }
    }
    safeguards
}

fn divides_by_zero(sample: &Sample) -> bool {
    sample.state.applications.keys().any(|(name, _)| matches!(&**name, "/" | "%"))
}

impl Explainer<'_, '_> {
    /// If the fault's state is one in which the run has aborted, the answer for the other states.
    pub(super) fn without_aborted_runs(
        &mut self,
        derivation: &Derivation,
        step: &Step,
        fault: &Fault<Answer>,
    ) -> Option<Answer> {
        let Fault::Unmet(purpose, condition, Answer::Refuted(found)) = fault else { return None };
        let safeguards =
            if is_about_aborting(*purpose) { Vec::new() } else { safeguards(derivation, step) };
        let mut evaluator = Evaluator::new(self.solver.functions(), &found.sample.state);
        let is_broken = safeguards.iter().any(|safeguard| evaluator.holds(safeguard) == Ok(false));
        if safeguards.is_empty() || !is_broken && !divides_by_zero(&found.sample) {
            return None;
        }
        let assumption = condition.assumption.and(&Term::all(safeguards));
        match self.solver.quick_check(self.facts, &Condition { assumption, ..condition.clone() }) {
            Answer::Refuted(found) if !divides_by_zero(&found.sample) => {
                Some(Answer::Refuted(found))
            }
            // The abort is reported. Once it is fixed, the next check will show what remains.
            _ => Some(Answer::Holds),
        }
    }
}
