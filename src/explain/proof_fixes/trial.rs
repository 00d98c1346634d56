//! Makes a proposal's changes in a copy of the file, and checks the claim again.

use crate::explain::changes::{Change, ways_to_write};
use crate::explain::draft::{Draft, StepFailure};
use crate::language::read_module;
use crate::language::resolve::{ClaimId, Module};
use crate::prove::{Flaw, Outcome, Outcomes, Step};
use crate::solve::{Answer, Solver};
use crate::text::{Edit, Source, Span, edited, line_edits};
use crate::trusted::kernel::Status;

/// A trial costs one unit, and one more for each so many bytes of the file, steps of the
/// derivation, or steps of the solver's work.
const BYTES_PER_UNIT: usize = 8_000;
const STEPS_PER_UNIT: usize = 100;
const WORK_PER_UNIT: u64 = 10_000;
/// The cost of a condition on which the solver went to its limit.
const UNDECIDED_UNITS: usize = 8;

/// Changes that may help.
pub struct FixProposal {
    pub message: String,
    pub changes: Vec<Change>,
}

/// The file after some edits, with the claim checked.
pub struct Trial {
    source: Source,
    module: Module,
    claim: ClaimId,
    outcome: Outcome,
}

/// Whether a trial may alter the theorem's precondition and postcondition.
#[derive(Clone, Copy, PartialEq)]
pub enum Restating {
    Forbidden,
    Allowed,
}

/// Runs the trials for one claim.
pub struct Tester<'a, 's> {
    pub solver: &'a mut Solver<'s>,
    pub outcomes: &'a Outcomes,
    pub claim: ClaimId,
    pub lenient: bool,
    /// How many units are left.
    pub budget: usize,
}

impl FixProposal {
    pub fn new(message: impl Into<String>, change: Change) -> FixProposal {
        FixProposal { message: message.into(), changes: vec![change] }
    }
}

impl Trial {
    pub fn draft(&self) -> Draft<'_> {
        let (claim, derivation) = (&self.module.claims[self.claim], &self.outcome.derivation);
        let proof = claim.proof().expect("only a claim with a proof is tried");
        Draft { source: &self.source, module: &self.module, claim, proof, derivation }
    }

    pub fn is_proved(&self) -> bool {
        self.draft().failures().is_empty()
    }

    /// The edits that lead from the original text to this trial's, each of whole words.
    pub fn edits_from(&self, original: &Source) -> Vec<Edit> {
        let narrowed = |Edit { span, text }: Edit| {
            let [mut old, mut new] = [original.slice(span), &text]
                .map(|text| text.split_inclusive([' ', '\n']).collect::<Vec<_>>());
            while old.last().is_some_and(|word| Some(word) == new.last()) {
                old.pop();
                new.pop();
            }
            let shared = old.iter().zip(&new).take_while(|(a, b)| a == b).count();
            let after = |words: &[&str]| span.start() + words.concat().len();
            Edit::replace(Span::new(after(&old[..shared]), after(&old)), new[shared..].concat())
        };
        line_edits(original, self.source.text()).into_iter().map(narrowed).collect()
    }
}

/// A trial does not look at an implementation's contract, so it cannot find a violation of it.
fn flaws_of_proof(outcome: &Outcome) -> usize {
    outcome.flaws.iter().filter(|flaw| !matches!(flaw, Flaw::Violation(_))).count()
}

impl Tester<'_, '_> {
    /// The trial with the fewest failures, among the ways to write the changes.
    pub fn try_out(
        &mut self,
        draft: Draft,
        changes: &[Change],
        restating: Restating,
    ) -> Option<Trial> {
        let mut trials = Vec::new();
        for edits in (self.budget > 0).then(|| ways_to_write(draft, changes))? {
            match self.try_edits(draft, &edits, restating) {
                Some(trial) if trial.is_proved() => return Some(trial),
                trial => trials.extend(trial),
            }
        }
        trials.into_iter().min_by_key(|trial| trial.draft().failures().len())
    }

    /// None if the budget is spent, or if the edits make the file ill-formed, break `@rules`, alter
    /// the program, or spoil the proof of another claim.
    fn try_edits(&mut self, draft: Draft, edits: &[Edit], restating: Restating) -> Option<Trial> {
        let text = edited(draft.source.text(), edits)?;
        self.budget = self.budget.checked_sub(text.len() / BYTES_PER_UNIT)?;
        let source = draft.source.edited(&text);
        let (module, errors) = read_module(&source);
        let claim = module.claims.get(self.claim).filter(|_| errors.is_empty())?;
        let (old, new) = (draft.goal(), &claim.proof()?.goal.judgement);
        let is_restated = !old.pre.matches(&new.pre) || !old.post.matches(&new.post);
        if !old.command.matches(&new.command) || is_restated && restating == Restating::Forbidden {
            return None;
        }
        let work_before = self.solver.steps_spent();
        let outcome = self.check(&module, self.claim)?;
        let trial = Trial { source, module, claim: self.claim, outcome };
        let work = ((self.solver.steps_spent() - work_before) / WORK_PER_UNIT) as usize;
        let is_undecided =
            |failure: &&StepFailure| matches!(failure.answer(), Some(Answer::Undecided(_)));
        let undecided = trial.draft().failures().iter().filter(is_undecided).count();
        self.budget = self.budget.saturating_sub(work.max(undecided * UNDECIDED_UNITS));
        let has_new_flaw =
            flaws_of_proof(&trial.outcome) > flaws_of_proof(&self.outcomes[self.claim]);
        (!has_new_flaw && self.spares_other_claims(draft, edits, &trial.module)).then_some(trial)
    }

    fn check(&mut self, module: &Module, claim: ClaimId) -> Option<Outcome> {
        let (outcomes, lenient) = (self.outcomes, self.lenient);
        let steps = outcomes[claim].derivation.steps.len();
        self.budget = self.budget.checked_sub(1 + steps / STEPS_PER_UNIT)?;
        Some(
            self.solver
                .with_quick_checks(|solver| Outcome::of(module, claim, outcomes, solver, lenient)),
        )
    }

    /// Whether the claims that were proved with an edited `pred`, `trace` or `program` still are.
    fn spares_other_claims(&mut self, draft: Draft, edits: &[Edit], edited: &Module) -> bool {
        let Draft { module, claim, .. } = draft;
        let outside: Vec<&Edit> =
            edits.iter().filter(|edit| !claim.declaration.contains(edit.span)).collect();
        let is_edited =
            |declaration: Span| outside.iter().any(|edit| declaration.contains(edit.span));
        let is_proved = |step: &Step| step.own_status() == Status::Proved;
        outside.is_empty()
            || module.claim_symbols.iter_enumerated().all(|(other, symbol)| {
                let mut used = module.part(*symbol).into_iter();
                self.outcomes[other].verdict.status() != Status::Proved
                    || !used.any(|used| is_edited(module.symbols[used].declaration))
                    || self
                        .check(edited, other)
                        .is_some_and(|new| new.derivation.steps.iter().all(is_proved))
            })
    }
}
