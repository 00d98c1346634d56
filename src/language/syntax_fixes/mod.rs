//! Tells what was meant where a file is ill-formed.
//!
//! The grammar and the resolver say only what they expected. Here guesses are made, each an edit of the text, and the
//! edited text is parsed and resolved again. Only a guess that passes is told, and the errors that vanish with it are
//! dropped. A resolver's error may bring guesses of its own as `fixes`: they are tried too.

mod habits;
mod names;
mod pattern;
mod punctuation;
mod ranges;
mod search;
mod site;
mod telling;
mod trial;
mod unclosed;
mod words;

use super::resolve::Module;
use super::scan::Scan;
use crate::text::{Code, Diagnostic, Fix, Source, Span, edited};
use crate::trusted::logic::{Name, Set};
use search::Repair;
use site::{Guess, Site};
use trial::{Outcome, Trials};

/// How many guesses are resolved for one of the resolver's errors.
const GUESSES: usize = 16;

/// The errors that resolving the source gave, with each mistake once, and with the fixes that were found to work.
pub fn mend(source: &Source, module: &Module, mut errors: Vec<Diagnostic>) -> Vec<Diagnostic> {
    if errors.is_empty() {
        return errors;
    }
    let names = module.visible().map(|symbol| symbol.name.clone()).collect();
    let mut trials = Trials::new(source, module, &names);
    let is_too_large = errors.iter().any(|error| error.code == Code::Limit);
    let reading = if is_too_large { None } else { trials.read(source.text()) };
    let Some(reading) = reading else {
        errors.iter_mut().for_each(|error| error.fixes.clear());
        return errors;
    };
    let starts = reading.line_starts(source.text());
    let mut mender = Mender {
        trials,
        names: &names,
        reading: &reading,
        starts,
        all: errors.clone(),
        pending: errors,
        told: Vec::new(),
    };
    // A syntax error comes first, since it may be the cause of others above it.
    while let Some(at) = mender.pending.iter().position(|error| error.code == Code::Syntax) {
        mender.explain(at);
    }
    while !mender.pending.is_empty() {
        mender.explain(0);
    }
    mender.told.sort_by_key(|error| error.span.start());
    mender.told
}

struct Mender<'a> {
    trials: Trials<'a>,
    names: &'a Set<Name>,
    reading: &'a Scan,
    /// Where the declarations start that are the first on their line.
    starts: Vec<usize>,
    all: Vec<Diagnostic>,
    pending: Vec<Diagnostic>,
    told: Vec<Diagnostic>,
}

