//! Proposals for a variant that is missing or does not fall: its parts in reverse, or the distance that the loop's test measures.

use super::candidates::comparisons_in;
use super::draft::{Draft, Failure};
use super::invariant::annotating;
use super::trial::Proposal;
use crate::text::Edit;
use crate::trusted::logic::{Kind, Op, Term, Type};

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

pub fn proposals(draft: Draft, failure: &Failure) -> Vec<Proposal> {
    let goal = &draft.proof.goal.judgement;
    let mut proposals = Vec::new();
    for command in goal.command.subcommands().into_iter().filter(|_| goal.is_total()) {
        let Kind::While(repeat) = command.kind() else { continue };
        let written = repeat.variant.as_ref().map_or(&[][..], |(parts, _)| parts);
        let reversed =
            (written.len() > 1).then(|| written.iter().rev().cloned().collect::<Vec<_>>());
        for parts in reversed
            .into_iter()
            .chain(distances(&repeat.test).into_iter().map(|distance| vec![distance]))
        {
            let text =
                parts.iter().map(|part| draft.printer().term(part)).collect::<Vec<_>>().join(", ");
            let edit = match &repeat.variant {
                Some((_, span)) if failure.variant() == Some(*span) => {
                    Some(Edit::replace(*span, &text))
                }
                None if failure.fault.is_none() => {
                    annotating(draft, command, &format!("decreases {text}"))
                }
                _ => None,
            };
            proposals.extend(
                edit.map(|edit| Proposal::new(format!("take `{text}` as the variant"), [edit])),
            );
        }
    }
    proposals
}
