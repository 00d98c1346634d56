//! Chooses hints: instances of quantifiers, lemmas and definitions, and facts about products and quotients.
//!
//! The hints come in stages, each of which looks further from the condition. After each, Z3 gets the linear,
//! quantifier-free part of all that is known, which it decides at once.

mod algebra;
mod chooser;
mod guesses;
mod instances;
mod patterns;
mod products;
mod rule;
mod simplify;
mod survey;

use super::Solver;
use super::attempt::nonlinear_terms;
use crate::trusted::logic::{Has, Name, Op, Term};
use crate::trusted::solver::{Reply, Tactic, Unsat};
use chooser::{Chooser, STAGES};

/// Z3's work for one stage.
const WORK: u32 = 600_000;
/// What choosing one hint is charged.
const HINT_STEPS: u64 = 40;

#[derive(Clone, Copy, PartialEq)]
pub enum Stage {
    /// Before Z3 has tried alone, where it seldom succeeds.
    First,
    /// After the first quick attempt.
    Quick,
    /// After the search for a small state, and before the slow attempts.
    Thorough,
}

/// The hints for one strategy. Each stage goes on from the one before.
#[derive(Default)]
pub struct Hints(Option<Box<Chooser>>);

impl Solver<'_> {
    /// The evidence that no state has all the formulas, if hints lead to it.
    pub(super) fn with_hints(
        &mut self,
        hints: &mut Hints,
        formulas: &[Term],
        stage: Stage,
    ) -> Option<Unsat> {
        if stage == Stage::First && !self.needs_hints(formulas) {
            return None;
        }
        let chooser = match &mut hints.0 {
            Some(chooser) => chooser,
            none => none.insert(Box::new(Chooser::new(formulas, &self.definitions)?)),
        };
        loop {
            self.budget.spend(0).ok()?;
            let before = chooser.hinted.count();
            let stages =
                if stage == Stage::Thorough { STAGES.len() } else { chooser.cheap_stages() };
            let query = chooser.next_query(stages)?;
            self.budget.spend(HINT_STEPS * (chooser.hinted.count() - before) as u64).ok()?;
            let reply = self.attempt(&query, Tactic::Incremental, WORK);
            if let Reply::Unsat(unsat) = reply {
                return Some(unsat);
            }
        }
    }

    #[cfg(test)]
    pub fn hints_rule_out(&mut self, formulas: &[Term]) -> bool {
        self.start(super::Requester::ProofSearch, super::Effort::Full);
        self.with_hints(&mut Hints::default(), formulas, Stage::Quick).is_some()
    }

    /// Whether they divide by an unknown, have both quantifiers and calls, or call what the library has lemmas about.
    fn needs_hints(&self, formulas: &[Term]) -> bool {
        let all = Term::all(formulas.iter().cloned());
        if all.variables().is_empty() && !all.has(Has::Quantifier) {
            return false;
        }
        let has_lemma = |name: &Name| {
            self.definitions.library().iter().any(|lemma| lemma.functions().contains(name))
        };
        let divides = all.has(Has::Division)
            && nonlinear_terms(&all).iter().any(|term| *term.op() != Op::Mul);
        divides
            || all.has(Has::Function) && all.has(Has::Quantifier)
            || all.functions().iter().any(has_lemma)
    }
}
