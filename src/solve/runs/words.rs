//! Chooses the word that a statement emits in a single run.

use crate::semantics::Halt;
use crate::text::limits;
use crate::trusted::logic::{Name, Op, Shape, Trace};
use crate::trusted::regular::Nfa;

/// Repetition ends after about so many symbols.
const REPEATED_SYMBOLS: u32 = 10_000;
/// A walk through an operator's words takes a shortest way to an end after so many events.
const WANDERED_EVENTS: usize = 200;

/// Gives a number below its argument.
type Pick<'a> = &'a mut dyn FnMut(usize) -> Result<usize, Halt>;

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
                    if option.exactly_inhabited()?.is_true() {
                        open.push(option);
                    }
                }
                let chosen = (self.pick)(open.len())?;
                self.emit(&open[chosen])?;
            }
            Shape::Star(inner) | Shape::Plus(inner) | Shape::Optional(inner) => {
                let op = trace.term().op();
                let mut again =
                    *op == Op::Plus || inner.exactly_inhabited()?.is_true() && (self.pick)(2)? == 1;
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
        let mut nfa = Nfa::new(limits::STEPS_PER_SECOND);
        let (events, mut rest) = (trace.events(), nfa.initial(trace)?);
        for _ in 0..WANDERED_EVENTS {
            let mut options = if nfa.accepts(rest) { vec![None] } else { Vec::new() };
            for event in events.iter().map(Trace::term) {
                let after = nfa.step(rest, event)?;
                if nfa.has_word(after)? {
                    options.push(Some((event, after)));
                }
            }
            let chosen = options.swap_remove((self.pick)(options.len())?);
            let Some((event, after)) = chosen else { return Ok(()) };
            self.word.extend(event.event_name().cloned());
            self.repeats = self.repeats.saturating_sub(1);
            rest = after;
        }
        let no_words = nfa.subset(Vec::new())?;
        for node in nfa.members(rest).to_vec() {
            if let Some(ending) = nfa.difference(node, no_words)? {
                self.word.extend(ending.iter().filter_map(|event| event.event_name()).cloned());
                break;
            }
        }
        Ok(())
    }
}
