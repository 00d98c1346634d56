//! The trusted core. A `Theorem` has private fields, and nothing outside this module can build one.
//!
//! A rule is a function from a step to its demands, and `docs/rules.md` has its figure. A step that fails still gives
//! a theorem, so that checking can go on above it; the failure is recorded in its `Basis`. A judgement is proved only
//! if the basis says so.

mod basis;
mod commands;
mod extremes;
mod fact;
mod forward;
mod loops;
mod procedures;
mod rule;
mod structural;
mod theorem;

pub use basis::{Basis, Status};
pub use extremes::{Unsuitable, is_strongest, is_weakest, weakest};
pub use fact::{Fact, Theory};
pub use forward::{equation, strongest_post};
pub use loops::{variant_constants, variant_falls, variant_named};
pub use procedures::{Implementation, Implementations, Unfit};
pub use rule::{
    Argument, Demand, Demands, Occurrence, Place, Purpose, Rule, RuleMismatch, entailment,
};
pub use structural::frame_of;
pub use theorem::{Fault, Theorem};
