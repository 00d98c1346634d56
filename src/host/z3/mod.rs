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
pub struct Engine(Option<Box<dyn Runner>>);

/// A running Z3. After an error it must be dropped.
trait Runner: Send {
    fn run(&mut self, call: &SmtCall) -> Result<String, WhyUnknown>;
}

fn start() -> std::io::Result<Box<dyn Runner>> {
    if server::is_in_this_program() {
        Ok(Box::new(SolverProcess::start()?))
    } else {
        Ok(Box::new(SolverThread::start()?))
    }
}

impl Backend for Engine {
    fn run(&mut self, call: &SmtCall) -> Result<String, WhyUnknown> {
        let not_started = |error| WhyUnknown::Failure(format!("it could not be started: {error}"));
        let mut runner = self.0.take().map_or_else(start, Ok).map_err(not_started)?;
        let output = runner.run(call)?;
        self.0 = Some(runner);
        Ok(output)
    }

    fn clock(&self) -> Clock {
        clock::now
    }
}
