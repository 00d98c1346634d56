//! Z3's process, and the protocol on its pipes. It answers one call after another, and exits when
//! a call passes its processor time or the parent is gone.

use super::clock::{TICK, processor_clock};
use super::context::Contexts;
use crate::host::isolated;
use crate::host::subprocess::{Pipes, is_orphan};
use crate::text::limits;
use crate::trusted::solver::SmtCall;
use std::io::{self, BufRead, Write};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

pub const ARGUMENT: &str = "--be-the-solver";
pub const OUT_OF_TIME: i32 = 90;
/// Z3 itself exits with this status.
pub const OUT_OF_MEMORY: i32 = 101;
/// Ends each message. With the line end, standard output is flushed in one piece.
const END: &str = "\0\n";

static IS_IN_THIS_PROGRAM: AtomicBool = AtomicBool::new(false);

/// For the start of `main`. If this process was started as the solver, it does not return.
pub fn serve_if_asked() {
    if std::env::args_os().nth(1).is_some_and(|argument| argument == ARGUMENT) {
        let _ = isolated(serve);
        exit(OUT_OF_MEMORY);
    }
    IS_IN_THIS_PROGRAM.store(true, Relaxed);
}

/// Whether this program, when started again, can be the solver.
pub fn is_in_this_program() -> bool {
    IS_IN_THIS_PROGRAM.load(Relaxed)
}

/// The checker's side of one call. None if the process has ended.
pub fn exchange(call: &SmtCall, pipes: &mut Pipes) -> Option<String> {
    let (context, milliseconds) = (call.context as usize, call.processor_time.as_millis());
    let message = format!("{context} {} {milliseconds} {}{END}", call.anew, call.commands);
    pipes.input.write_all(message.as_bytes()).ok()?;
    read_message(&mut pipes.output)
}

fn read_message(pipe: &mut impl BufRead) -> Option<String> {
    let mut message = String::new();
    while !message.ends_with(END) {
        pipe.read_line(&mut message).ok().filter(|&length| length > 0)?;
    }
    message.truncate(message.len() - END.len());
    Some(message)
}

/// Returns only when the input ends, or memory does.
fn serve() -> Option<()> {
    static DEADLINE: Mutex<Duration> = Mutex::new(Duration::MAX);
    let clock = processor_clock();
    let watch = move || {
        while clock() <= *DEADLINE.lock().unwrap() && !is_orphan() {
            thread::sleep(TICK);
        }
        exit(OUT_OF_TIME)
    };
    thread::Builder::new().spawn(watch).ok()?;
    z3::set_global_param("memory_max_size", &limits::SOLVER_MEGABYTES.to_string());
    let mut contexts = Contexts::default();
    loop {
        let message = read_message(&mut io::stdin().lock())?;
        let mut fields = message.splitn(4, ' ');
        let (index, anew) = (fields.next()?.parse().ok()?, fields.next()? == "true");
        let processor_time = Duration::from_millis(fields.next()?.parse().ok()?);
        *DEADLINE.lock().unwrap() = clock() + processor_time;
        let output = contexts.get(index, anew)?.run(fields.next()?.into())?;
        *DEADLINE.lock().unwrap() = Duration::MAX;
        io::stdout().write_all((output + END).as_bytes()).ok()?;
    }
}

/// Runs none of Z3's destructors, since Z3 may be at work on another thread.
#[cfg(unix)]
#[expect(unsafe_code, reason = "the standard library has no `_exit`")]
fn exit(status: i32) -> ! {
    // SAFETY: it can be called at any time.
    unsafe { libc::_exit(status) }
}

#[cfg(not(unix))]
use std::process::exit;
