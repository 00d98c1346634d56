//! The solver's `Backend`: Z3, in a process of its own if possible, and otherwise on a thread.
//!
//! Only a process can be stopped for sure, so the `hoarex` program starts itself again to run Z3.
//! A program that merely links the library cannot be started like that, and gets the thread.

mod clock;
mod context;
mod process;
mod server;
mod thread;

pub use server::serve_if_asked;

use crate::trusted::solver::{Backend, Clock, SmtCall, WhyUnknown};
use process::SolverProcess;
use thread::SolverThread;

/// Starts Z3 when a query needs it, and keeps it from one file to the next. Dropping it ends Z3.
#[derive(Default)]
pub struct Engine(Option<Box<dyn RunningZ3>>);

/// A running Z3. After an error it must be dropped.
trait RunningZ3: Send {
    fn run(&mut self, call: &SmtCall) -> Result<String, WhyUnknown>;
}

fn start() -> std::io::Result<Box<dyn RunningZ3>> {
    if server::is_in_this_program() {
        Ok(Box::new(SolverProcess::start()?))
    } else {
        Ok(Box::new(SolverThread::start()?))
    }
}

impl Backend for Engine {
    fn run(&mut self, call: &SmtCall) -> Result<String, WhyUnknown> {
        let not_started = |error| WhyUnknown::Failure(format!("it could not be started: {error}"));
        let mut z3 = self.0.take().map_or_else(start, Ok).map_err(not_started)?;
        let output = z3.run(call)?;
        self.0 = Some(z3);
        Ok(output)
    }

    fn clock(&self) -> Clock {
        clock::now
    }
}
