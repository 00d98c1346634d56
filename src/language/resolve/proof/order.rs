//! A proof that is written from the top down, so that its steps cite later ones.

use crate::language::syntax::tree::{By, ByKind, Step};
use crate::text::{Code, Diagnostic, Edit, Fix, Source, Span};
use crate::trusted::logic::{Map, Name};

/// So many citations are marked.
const MARKED: usize = 6;

/// A step names another as its premise. Both are given by their place in the proof.
struct Citation {
    user: usize,
    cited: usize,
    span: Span,
}

fn citations(steps: &[Step], is_known: &dyn Fn(&Name) -> bool) -> Vec<Citation> {
    let places: Map<&Name, usize> =
        steps.iter().enumerate().rev().map(|(at, step)| (&step.label.name, at)).collect();
    let mut citations = Vec::new();
    for (user, step) in steps.iter().enumerate() {
        let mut pending: Vec<&By> = vec![&step.by];
        while let Some(by) = pending.pop() {
            pending.extend(by.children.iter().rev());
            if let ByKind::Cite(name) = &by.kind
                && let Some(&cited) = places.get(name)
                && (cited < user || !is_known(name))
            {
                citations.push(Citation { user, cited, span: by.span });
            }
        }
    }
    citations
}

/// An order in which each step follows those that it cites, unless they go round in a circle.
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

/// One error for all the citations of later steps, and where those citations are. A name that `is_known` without
/// the steps means that until a step takes it.
pub fn cited_too_early(
    steps: &[Step],
    source: &Source,
    is_known: &dyn Fn(&Name) -> bool,
) -> Option<(Diagnostic, Vec<Span>)> {
    let citations = citations(steps, is_known);
    let early: Vec<&Citation> =
        citations.iter().filter(|citation| citation.cited >= citation.user).collect();
    let first = early.first()?;
    let label = |at: usize| &steps[at].label.name;
    let headline = match first.user == first.cited {
        true => format!("step {} cites itself", label(first.user)),
        false => format!(
            "step {} cites step {}, which stands after it",
            label(first.user),
            label(first.cited)
        ),
    };
    let mut error = Diagnostic::new(Code::Name, first.span, headline);
    for citation in early.iter().take(MARKED) {
        error = error.label(citation.span, "this is not proved yet");
    }
    error = match bottom_up(steps.len(), &citations) {
        Some(order) => {
            let whole = |at: usize| steps[at].label.span.to(steps[at].by.span);
            let moved = order.into_iter().enumerate().filter(|(place, step)| place != step);
            let edits: Vec<Edit> =
                moved.map(|(place, step)| Edit::replace(whole(place), source.slice(whole(step)))).collect();
            let help = "a step cites only steps before it, so a proof starts with the axioms and ends with the theorem";
            error.help(help).fix(Fix::new("put each step after those that it cites", edits))
        }
        None => error.help("a step cites only steps before it, and in no order would these: they go round in a circle"),
    };
    Some((error, early.iter().map(|citation| citation.span).collect()))
}
