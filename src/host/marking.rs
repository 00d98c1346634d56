//! Marks submissions in another process, which can be stopped whatever it does.
//!
//! Each exercise has an equal share of the time, and gets what those before it have left over. If one passes its
//! share, or brings the process down, a new process goes on with the next. Otherwise the process and its solver are
//! kept for the next submission, since starting them takes longer than marking most.

use super::subprocess::this_program;
use super::{Engine, with_solver};
use crate::Options;
use crate::language::read_module;
use crate::text::Source;
use crate::tools::grade::{Mark, Marker, exercises};
use serde::{Deserialize, Serialize};
use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, Stdio};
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

enum Failure {
    /// After so long.
    OutOfTime(Duration),
    Died,
    NotStarted(io::Error),
}

/// An exercise that passed its share.
struct Slow {
    exercise: usize,
    had: Duration,
}

/// Dropping it ends the process.
struct Process {
    child: Child,
    progress: Receiver<Progress>,
}

impl Process {
    fn start() -> io::Result<Process> {
        let mut command = this_program()?;
        let mut child = command
            .arg("grade-one")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()?;
        let (output, (sender, progress)) =
            (child.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?, channel());
        let process = Process { child, progress };
        std::thread::Builder::new().spawn(move || {
            let lines = serde_json::Deserializer::from_reader(BufReader::new(output)).into_iter();
            lines.map_while(Result::ok).try_for_each(|line| sender.send(line))
        })?;
        Ok(process)
    }

    /// If the process has died, `next` tells.
    fn give(&mut self, job: &Job) {
        if let (Some(input), Ok(line)) = (&mut self.child.stdin, serde_json::to_string(job)) {
            let _ = input.write_all((line + "\n").as_bytes());
        }
    }

    fn next(&self, patience: Duration) -> Result<Progress, Failure> {
        self.progress.recv_timeout(patience).map_err(|error| match error {
            RecvTimeoutError::Timeout => Failure::OutOfTime(patience),
            RecvTimeoutError::Disconnected => Failure::Died,
        })
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = (self.child.kill(), self.child.wait());
    }
}

/// Marks one submission after another.
#[derive(Default)]
pub struct Worker {
    idle: Option<Process>,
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
            if was_used && matches!(failure, Failure::Died) {
                continue;
            }
            // What goes wrong before the first exercise would go wrong for each.
            let stuck = if self.is_resolved { 1 } else { self.job.exercises.len() };
            let most = self.job.limits.mebibytes;
            for exercise in self.job.exercises.drain(..stuck) {
                let mark = &mut self.marks[exercise];
                match &failure {
                    Failure::OutOfTime(had) => slow.push(Slow { exercise, had: *had }),
                    Failure::Died => {
                        *mark = Mark::failed(format!(
                            "checking it failed; it may need more than {most} MiB of memory"
                        ))
                    }
                    Failure::NotStarted(error) => {
                        *mark = Mark::failed(format!("it could not be checked: {error}"))
                    }
                }
            }
        }
        slow
    }

    fn attempt(&mut self) -> Result<(), Failure> {
        self.is_resolved = false;
        let mut process =
            self.worker.idle.take().map_or_else(Process::start, Ok).map_err(Failure::NotStarted)?;
        process.give(&self.job);
        while !self.job.exercises.is_empty() {
            let shares = if self.is_resolved { self.job.exercises.len() as u32 } else { 1 };
            match process.next(self.time_left() / shares)? {
                Progress::Resolved => self.is_resolved = true,
                Progress::Marked(mark) => self.marks[self.job.exercises.remove(0)] = mark,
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
