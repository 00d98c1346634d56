//! Sends the easy queries of many conditions to Z3 in one call, before the kernel asks for them.
//! A round trip to Z3 costs more than such a query does.

use super::attempt::LINEAR_WORK;
use super::log::Requester;
use super::{Effort, Solver};
use crate::trusted::logic::{Has, Term};
use crate::trusted::solver::{Condition, Context, Facts, Goal, Known, Query, Reply, Tactic};

impl Solver<'_> {
    /// Keeps the evidence for each conjunct that holds. Any other is asked again in its turn.
    pub fn ask_ahead(&mut self, facts: &Facts, conditions: &[Condition]) {
        let mut queries = Vec::new();
        for Condition { assumption, goal } in conditions {
            let Goal::Formula(formula) = goal else { continue };
            let assumptions = assumption.conjuncts();
            let known = Known::new(&assumptions);
            for goal in formula.conjuncts().iter().filter(|goal| !known.implies(goal)) {
                let formulas = [&facts.formulas[..], &assumptions, &[goal.not()]].concat();
                queries.push(Query::of(&formulas));
            }
        }
        let has_call = |formula: &Term| formula.has(Has::Function);
        queries.retain(|query| self.is_linear(query) && !query.hypotheses().iter().any(has_call));
        // The log is in the order in which the kernel asks.
        if queries.is_empty() || self.log.is_some() {
            return;
        }
        self.start(Requester::Kernel, Effort::Full);
        let attempt = self.limits(Context::Shared, Tactic::Incremental, LINEAR_WORK);
        let replies = self.prover.check_all(&queries, attempt).unwrap_or_default();
        self.proved_ahead.clear();
        for (query, reply) in queries.iter().zip(replies) {
            if let Reply::Unsat(unsat) = reply {
                self.proved_ahead.insert(query.hypotheses().to_vec(), unsat);
            }
        }
    }
}
