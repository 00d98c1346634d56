//! A quick sufficient test for inclusion, tried before the full search.
//!
//! An invariant's trace stands on both sides of an inclusion: `U w ⊑ U`, or
//! `reach(A, s) w ⊑ reach(A, t)`. However large that factor is, the right side can skip it in one
//! step, and only `w` is left to compare.

use super::GaveUp;
use super::automaton::{ACCEPT, Fragment, Nfa, NfaNode, NodeId, Recipe};
use crate::trusted::logic::{Op, Set, Term};

impl<'t> Nfa<'t> {
    /// True only if `right` includes the concatenation of the factors. False tells nothing.
    pub(super) fn includes_by_common_factors(
        &mut self,
        factors: &'t [Term],
        right: NodeId,
    ) -> Result<bool, GaveUp> {
        let is_event = |factor: &Term| matches!(factor.op(), Op::Event(_));
        let is_letter = |factor: &Term| {
            is_event(factor) || *factor.op() == Op::Choice && factor.args().iter().all(is_event)
        };
        let Some(last) = factors.iter().rposition(|factor| !is_letter(factor)) else {
            return Ok(false);
        };
        let (mut reached, mut rest) = (vec![right], None);
        for (at, factor) in factors[..=last].iter().enumerate() {
            reached = self.after_factor(factor, reached)?;
            if reached.is_empty() {
                break;
            } else if !is_letter(factor) {
                rest = Some((&factors[at + 1..], reached.clone()));
            }
        }
        let Some((rest, reached)) = rest else { return Ok(false) };
        let (left, right) = (self.sequence(rest, ACCEPT), self.subset(reached)?);
        Ok(self.difference(left, right)?.is_none())
    }

    /// Some nodes to which every word of `factor` leads from one of `pending`.
    fn after_factor(
        &mut self,
        factor: &'t Term,
        mut pending: Vec<NodeId>,
    ) -> Result<Vec<NodeId>, GaveUp> {
        self.closure(pending.clone())?;
        let (mut found, mut seen) = (Vec::new(), Set::default());
        while let Some(node) = pending.pop() {
            if !seen.insert(node) {
                continue;
            }
            if let Some(Recipe { fragment: Fragment::Trace(trace), next }) =
                self.recipes[node.index()]
            {
                if trace == factor {
                    // After a word of `U*`, the same `U*` may read more.
                    found.push(if *trace.op() == Op::Star { node } else { next });
                } else if let (Op::Reach(state), [automaton]) = (factor.op(), factor.args())
                    && trace.machine().is_some_and(|machine| machine.automaton == automaton)
                {
                    found.push(self.node_for(Fragment::State(trace, *state), next));
                }
            }
            match &self.nodes[node.index()] {
                NfaNode::Fork(targets) => pending.extend(targets),
                NfaNode::Read(read) if read.events.contains(factor) => found.push(read.next),
                _ => {}
            }
        }
        Ok(found)
    }
}
