//! Looks for the likeliest guesses that together make a broken declaration parse, and its names resolve.

use super::site::{Cost, Guess, HABIT, SLIP, Site};
use super::trial::{Outcome, Trials, back};
use super::{habits, punctuation, unclosed, words};
use crate::language::syntax::tokens;
use crate::text::{Edit, Span};
use crate::trusted::logic::Map;

/// How many drafts are taken further, in all and from one fault.
const DRAFTS: usize = 80;
const DRAFTS_PER_FAULT: usize = 2;
/// A repair that is dearer than this is no longer what anyone meant.
const DEAREST: Cost = 20;
/// What each error costs that the resolver then finds in the declaration.
const LATER_ERROR: Cost = 3;
/// How many repairs of about the same cost are offered.
const OFFERED: usize = 3;
/// How many tokens the grammar must get further, for a guess to count that does not repair everything.
const CONVINCING_TOKENS: usize = 3;

/// A guess, and where the grammar stopped before it.
#[derive(Clone)]
pub struct Move {
    pub fault: usize,
    pub guess: Guess,
}

/// Some guesses, with the spans that they have in the file.
#[derive(Clone)]
pub struct Draft {
    pub moves: Vec<Move>,
    cost: Cost,
    /// Where the grammar stops now, if it does.
    fault: Option<usize>,
}

pub struct Repair {
    pub moves: Vec<Move>,
    pub outcome: Outcome,
    cost: Cost,
}

impl Draft {
    fn edits(&self) -> Vec<Edit> {
        self.moves.iter().flat_map(|made| made.guess.fix.edits.clone()).collect()
    }
}

struct Search<'a, 'b> {
    trials: &'a mut Trials<'b>,
    region: Span,
    pending: Vec<Draft>,
}

/// The best repairs of this part of the file. If there is none for all of it, one for its first habits will do.
pub fn repairs(trials: &mut Trials, region: Span) -> Vec<Repair> {
    let mut search = Search { trials, region, pending: Vec::new() };
    search.extend(&Draft { moves: Vec::new(), cost: 0, fault: None });
    let (mut found, mut partial) = (Vec::<Repair>::new(), None::<Draft>);
    let mut visits: Map<usize, usize> = Map::default();
    let mut drafts = 0;
    while let Some(draft) = search.cheapest() {
        let limit = found.iter().map(|repair| repair.cost).min().unwrap_or(DEAREST);
        if draft.cost > limit + 1 || drafts == DRAFTS {
            break;
        }
        let Some(fault) = draft.fault else {
            drafts += 1;
            found.extend(search.resolved(draft));
            continue;
        };
        let visits = visits.entry(fault).or_default();
        *visits += 1;
        if *visits <= DRAFTS_PER_FAULT {
            drafts += 1;
            search.extend(&draft);
            if search.is_convincing(&draft)
                && partial.as_ref().is_none_or(|best| best.fault < draft.fault)
            {
                partial = Some(draft);
            }
        }
    }
    found.sort_by_key(|repair| repair.cost);
    let best = found.first().map(|repair| repair.cost);
    found.retain(|repair| Some(repair.cost.saturating_sub(1)) <= best);
    found.truncate(OFFERED);
    if let Some(draft) = partial.filter(|_| found.is_empty()) {
        let outcome = search.trials.resolve(draft.edits());
        found.extend(outcome.map(|outcome| Repair {
            moves: draft.moves,
            outcome,
            cost: draft.cost,
        }));
    }
    found
}

impl Search<'_, '_> {
    /// Of those that cost the same, the one that gets furthest, and then the one that was guessed first.
    fn cheapest(&mut self) -> Option<Draft> {
        let rank =
            |draft: &Draft| (draft.cost, std::cmp::Reverse(draft.fault.unwrap_or(usize::MAX)));
        let best = (0..self.pending.len()).min_by_key(|&at| rank(&self.pending[at]))?;
        Some(self.pending.remove(best))
    }

