//! The messages about an ill-formed file.

pub use super::syntax::{Construct, quoted};
