//! Proposals for a variant that is missing or does not fall: its parts in reverse, or the distance
//! that the loop's test measures.

use super::candidates::comparisons_in;
use super::trial::FixProposal;
use crate::explain::changes::Change;
use crate::explain::draft::{Draft, StepFailure};
use crate::trusted::logic::{Op, Term, Type};

fn distances(test: &Term) -> Vec<Term> {
    let distance = |low: &Term, high: &Term| {
        if *low == Term::int(0) { high.clone() } else { Term::binary(Op::Sub, high, low) }
    };
    let mut distances = Vec::new();
    for comparison in comparisons_in(test) {
        match (comparison.op(), comparison.args()) {
            (Op::Lt | Op::Le, [low, high]) | (Op::Gt | Op::Ge, [high, low]) => {
                distances.push(distance(low, high))
            }
            (Op::Ne, [a, b]) if a.ty() == Type::Int => {
                distances.extend([distance(a, b), distance(b, a), Term::binary(Op::Add, a, b)]);
            }
            _ => {}
        }
    }
    distances
}

pub fn proposals(draft: Draft, failure: &StepFailure) -> Vec<FixProposal> {
    let mut proposals = Vec::new();
    for (command, repeat) in draft.loops().into_iter().filter(|_| draft.goal().is_total()) {
        let reversed: Vec<Term> = match &repeat.variant {
            Some((parts, at)) if failure.variant() == Some(*at) => {
                parts.iter().rev().cloned().collect()
            }
            None if failure.fault.is_none() => Vec::new(),
            _ => continue,
        };
        let distances = distances(&repeat.test).into_iter().map(|distance| vec![distance]);
        for parts in Some(reversed).filter(|parts| parts.len() > 1).into_iter().chain(distances) {
            let shown: Vec<String> = parts.iter().map(|part| draft.printer().term(part)).collect();
            let message = format!("take `{}` as the variant", shown.join(", "));
            proposals.push(FixProposal::new(message, Change::Variant(command.clone(), parts)));
        }
    }
    proposals
}
