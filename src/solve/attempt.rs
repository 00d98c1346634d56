//! One query to Z3: where it goes, and what it may cost.
//!
//! On linear formulas without quantifiers, Z3's answer does not depend on earlier queries. Such
//! formulas go to a context that all claims share, which is many times faster. All others go to a
//! context that is new for each claim.

use super::Solver;
use super::log::QueryKind;
use crate::trusted::logic::{Has, Op, Term};
use crate::trusted::solver::{Attempt, Context, Query, Reply, Tactic, WhyUnknown};
use std::time::Duration;

/// The work for a first attempt. Later attempts get far more, so luck in the shared context changes
/// no verdict.
pub const LINEAR_WORK: u32 = 150_000;
const QUICK_WORK: u32 = 60_000;
/// What is charged for a query that Z3 decides.
pub const DECIDED_STEPS: u64 = 50;
/// Z3 has overrun its work if it takes longer than this plus `STEP_TIME` for each step.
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
        self.attempt_for(QueryKind::Proof, query, tactic, work).reply
    }

    pub(super) fn quick_attempt(&mut self, kind: QueryKind, query: &Query) -> Tried {
        let work = if self.is_linear(query) { LINEAR_WORK } else { QUICK_WORK };
        self.attempt_for(kind, query, Tactic::Incremental, work)
    }

    pub(super) fn attempt_for(
        &mut self,
        kind: QueryKind,
        query: &Query,
        tactic: Tactic,
        work: u32,
    ) -> Tried {
        if tactic == Tactic::Incremental && self.is_linear(query) {
            let tried =
                self.attempt_in(Context::Shared, kind, query, tactic, work.min(LINEAR_WORK));
            if !matches!(tried.reply, Reply::Unknown(WhyUnknown::Work | WhyUnknown::Incomplete)) {
                return tried;
            }
        }
        self.attempt_in(Context::Private, kind, query, tactic, work)
    }

    pub(super) fn attempt_in(
        &mut self,
        context: Context,
        kind: QueryKind,
        query: &Query,
        tactic: Tactic,
        work: u32,
    ) -> Tried {
        let attempt = self.limits(context, tactic, work);
        if let Err(reason) = self.budget.spend(DECIDED_STEPS) {
            return Tried { reply: Reply::Unknown(reason), attempt };
        }
        let reply = self.prover.check(query, attempt);
        self.record(query, kind, &reply);
        if let Reply::Unknown(why) = &reply {
            let spent = match (why, context) {
                (WhyUnknown::Incomplete, Context::Private) => u64::from(attempt.work / 8),
                (WhyUnknown::Work, Context::Private) => attempt.work.into(),
                (WhyUnknown::Time | WhyUnknown::Memory, _) => {
                    attempt.processor_time.as_micros() as u64
                }
                _ => 0,
            };
            // If the budget is now spent, the next attempt reports that.
            let _ = self.budget.spend(spent);
            if *why >= WhyUnknown::Time {
                self.worst_failure = self.worst_failure.clone().max(Some(why.clone()));
            }
        }
        Tried { reply, attempt }
    }

    /// The limits for one call to Z3, within what is left of the budget.
    pub(super) fn limits(&self, context: Context, tactic: Tactic, work: u32) -> Attempt {
        let work = self.budget.steps_left.min(work.into()) as u32;
        let processor_time = LEAST_TIME + STEP_TIME * work;
        Attempt { context, tactic, work, processor_time, time: self.time_to_wait() }
    }

    pub(super) fn time_to_wait(&self) -> Duration {
        self.budget.time_left().saturating_add(GRACE)
    }

    /// Whether the query is linear and free of quantifiers.
    pub(super) fn is_linear(&mut self, query: &Query) -> bool {
        let is_linear =
            |formula: &Term| !formula.has(Has::Quantifier) && nonlinear_terms(formula).is_empty();
        query
            .hypotheses()
            .iter()
            .all(|formula| *self.linear.entry(formula.clone()).or_insert_with_key(is_linear))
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
