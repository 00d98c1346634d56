//! One query to Z3: where it goes, and what it may cost.
//!
//! On linear formulas without quantifiers, Z3's answer does not depend on what it has seen before. Those go to a
//! context that all claims share, which is many times faster. All others go to one that is new for each claim.

use super::Solver;
use super::log::Purpose;
use crate::trusted::logic::{Has, Op, Term};
use crate::trusted::solver::{Attempt, Context, Query, Reply, Tactic, WhyUnknown};
use std::time::Duration;

/// The work for a first try. It is far less than a later try gets, so luck in the shared context changes no verdict.
const ROUTINE_WORK: u32 = 150_000;
const QUICK_WORK: u32 = 60_000;
/// What is charged for a query that Z3 decides.
const DECIDED_STEPS: u64 = 50;
/// Z3 has overrun its work if it takes longer than this, and `STEP_TIME` for each step.
const LEAST_TIME: Duration = Duration::from_millis(300);
const STEP_TIME: Duration = Duration::from_micros(3);
/// How long an answer may take after its time is up.
const GRACE: Duration = Duration::from_millis(250);

/// A reply, with where to read the model if there is one.
pub struct Tried {
    pub reply: Reply,
    pub attempt: Attempt,
}

impl Solver<'_> {
    /// Tries to show that the query is unsat, with at most this much work.
    pub(super) fn attempt(&mut self, query: &Query, tactic: Tactic, work: u32) -> Reply {
        self.attempt_for(Purpose::Proof, query, tactic, work).reply
    }

    pub(super) fn quick_attempt(&mut self, purpose: Purpose, query: &Query) -> Tried {
        let work = if self.is_routine(query) { ROUTINE_WORK } else { QUICK_WORK };
        self.attempt_for(purpose, query, Tactic::Incremental, work)
    }

    pub(super) fn attempt_for(
        &mut self,
        purpose: Purpose,
        query: &Query,
        tactic: Tactic,
        work: u32,
    ) -> Tried {
        if tactic == Tactic::Incremental && self.is_routine(query) {
            let tried =
                self.attempt_in(Context::Shared, purpose, query, tactic, work.min(ROUTINE_WORK));
            if !matches!(tried.reply, Reply::Unknown(WhyUnknown::Work | WhyUnknown::Incomplete)) {
                return tried;
            }
        }
        self.attempt_in(Context::Private, purpose, query, tactic, work)
    }

    pub(super) fn attempt_in(
        &mut self,
        context: Context,
        purpose: Purpose,
        query: &Query,
        tactic: Tactic,
        work: u32,
    ) -> Tried {
        let work = self.budget.steps_left().min(work.into()) as u32;
        let attempt = Attempt {
            context,
            tactic,
            work,
            processor_time: LEAST_TIME + STEP_TIME * work,
            time: self.patience(),
        };
        if let Err(reason) = self.budget.spend(DECIDED_STEPS) {
            return Tried { reply: Reply::Unknown(reason), attempt };
        }
        let reply = self.prover.check(query, attempt);
        self.record(query, purpose, &reply);
        if let Reply::Unknown(
            reason @ (WhyUnknown::Time | WhyUnknown::Memory | WhyUnknown::Failure(_)),
        ) = &reply
        {
            self.mishap = self.mishap.take().max(Some(reason.clone()));
        }
        let spent = match (&reply, context) {
            (Reply::Unknown(WhyUnknown::Incomplete), Context::Private) => u64::from(work / 8),
            (Reply::Unknown(WhyUnknown::Work), Context::Private) => work.into(),
            (Reply::Unknown(WhyUnknown::Time | WhyUnknown::Memory), _) => {
                attempt.processor_time.as_micros() as u64
            }
            _ => 0,
        };
        // The next attempt will find out if that was all.
        let _ = self.budget.spend(spent);
        Tried { reply, attempt }
    }

    /// How long to wait for Z3 now.
    pub(super) fn patience(&self) -> Duration {
        self.budget.time_left().saturating_add(GRACE)
    }

    fn is_routine(&mut self, query: &Query) -> bool {
        let is_routine =
            |formula: &Term| !formula.has(Has::Quantifier) && nonlinear_terms(formula).is_empty();
        query
            .hypotheses()
            .iter()
            .all(|formula| *self.routine.entry(formula.clone()).or_insert_with_key(is_routine))
    }
}

/// The products of two unknowns, and the divisions by one.
pub fn nonlinear_terms(formula: &Term) -> Vec<Term> {
    fn is_number(term: &Term) -> bool {
        matches!(term.op(), Op::Int(..)) || *term.op() == Op::Neg && is_number(&term.args()[0])
    }
    let is_nonlinear = |term: &Term| match term.op() {
        Op::Mul => !term.args().iter().any(is_number),
        Op::Div | Op::Mod => !is_number(&term.args()[1]),
        _ => false,
    };
    formula.subterms(|_| true, is_nonlinear)
}
