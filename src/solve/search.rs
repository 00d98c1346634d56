//! The searches that `trusted::solver` asks for, to prove one condition.

use super::attempt::DECIDED_STEPS;
use super::log::QueryKind;
use super::strategy::{Decision, Effort, Strategy, TACTICS};
use super::unfold::Unfolder;
use super::{Answer, Countermodel, Failure, Inconclusive, Sample, Solver};
use crate::text::limits;
use crate::trusted::logic::Term;
use crate::trusted::regular::GaveUp;
use crate::trusted::solver::{
    Condition, Difference, Facts, Goal, Proposal, Reply, Search, Unsat, WhyUnknown,
};

pub struct Searcher<'a, 's> {
    pub solver: &'a mut Solver<'s>,
    pub facts: &'a Facts,
    pub condition: &'a Condition,
    pub effort: Effort,
}

impl Searcher<'_, '_> {
    fn refutation(&self, conjunct: &Term, mut sample: Sample) -> Answer {
        if let Goal::Formula(formula) = &self.condition.goal {
            sample.include(formula.variables());
        }
        Answer::Refuted(Box::new(Countermodel {
            sample,
            failure: Failure::Conjunct(conjunct.clone()),
        }))
    }
}

impl Search for Searcher<'_, '_> {
    type Failure = Answer;

    /// All goals get the quick stages first, so that a hard goal hides no refutation of another.
    fn show(&mut self, assumptions: &[Term], goals: &[Term]) -> Result<Vec<Unsat>, Answer> {
        let mut evidence: Vec<Option<Unsat>> = goals.iter().map(|_| None).collect();
        let mut hard: Vec<(usize, Strategy)> = Vec::new();
        for (at, goal) in goals.iter().enumerate() {
            let formulas = [&self.facts.formulas, assumptions, &[goal.not()]].concat();
            if let Some(unsat) = self.solver.proved_ahead.remove(&formulas) {
                let _ = self.solver.budget.spend(DECIDED_STEPS);
                evidence[at] = Some(unsat);
                continue;
            }
            let mut strategy = self.solver.strategy(self.facts, formulas);
            match self.solver.solve_quickly(&mut strategy) {
                Some(Decision::Unsat(unsat)) => evidence[at] = Some(unsat),
                Some(Decision::Sat(sample)) => return Err(self.refutation(goal, sample)),
                None => hard.push((at, strategy)),
            }
        }
        // Once a goal stays undecided, the others cannot make the condition hold.
        for (at, strategy) in hard {
            match self.solver.solve_slowly(strategy, self.effort) {
                Ok(Decision::Unsat(unsat)) => evidence[at] = Some(unsat),
                Ok(Decision::Sat(sample)) => return Err(self.refutation(&goals[at], sample)),
                Err(mut inconclusive) => {
                    inconclusive.conjunct = Some(goals[at].clone());
                    return Err(Answer::Undecided(inconclusive));
                }
            }
        }
        Ok(evidence.into_iter().flatten().collect())
    }

    fn propose(&mut self, formulas: &[Term], guards: &[Term]) -> Result<Proposal, Answer> {
        self.solver.propose(formulas, guards, self.effort).map_err(Answer::Undecided)
    }

    fn exclude(
        &mut self,
        formulas: &[Term],
        Difference { left, right, word }: Difference,
    ) -> Result<Unsat, Answer> {
        match self.solver.solve(self.facts, formulas, self.effort).map_err(Answer::Undecided)? {
            Decision::Unsat(unsat) => Ok(unsat),
            Decision::Sat(sample) => Err(Answer::Refuted(Box::new(Countermodel {
                sample,
                failure: Failure::Word { left, right, word },
            }))),
        }
    }

    fn steps(&self) -> usize {
        (self.solver.budget.seconds_of_work() * limits::STEPS_PER_SECOND as f64) as usize
    }

    fn gave_up(&self, why: GaveUp) -> Answer {
        Answer::Undecided(Box::new(Inconclusive {
            reason: why.to_string(),
            needs_time: why == GaveUp::Steps,
            is_about_traces: true,
            ..Inconclusive::default()
        }))
    }
}

impl Solver<'_> {
    /// The truth of each guard in some model of the formulas' `coarse_query`.
    fn propose(
        &mut self,
        formulas: &[Term],
        guards: &[Term],
        effort: Effort,
    ) -> Result<Proposal, Box<Inconclusive>> {
        let query = self.definitions.coarse_query(formulas);
        let mut tried = self.quick_attempt(QueryKind::Guards, &query);
        for tactic in TACTICS {
            if effort == Effort::Full && matches!(tried.reply, Reply::Unknown(_)) {
                let work = u32::try_from(self.budget.steps_left() / 8).unwrap_or(u32::MAX);
                tried = self.attempt_for(QueryKind::Guards, &query, tactic, work.max(1));
            }
        }
        let reason = match tried.reply {
            Reply::Unsat(unsat) => return Ok(Proposal::None(unsat)),
            Reply::Unknown(reason) => reason,
            Reply::Sat => {
                let guards: Vec<Term> =
                    guards.iter().map(|formula| self.definitions.coarse(formula)).collect();
                match self.truths(&query, &guards, tried.attempt) {
                    Some(truths) => return Ok(Proposal::Truths(truths)),
                    None => WhyUnknown::Failure("its model could not be read".into()),
                }
            }
        };
        Err(Box::new(Inconclusive::new(&reason, self.timeout)))
    }

    /// Whether some state has all the formulas, if one quick attempt tells.
    pub(super) fn probe(&mut self, formulas: &[Term]) -> Option<bool> {
        if formulas.is_empty() {
            return Some(true);
        }
        let mut query = self.definitions.query(formulas);
        let has_calls = !self.definitions.calls(query.hypotheses()).is_empty();
        Unfolder::default().deepen(&self.definitions, &mut query);
        match self.quick_attempt(QueryKind::Proof, &query).reply {
            Reply::Unsat(_) => Some(false),
            Reply::Sat if !has_calls => Some(true),
            _ => None,
        }
    }
}
