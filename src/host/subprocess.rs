//! Starts hoarex again as a child process, which can be stopped whatever it is doing.

use std::io::{self, BufReader};
use std::path::Path;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::thread;
use std::time::Duration;

/// Tells a child the id of the process that started it.
const PARENT_VARIABLE: &str = "HOAREX_PARENT";

/// A command that starts this program again.
pub fn this_program() -> io::Result<Command> {
    // This name stays valid when the program's file is replaced.
    let running = Path::new("/proc/self/exe");
    let mut command =
        Command::new(if running.exists() { running.into() } else { std::env::current_exe()? });
    #[cfg(unix)]
    std::os::unix::process::CommandExt::arg0(&mut command, "hoarex");
    command.env(PARENT_VARIABLE, std::process::id().to_string());
    // The allocator would reserve a gigabyte at once, which a memory limit must not count.
    command.env("MIMALLOC_ARENA_RESERVE", "64MiB");
    Ok(command)
}

/// Whether this process was started by `this_program`, and its parent is gone. Only Unix tells.
pub fn is_orphan() -> bool {
    #[cfg(unix)]
    if let Ok(parent) = std::env::var(PARENT_VARIABLE) {
        return parent != std::os::unix::process::parent_id().to_string();
    }
    false
}

/// For the start of `main`. A killed parent cannot stop its children, so each child watches.
pub fn end_with_parent() {
    if std::env::var_os(PARENT_VARIABLE).is_some() {
        let _ = thread::Builder::new().spawn(|| {
            while !is_orphan() {
                thread::sleep(Duration::from_millis(50));
            }
            std::process::exit(1);
        });
    }
}

/// Dropping it ends the process.
pub struct Subprocess(pub Child);

/// A child's standard input and output.
pub struct Pipes {
    pub input: ChildStdin,
    pub output: BufReader<ChildStdout>,
}

impl Subprocess {
    pub fn start(arguments: &[&str]) -> io::Result<(Subprocess, Pipes)> {
        let mut command = this_program()?;
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut child = command.spawn()?;
        let pipes = child.stdin.take().zip(child.stdout.take());
        let (input, output) = pipes.ok_or(io::ErrorKind::BrokenPipe)?;
        Ok((Subprocess(child), Pipes { input, output: BufReader::new(output) }))
    }

    /// Kills the process. Gives its exit status, if it had exited by itself.
    pub fn stop(&mut self) -> Option<i32> {
        let _ = self.0.kill();
        self.0.wait().ok()?.code()
    }
}

impl Drop for Subprocess {
    fn drop(&mut self) {
        self.stop();
    }
}
