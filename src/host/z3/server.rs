//! Z3's process. It answers one request after another, and ends itself when it overruns or its parent is gone.
#![expect(unsafe_code, reason = "a copy of a process can start no thread, so a signal keeps watch")]

use super::contexts::Contexts;
use crate::host::{isolated, subprocess};
use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};
use std::os::fd::{AsRawFd, FromRawFd};
use std::os::unix::net::UnixStream;
use std::os::unix::process::parent_id;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::time::Duration;

pub const ARGUMENT: &str = "--be-the-solver";
/// Ends each text on the line.
pub const END: u8 = 0;
pub const OUT_OF_TIME: i32 = 90;
/// Z3's own exit status for it.
pub const OUT_OF_MEMORY: i32 = 101;
/// How much processor time passes between two looks at the parent and at the time.
const TICK: Duration = Duration::from_millis(10);

static IS_IN_THIS_PROGRAM: AtomicBool = AtomicBool::new(false);
static PARENT: AtomicU32 = AtomicU32::new(0);
static TICKS_LEFT: AtomicU32 = AtomicU32::new(u32::MAX);

/// What comes before a request's commands.
pub struct Header {
    pub context: usize,
    pub anew: bool,
    pub processor_time: Duration,
}

impl Header {
    pub fn to_bytes(&self) -> Vec<u8> {
        let milliseconds = u32::try_from(self.processor_time.as_millis()).unwrap_or(u32::MAX);
        [&[self.context as u8, u8::from(self.anew)][..], &milliseconds.to_le_bytes()].concat()
    }

    fn read(line: &mut impl Read) -> io::Result<Header> {
        let mut bytes = [0; 6];
        line.read_exact(&mut bytes)?;
        let [context, anew, milliseconds @ ..] = bytes;
        let processor_time = Duration::from_millis(u32::from_le_bytes(milliseconds).into());
        Ok(Header { context: context.into(), anew: anew != 0, processor_time })
    }
}

pub fn read_message(line: &mut impl BufRead) -> io::Result<Vec<u8>> {
    let mut message = Vec::new();
    line.read_until(END, &mut message)?;
    if message.pop() == Some(END) { Ok(message) } else { Err(ErrorKind::UnexpectedEof.into()) }
}

/// For the start of `main`. If this process was started as the solver, it does not return.
pub fn serve_if_asked() {
    if std::env::args_os().nth(1).is_some_and(|argument| argument == ARGUMENT) {
        let _ = isolated(|| serve(subprocess::parent().unwrap_or_else(parent_id)));
        exit(OUT_OF_MEMORY);
    }
    IS_IN_THIS_PROGRAM.store(true, Relaxed);
}

/// Whether this program, when run again, can be the solver.
pub fn is_in_this_program() -> bool {
    IS_IN_THIS_PROGRAM.load(Relaxed)
}

pub fn serve_as_copy(line: UnixStream, parent: u32) -> ! {
    // SAFETY: no code that owns these files runs again in this process.
    unsafe {
        libc::dup2(line.as_raw_fd(), libc::STDIN_FILENO);
        // Whoever waits for the end of one of the parent's pipes must not wait for this process.
        for file in 1..libc::FD_SETSIZE as libc::c_int {
            libc::close(file);
        }
        // These two are Z3's standard output and error.
        libc::open(c"/dev/null".as_ptr(), libc::O_WRONLY);
        libc::open(c"/dev/null".as_ptr(), libc::O_WRONLY);
    }
    let _ = std::panic::catch_unwind(|| serve(parent));
    exit(1)
}

/// The line is the standard input.
fn serve(parent: u32) {
    keep_watch(parent);
    // SAFETY: nothing else in this process uses the standard input.
    let mut line = BufReader::new(unsafe { UnixStream::from_raw_fd(libc::STDIN_FILENO) });
    let mut contexts = Contexts::new();
    while let Ok(header) = Header::read(&mut line)
        && let Ok(commands) = read_message(&mut line)
    {
        TICKS_LEFT.store(header.processor_time.div_duration_f64(TICK) as u32 + 1, Relaxed);
        let Some(mut output) = contexts.run(header.context, header.anew, commands) else {
            exit(OUT_OF_MEMORY)
        };
        TICKS_LEFT.store(u32::MAX, Relaxed);
        output.push(END);
        if line.get_mut().write_all(&output).is_err() {
            break;
        }
    }
    exit(0)
}

/// A process that waits sees the end of the line when its parent is gone. One that works needs this.
fn keep_watch(parent: u32) {
    extern "C" fn tick(_: libc::c_int) {
        if TICKS_LEFT.fetch_sub(1, Relaxed) == 0 || parent_id() != PARENT.load(Relaxed) {
            exit(OUT_OF_TIME);
        }
    }
    PARENT.store(parent, Relaxed);
    let period = libc::timeval { tv_sec: 0, tv_usec: TICK.as_micros() as libc::suseconds_t };
    // SAFETY: the handler calls only what is safe in one, and an empty set of signals is all zeros.
    unsafe {
        libc::signal(libc::SIGPROF, tick as extern "C" fn(libc::c_int) as libc::sighandler_t);
        libc::pthread_sigmask(libc::SIG_SETMASK, &std::mem::zeroed(), std::ptr::null_mut());
        let timer = libc::itimerval { it_interval: period, it_value: period };
        libc::setitimer(libc::ITIMER_PROF, &timer, std::ptr::null_mut());
    }
}

/// Runs no destructors, which in a copy would be the parent's.
fn exit(status: i32) -> ! {
    // SAFETY: it can be called at any time.
    unsafe { libc::_exit(status) }
}
