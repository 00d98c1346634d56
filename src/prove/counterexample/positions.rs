//! The positions at which runs have tested a loop, and which of them leads to which.

use crate::semantics::Position;
use crate::text::{Table, id};
use crate::trusted::logic::Map;

id!(PositionId);

#[derive(Default)]
pub struct Positions {
    ids: Map<Position, PositionId>,
    next: Table<PositionId, Vec<PositionId>>,
    /// How often a run has come to a position that was known.
    returns: usize,
}

impl Positions {
    pub fn arrive(&mut self, from: Option<PositionId>, position: Position) -> PositionId {
        self.returns += usize::from(self.ids.contains_key(&position));
        let id =
            *self.ids.entry(position).or_insert_with(|| self.next.push_and_get_key(Vec::new()));
        if let Some(from) = from {
            self.next[from].push(id);
        }
        id
    }

    /// Whether so much has changed since the last time that it is worth looking for a circle.
    pub fn is_worth_a_look(&mut self) -> bool {
        let is_due = self.returns > self.next.len() / 64;
        if is_due {
            self.returns = 0;
        }
        is_due
    }

    /// Takes away the positions that nothing leads to, until none is left or a circle is.
    pub fn has_circle(&self) -> bool {
        let mut incoming: Table<PositionId, usize> = self.next.iter().map(|_| 0).collect();
        for &to in self.next.iter().flatten() {
            incoming[to] += 1;
        }
        let mut free: Vec<PositionId> = incoming.keys().filter(|&id| incoming[id] == 0).collect();
        let mut left = self.next.len();
        while let Some(id) = free.pop() {
            left -= 1;
            for &to in &self.next[id] {
                incoming[to] -= 1;
                if incoming[to] == 0 {
                    free.push(to);
                }
            }
        }
        left > 0
    }
}
