//! Turns guesses that passed into diagnostics: one for each mistake, however often it was made.

use super::guess::Guess;
use crate::text::{Diagnostic, Fix, Source, Span};

/// At how many more places one mistake is marked.
const MARKED_REPEATS: usize = 4;
const SEVERAL_KINDS: &str = "make these changes";
const EVERYWHERE: &str = ", and likewise elsewhere";

/// A diagnostic for the error `first`, and one for each of the `later` errors that has a mistake of
/// its own. Each guess becomes a part of one of their fixes.
pub fn mistakes(
    source: &Source,
    guesses: &[Guess],
    first: &Diagnostic,
    later: &[Diagnostic],
) -> Vec<Diagnostic> {
    let mut mistakes: Vec<Diagnostic> = Vec::new();
    for (index, guess) in guesses.iter().enumerate() {
        let has_own_error = later.iter().any(|error| error.span.start() == guess.error_at);
        let headline = guess.headline.as_ref();
        if let Some(same) = mistakes.iter_mut().find(|known| Some(&known.headline) == headline) {
            repeat(same, guess.span, &guess.fix);
        } else if let Some(last) = mistakes.last_mut().filter(|_| !has_own_error) {
            if let Some(headline) = headline
                && guesses[..index].iter().all(|earlier| earlier.headline != guess.headline)
            {
                note_also(last, source, guess.span, headline);
            }
            last.fixes[0].edits.extend(guess.fix.edits.clone());
            last.fixes[0].message = SEVERAL_KINDS.into();
        } else {
            mistakes.push(explained(first, guess));
        }
    }
    mistakes
}

/// Mentions another mistake of the same declaration.
pub fn note_also(mistake: &mut Diagnostic, source: &Source, span: Span, headline: &str) {
    mistake.notes.push(format!("also, in line {}: {headline}", source.line_of(span.start())));
}

/// Adds the error. A mistake that is already reported is only marked again.
pub fn report(reported: &mut Vec<Diagnostic>, error: Diagnostic) {
    for known in reported.iter_mut() {
        if let ([old], [new]) = (&known.fixes[..], &error.fixes[..])
            && (&known.headline, &known.notes, &known.help)
                == (&error.headline, &error.notes, &error.help)
            && !old.edits.iter().any(|a| new.edits.iter().any(|b| a.span.touches(b.span)))
        {
            return repeat(known, error.span, new);
        }
    }
    reported.push(error);
}

/// The error, as the guess explains it.
pub fn explained(error: &Diagnostic, guess: &Guess) -> Diagnostic {
    let mut mistake = match &guess.headline {
        Some(headline) => Diagnostic::new(error.code, guess.span, headline),
        None => error.clone(),
    };
    mistake.help = guess.help.clone().or(mistake.help);
    if let Some(label) = guess.label.clone().filter(|(span, _)| *span != mistake.span) {
        mistake.labels = vec![(mistake.span, String::new()), label];
    }
    Diagnostic { fixes: vec![guess.fix.clone()], ..mistake }
}

fn repeat(mistake: &mut Diagnostic, span: Span, fix: &Fix) {
    if mistake.labels.is_empty() {
        mistake.labels.push((mistake.span, String::new()));
    }
    if mistake.labels.len() <= MARKED_REPEATS {
        mistake.labels.push((span, "also here".into()));
    }
    let Fix { message, edits } = &mut mistake.fixes[0];
    edits.extend(fix.edits.clone());
    if !message.contains(EVERYWHERE) && message != SEVERAL_KINDS {
        *message += EVERYWHERE;
    }
}
