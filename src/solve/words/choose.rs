//! Chooses the word that a statement emits in a single run.

use super::{TooLarge, Way, Words};
use crate::semantics::Halt;
use crate::trusted::logic::{Name, Op, Shape, Trace};

/// Repetition ends after about so many symbols.
const REPEATED_SYMBOLS: u32 = 10_000;
/// A walk through an operator's words makes for the nearest end after so many events.
const WANDERED_EVENTS: usize = 200;

/// Gives a number below its argument.
type Pick<'a> = &'a mut dyn FnMut(usize) -> Result<usize, Halt>;

impl From<TooLarge> for Halt {
    fn from(_: TooLarge) -> Halt {
        Halt::Undecided
    }
}

fn has_word(trace: &Trace) -> Result<bool, Halt> {
    Ok(trace.exactly_inhabited().map_err(|_| Halt::Undecided)?.is_true())
}

/// Chooses a word of a plain trace that has one.
pub fn choose_word(trace: &Trace, pick: Pick) -> Result<Vec<Name>, Halt> {
    let mut emitter = Emitter { pick, word: Vec::new(), repeats: REPEATED_SYMBOLS };
    emitter.emit(trace)?;
    Ok(emitter.word)
}

struct Emitter<'a> {
    pick: Pick<'a>,
    word: Vec<Name>,
    repeats: u32,
}

impl Emitter<'_> {
    /// The trace has a word.
    fn emit(&mut self, trace: &Trace) -> Result<(), Halt> {
        match trace.shape() {
            Shape::Event(name) => self.word.push(name),
            Shape::Cat(factors) => factors.iter().try_for_each(|factor| self.emit(factor))?,
            Shape::Choice(options) => {
                let mut open = Vec::new();
                for option in options {
                    if has_word(&option)? {
                        open.push(option);
                    }
                }
                let chosen = (self.pick)(open.len())?;
                self.emit(&open[chosen])?;
            }
            Shape::Star(inner) | Shape::Plus(inner) | Shape::Optional(inner) => {
                let op = trace.term().op();
                let mut again = *op == Op::Plus || has_word(&inner)? && (self.pick)(2)? == 1;
                while again {
                    self.emit(&inner)?;
                    self.repeats = self.repeats.saturating_sub(inner.size());
                    again = *op != Op::Optional && self.repeats > 0 && (self.pick)(2)? == 1;
                }
            }
            Shape::Guard { .. } => {}
            Shape::Operator { .. } => self.walk(trace)?,
        }
        Ok(())
    }

    /// Chooses event by event, among those after which a word can still be finished.
    fn walk(&mut self, trace: &Trace) -> Result<(), Halt> {
        let (mut words, mut rest) = Words::of(trace.term())?;
        for _ in 0..WANDERED_EVENTS {
            let mut options = if words.may_stop(rest) { vec![None] } else { Vec::new() };
            for event in words.events.clone() {
                let after = words.after(rest, &event)?;
                if words.has_word(after)? {
                    options.push(Some((event, after)));
                }
            }
            let Some((event, after)) = options.swap_remove((self.pick)(options.len())?) else {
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
