//! Decides inclusion and emptiness for plain traces: regular expressions without guards. No solver
//! is needed. `solver::inclusion` reduces guarded traces to these.
//!
//! `automaton` and `operators` build one NFA for both sides, as far as it is explored, and
//! `subsets` determinises it on demand. `antichain` searches for a word that only the left side
//! has, after `shortcut` has tried to skip the factors that both sides share.

mod antichain;
mod automaton;
mod emptiness;
mod operators;
mod shortcut;
mod subsets;

pub use automaton::Nfa;
pub use subsets::Subset;

use crate::trusted::logic::{Name, Op, Term, Trace};
use automaton::ACCEPT;

/// After this many steps, the search settles for a word that may not be a shortest one.
const STEPS_FOR_A_SHORTEST_WORD: usize = 10_000_000;

/// Why a search ended without an answer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum GaveUp {
    Steps,
    Edges,
    Memory,
    NotPlain,
}

/// A word that `left` allows and `right` does not, or None if `left ⊑ right`. The word is a
/// shortest one, unless that is far harder to find than a word that skips the stars of `left`.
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
    if automaton.includes_by_common_factors(&factors, right)? {
        return Ok(None);
    }
    let right = automaton.subset(vec![right])?;
    let reserve = automaton.steps_left.saturating_sub(STEPS_FOR_A_SHORTEST_WORD);
    automaton.steps_left -= reserve;
    let mut word = automaton.difference(left, right);
    if word == Err(GaveUp::Steps) {
        automaton.steps_left = reserve;
        let starless = automaton.sequence(&without_stars, ACCEPT);
        word = automaton.difference(starless, right);
        if word == Ok(None) {
            word = automaton.difference(left, right);
        }
    }
    Ok(word?.map(|word| word.iter().filter_map(|event| event.event_name()).cloned().collect()))
}
