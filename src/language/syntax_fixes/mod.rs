//! Finds fixes for a file that does not parse, or whose names or types are wrong.
//!
//! The parser and the resolver say only what they expected. `habits`, `words`, `punctuation`,
//! `unclosed` and `names` each guess what was meant, as edits to the text. `trial` reads the edited
//! text again, and `search` combines guesses until a declaration parses. Only a guess that passes
//! is reported, and the errors that vanish with it are dropped.

mod context;
mod guess;
mod habits;
mod messages;
mod names;
mod pattern;
mod punctuation;
mod search;
mod trial;
mod unclosed;
mod words;

use super::resolve::Module;
use super::scan::Scan;
use crate::text::{Code, Diagnostic, Fix, Source, Span, edited};
use context::ErrorContext;
use guess::{Guess, HABIT};
use trial::{SyntaxTrial, Trials};

pub use trial::edited_region;

/// How many guesses are tried for one of the resolver's errors.
const GUESSES: usize = 16;

/// The errors of reading the source, with each mistake once, and with the fixes that work. Any
/// fixes that the errors already have are tried as guesses.
pub fn with_fixes(
    source: &Source,
    module: &Module,
    mut errors: Vec<Diagnostic>,
) -> Vec<Diagnostic> {
    if errors.is_empty() {
        return errors;
    }
    let names = module.visible().map(|symbol| symbol.name.clone()).collect();
    let mut trials = Trials::new(source, module, &names);
    let is_too_large = errors.iter().any(|error| error.code == Code::Limit);
    let Some(scan) = (if is_too_large { None } else { trials.scan(source.text()) }) else {
        errors.iter_mut().for_each(|error| error.fixes.clear());
        return errors;
    };
    let starts = scan.line_starts(source.text());
    let error_starts = errors.iter().map(|error| error.span.start()).collect();
    let mut fixer = SyntaxFixer {
        trials,
        scan: &scan,
        starts,
        error_starts,
        pending: errors,
        reported: vec![],
    };
    while !fixer.pending.is_empty() {
        // A syntax error comes first, since it may be the cause of errors above it.
        let next = fixer.pending.iter().position(|error| error.code == Code::Syntax);
        let error = fixer.pending.remove(next.unwrap_or(0));
        for mistake in fixer.explain(error) {
            messages::report(&mut fixer.reported, mistake);
        }
    }
    fixer.reported.sort_by_key(|error| error.span.start());
    fixer.reported
}

struct SyntaxFixer<'a> {
    trials: Trials<'a>,
    scan: &'a Scan,
    /// The offsets of the declarations that start a line.
    starts: Vec<usize>,
    /// The offsets of all errors in the unedited file.
    error_starts: Vec<usize>,
    pending: Vec<Diagnostic>,
    reported: Vec<Diagnostic>,
}

