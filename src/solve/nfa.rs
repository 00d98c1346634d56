//! What messages, diagrams and runs need from `trusted::regular`. No verdict rests on it.

use crate::text::limits;
use crate::trusted::logic::{Name, Trace};
use crate::trusted::regular::{GaveUp, Nfa, Subset};
use std::fmt;

/// Whether a plain trace has the word.
pub fn allows(trace: &Trace, word: &[Name]) -> Result<bool, GaveUp> {
    let mut nfa = Nfa::new(limits::STEPS_PER_SECOND);
    let mut rest = nfa.initial(trace)?;
    for event in word {
        rest = nfa.step(rest, Trace::event(event).term())?;
    }
    Ok(nfa.accepts(rest))
}

impl<'t> Nfa<'t> {
    /// The subset whose words are those of a plain trace.
    pub fn initial(&mut self, trace: &'t Trace) -> Result<Subset, GaveUp> {
        let start = self.start(trace);
        self.subset(vec![start])
    }

    pub fn has_word(&mut self, subset: Subset) -> Result<bool, GaveUp> {
        for node in self.members(subset).to_vec() {
            if self.is_live(node)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

impl fmt::Display for GaveUp {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            GaveUp::Steps => write!(out, "comparing the traces took too many steps"),
            GaveUp::Edges => write!(
                out,
                "`&`, `-`, `!`, `prefix` and `shuffle` need more than {} edges here",
                limits::PRODUCT_EDGES
            ),
            GaveUp::Memory => write!(out, "comparing the traces took too much memory"),
            GaveUp::NotPlain => write!(out, "a guard stands where a plain trace is needed"),
        }
    }
}
