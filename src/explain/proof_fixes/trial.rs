//! Makes a proposal's edits, and checks the one claim again.

use super::draft::{Draft, Gist};
use crate::language::read_module;
use crate::language::resolve::{ClaimId, Module};
use crate::prove::{Outcome, Outcomes};
use crate::solve::{Answer, Solver};
use crate::text::{Edit, Source, Span, edited};
use similar::{Algorithm, DiffTag, capture_diff_slices};

/// A trial costs one unit, and one more for each so many bytes of the file or steps of the derivation.
const BYTES_PER_UNIT: usize = 8_000;
const STEPS_PER_UNIT: usize = 100;
/// It also costs one for each so many steps of the solver's work.
const WORK_PER_UNIT: u64 = 10_000;
/// What it costs that the solver went to its limit.
const UNDECIDED_UNITS: usize = 8;

/// Edits that may help.
pub struct Proposal {
    pub message: String,
    pub edits: Vec<Edit>,
}

/// The file after some edits, with the claim checked.
pub struct Trial {
    source: Source,
    module: Module,
    claim: ClaimId,
    outcome: Outcome,
}

/// Whether a trial may alter the theorem itself.
#[derive(Clone, Copy, PartialEq)]
pub enum Statement {
    Kept,
    MayChange,
}

pub struct Tester<'a, 's> {
    pub solver: &'a mut Solver<'s>,
    pub outcomes: &'a Outcomes,
    pub claim: ClaimId,
    pub lenient: bool,
    /// How many units are left.
    pub budget: usize,
}

impl Proposal {
    pub fn new(message: impl Into<String>, edits: impl Into<Vec<Edit>>) -> Proposal {
        Proposal { message: message.into(), edits: edits.into() }
    }
}

impl Trial {
    pub fn draft(&self) -> Draft<'_> {
        let claim = &self.module.claims[self.claim];
        let proof = claim.proof().expect("only a claim with a proof is tried");
        Draft { source: &self.source, module: &self.module, claim, proof, outcome: &self.outcome }
    }

    pub fn gists(&self) -> Vec<Gist> {
        self.draft().failures().into_iter().map(|failure| failure.gist).collect()
    }

    /// The edits that lead from the original text to this one, each of whole words.
    pub fn edits_from(&self, original: &Source) -> Vec<Edit> {
        let [old, new] = [original, &self.source]
            .map(|source| source.text().split_inclusive('\n').collect::<Vec<_>>());
        let mut edits = Vec::new();
        for change in capture_diff_slices(Algorithm::Myers, &old, &new) {
            let (tag, removed, added) = change.as_tag_tuple();
            if tag != DiffTag::Equal {
                let start = old[..removed.start].iter().map(|line| line.len()).sum();
                edits.push(narrowest(start, &old[removed].concat(), &new[added].concat()));
            }
        }
        edits
    }
}

/// Replaces `old`, which stands at `start`, and leaves alone the words that both texts begin and end with.
fn narrowest(start: usize, old: &str, new: &str) -> Edit {
    let [mut old_words, mut new_words] =
        [old, new].map(|text| text.split_inclusive([' ', '\n']).collect::<Vec<_>>());
    while old_words.last().is_some_and(|word| Some(word) == new_words.last()) {
        old_words.pop();
        new_words.pop();
    }
    let shared = old_words.iter().zip(&new_words).take_while(|(a, b)| a == b).count();
    let span =
        Span::new(start + old_words[..shared].concat().len(), start + old_words.concat().len());
    Edit::replace(span, new_words[shared..].concat())
}

impl Tester<'_, '_> {
    /// None if the budget is spent, or if the edits make the file ill-formed or break `@rules`.
    pub fn try_out(&mut self, draft: Draft, edits: &[Edit], statement: Statement) -> Option<Trial> {
        let added: usize = edits.iter().map(|edit| edit.text.len()).sum();
        let text = draft.source.text();
        let cost = 1
            + (text.len() + added) / BYTES_PER_UNIT
            + draft.outcome.derivation.steps.len() / STEPS_PER_UNIT;
        self.budget = self.budget.checked_sub(cost)?;
        let source = draft.source.edited(&edited(text, edits)?);
        let (module, errors) = read_module(&source);
        let claim = module
            .claims
            .get(self.claim)
            .filter(|claim| errors.is_empty() && claim.name == draft.claim.name)?;
        let (old, new) = (&draft.proof.goal.judgement, &claim.proof()?.goal.judgement);
        let is_same = old.pre.matches(&new.pre)
            && old.post.matches(&new.post)
            && old.command.matches(&new.command);
        if !is_same && statement == Statement::Kept {
            return None;
        }
        let steps_before = self.solver.steps_spent();
        let outcome = self.solver.with_quick_checks(|solver| {
            Outcome::of(&module, self.claim, self.outcomes, solver, self.lenient)
        });
        let trial = Trial { source, module, claim: self.claim, outcome };
        let work = ((self.solver.steps_spent() - steps_before) / WORK_PER_UNIT) as usize;
        let failures = trial.draft().failures();
        let undecided = failures
            .iter()
            .filter(|failure| matches!(failure.answer(), Some(Answer::Undecided(_))));
        self.budget = self.budget.saturating_sub(work.max(undecided.count() * UNDECIDED_UNITS));
        (trial.outcome.flaws.len() <= draft.outcome.flaws.len()).then_some(trial)
    }
}
