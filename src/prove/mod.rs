//! Builds proofs: written derivations, outlines, Auto and derived rules, all as calls to the
//! kernel. A bug here cannot prove a false judgement, since the kernel checks each step and its
//! `Environment` compares the result with what was declared. Only `counterexample` is trusted.

mod auto;
mod builder;
mod counterexample;
mod derivation;
mod derived;
mod driver;
mod goals;
mod lenient;
mod outline;
mod own_rule;
pub mod pinned;
mod written;

pub use auto::{Check, Checkpoint, History, PathStep, partial_call};
pub use builder::demands;
pub use counterexample::{Unconfirmed, Unconvincing, Unresolved};
pub use derivation::{Derivation, Reason, Refusal, Side, Site, Step, StepId, StepSource};
pub use driver::{Flaw, Outcome, Outcomes, check_claims, define_functions};
pub use goals::premise_goals;
pub use outline::OutlineCheck;
pub use written::sketch;

use builder::Builder;
