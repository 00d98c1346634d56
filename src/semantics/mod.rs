//! What terms and commands mean: an evaluator for terms, and one `step` for commands.
//!
//! `hoarex run`, the search for real runs and the check of a counterexample all drive that `step`,
//! each with its own `Scheduler`. A counterexample's verdict rests on this module, so it is trusted
//! code. It uses neither the kernel's rules nor the solver, so tests can compare it with both.

mod axioms;
mod configuration;
mod evaluate;
mod quantifier;
mod step;
mod unbounded;
mod value;

pub use axioms::{Subjects, axioms_about};
pub use configuration::{Configuration, Fingerprint};
pub use evaluate::{Evaluator, Stuck};
pub use step::{Effect, Halt, Scheduler};
pub use value::{Application, State, Value, primed};
