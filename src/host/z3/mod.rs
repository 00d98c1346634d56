//! Z3 in a process of its own, which is the only thing that can be stopped for sure.

mod contexts;
#[cfg(not(unix))]
mod inline;
#[cfg(unix)]
mod process;
#[cfg(unix)]
mod server;

#[cfg(not(unix))]
use inline::Process;
#[cfg(not(unix))]
pub use inline::serve_if_asked;
#[cfg(unix)]
use process::Process;
#[cfg(unix)]
pub use server::serve_if_asked;

use crate::trusted::solver::{Backend, Clock, SmtCall, WhyUnknown};
use std::sync::LazyLock;
use std::time::Instant;

/// Starts Z3 only when a query needs it, and then keeps it, also from one file to the next. Dropping it ends Z3.
#[derive(Default)]
pub struct Engine {
    process: Option<Process>,
}

impl Backend for Engine {
    fn run(&mut self, request: &SmtCall) -> Result<String, WhyUnknown> {
        let mut process = match self.process.take() {
            Some(process) => process,
            None => Process::start().map_err(|error| {
                WhyUnknown::Failure(format!("it could not be started: {error}"))
            })?,
        };
        let output = process.run(request)?;
        self.process = Some(process);
        Ok(output)
    }

    fn clock(&self) -> Clock {
        static START: LazyLock<Instant> = LazyLock::new(Instant::now);
        || START.elapsed()
    }
}
