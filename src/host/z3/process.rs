//! The checker's end of the line to Z3's process.
#![expect(unsafe_code, reason = "the standard library has no `fork`")]

use super::server::{self, Header};
use crate::host::subprocess;
use crate::trusted::solver::{SmtCall, WhyUnknown};
use std::io::{self, BufReader, ErrorKind, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::ExitStatusExt;
use std::process::{ExitStatus, Stdio};
use std::time::Duration;

/// Dropping it ends the process.
pub struct Process {
    /// None once it has been waited for, since the system may then give the number to another.
    id: Option<libc::pid_t>,
    line: BufReader<UnixStream>,
    /// Added to the time for the first request.
    time_to_start: Duration,
}

impl Process {
    pub fn start() -> io::Result<Process> {
        let (ours, theirs) = UnixStream::pair()?;
        let id = if server::is_in_this_program() { run_again(theirs)? } else { fork(theirs)? };
        Ok(Process {
            id: Some(id),
            line: BufReader::new(ours),
            time_to_start: Duration::from_secs(2),
        })
    }

    pub fn run(&mut self, request: &SmtCall) -> Result<String, WhyUnknown> {
        match self.exchange(request) {
            Ok(output) => Ok(String::from_utf8_lossy(&output).into_owned()),
            Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut) => {
                Err(WhyUnknown::Time)
            }
            Err(_) => Err(match self.stop().and_then(|status| status.code()) {
                Some(server::OUT_OF_TIME) => WhyUnknown::Time,
                Some(server::OUT_OF_MEMORY) => WhyUnknown::Memory,
                _ => WhyUnknown::Failure("its process died, perhaps for lack of memory".into()),
            }),
        }
    }

    fn exchange(&mut self, request: &SmtCall) -> io::Result<Vec<u8>> {
        let patience = Some(request.time.saturating_add(std::mem::take(&mut self.time_to_start)));
        let line = self.line.get_mut();
        line.set_read_timeout(patience)?;
        line.set_write_timeout(patience)?;
        let header = Header {
            context: request.context as usize,
            anew: request.anew,
            processor_time: request.processor_time,
        };
        line.write_all(
            &[&header.to_bytes(), request.commands.as_bytes(), &[server::END]].concat(),
        )?;
        server::read_message(&mut self.line)
    }

    fn stop(&mut self) -> Option<ExitStatus> {
        let (id, mut status) = (self.id.take()?, 0);
        // SAFETY: the number is that of our own child, which has not been waited for.
        let waited = unsafe {
            libc::kill(id, libc::SIGKILL);
            libc::waitpid(id, &mut status, 0)
        };
        (waited == id).then(|| ExitStatus::from_raw(status))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.stop();
    }
}

fn run_again(line: UnixStream) -> io::Result<libc::pid_t> {
    let mut command = subprocess::this_program()?;
    command
        .arg(server::ARGUMENT)
        .stdin(OwnedFd::from(line))
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    Ok(command.spawn()?.id() as libc::pid_t)
}

/// A program that uses the library cannot be run again as the solver, so it is copied.
fn fork(line: UnixStream) -> io::Result<libc::pid_t> {
    let parent = std::process::id();
    // SAFETY: the copy never returns. It takes no lock but the allocator's and Z3's, and this process never runs Z3.
    match unsafe { libc::fork() } {
        -1 => Err(io::Error::last_os_error()),
        0 => server::serve_as_copy(line, parent),
        id => Ok(id),
    }
}
