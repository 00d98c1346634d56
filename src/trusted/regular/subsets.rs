//! The subset construction, which makes the NFA deterministic. A subset and its steps are computed
//! when they are first asked for, and then kept.

use super::GaveUp;
use super::automaton::{ACCEPT, Nfa, NodeId};
use crate::trusted::logic::{Map, Term};
use std::rc::Rc;

/// The memory that a subset takes besides its nodes, and that a step takes, in units of four bytes.
const SUBSET_SIZE: usize = 32;
const STEP_SIZE: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Subset(u32);

struct Members {
    /// Sorted. Each reads or accepts.
    nodes: Rc<[NodeId]>,
    /// A Bloom filter of the nodes.
    filter: u128,
}

#[derive(Default)]
pub(super) struct Subsets {
    members: Vec<Members>,
    numbers: Map<Rc<[NodeId]>, Subset>,
    /// Where each event leads from each subset. The key has the id of the event's term.
    steps: Map<(Subset, u32), Subset>,
}

impl Nfa<'_> {
    /// The subset whose words are those of any of the nodes.
    pub fn subset(&mut self, nodes: Vec<NodeId>) -> Result<Subset, GaveUp> {
        let mut nodes = self.closure(nodes)?;
        nodes.sort_unstable();
        nodes.dedup();
        if let Some(&known) = self.subsets.numbers.get(&nodes[..]) {
            return Ok(known);
        }
        let subset = Subset(self.subsets.members.len() as u32);
        let nodes = Rc::<[NodeId]>::from(nodes);
        let filter = nodes.iter().fold(0, |filter, node| filter | 1 << (node.index() % 128));
        self.memory += SUBSET_SIZE + nodes.len();
        self.subsets.members.push(Members { nodes: nodes.clone(), filter });
        self.subsets.numbers.insert(nodes, subset);
        Ok(subset)
    }

    pub fn members(&self, subset: Subset) -> &[NodeId] {
        &self.subsets.members[subset.0 as usize].nodes
    }

    pub fn step(&mut self, from: Subset, event: &Term) -> Result<Subset, GaveUp> {
        if let Some(&known) = self.subsets.steps.get(&(from, event.id())) {
            return self.spend(1).map(|()| known);
        }
        self.spend(self.members(from).len())?;
        let reads = self.members(from).iter().filter_map(|node| self.read(*node));
        let targets = reads.filter(|read| read.events.contains(event)).map(|read| read.next);
        let to = self.subset(targets.collect())?;
        self.memory += STEP_SIZE;
        self.subsets.steps.insert((from, event.id()), to);
        Ok(to)
    }

    pub fn accepts(&self, subset: Subset) -> bool {
        self.members(subset).first() == Some(&ACCEPT)
    }

    pub(super) fn is_subset(&self, small: Subset, large: Subset) -> bool {
        let (few, many) =
            (&self.subsets.members[small.0 as usize], &self.subsets.members[large.0 as usize]);
        if small == large || few.filter & !many.filter != 0 {
            return small == large;
        }
        let mut rest = many.nodes.iter();
        few.nodes.iter().all(|node| rest.find(|other| *other >= node) == Some(node))
    }
}
