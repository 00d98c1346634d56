//! Finds the steps that cite later steps, as in a proof that is written from the top down, and an
//! order that would be right.

use crate::language::error::EarlyCitations;
use crate::language::syntax::tree::{By, ByKind, Step};
use crate::text::Span;
use crate::trusted::logic::{Map, Name};

/// A step names another as its premise. Both are given by their position in the proof.
struct Citation {
    user: usize,
    cited: usize,
    span: Span,
}

fn citations(steps: &[Step], is_known: &dyn Fn(&Name) -> bool) -> Vec<Citation> {
    let positions: Map<&Name, usize> =
        steps.iter().enumerate().rev().map(|(at, step)| (&step.label.name, at)).collect();
    let mut citations = Vec::new();
    for (user, step) in steps.iter().enumerate() {
        let mut pending: Vec<&By> = vec![&step.by];
        while let Some(by) = pending.pop() {
            pending.extend(by.children.iter().rev());
            if let ByKind::Cite(name) = &by.kind
                && let Some(&cited) = positions.get(name)
                && (cited < user || !is_known(name))
            {
                citations.push(Citation { user, cited, span: by.span });
            }
        }
    }
    citations
}

/// An order in which each step follows the steps that it cites. None if they form a cycle.
fn bottom_up(steps: usize, citations: &[Citation]) -> Option<Vec<usize>> {
    let (mut unplaced_premises, mut users) = (vec![0; steps], vec![Vec::new(); steps]);
    for citation in citations {
        unplaced_premises[citation.user] += 1;
        users[citation.cited].push(citation.user);
    }
    let mut order: Vec<usize> = (0..steps).filter(|&step| unplaced_premises[step] == 0).collect();
    for at in 0..steps {
        for &user in &users[*order.get(at)?] {
            unplaced_premises[user] -= 1;
            if unplaced_premises[user] == 0 {
                order.push(user);
            }
        }
    }
    Some(order)
}

/// A name that `is_known` outside the proof keeps that meaning until a step takes it as its label.
pub fn early_citations(steps: &[Step], is_known: &dyn Fn(&Name) -> bool) -> Option<EarlyCitations> {
    let citations = citations(steps, is_known);
    let early = Vec::from_iter(citations.iter().filter(|citation| citation.cited >= citation.user));
    let first = early.first()?;
    let labels = [first.user, first.cited].map(|at| steps[at].label.name.clone());
    let whole = |at: usize| steps[at].label.span.to(steps[at].by.span);
    let moves = bottom_up(steps.len(), &citations).map(|order| {
        let moved = order.into_iter().enumerate().filter(|(to, from)| to != from);
        moved.map(|(to, from)| (whole(to), whole(from))).collect()
    });
    let spans = early.iter().map(|citation| citation.span).collect();
    Some(EarlyCitations { spans, labels, moves })
}
