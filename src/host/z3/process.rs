//! The checker's end of the pipes to Z3's process. `server` is the other end.

use super::clock::{TICK, now};
use super::{RunningZ3, server};
use crate::host::subprocess::{Pipes, Subprocess};
use crate::trusted::solver::{SmtCall, WhyUnknown};
use std::sync::{Arc, Mutex};
use std::time::Duration;
use std::{io, mem, thread};

pub struct SolverProcess {
    pipes: Pipes,
    watched: Arc<Mutex<Deadline>>,
    /// Added to the time for the first call.
    time_to_start: Duration,
}

/// A pipe has no timeout, so a thread kills the process at this time.
struct Deadline {
    time: Duration,
    process: Subprocess,
}

impl SolverProcess {
    pub fn start() -> io::Result<SolverProcess> {
        let (process, pipes) = Subprocess::start(&[server::ARGUMENT])?;
        let watched = Arc::new(Mutex::new(Deadline { time: Duration::MAX, process }));
        let weak = Arc::downgrade(&watched);
        thread::Builder::new().spawn(move || {
            while let Some(()) = weak.upgrade().map(|watched| watched.lock().unwrap().enforce()) {
                thread::sleep(TICK);
            }
        })?;
        Ok(SolverProcess { pipes, watched, time_to_start: Duration::from_secs(2) })
    }
}

impl Deadline {
    fn enforce(&mut self) {
        if now() > self.time {
            self.process.stop();
        }
    }
}

impl Drop for SolverProcess {
    fn drop(&mut self) {
        // The watching thread may still hold the process, but must not delay its end.
        self.watched.lock().unwrap().process.stop();
    }
}

impl RunningZ3 for SolverProcess {
    fn run(&mut self, call: &SmtCall) -> Result<String, WhyUnknown> {
        self.watched.lock().unwrap().time = now() + call.time + mem::take(&mut self.time_to_start);
        let output = server::exchange(call, &mut self.pipes);
        let mut deadline = self.watched.lock().unwrap();
        if now() > mem::replace(&mut deadline.time, Duration::MAX) {
            return Err(WhyUnknown::Time);
        }
        output.ok_or_else(|| match deadline.process.stop() {
            Some(server::OUT_OF_TIME) => WhyUnknown::Time,
            Some(server::OUT_OF_MEMORY) => WhyUnknown::Memory,
            _ => WhyUnknown::Failure("its process died, perhaps for lack of memory".into()),
        })
    }
}
