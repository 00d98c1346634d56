//! Marks submissions in another process, which can be stopped whatever it does.
//!
//! Each exercise has an equal share of the time, plus what earlier exercises left over. If an
//! exercise passes its share or crashes the process, a new process goes on with the next.
//! Otherwise the process is kept for the next submission: starting it takes longer than marking.

use super::subprocess::{Pipes, Subprocess};
use super::{Engine, with_solver};
use crate::Options;
use crate::language::read_module;
use crate::text::Source;
use crate::tools::grade::{Mark, Marker, exercises};
use serde::{Deserialize, Serialize};
use std::io::{self, BufRead, Write};
use std::process::ChildStdin;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

/// For one submission.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Limits {
    pub time: Duration,
    /// For one side condition.
    pub timeout: Duration,
    pub mebibytes: u32,
}

/// One line of the process's input.
#[derive(Serialize, Deserialize)]
pub struct Job {
    pub sheet: Source,
    pub file_name: String,
    pub text: String,
    /// The exercises to mark, by their places on the sheet.
    pub exercises: Vec<usize>,
    pub limits: Limits,
}

/// One line of the process's output.
#[derive(Serialize, Deserialize)]
enum Progress {
    Resolved,
    Marked(Mark),
}

enum Interruption {
    /// After so long.
    OutOfTime(Duration),
    /// The process could not be started, or it died.
    Failed(String),
}

/// An exercise that passed its share.
struct Slow {
    exercise: usize,
    had: Duration,
}

struct MarkingProcess {
    _process: Subprocess,
    input: ChildStdin,
    progress: Receiver<Progress>,
}

impl MarkingProcess {
    fn start() -> io::Result<MarkingProcess> {
        let (_process, Pipes { input, output }) = Subprocess::start(&["grade-one"])?;
        let (sender, progress) = channel();
        std::thread::Builder::new().spawn(move || {
            let lines = serde_json::Deserializer::from_reader(output).into_iter();
            lines.map_while(Result::ok).try_for_each(|line| sender.send(line))
        })?;
        Ok(MarkingProcess { _process, input, progress })
    }

    /// If the process has died, `progress` is disconnected.
    fn give(&mut self, job: &Job) {
        let line = serde_json::to_string(job).unwrap_or_default() + "\n";
        let _ = self.input.write_all(line.as_bytes());
    }
}

/// Marks one submission after another.
#[derive(Default)]
pub struct Worker {
    idle: Option<MarkingProcess>,
}

impl Worker {
    /// One mark for each exercise of the sheet, all of which the job lists.
    pub fn mark(&mut self, job: Job) -> Vec<Mark> {
        let too_slow = Mark::failed(format!(
            "it took more than its share of {} s",
            job.limits.time.as_secs_f64()
        ));
        let marks = vec![too_slow; job.exercises.len()];
        let mut marking =
            Marking { worker: self, job, marks, start: Instant::now(), is_resolved: false };
        let mut slow = marking.round();
        // An early exercise must not lose by the time that later ones turn out not to need.
        let share = marking.time_left() / slow.len().max(1) as u32;
        slow.retain(|slow| slow.had < share);
        marking.job.exercises = slow.iter().map(|slow| slow.exercise).collect();
        marking.round();
        marking.marks
    }
}

struct Marking<'w> {
    worker: &'w mut Worker,
    /// It lists the exercises that are still to be marked.
    job: Job,
    marks: Vec<Mark>,
    start: Instant,
    /// Whether the latest attempt got as far as the exercises.
    is_resolved: bool,
}

impl Marking<'_> {
    fn time_left(&self) -> Duration {
        self.job.limits.time.saturating_sub(self.start.elapsed())
    }

    fn round(&mut self) -> Vec<Slow> {
        let mut slow = Vec::new();
        while !self.job.exercises.is_empty() && !self.time_left().is_zero() {
            let was_used = self.worker.idle.is_some();
            let Err(failure) = self.attempt() else { break };
            // An earlier submission may have left it short of memory.
            if was_used && matches!(failure, Interruption::Failed(_)) {
                continue;
            }
            // What goes wrong before the first exercise would go wrong for each.
            let stuck = if self.is_resolved { 1 } else { self.job.exercises.len() };
            for exercise in self.job.exercises.drain(..stuck) {
                match &failure {
                    Interruption::OutOfTime(had) => slow.push(Slow { exercise, had: *had }),
                    Interruption::Failed(why) => self.marks[exercise] = Mark::failed(why.clone()),
                }
            }
        }
        slow
    }

    fn attempt(&mut self) -> Result<(), Interruption> {
        self.is_resolved = false;
        let process = self.worker.idle.take().map_or_else(MarkingProcess::start, Ok);
        let mut process = process
            .map_err(|error| Interruption::Failed(format!("it could not be checked: {error}")))?;
        process.give(&self.job);
        while !self.job.exercises.is_empty() {
            let shares = if self.is_resolved { self.job.exercises.len() as u32 } else { 1 };
            let share = self.time_left() / shares;
            match process.progress.recv_timeout(share) {
                Ok(Progress::Resolved) => self.is_resolved = true,
                Ok(Progress::Marked(mark)) => self.marks[self.job.exercises.remove(0)] = mark,
                Err(RecvTimeoutError::Timeout) => return Err(Interruption::OutOfTime(share)),
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(Interruption::Failed(format!(
                        "checking it failed; it may need more than {} MiB of memory",
                        self.job.limits.mebibytes
                    )));
                }
            }
        }
        self.worker.idle = Some(process);
        Ok(())
    }
}

/// The process's side.
pub fn serve(print: impl Fn(String) + Sync) -> io::Result<()> {
    let report =
        |progress: Progress| print(serde_json::to_string(&progress).unwrap_or_default() + "\n");
    let mut engine = Engine::default();
    for line in io::stdin().lock().lines() {
        let job: Job = serde_json::from_str(&line?)?;
        limit_memory(job.limits.mebibytes);
        let options = Options { timeout: job.limits.timeout, ..Options::default() };
        let done = with_solver(&mut engine, &options, |solver| {
            let (sheet, _) = read_module(&job.sheet);
            let (exercises, mut marker) =
                (exercises(&sheet), Marker::new(&sheet, &job.sheet, &job.file_name, &job.text));
            report(Progress::Resolved);
            for &exercise in &job.exercises {
                report(Progress::Marked(marker.mark(&exercises[exercise], solver)));
            }
        });
        done.map_err(|error| io::Error::other(error.headline))?;
    }
    Ok(())
}

#[cfg(unix)]
fn limit_memory(mebibytes: u32) {
    // Stacks and code take address space, but little memory.
    let bytes =
        (u64::from(mebibytes) << 20) + 4 * crate::text::limits::STACK_BYTES as u64 + (128 << 20);
    let _ = rlimit::Resource::AS
        .get_hard()
        .and_then(|hard| rlimit::Resource::AS.set(hard.min(bytes), hard.min(bytes)));
}

#[cfg(not(unix))]
fn limit_memory(_: u32) {}
