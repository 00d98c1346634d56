//! Written derivations, outlines, Auto and derived rules, all as calls to the kernel. A bug here cannot forge a
//! theorem: the kernel compares the one that comes back with the one that was stated.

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
pub use counterexample::{Objection, Unconvincing, axioms_about};
pub use derivation::{Derivation, Origin, Reason, Site, Step, StepId};
pub use driver::{Flaw, Outcome, Outcomes, check_claims, define_functions};

pub use goals::premise_goals;
pub use outline::OutlineCheck;
pub use written::sketch;

use builder::Builder;
