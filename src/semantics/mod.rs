//! What terms and commands mean, computed directly. This shares no code with the kernel or the solver's
//! encoding, so that tests can hold the one against the other.

mod evaluate;
mod interpret;
mod quantifier;
mod value;

pub use evaluate::{Evaluator, Stuck};
pub use interpret::{Chooser, Machine, Outcome};
pub use value::{Application, State, Value};

use crate::logic::{Functions, Term};

/// The value of a term without variables or functions, unless it divides by zero.
pub fn constant(term: &Term) -> Option<Value> {
    Evaluator::new(&Functions::default(), &State::default()).aborting().value(term).ok()
}
