//! Runs hoarex again as a process of its own, which can be stopped whatever it is doing.

use std::ffi::OsStr;
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::thread;
use std::time::Duration;

/// Tells a child the number of the process that started it.
const PARENT_VARIABLE: &str = "HOAREX_PARENT";

/// A command that runs this program again. The child ends when this process does, however that comes about.
pub fn this_program() -> io::Result<Command> {
    // This name stays good when the program's file is replaced.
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

/// The process that started this one with `this_program`.
pub fn parent() -> Option<u32> {
    std::env::var(PARENT_VARIABLE).ok()?.parse().ok()
}

/// For the start of `main`. A parent that is killed cannot stop its children, so they look out for that themselves.
pub fn end_with_parent() {
    #[cfg(unix)]
    if let Some(parent) = parent() {
        let _ = thread::Builder::new().spawn(move || {
            while std::os::unix::process::parent_id() == parent {
                thread::sleep(Duration::from_millis(50));
            }
            std::process::exit(1);
        });
    }
}

/// Dropping it ends the process.
pub struct Subprocess {
    child: Child,
    output: Receiver<Vec<u8>>,
}

impl Subprocess {
    pub fn start(
        arguments: impl IntoIterator<Item = impl AsRef<OsStr>>,
        input: String,
    ) -> io::Result<Subprocess> {
        let mut command = this_program()?;
        command.args(arguments);
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
        let (pipes, (sender, output)) = (child.stdin.take().zip(child.stdout.take()), channel());
        let process = Subprocess { child, output };
        thread::Builder::new().spawn(move || {
            let mut bytes = Vec::new();
            if let Some((mut stdin, mut stdout)) = pipes {
                // The process reads all its input before it writes anything.
                let _ = stdin.write_all(input.as_bytes());
                drop(stdin);
                let _ = stdout.read_to_end(&mut bytes);
            }
            let _ = sender.send(bytes);
        })?;
        Ok(process)
    }

    /// All that it wrote, if it ends within this time.
    pub fn output(&self, patience: Duration) -> Option<Vec<u8>> {
        self.output.recv_timeout(patience).ok()
    }
}

impl Drop for Subprocess {
    fn drop(&mut self) {
        let _ = (self.child.kill(), self.child.wait());
    }
}
