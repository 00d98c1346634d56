//! The configurations that runs have passed, and which leads to which. A cycle is an endless run.

use crate::semantics::Fingerprint;
use crate::text::{Table, id};
use crate::trusted::logic::Map;

id!(VertexId);

/// How many numbers the graph may hold. The runs go on after that, but no cycle is found.
const CAPACITY: usize = 2_000_000;

#[derive(Default)]
pub struct RunGraph {
    ids: Map<Fingerprint, VertexId>,
    edges: Table<VertexId, Vec<VertexId>>,
    size: usize,
    /// How often a run has come to a known vertex, since the last search for a cycle.
    returns: usize,
}

impl RunGraph {
    pub fn is_full(&self) -> bool {
        self.size > CAPACITY
    }

    pub fn add_edge(&mut self, from: Option<VertexId>, to: Fingerprint) -> VertexId {
        match self.ids.contains_key(&to) {
            true => self.returns += 1,
            false => self.size += to.size(),
        }
        let id = *self.ids.entry(to).or_insert_with(|| self.edges.push_and_get_key(Vec::new()));
        if let Some(from) = from {
            self.edges[from].push(id);
        }
        id
    }

    /// Searches for a cycle only if enough has changed since the last search to pay for it.
    pub fn has_new_cycle(&mut self) -> bool {
        let is_due = self.returns > self.edges.len() / 64;
        if is_due {
            self.returns = 0;
        }
        is_due && self.has_cycle()
    }

    /// Removes the vertices that no edge leads to, until only cycles and their successors are left.
    pub fn has_cycle(&self) -> bool {
        let mut incoming: Table<VertexId, usize> = self.edges.iter().map(|_| 0).collect();
        for &to in self.edges.iter().flatten() {
            incoming[to] += 1;
        }
        let mut free: Vec<VertexId> = incoming.keys().filter(|&id| incoming[id] == 0).collect();
        let mut left = self.edges.len();
        while let Some(id) = free.pop() {
            left -= 1;
            for &to in &self.edges[id] {
                incoming[to] -= 1;
                if incoming[to] == 0 {
                    free.push(to);
                }
            }
        }
        left > 0
    }
}
