//! The thread on which one file is read and checked.

use super::Engine;
use crate::explain::Checked;
use crate::solve::Solver;
use crate::text::limits::STACK_BYTES;
use crate::text::{Code, Diagnostic, Source, Span};
use crate::{Options, Report};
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
        let message = format!("there is not enough memory to start: {error}");
        Box::new(Diagnostic::new(Code::Limit, Span::default(), message))
    })
}

/// Checks one file with a solver of its own, or reports why it could not be read.
pub fn report(
    source: Result<Source, Box<Diagnostic>>,
    options: &Options,
    check: impl FnOnce(&Source, &mut Solver, bool, &dyn Fn(&str)) -> Checked + Send,
) -> Report {
    let report = source.and_then(|source| {
        with_solver(&mut Engine::default(), options, |solver| {
            let checked = check(&source, solver, options.lenient, &|_| ());
            Report::new(&checked.advised(&source, solver, options), &source)
        })
    });
    report.unwrap_or_else(|error| Report::of_errors(&[*error], &Source::new("")))
}
