//! The queries as `--smt` writes them: each with its claim, its purpose and Z3's answer.

use super::Solver;
use crate::trusted::solver::{Query, Reply, script};

#[derive(Clone, Copy, PartialEq)]
pub enum Requester {
    Kernel,
    ProofSearch,
    Advice,
}

#[derive(Clone, Copy)]
pub enum QueryKind {
    Proof,
    Guards,
    SmallState,
}

impl Solver<'_> {
    pub(super) fn record(&mut self, query: &Query, kind: QueryKind, reply: &Reply) {
        let Some(log) = &mut self.log else { return };
        let Some(script) = script(query.hypotheses()) else { return };
        let purpose = match (self.requester, kind) {
            (Requester::Kernel, QueryKind::Proof) => {
                "a part of a side condition, negated; unsat proves that part, \
                 and sat may only call for more instances"
            }
            (Requester::Kernel, QueryKind::Guards) => {
                "values for the guards of an inclusion; sat gives the next case, \
                 and unsat says that none is left"
            }
            (Requester::Kernel, QueryKind::SmallState) => {
                "a search for a small counterexample; unsat proves nothing"
            }
            (Requester::ProofSearch, _) => {
                "a question that helps to find the steps; no proof rests on the answer"
            }
            (Requester::Advice, _) => {
                "a question for a warning, for advice or for Auto; no proof rests on the answer"
            }
        };
        let answer = match reply {
            Reply::Unsat(_) => "unsat",
            Reply::Sat => "sat",
            Reply::Unknown(_) => "unknown",
        };
        let claim = self.claim.replace(char::is_control, " ");
        log.push(format!("; claim: {claim}\n; purpose: {purpose}\n; answer: {answer}\n{script}"));
    }
}