    /// With two small changes to one line, almost any text can be made to parse.
    fn is_far_fetched(&self, one: &Guess, other: &Guess) -> bool {
        let line = |guess: &Guess| self.trials.source.line_of(guess.span.start());
        let is_blind = one.cost.min(other.cost) > HABIT && one.cost.max(other.cost) > SLIP;
        is_blind && one.headline != other.headline && line(one) == line(other)
    }

    fn is_convincing(&self, draft: &Draft) -> bool {
        let (Some(last), Some(fault)) = (draft.moves.last(), draft.fault) else { return false };
        let passed = tokens(self.trials.source.slice(Span::new(last.fault, fault)));
        draft.moves.iter().all(|made| made.guess.cost <= HABIT)
            && passed.take(CONVINCING_TOKENS + 1).count() > CONVINCING_TOKENS
    }

    fn resolved(&mut self, draft: Draft) -> Option<Repair> {
        let outcome = self.trials.resolve(draft.edits()).filter(|outcome| !outcome.is_faulty)?;
        // Nothing but success speaks for what is no known habit.
        let line = |span: Span| self.trials.source.line_of(span.start());
        let mut slips = draft.moves.iter().filter(|made| made.guess.cost > HABIT);
        if slips.any(|made| {
            outcome.errors.iter().any(|error| line(error.span) == line(made.guess.span))
        }) {
            return None;
        }
        let later = outcome.errors.iter().filter(|error| self.region.contains(error.span)).count();
        Some(Repair { moves: draft.moves, outcome, cost: draft.cost + LATER_ERROR * later as Cost })
    }

    /// Adds a draft for each guess that takes the grammar further.
    fn extend(&mut self, draft: &Draft) -> Option<()> {
        let (text, edits) = self.trials.edited(self.region, &draft.edits())?;
        let reading = self.trials.read(&text)?;
        let start = self.region.start();
        let in_file = |span: Span| {
            Span::new(start + back(&edits, span.start()), start + back(&edits, span.end()))
        };
        let fault = start + back(&edits, reading.fault(&text)?);
        for mut guess in guesses(&Site::at_fault(&text, &reading, self.trials.names)?) {
            guess.span = in_file(guess.span);
            guess.label = guess.label.map(|(span, label)| (in_file(span), label));
            guess.fix.edits.iter_mut().for_each(|edit| edit.span = in_file(edit.span));
            if draft.moves.iter().any(|made| self.is_far_fetched(&made.guess, &guess)) {
                continue;
            }
            // Who has a habit has it everywhere.
            let is_repeated = draft.moves.iter().any(|made| made.guess.headline == guess.headline);
            let mut longer = Draft {
                cost: draft.cost + if is_repeated { 0 } else { guess.cost },
                ..draft.clone()
            };
            // Once `else { x = 0; }` has lost its braces, the grammar stops earlier, and rightly so.
            let passed = if guess.cost <= HABIT { fault.min(guess.span.end()) } else { fault };
            longer.moves.push(Move { fault, guess });
            let Some((text, edits)) = self.trials.edited(self.region, &longer.edits()) else {
                continue;
            };
            longer.fault =
                self.trials.read(&text)?.fault(&text).map(|offset| start + back(&edits, offset));
            let is_known = self.pending.iter().any(|other| {
                other.cost <= longer.cost
                    && other.fault == longer.fault
                    && self
                        .trials
                        .edited(self.region, &other.edits())
                        .is_some_and(|(same, _)| is_same(&same, &text))
            });
            if longer.fault.is_none_or(|later| later > passed && later != fault) && !is_known {
                self.pending.push(longer);
            }
        }
        Some(())
    }
}

fn is_same(one: &str, other: &str) -> bool {
    one.chars().filter(|c| !c.is_whitespace()).eq(other.chars().filter(|c| !c.is_whitespace()))
}

fn guesses(site: &Site) -> Vec<Guess> {
    let mut guesses = [
        words::guesses(site),
        habits::guesses(site),
        unclosed::guesses(site),
        punctuation::guesses(site),
    ]
    .concat();
    let example = site.example();
    for guess in guesses.iter_mut().filter(|guess| guess.help.is_none() && guess.cost >= SLIP) {
        guess.help = Some(example.clone());
    }
    guesses
}
