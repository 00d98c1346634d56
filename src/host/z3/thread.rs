//! Z3 on a thread of the caller's own process, for a program that links the library.
//!
//! Z3's memory limit would end the whole process, so the waiting thread checks all limits itself.
#![expect(unsafe_code, reason = "Z3's memory and the handler of Ctrl-C have only C interfaces")]

use super::RunningZ3;
use super::clock::{TICK, now, processor_clock};
use super::context::{Contexts, Z3Context};
use crate::text::limits::{SOLVER_MEGABYTES, STACK_BYTES};
use crate::trusted::solver::{SmtCall, WhyUnknown};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::Duration;
use std::{io, thread};

/// How many ticks to wait for an interrupted Z3. After that, its thread is left to end alone.
const TICKS_TO_STOP: usize = 25;

/// Z3 counts only the memory of the whole process, so its threads pool their allowances.
static THREADS: AtomicU64 = AtomicU64::new(0);

pub struct SolverThread {
    contexts: Contexts,
    calls: Sender<(Arc<Z3Context>, String)>,
    outputs: Receiver<Option<String>>,
    clock: Box<dyn Fn() -> Duration + Send>,
}

impl SolverThread {
    pub fn start() -> io::Result<SolverThread> {
        let (calls, received) = channel::<(Arc<Z3Context>, String)>();
        let ((send_output, outputs), (send_clock, clock)) = (channel(), channel());
        thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
            THREADS.fetch_add(1, Relaxed);
            let _ = send_clock.send(processor_clock());
            for (context, commands) in received {
                let output = keeping_ctrl_c(move || context.run(commands));
                let _ = send_output.send(output);
            }
            THREADS.fetch_sub(1, Relaxed);
        })?;
        let clock = Box::new(clock.recv().map_err(io::Error::other)?);
        Ok(SolverThread { contexts: Contexts::default(), calls, outputs, clock })
    }

    /// Z3 can overlook an interruption between two commands, so it is repeated.
    fn stop(&self, context: &Z3Context) {
        for _ in 0..TICKS_TO_STOP {
            context.interrupt();
            if self.outputs.recv_timeout(TICK).is_ok() {
                return;
            }
        }
    }
}

impl RunningZ3 for SolverThread {
    fn run(&mut self, call: &SmtCall) -> Result<String, WhyUnknown> {
        let context = self.contexts.get(call.context as usize, call.anew);
        let context = context.ok_or(WhyUnknown::Memory)?;
        let deadline = now() + call.time;
        let processor_deadline = (self.clock)() + call.processor_time;
        let _ = self.calls.send((context.clone(), call.commands.into()));
        let why = loop {
            match self.outputs.recv_timeout(TICK) {
                Err(RecvTimeoutError::Timeout) => {}
                output => return output.ok().flatten().ok_or(WhyUnknown::Memory),
            }
            // SAFETY: it only reads a counter.
            let megabytes = unsafe { z3_sys::Z3_get_estimated_alloc_size() } >> 20;
            if megabytes > SOLVER_MEGABYTES as u64 * THREADS.load(Relaxed) {
                break WhyUnknown::Memory;
            } else if now() > deadline || (self.clock)() > processor_deadline {
                break WhyUnknown::Time;
            }
        };
        self.stop(&context);
        Err(why)
    }
}

/// Z3 handles Ctrl-C while it works. When two of its threads overlap, they restore the handlers in
/// the wrong order, so the last one to finish puts the caller's own handler back.
#[cfg(unix)]
fn keeping_ctrl_c<T>(work: impl FnOnce() -> T) -> T {
    use std::{mem, ptr, sync::Mutex};
    // SAFETY: all zeros are a valid action.
    static SAVED: Mutex<(usize, libc::sigaction)> = Mutex::new((0, unsafe { mem::zeroed() }));
    {
        let (working, handler) = &mut *SAVED.lock().unwrap();
        *working += 1;
        if *working == 1 {
            // SAFETY: it writes only to `handler`.
            unsafe { libc::sigaction(libc::SIGINT, ptr::null(), handler) };
        }
    }
    let result = work();
    let (working, handler) = &mut *SAVED.lock().unwrap();
    *working -= 1;
    if *working == 0 {
        // SAFETY: the handler is the one that the process had before.
        unsafe { libc::sigaction(libc::SIGINT, handler, ptr::null_mut()) };
    }
    result
}

#[cfg(not(unix))]
fn keeping_ctrl_c<T>(work: impl FnOnce() -> T) -> T {
    work()
}
