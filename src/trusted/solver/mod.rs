//! Side conditions, and the evidence that one holds. Only this module can make that evidence.
//!
//! A condition is `Valid` when some searches for a state are `Unsat`, and a search is so when Z3 says `unsat` to
//! a `Query` for it. Which queries to try, and how hard, is left to untrusted code.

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
pub use decide::{Difference, Proposal, Search};
pub use definitions::{Defined, Definitions};
pub use prover::{Attempt, Prover, Reply, Tactic};
pub use query::{Query, Unsat};
pub use session::script;