impl SyntaxFixer<'_> {
    fn explain(&mut self, error: Diagnostic) -> Vec<Diagnostic> {
        let region = self.region(error.span);
        let text = self.trials.source.slice(region);
        let scan = if error.code == Code::Syntax { self.trials.scan(text) } else { None };
        let Some(scan) = scan.filter(|scan| scan.fault.is_some()) else {
            return vec![self.resolver_error(error)];
        };
        // Only the first syntax error of a declaration can be worked on.
        if self
            .reported
            .iter()
            .any(|other| other.code == Code::Syntax && region.contains(other.span))
        {
            return vec![error];
        }
        let in_file =
            |span: Span| Span::new(region.start() + span.start(), region.start() + span.end());
        let context = ErrorContext::of_syntax_error(text, &scan, self.trials.names);
        let mut advice = context.as_ref().and_then(|context| context.advice(Code::Syntax));
        let mut divisions = context.map_or(Vec::new(), |context| context.certain_divisions());
        for guess in &mut divisions {
            guess.span = in_file(guess.span);
            guess.fix.edits[0].span = guess.span;
        }
        let mut found = search::solutions(&mut self.trials, region, divisions.clone());
        if let Some(Diagnostic { span, .. }) = &mut advice {
            *span = in_file(*span);
            // A habit that is known for certain is not explained away as a typo.
            found.retain(|(attempt, _)| attempt.guesses[0].cost <= HABIT);
        }
        let source = self.trials.source;
        let Some(((best, trial), others)) = found.split_first() else {
            let mut error = advice.unwrap_or(error);
            if let Some(Guess { span, headline: Some(headline), .. }) = divisions.first() {
                messages::note_also(&mut error, source, *span, headline);
            }
            return vec![error];
        };
        let mut mistakes = messages::mistakes(source, &best.guesses, &error, &self.pending);
        trial.add_imports(&mut mistakes[0].fixes[0]);
        for (span, message) in trial.undeclared.iter().filter(|(span, _)| region.contains(*span)) {
            messages::note_also(&mut mistakes[0], source, *span, message);
        }
        if let [Diagnostic { headline, fixes, .. }] = &mut mistakes[..] {
            let result = |fix: &Fix| Some(edited(source.text(), &fix.edits)?.replace(' ', ""));
            for (other, trial) in others {
                let fix = Fix::new(&other.guesses[0].fix.message, trial.edits.clone());
                if other.guesses.iter().all(|guess| guess.headline.as_ref() == Some(headline))
                    && fixes.iter().all(|known| result(known) != result(&fix))
                {
                    fixes.push(fix);
                }
            }
        }
        self.pending.retain(|error| trial.still_has(error));
        mistakes
    }

    /// From the declaration that starts a line at or before the span, up to the next that does.
    fn region(&self, span: Span) -> Span {
        let (before, after) =
            self.starts.split_at(self.starts.partition_point(|&start| start <= span.start()));
        let end = self.trials.source.text().len();
        Span::new(*before.last().unwrap_or(&0), *after.first().unwrap_or(&end))
    }

    fn resolver_error(&mut self, mut error: Diagnostic) -> Diagnostic {
        let text = self.trials.source.text();
        let proposed = error.fixes.drain(..);
        let mut guesses: Vec<Guess> =
            proposed.map(|fix| Guess::new(0, error.span, fix.message, fix.edits)).collect();
        let context = ErrorContext::of_span(text, self.scan, self.trials.names, error.span);
        let Some(context) = context.filter(|_| self.trials.spend(text.len())) else { return error };
        let advice = context.advice(error.code);
        guesses.extend([context.names(error.code), context.words(), context.habits()].concat());
        // The grammar takes `n(n + 1)` for a call.
        guesses.extend(context.missing_operator(context.at + 1));
        guesses.retain(|guess| (advice.is_none() || guess.cost <= HABIT) && self.parses(guess));
        guesses.sort_by_key(|guess| guess.cost);
        for guess in guesses.iter().take(GUESSES) {
            if let Some(trial) = self.trials.resolve(guess.fix.edits.clone())
                && self.has_fixed(&trial, &error)
            {
                let mut mistake = messages::explained(&error, guess);
                trial.add_imports(&mut mistake.fixes[0]);
                self.pending.retain(|error| trial.still_has(error));
                return mistake;
            }
        }
        advice.unwrap_or(error)
    }

    /// Whether the error is gone, and no new error has come on its line or with its text.
    fn has_fixed(&self, trial: &SyntaxTrial, error: &Diagnostic) -> bool {
        let source = self.trials.source;
        let line = source.line_of(error.span.start());
        let takes_its_place = |&Diagnostic { span, .. }: &Diagnostic| {
            let is_alike = source.line_of(span.start()) == line
                || source.slice(span) == source.slice(error.span);
            span.touches(error.span) || is_alike && !self.error_starts.contains(&span.start())
        };
        !trial.has_error_at_edit && !trial.errors.iter().any(takes_its_place)
    }

    /// Whether the guess's declaration still parses, which is quicker to find out than a trial.
    fn parses(&mut self, guess: &Guess) -> bool {
        let (region, mut edits) = (self.region(guess.span), guess.fix.edits.clone());
        edits.retain(|edit| region.contains(edit.span));
        self.trials.scan_edited(region, &edits).is_some_and(|(_, scan)| scan.fault.is_none())
    }
}
