//! What terms and commands mean, computed directly. This shares no code with the kernel or the solver's
//! encoding, so that tests can hold the one against the other.

mod continuation;
mod emit;
mod evaluate;
mod interpret;
mod nfa;
mod quantifier;
mod unbounded;
mod value;
mod words;

pub use continuation::{Continuation, Position};
#[cfg(test)]
pub use emit::choose_word;
pub use emit::has_word;
pub use evaluate::{Evaluator, Stuck};
pub use interpret::{Chooser, Machine, Outcome, Procedures};
pub use value::{Application, State, Value};
pub use words::{Language, Words, allows};
