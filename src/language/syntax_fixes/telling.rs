//! Puts guesses that have passed into words: one error for each mistake, however often it was made.

use super::search::{Move, Repair};
use super::site::Guess;
use super::trial::Outcome;
use crate::text::{Diagnostic, Fix, Source, Span};

/// At how many more places one mistake is marked.
const MARKED_REPEATS: usize = 4;
const SEVERAL_KINDS: &str = "make these changes";
const EVERYWHERE: &str = ", and likewise elsewhere";

/// An error for `first`, and for each of the `later` that has a mistake of its own. Their fixes share the moves.
pub fn mistakes(
    source: &Source,
    repair: &Repair,
    first: &Diagnostic,
    later: &[Diagnostic],
) -> Vec<Diagnostic> {
    let mut mistakes: Vec<Diagnostic> = Vec::new();
    for (at, Move { fault, guess }) in repair.moves.iter().enumerate() {
        let is_reported = later.iter().any(|error| error.span.start() == *fault);
        let same =
            mistakes.iter().position(|mistake| Some(&mistake.headline) == guess.headline.as_ref());
        match (same, mistakes.last_mut()) {
            (Some(same), _) => repeat(&mut mistakes[same], guess.span, &guess.fix),
            (None, Some(last)) if !is_reported => {
                let is_new = repair.moves[..at]
                    .iter()
                    .all(|earlier| earlier.guess.headline != guess.headline);
                if let Some(headline) = guess.headline.as_ref().filter(|_| is_new) {
                    last.notes.push(format!(
                        "also, in line {}: {headline}",
                        source.line_of(guess.span.start())
                    ));
                }
                last.fixes[0].edits.extend(guess.fix.edits.clone());
                last.fixes[0].message = SEVERAL_KINDS.into();
            }
            _ => mistakes.push(explained(first, guess)),
        }
    }
    let made = repair.moves.iter().map(|made| made.guess.fix.edits.len()).sum();
    add_imports(&mut mistakes[0].fixes[0], &repair.outcome, made);
    mistakes
}

/// Adds the error; but a mistake that was told already is only marked again.
pub fn add(told: &mut Vec<Diagnostic>, error: Diagnostic) {
    let is_same = |told: &&mut Diagnostic| match (&told.fixes[..], &error.fixes[..]) {
        ([known], [fix]) if told.headline == error.headline && told.notes == error.notes => {
            let overlaps = known
                .edits
                .iter()
                .any(|one| fix.edits.iter().any(|other| one.span.touches(other.span)));
            !overlaps && told.help == error.help
        }
        _ => false,
    };
    match told.iter_mut().find(is_same) {
        Some(known) => repeat(known, error.span, &error.fixes[0]),
        None => told.push(error),
    }
}

/// The error, as the guess explains it.
pub fn explained(error: &Diagnostic, guess: &Guess) -> Diagnostic {
    let mut told = match &guess.headline {
        Some(headline) => Diagnostic::new(error.code, guess.span, headline),
        None => error.clone(),
    };
    told.help = guess.help.clone().or(told.help);
    if let Some((span, text)) = guess.label.clone().filter(|(span, _)| *span != told.span) {
        told.labels = vec![(told.span, String::new()), (span, text)];
    }
    told.fixes = vec![guess.fix.clone()];
    told
}

fn repeat(mistake: &mut Diagnostic, span: Span, fix: &Fix) {
    if mistake.labels.is_empty() {
        mistake.labels.push((mistake.span, String::new()));
    }
    if mistake.labels.len() <= MARKED_REPEATS {
        mistake.labels.push((span, "also here".into()));
    }
    let known = &mut mistake.fixes[0];
    known.edits.extend(fix.edits.iter().cloned());
    if !known.message.contains(EVERYWHERE) && known.message != SEVERAL_KINDS {
        known.message += EVERYWHERE;
    }
}

/// The trial puts its imports before the edits that it was given.
pub fn add_imports(fix: &mut Fix, outcome: &Outcome, given: usize) {
    for import in &outcome.edits[..outcome.edits.len() - given] {
        fix.message += &format!(", and add `{}`", import.text.trim());
        fix.edits.insert(0, import.clone());
    }
}
