//! The kernel: the rules, theorems, and the environment that gives verdicts. `Theorem`, `Fact` and
//! `Verdict` have private fields, so nothing outside this module can forge one.
//!
//! A rule is a function from a step to its demands, and `docs/rules.md` has its figure. A step that
//! fails still gives a theorem, so that checking can go on above it. The theorem's `Basis` records
//! the failure, and passes it on to every verdict that rests on the theorem.

mod basis;
mod commands;
mod declarations;
mod environment;
mod extremes;
mod fact;
mod forward;
mod loops;
mod procedures;
mod rule;
mod structural;
mod termination;
mod theorem;

pub use basis::{Basis, Status};
pub use declarations::{ClaimId, Declarations, DeclaredClaim, Dependencies, Proposition};
pub use environment::{Environment, Verdict};
pub use extremes::{Extreme, Inexact, Unsuitable, weakest};
pub use fact::{Fact, Theory};
pub use forward::{equation, strongest_post};
pub use loops::{variant_constants, variant_falls, variant_named};
pub use procedures::{Implementation, Implementations, Violation};
pub use rule::{
    Argument, Demand, Demands, Occurrence, Place, Purpose, Rule, RuleMismatch, entailment,
};
pub use structural::frame_of;
pub use termination::Endless;
pub use theorem::{Fault, Theorem};
