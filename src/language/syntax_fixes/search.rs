//! A best-first search for guesses that together make a declaration parse, and its names resolve.

use super::context::ErrorContext;
use super::guess::{Cost, Guess, HABIT, TYPO};
use super::trial::{SyntaxTrial, Trials, unedited, unedited_span};
use crate::language::syntax::tokens;
use crate::language::wording::Construct;
use crate::text::{Edit, Span};
use crate::trusted::logic::Map;
use std::cmp::Reverse;
use std::collections::VecDeque;

/// How many attempts are taken further, in all and from one syntax error.
const ATTEMPTS: usize = 80;
const ATTEMPTS_PER_ERROR: usize = 2;
/// What costs more than this is no longer what anyone meant.
const MAX_COST: Cost = 20;
/// The cost of each error that the resolver then finds in the declaration.
const LATER_ERROR: Cost = 3;
/// How many solutions of about the same cost are offered.
const OFFERED: usize = 3;
/// Guesses that leave a syntax error must move it further than this many tokens.
const CONVINCING_TOKENS: usize = 3;

/// Some guesses, each for the syntax error that those before it left. Offsets are those of the
/// unedited file.
#[derive(Clone, Default)]
pub struct FixAttempt {
    pub guesses: Vec<Guess>,
    cost: Cost,
    /// The next syntax error, if one is left.
    error_at: Option<usize>,
    /// The edited region, without white space.
    result: String,
    /// Whether a guess was made for a whole phrase that the parser refuses. A new error inside the
    /// phrase would hide the refusal, and look like progress.
    may_hide_error: bool,
}

impl FixAttempt {
    fn edits(&self) -> Vec<Edit> {
        self.guesses.iter().flat_map(|guess| guess.fix.edits.clone()).collect()
    }
}

struct FixSearch<'a, 'b> {
    trials: &'a mut Trials<'b>,
    region: Span,
    pending: Vec<FixAttempt>,
}

/// The best attempts that fix the whole region; failing that, one that fixes its first habits.
/// Every attempt has the `certain` guesses, after its own.
pub fn solutions(
    trials: &mut Trials,
    region: Span,
    certain: Vec<Guess>,
) -> Vec<(FixAttempt, SyntaxTrial)> {
    let mut search = FixSearch { trials, region, pending: Vec::new() };
    let given = certain.len();
    let start = FixAttempt { guesses: certain, ..FixAttempt::default() };
    if given > 0
        && search
            .trials
            .scan_edited(region, &start.edits())
            .is_some_and(|(_, scan)| scan.fault.is_none())
    {
        search.pending.push(start);
    } else {
        search.extend(&start);
    }
    let (mut found, mut partial) = (Vec::new(), FixAttempt::default());
    let (mut attempts, mut visits, mut best_cost) = (0, Map::default(), None);
    // Likely attempts that came too late for their syntax error. The earlier ones may all turn out
    // to have type errors.
    let mut put_off = VecDeque::new();
    while attempts < ATTEMPTS {
        let next = search.cheapest().filter(|next| next.cost <= best_cost.unwrap_or(MAX_COST) + 1);
        let is_put_off = next.is_none();
        let Some(mut attempt) = next.or_else(|| put_off.pop_front().filter(|_| found.is_empty()))
        else {
            break;
        };
        let Some(error_at) = attempt.error_at else {
            attempts += 1;
            if let Some(trial) = search.resolve(&mut attempt) {
                best_cost = Some(attempt.cost.min(best_cost.unwrap_or(Cost::MAX)));
                found.push((attempt, trial));
            }
            continue;
        };
        let visits = visits.entry(error_at).or_insert(0);
        *visits += 1;
        if *visits <= ATTEMPTS_PER_ERROR || is_put_off {
            attempts += 1;
            search.extend(&attempt);
            if partial.error_at < attempt.error_at && search.is_convincing(&attempt, error_at) {
                partial = attempt;
            }
        } else if attempt.guesses.iter().all(|guess| guess.cost <= TYPO) {
            put_off.push_back(attempt);
        }
    }
    found.sort_by_key(|(attempt, _)| attempt.cost);
    found.retain(|(attempt, _)| Some(attempt.cost.saturating_sub(1)) <= best_cost);
    found.truncate(OFFERED);
    if found.is_empty() && partial.error_at.is_some() {
        found.extend(trials.resolve(partial.edits()).map(|trial| (partial, trial)));
    }
    found.iter_mut().for_each(|(attempt, _)| attempt.guesses.rotate_left(given));
    found
}

