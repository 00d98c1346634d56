//! The thread on which one file is read and checked.

use super::Engine;
use crate::Options;
use crate::solve::Solver;
use crate::text::limits::STACK_BYTES;
use crate::text::{Code, Diagnostic, Span};
use std::{io, panic, thread};

/// Runs `work` on a thread of its own, which has a deep stack and an empty table of terms.
pub fn isolated<T: Send>(work: impl FnOnce() -> T + Send) -> io::Result<T> {
    let mut result = None;
    on_new_thread(Box::new(|| result = Some(work())))?;
    Ok(result.expect("the thread has finished"))
}

/// Not generic, so that the standard library's code for threads is compiled only once.
fn on_new_thread(work: Box<dyn FnOnce() + Send + '_>) -> io::Result<()> {
    thread::scope(|scope| {
        let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work)?;
        worker.join().map_err(|cause| panic::resume_unwind(cause))
    })
}

/// Does the work for one file, on a thread of its own.
pub fn with_solver<T: Send>(
    engine: &mut Engine,
    options: &Options,
    work: impl FnOnce(&mut Solver) -> T + Send,
) -> Result<T, Box<Diagnostic>> {
    isolated(|| work(&mut Solver::new(engine, options.timeout))).map_err(|error| {
        Box::new(Diagnostic::new(
            Code::Limit,
            Span::default(),
            format!("there is not enough memory to start: {error}"),
        ))
    })
}