impl Mender<'_> {
    fn explain(&mut self, at: usize) {
        let error = self.pending.remove(at);
        let region = self.region(error.span);
        let text = self.trials.source.slice(region);
        let reading = if error.code == Code::Syntax { self.trials.read(text) } else { None };
        match reading.filter(|reading| reading.fault.is_some()) {
            // Only the first error of a declaration can be worked on.
            Some(_)
                if self
                    .told
                    .iter()
                    .any(|told| told.code == Code::Syntax && region.contains(told.span)) =>
            {
                self.tell(error)
            }
            Some(reading) => self.syntax_error(error, region, &reading),
            None => self.resolver_error(error),
        }
    }

    /// From the declaration that starts a line at or before the span, up to the next such.
    fn region(&self, span: Span) -> Span {
        let starts = &self.starts;
        let next = starts.partition_point(|&start| start <= span.start());
        let start = next.checked_sub(1).map_or(0, |at| starts[at]);
        Span::new(start, starts.get(next).copied().unwrap_or(self.trials.source.text().len()))
    }

    fn syntax_error(&mut self, error: Diagnostic, region: Span, reading: &Scan) {
        let text = self.trials.source.slice(region);
        let advice = Site::at_fault(text, reading, self.names)
            .and_then(|site| habits::advice(&site, Code::Syntax));
        let mut repairs = search::repairs(&mut self.trials, region);
        if let Some(mut advice) = advice {
            // A habit that is known for certain is not explained away by a likely slip.
            repairs.retain(|repair| repair.moves[0].guess.cost <= site::HABIT);
            if repairs.is_empty() {
                advice.span = Span::new(
                    region.start() + advice.span.start(),
                    region.start() + advice.span.end(),
                );
                return self.tell(advice);
            }
        }
        let Some((best, others)) = repairs.split_first() else { return self.tell(error) };
        let mut mistakes = telling::mistakes(self.trials.source, best, &error, &self.pending);
        if let [only] = &mut mistakes[..] {
            let is_alternative = |other: &&Repair| {
                other.moves.iter().all(|made| made.guess.headline.as_ref() == Some(&only.headline))
            };
            let fix = |other: &Repair| {
                Fix::new(&other.moves[0].guess.fix.message, other.outcome.edits.clone())
            };
            let alternatives: Vec<Fix> = others.iter().filter(is_alternative).map(fix).collect();
            for alternative in alternatives {
                let text = |fix: &Fix| {
                    edited(self.trials.source.text(), &fix.edits).map(|text| text.replace(' ', ""))
                };
                if only.fixes.iter().all(|known| text(known) != text(&alternative)) {
                    only.fixes.push(alternative);
                }
            }
        }
        self.drop_consequences(&best.outcome);
        mistakes.into_iter().for_each(|mistake| self.tell(mistake));
    }

    fn resolver_error(&mut self, mut error: Diagnostic) {
        let (text, names) = (self.trials.source.text(), self.names);
        let proposed = std::mem::take(&mut error.fixes);
        let site = Site::at_span(text, self.reading, names, error.span);
        let Some(site) = site.filter(|_| self.trials.spend(text.len()).is_some()) else {
            return self.tell(error);
        };
        let advice = habits::advice(&site, error.code);
        let mut guesses: Vec<Guess> = proposed
            .into_iter()
            .map(|fix| Guess::new(0, error.span, fix.message, fix.edits))
            .collect();
        guesses.extend(
            [
                names::guesses(&site, error.code),
                words::guesses(&site),
                habits::guesses(&site),
                punctuation::products(&site),
            ]
            .concat(),
        );
        guesses
            .retain(|guess| (advice.is_none() || guess.cost <= site::HABIT) && self.parses(guess));
        guesses.sort_by_key(|guess| guess.cost);
        for guess in guesses.iter().take(GUESSES) {
            let Some(outcome) = self.trials.resolve(guess.fix.edits.clone()) else { continue };
            if !self.backfires(&outcome, &error) {
                let mut mistake = telling::explained(&error, guess);
                telling::add_imports(&mut mistake.fixes[0], &outcome, guess.fix.edits.len());
                self.drop_consequences(&outcome);
                return self.tell(mistake);
            }
        }
        self.tell(advice.unwrap_or(error));
    }

    /// Whether the error is still there, or another has come on its line or with its text.
    fn backfires(&self, outcome: &Outcome, error: &Diagnostic) -> bool {
        let source = self.trials.source;
        let is_successor = |left: &Diagnostic| {
            let is_new = !self.all.iter().any(|known| known.span.start() == left.span.start());
            let is_on_line =
                source.line_of(left.span.start()) == source.line_of(error.span.start());
            is_new && (is_on_line || source.slice(left.span) == source.slice(error.span))
        };
        outcome.is_faulty
            || outcome.errors.iter().any(|left| left.span.touches(error.span) || is_successor(left))
    }

    fn tell(&mut self, error: Diagnostic) {
        telling::add(&mut self.told, error);
    }

    /// Whether the declaration that the guess is about still parses, which is cheaper to find out than the rest.
    fn parses(&mut self, guess: &Guess) -> bool {
        let region = self.region(guess.span);
        let inside: Vec<_> =
            guess.fix.edits.iter().filter(|edit| region.contains(edit.span)).cloned().collect();
        let Some((text, _)) = self.trials.edited(region, &inside) else { return false };
        self.trials.read(&text).is_some_and(|reading| reading.fault.is_none())
    }

    fn drop_consequences(&mut self, outcome: &Outcome) {
        self.pending.retain(|error| outcome.still_has(error));
    }
}