impl FixSearch<'_, '_> {
    /// Among equally cheap attempts, the one that gets furthest, and then the earliest.
    fn cheapest(&mut self) -> Option<FixAttempt> {
        let rank = |of: &FixAttempt| (of.cost, Reverse(of.error_at.unwrap_or(usize::MAX)));
        let best = (0..self.pending.len()).min_by_key(|&index| rank(&self.pending[index]))?;
        Some(self.pending.remove(best))
    }

    fn on_one_line(&self, one: Span, other: Span) -> bool {
        self.trials.source.line_of(one.start()) == self.trials.source.line_of(other.start())
    }

    /// With two small changes to one line, almost any text can be made to parse.
    fn is_far_fetched(&self, one: &Guess, other: &Guess) -> bool {
        let are_weak = one.cost.min(other.cost) > HABIT && one.cost.max(other.cost) > TYPO;
        are_weak && one.headline != other.headline && self.on_one_line(one.span, other.span)
    }

    fn is_convincing(&self, attempt: &FixAttempt, error_at: usize) -> bool {
        let guesses = &attempt.guesses;
        let passed = Span::new(guesses[guesses.len() - 1].error_at, error_at);
        !attempt.may_hide_error
            && guesses.iter().all(|guess| guess.cost <= HABIT)
            && tokens(self.trials.source.slice(passed)).nth(CONVINCING_TOKENS).is_some()
    }

    /// Tries an attempt that parses, and adds to its cost for the errors that are left.
    fn resolve(&mut self, attempt: &mut FixAttempt) -> Option<SyntaxTrial> {
        let trial =
            self.trials.resolve(attempt.edits()).filter(|trial| !trial.has_error_at_edit)?;
        for error in &trial.errors {
            // Nothing but success speaks for a guess that is no known habit.
            let refutes =
                |guess: &Guess| guess.cost > HABIT && self.on_one_line(guess.span, error.span);
            if attempt.guesses.iter().any(refutes)
                && !trial.undeclared.iter().any(|(span, _)| *span == error.span)
            {
                return None;
            } else if self.region.contains(error.span) {
                attempt.cost += LATER_ERROR;
            }
        }
        Some(trial)
    }

    /// Queues a longer attempt for each guess that takes the grammar further.
    fn extend(&mut self, attempt: &FixAttempt) -> Option<()> {
        let (start, edits) = (self.region.start(), attempt.edits());
        let (text, scan) = self.trials.scan_edited(self.region, &edits)?;
        let in_file =
            |span: Span| unedited_span(&edits, Span::new(start + span.start(), start + span.end()));
        let error_at = unedited(&edits, start + scan.fault(&text)?);
        let context = ErrorContext::of_syntax_error(&text, &scan, self.trials.names)?;
        let may_hide_error = attempt.may_hide_error || context.expected.is_empty();
        for mut guess in context.guesses() {
            guess.error_at = error_at;
            guess.span = in_file(guess.span);
            guess.label = guess.label.map(|(span, label)| (in_file(span), label));
            guess.fix.edits.iter_mut().for_each(|edit| edit.span = in_file(edit.span));
            if attempt.guesses.iter().any(|earlier| self.is_far_fetched(earlier, &guess)) {
                continue;
            }
            // A writer who has a habit has it everywhere, so a repeated mistake is free.
            let is_new = attempt.guesses.iter().all(|earlier| earlier.headline != guess.headline);
            let cost = attempt.cost + if is_new { guess.cost } else { 0 };
            // Once `else { x = 0; }` has lost its braces, the grammar rightly stops earlier.
            let passed =
                if guess.cost <= HABIT { error_at.min(guess.span.end()) } else { error_at };
            let edits = [&edits[..], &guess.fix.edits].concat();
            let Some((text, scan)) = self.trials.scan_edited(self.region, &edits) else { continue };
            let next = scan.fault(&text).map(|offset| unedited(&edits, start + offset));
            let result = text.replace(char::is_whitespace, "");
            let is_same = |other: &FixAttempt| other.error_at == next && other.result == result;
            let is_known = self.pending.iter().any(|other| other.cost <= cost && is_same(other));
            if next.is_none_or(|next| next > passed && next != error_at) && !is_known {
                let guesses = [&attempt.guesses[..], &[guess]].concat();
                self.pending.push(FixAttempt {
                    guesses,
                    cost,
                    error_at: next,
                    result,
                    may_hide_error,
                });
            }
        }
        Some(())
    }
}

impl ErrorContext<'_> {
    /// All guesses for a syntax error.
    fn guesses(&self) -> Vec<Guess> {
        let mut guesses =
            [self.words(), self.habits(), self.unclosed(), self.punctuation()].concat();
        let example = Construct::example(Construct::around(self.tokens, self.at));
        for guess in guesses.iter_mut().filter(|guess| guess.cost >= TYPO) {
            guess.help.get_or_insert_with(|| example.clone());
        }
        guesses
    }
}
