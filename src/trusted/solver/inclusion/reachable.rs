//! The result of following a guarded trace: the positions that it can reach, each under a condition
//! on the program's state. `escape` and `alignment` both compute one, over their own positions.

use crate::trusted::logic::Term;
use std::collections::BTreeMap;

pub type Reachable<Position> = BTreeMap<Position, Term>;

/// Adds the positions of `more`, which are reached only where `condition` holds as well.
pub fn add<Position: Ord>(
    reachable: &mut Reachable<Position>,
    condition: &Term,
    more: impl IntoIterator<Item = (Position, Term)>,
) {
    for (position, formula) in more {
        let formula = condition.and(&formula);
        match reachable.get(&position) {
            Some(known) if *known != formula => reachable.insert(position, known.or(&formula)),
            None if !formula.is_false() => reachable.insert(position, formula),
            _ => None,
        };
    }
}
