//! What a statement's trace emits.

use super::words::{TooLarge, Way, Words};
use super::{Chooser, Outcome};
use crate::trusted::logic::{Map, Name, Op, Shape, Term, Trace};

/// Repetition ends after about so many symbols.
const REPEATED_SYMBOLS: u32 = 10_000;
/// A walk through an operator's words makes for the nearest end after so many events.
const WANDERED_EVENTS: usize = 200;

impl From<TooLarge> for Outcome {
    fn from(_: TooLarge) -> Outcome {
        Outcome::Undecided
    }
}

/// The formula that holds where the trace has a word.
pub fn has_word(trace: &Trace) -> Result<Term, TooLarge> {
    has_word_by(trace, &mut Map::default())
}

fn has_word_by(trace: &Trace, known: &mut Map<Trace, Term>) -> Result<Term, TooLarge> {
    if let Some(formula) = known.get(trace) {
        return Ok(formula.clone());
    }
    let mut each = |parts: &[Trace]| {
        parts.iter().map(|part| has_word_by(part, known)).collect::<Result<Vec<_>, _>>()
    };
    let formula = match trace.shape() {
        Shape::Event(_) | Shape::Star(_) | Shape::Optional(_) => Term::bool(true),
        Shape::Cat(factors) => Term::all(each(&factors)?),
        Shape::Choice(options) => Term::any(each(&options)?),
        Shape::Plus(inner) => has_word_by(&inner, known)?,
        Shape::Guard { trace, guard } => guard.and(&has_word_by(&trace, known)?),
        Shape::Operator { .. } => {
            let (mut words, language) = Words::of(trace.term())?;
            Term::bool(words.has_word(language)?)
        }
    };
    known.insert(trace.clone(), formula.clone());
    Ok(formula)
}

/// Chooses a word of a plain trace. Blocked if there is none.
pub fn choose_word(trace: &Trace, chooser: &mut dyn Chooser) -> Result<Vec<Name>, Outcome> {
    let mut choice =
        Choice { chooser, word: Vec::new(), inhabited: Map::default(), repeats: REPEATED_SYMBOLS };
    if !choice.is_open(trace)? {
        return Err(Outcome::Blocked);
    }
    choice.emit(trace)?;
    Ok(choice.word)
}

struct Choice<'c> {
    chooser: &'c mut dyn Chooser,
    word: Vec<Name>,
    inhabited: Map<Trace, Term>,
    repeats: u32,
}

impl Choice<'_> {
    fn is_open(&mut self, trace: &Trace) -> Result<bool, TooLarge> {
        Ok(has_word_by(trace, &mut self.inhabited)?.is_true())
    }

    /// The trace has a word.
    fn emit(&mut self, trace: &Trace) -> Result<(), TooLarge> {
        match trace.shape() {
            Shape::Event(name) => self.word.push(name),
            Shape::Cat(factors) => factors.iter().try_for_each(|factor| self.emit(factor))?,
            Shape::Choice(options) => {
                let mut open = Vec::new();
                for option in options {
                    if self.is_open(&option)? {
                        open.push(option);
                    }
                }
                let chosen = self.chooser.pick(open.len());
                self.emit(&open[chosen])?;
            }
            Shape::Star(inner) | Shape::Plus(inner) | Shape::Optional(inner) => {
                let op = trace.term().op();
                let mut again =
                    *op == Op::Plus || self.is_open(&inner)? && self.chooser.pick(2) == 1;
                while again {
                    self.emit(&inner)?;
                    self.repeats = self.repeats.saturating_sub(inner.size());
                    again = *op != Op::Optional && self.repeats > 0 && self.chooser.pick(2) == 1;
                }
            }
            Shape::Guard { .. } => {}
            Shape::Operator { .. } => self.walk(trace)?,
        }
        Ok(())
    }

    /// Event by event, each among those after which a word can still be finished.
    fn walk(&mut self, trace: &Trace) -> Result<(), TooLarge> {
        let (mut words, mut rest) = Words::of(trace.term())?;
        for _ in 0..WANDERED_EVENTS {
            let mut options = if words.may_stop(rest) { vec![None] } else { Vec::new() };
            for event in words.events.clone() {
                let after = words.after(rest, &event)?;
                if words.has_word(after)? {
                    options.push(Some((event, after)));
                }
            }
            let Some((event, after)) = options.swap_remove(self.chooser.pick(options.len())) else {
                return Ok(());
            };
            self.word.push(event);
            self.repeats = self.repeats.saturating_sub(1);
            rest = after;
        }
        while let Way::Emit(event) = words.way(rest)? {
            rest = words.after(rest, &event)?;
            self.word.push(event);
        }
        Ok(())
    }
}
