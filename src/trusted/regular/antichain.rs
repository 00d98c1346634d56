//! Decides inclusion by a breadth-first search over pairs: a node of the left trace, and the subset
//! of the right trace's nodes that the same word reaches. A smaller subset rejects whatever a
//! larger one does, so for each node only the minimal subsets are followed (De Wulf, Doyen,
//! Henzinger and Raskin's antichains).

use super::automaton::{Nfa, NodeId};
use super::{GaveUp, Subset};
use crate::trusted::logic::{Map, Term};

/// The memory that a pair takes, in units of four bytes.
const PAIR_SIZE: usize = 32;

struct Pair<'t> {
    node: NodeId,
    subset: Subset,
    /// The pair before, and the event that leads here from it.
    from: Option<(usize, &'t Term)>,
    /// The length of the word that leads here.
    length: u32,
    /// Whether a word of the same length reaches the same node with a smaller subset.
    superseded: bool,
}

#[derive(Default)]
struct Antichains<'t> {
    pairs: Vec<Pair<'t>>,
    /// For each node, the indices of the pairs with its minimal subsets.
    minimal: Map<NodeId, Vec<usize>>,
}

impl<'t> Nfa<'t> {
    /// The events of a shortest word of `left` that is no word of `right`.
    pub fn difference(
        &mut self,
        left: NodeId,
        right: Subset,
    ) -> Result<Option<Vec<&'t Term>>, GaveUp> {
        let mut search = Antichains::default();
        let first = Pair { node: left, subset: right, from: None, length: 0, superseded: false };
        search.add(first, self)?;
        for current in 0.. {
            let Some(&Pair { node, subset, length, superseded, .. }) = search.pairs.get(current)
            else {
                break;
            };
            if superseded {
                continue;
            }
            for node in self.closure(vec![node])? {
                // The right side has this node too, as it does in a common suffix.
                if self.members(subset).binary_search(&node).is_ok() {
                    continue;
                }
                let Some(read) = self.read(node) else { return Ok(Some(search.word_to(current))) };
                for event in read.events {
                    let pair = Pair {
                        node: read.next,
                        subset: self.step(subset, event)?,
                        from: Some((current, event)),
                        length: length + 1,
                        superseded: false,
                    };
                    search.add(pair, self)?;
                }
            }
        }
        Ok(None)
    }
}

impl<'t> Antichains<'t> {
    fn add(&mut self, new: Pair<'t>, automaton: &mut Nfa) -> Result<(), GaveUp> {
        let chain = self.minimal.entry(new.node).or_default();
        automaton.spend(2 * chain.len())?;
        if chain.iter().any(|&known| automaton.is_subset(self.pairs[known].subset, new.subset)) {
            return Ok(());
        }
        chain.retain(|&known| {
            let known = &mut self.pairs[known];
            let is_larger = automaton.is_subset(new.subset, known.subset);
            // A pair with a shorter word is still followed, or the result would not be shortest.
            known.superseded = is_larger && known.length == new.length;
            !is_larger
        });
        chain.push(self.pairs.len());
        self.pairs.push(new);
        automaton.memory += PAIR_SIZE;
        Ok(())
    }

    fn word_to(&self, last: usize) -> Vec<&'t Term> {
        let backwards =
            std::iter::successors(self.pairs[last].from, |(before, _)| self.pairs[*before].from);
        let mut word: Vec<&Term> = backwards.map(|(_, event)| event).collect();
        word.reverse();
        word
    }
}
