//! The state that a search gives to messages and to runs.

use crate::semantics::{State, Value};
use crate::trusted::logic::Var;
use num_bigint::BigInt;
use std::collections::BTreeSet;

/// A state in which some formulas hold, or may hold.
#[derive(Default)]
pub struct Sample {
    pub state: State,
    /// The variables of the formulas, in order of appearance.
    pub variables: Vec<Var>,
    /// The array indices that matter.
    pub indices: BTreeSet<BigInt>,
    /// Evaluation showed that all the formulas hold in the state.
    pub confirmed: bool,
}

impl Sample {
    /// The indices that matter, and those at which some array is not 0.
    pub(super) fn shown_indices(&self) -> BTreeSet<BigInt> {
        let mut indices = self.indices.clone();
        for value in self.state.variables.values() {
            if let Value::Array(cells) = value {
                indices.extend(cells.keys().cloned());
            }
        }
        indices
    }

    /// Adds variables that the formulas do not mention, so that any value will do for them.
    pub(super) fn include(&mut self, variables: Vec<Var>) {
        for variable in variables {
            if !self.state.variables.contains_key(&variable) {
                self.state.variables.insert(variable.clone(), Value::zero(variable.ty()));
                self.variables.push(variable);
            }
        }
    }
}
