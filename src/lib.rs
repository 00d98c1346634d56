//! A proof checker for Hoare logic, classical or with regular trace specifications.
//!
//! ```
//! let source = "var x: int  theorem t: { x + 1 = 2 } x := x + 1 { x = 2 } by Assign";
//! let report = hoarex::check(source, &hoarex::Options::default());
//! assert_eq!(report.results[0].status, hoarex::Status::Proved);
//! ```
// Without the host, nothing uses what only the command line needs.
#![cfg_attr(not(feature = "host"), allow(dead_code, unused_imports))]

mod explain;
#[cfg(feature = "host")]
mod host;
mod language;
#[cfg(all(test, feature = "host"))]
mod properties;
mod prove;
mod semantics;
mod solve;
mod text;
mod tools;
mod trusted;

#[cfg(feature = "host")]
#[doc(hidden)]
pub use host::cli::main;
pub use text::Options;
#[doc(hidden)]
pub use tools::playground;
pub use tools::report::{Message, Report, Status, Verdict};

/// Checks the contents of a `.hoare` file, in any encoding that the command line accepts.
///
/// It may be called from several threads at once. It starts no process: Z3 runs on a thread of the
/// caller's process, and is interrupted when a condition passes its time or its memory.
#[cfg(feature = "host")]
pub fn check(file: impl AsRef<[u8]>, options: &Options) -> Report {
    host::report(text::Source::decode(file.as_ref()), options, explain::check)
}
