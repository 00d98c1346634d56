//! Chooses hints for a query: instances of quantifiers, lemmas and definitions, and laws of
//! products and quotients. `trusted::solver::hint` keeps each true, so a poor choice can only lose
//! a proof.

mod algebra;
mod ground;
mod guesses;
mod instances;
mod levels;
mod matching;
mod products;
mod simplify;
mod triggers;

use super::Solver;
use super::attempt::nonlinear_terms;
use crate::trusted::logic::{Has, Name, Op, Term};
use crate::trusted::solver::{Reply, Tactic, Unsat};
use levels::{HintSearch, LEVELS};

/// Z3's resource limit for the query of one level.
const WORK: u32 = 600_000;
/// The steps that each hint takes from the budget.
const HINT_STEPS: u64 = 40;

/// When the strategy asks for hints.
#[derive(Clone, Copy, PartialEq)]
pub enum Stage {
    /// Before Z3's first attempt, for the kinds of formula that it seldom decides alone.
    First,
    /// After the first quick attempt.
    Quick,
    /// After the search for a small state, and before the slow attempts.
    Thorough,
}

/// The hints for one query. Each stage continues where the one before stopped.
#[derive(Default)]
pub struct Hints(Option<Box<HintSearch>>);

impl Solver<'_> {
    /// The evidence that the formulas are unsatisfiable, if hints lead to it.
    pub(super) fn with_hints(
        &mut self,
        hints: &mut Hints,
        formulas: &[Term],
        stage: Stage,
    ) -> Option<Unsat> {
        if stage == Stage::First && !self.needs_hints(formulas) {
            return None;
        }
        let search = match &mut hints.0 {
            Some(search) => search,
            none => none.insert(Box::new(HintSearch::new(formulas, &self.definitions)?)),
        };
        loop {
            self.budget.spend(0).ok()?;
            let before = search.hinted.count();
            let levels =
                if stage == Stage::Thorough { LEVELS.len() } else { search.cheap_levels() };
            let query = search.next_query(levels)?;
            self.budget.spend(HINT_STEPS * (search.hinted.count() - before) as u64).ok()?;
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

    /// Whether the formulas divide by a variable, have both quantifiers and calls, or call a
    /// function that the library has lemmas about.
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
