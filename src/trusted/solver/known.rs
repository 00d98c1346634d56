//! What follows from some assumptions by their spelling alone, and so needs no solver.

use crate::trusted::logic::{Op, Set, Term, normal};

pub struct Known(Set<Term>);

impl Known {
    pub fn new(assumptions: &[Term]) -> Known {
        Known(
            assumptions
                .iter()
                .flat_map(|assumption| normal(assumption).flatten(&Op::And))
                .collect(),
        )
    }

    pub fn implies(&self, goal: &Term) -> bool {
        self.0.contains(&Term::bool(false)) || self.covers(&normal(goal), 4)
    }

    fn covers(&self, goal: &Term, depth: u32) -> bool {
        self.0.contains(goal)
            || match (goal.op(), goal.args()) {
                (Op::And, operands) => {
                    depth > 0 && operands.iter().all(|operand| self.covers(operand, depth - 1))
                }
                (Op::Or, operands) => {
                    depth > 0 && operands.iter().any(|operand| self.covers(operand, depth - 1))
                }
                (Op::Eq | Op::Le, [a, b]) => a == b,
                _ => false,
            }
    }
}
