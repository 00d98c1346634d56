//! All that needs an operating system: files, processes, threads and clocks.

mod class;
pub mod cli;
mod files;
mod lsp;
mod marking;
mod subprocess;
mod threads;
mod z3;

#[cfg(test)]
pub use files::with_imports_beside;
pub use threads::{isolated, report, with_solver};
pub use z3::Engine;
