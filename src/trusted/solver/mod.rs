//! Side conditions, and the evidence that one holds. Only this module can make that evidence.
//!
//! A condition is `Valid` when no state refutes it. `decide.rs` turns the condition into sets of
//! formulas that must be unsatisfiable, and Z3's `unsat` to a `Query` shows that one is. Untrusted
//! code in `solve` chooses which queries to try, and for how long.

mod backend;
mod condition;
mod decide;
mod definitions;
mod encode;
pub mod hint;
pub mod inclusion;
mod known;
mod prover;
mod query;
mod session;

pub use backend::{Backend, Clock, Context, SmtCall, WhyUnknown};
pub use condition::{Condition, Facts, Goal, Judge, Objection, Valid};
pub use decide::{Difference, GuardValues, Search};
pub use definitions::{AssumedDefinitions, Definitions};
pub use known::Known;
pub use prover::{Attempt, Prover, Reply, Tactic};
pub use query::{Query, Unsat};
pub use session::script;
