//! The searches that `trusted::solver` asks for, to prove one condition.

use super::attempt::DECIDED_STEPS;
use super::log::QueryKind;
use super::strategy::{SatResult, Strategy, TACTICS};
use super::{Answer, Countermodel, Effort, Failure, NoAnswer, Sample, Solver};
use crate::text::limits;
use crate::trusted::logic::Term;
use crate::trusted::regular::GaveUp;
use crate::trusted::solver::{
    Condition, Difference, Facts, Goal, GuardValues, Reply, Search, Unsat, WhyUnknown,
};

pub struct Searcher<'a, 's> {
    pub solver: &'a mut Solver<'s>,
    pub facts: &'a Facts,
    pub condition: &'a Condition,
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
                Some(SatResult::Unsat(unsat)) => evidence[at] = Some(unsat),
                Some(SatResult::Sat(sample)) => return Err(self.refutation(goal, sample)),
                None => hard.push((at, strategy)),
            }
        }
        // Once a goal stays undecided, the others cannot make the condition hold.
        for (at, strategy) in hard {
            match self.solver.solve_slowly(strategy) {
                Ok(SatResult::Unsat(unsat)) => evidence[at] = Some(unsat),
                Ok(SatResult::Sat(sample)) => return Err(self.refutation(&goals[at], sample)),
                Err(mut no_answer) => {
                    no_answer.conjunct = Some(goals[at].clone());
                    return Err(Answer::Undecided(no_answer));
                }
            }
        }
        Ok(evidence.into_iter().flatten().collect())
    }

    fn propose(&mut self, formulas: &[Term], guards: &[Term]) -> Result<GuardValues, Answer> {
        let solver = &mut *self.solver;
        let query = solver.definitions.coarse_query(formulas);
        let mut tried = solver.quick_attempt(QueryKind::Guards, &query);
        for tactic in TACTICS {
            if solver.effort == Effort::Full && matches!(tried.reply, Reply::Unknown(_)) {
                let work = u32::try_from(solver.budget.steps_left / 8).unwrap_or(u32::MAX);
                tried = solver.attempt_for(QueryKind::Guards, &query, tactic, work.max(1));
            }
        }
        let why = match tried.reply {
            Reply::Unsat(unsat) => return Ok(GuardValues::None(unsat)),
            Reply::Unknown(why) => why,
            Reply::Sat => {
                let coarse = |guard| solver.definitions.coarse(guard);
                let guards: Vec<Term> = guards.iter().map(coarse).collect();
                match solver.truths(&query, &guards, tried.attempt) {
                    Some(truths) => return Ok(GuardValues::Truths(truths)),
                    None => WhyUnknown::Failure("its model could not be read".into()),
                }
            }
        };
        Err(Answer::Undecided(NoAnswer::new(&why, solver.timeout)))
    }

    fn exclude(
        &mut self,
        formulas: &[Term],
        Difference { left, right, word }: Difference,
    ) -> Result<Unsat, Answer> {
        match self.solver.solve(self.facts, formulas).map_err(Answer::Undecided)? {
            SatResult::Unsat(unsat) => Ok(unsat),
            SatResult::Sat(sample) => Err(Answer::Refuted(Box::new(Countermodel {
                sample,
                failure: Failure::Word { left, right, word },
            }))),
        }
    }

    fn steps(&self) -> usize {
        (self.solver.budget.seconds_of_work() * limits::STEPS_PER_SECOND as f64) as usize
    }

    fn gave_up(&self, why: GaveUp) -> Answer {
        Answer::Undecided(Box::new(NoAnswer {
            reason: why.to_string(),
            needs_time: why == GaveUp::Steps,
            is_about_traces: true,
            ..NoAnswer::default()
        }))
    }
}
