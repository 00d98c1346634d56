//! Plain traces: their inclusion, and whether they have a word. Nothing here needs a solver.

mod antichain;
mod automaton;
mod emptiness;
mod operators;
mod shortcut;
mod subsets;

pub use automaton::Nfa;
pub use subsets::Subset;

use crate::text::limits;
use crate::trusted::logic::{Name, Op, Term, Trace};
use automaton::ACCEPT;
use std::fmt;

const STEPS_FOR_A_SHORTEST_WORD: usize = 10_000_000;

/// Why a search ended without an answer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum GaveUp {
    Steps,
    Edges,
    Memory,
    NotPlain,
}

impl fmt::Display for GaveUp {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            GaveUp::Steps => write!(out, "comparing the traces took too many steps"),
            GaveUp::Edges => {
                write!(
                    out,
                    "`&`, `-`, `!`, `prefix` and `shuffle` need more than {} edges here",
                    limits::PRODUCT_EDGES
                )
            }
            GaveUp::Memory => write!(out, "comparing the traces took too much memory"),
            GaveUp::NotPlain => write!(out, "a guard stands where a plain trace is needed"),
        }
    }
}

/// A word that `left` allows and `right` does not, if it is found within so many steps. It is a shortest one,
/// unless that is far harder to find than one in which the stars of `left` are not entered.
pub fn shortest_difference(
    left: &Trace,
    right: &Trace,
    steps: usize,
) -> Result<Option<Vec<Name>>, GaveUp> {
    if left == right {
        return Ok(None);
    }
    let factors = left.term().flatten(&Op::Cat);
    let without_stars: Vec<Term> =
        factors.iter().filter(|factor| *factor.op() != Op::Star).cloned().collect();
    let mut automaton = Nfa::new(steps);
    let (left, right) = (automaton.start(left), automaton.start(right));
    if automaton.is_covered_by_parts(&factors, right)? {
        return Ok(None);
    }
    let right = automaton.subset(vec![right])?;
    let reserve = automaton.steps_left.saturating_sub(STEPS_FOR_A_SHORTEST_WORD);
    automaton.steps_left -= reserve;
    let mut word = automaton.difference(left, right);
    if word == Err(GaveUp::Steps) {
        automaton.steps_left = reserve;
        let fewer_words = automaton.sequence(&without_stars, ACCEPT);
        word = automaton.difference(fewer_words, right);
        if word == Ok(None) {
            word = automaton.difference(left, right);
        }
    }
    Ok(word?.map(|word| word.iter().filter_map(|event| event.event_name()).cloned().collect()))
}
