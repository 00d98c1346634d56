//! Checks each open file in a process of its own, which the next edit ends.

use crate::Options;
use crate::explain::check_whole;
use crate::host::files::{read_alone, with_imports_beside};
use crate::host::report;
use crate::host::subprocess::{Pipes, Subprocess};
use crate::tools::editor::{CheckPass, Server, path_of};
use clap::Args;
use serde_json::Value;
use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

/// A check starts after this pause in the edits.
const PAUSE: Duration = Duration::from_millis(50);
/// If a check takes longer than this, a preview starts beside it.
const PREVIEW_AFTER: Duration = Duration::from_millis(500);
const PREVIEW_TIMEOUT: Duration = Duration::from_millis(300);
/// Other files wait their turn, as when an editor restores many at once.
const FILES_AT_ONCE: usize = 4;

struct FileCheck {
    /// The time of the last edit, and later that of the check's start.
    since: Instant,
    process: Option<CheckProcess>,
    preview: Option<CheckProcess>,
    has_previewed: bool,
}

struct CheckProcess {
    _process: Subprocess,
    /// Gives the report, or null if the process died.
    reader: JoinHandle<Value>,
}

/// By URI.
#[derive(Default)]
pub struct Checks(BTreeMap<String, FileCheck>);

impl Checks {
    pub fn is_idle(&self) -> bool {
        self.0.is_empty()
    }

    /// Moves each check on without waiting, and gives the server the reports that are ready.
    pub fn advance(&mut self, server: &mut Server) {
        for uri in server.take_stale() {
            let since = Instant::now();
            let check = FileCheck { since, process: None, preview: None, has_previewed: false };
            self.0.insert(uri, check);
        }
        let mut running = self.0.values().filter(|check| check.process.is_some()).count();
        self.0.retain(|uri, check| {
            server.text(uri).is_some() && check.advance(uri, server, &mut running)
        });
    }
}

impl FileCheck {
    /// False once the final report is published.
    fn advance(&mut self, uri: &str, server: &mut Server, running: &mut usize) -> bool {
        if self.process.is_none() {
            if self.since.elapsed() < PAUSE || *running >= FILES_AT_ONCE {
                return true;
            }
            server.trace(&format!("checking {uri}"));
            (self.since, self.process) = (Instant::now(), start(uri, CheckPass::Final, server));
            *running += 1;
        }
        let report = take_report(&mut self.process);
        if self.process.is_none() {
            server.publish(uri, &report, CheckPass::Final);
            return false;
        }
        if !self.has_previewed && self.since.elapsed() >= PREVIEW_AFTER {
            (self.has_previewed, self.preview) = (true, start(uri, CheckPass::Preview, server));
        }
        if let report @ Value::Object(_) = take_report(&mut self.preview) {
            server.publish(uri, &report, CheckPass::Preview);
        }
        true
    }
}

/// Takes the process away if it has ended. Gives its report, or else null.
fn take_report(process: &mut Option<CheckProcess>) -> Value {
    let ended = process.take_if(|process| process.reader.is_finished());
    ended.and_then(|process| process.reader.join().ok()).unwrap_or_default()
}

fn start(uri: &str, pass: CheckPass, server: &Server) -> Option<CheckProcess> {
    let path = format!("--path={}", path_of(uri).replace('\0', ""));
    let mut arguments = vec!["check-open-file", &path];
    arguments.extend((pass == CheckPass::Preview).then_some("--preview"));
    let text = server.text(uri)?.to_owned();
    let (_process, Pipes { mut input, output }) = Subprocess::start(&arguments).ok()?;
    let exchange = move || {
        // The process reads all its input before it writes anything.
        let _ = input.write_all(text.as_bytes());
        drop(input);
        serde_json::from_reader(output).unwrap_or_default()
    };
    Some(CheckProcess { _process, reader: thread::Builder::new().spawn(exchange).ok()? })
}

#[derive(Args)]
pub struct CheckOpenFile {
    #[arg(long)]
    path: String,
    #[arg(long)]
    preview: bool,
}

/// What the process does: it reports on standard input, as the file at the path.
pub fn check_open_file(CheckOpenFile { path, preview }: &CheckOpenFile) -> String {
    let mut options = Options::default();
    if *preview {
        options.timeout = PREVIEW_TIMEOUT;
    }
    let source = read_alone(Path::new("-"));
    let source = source.map(|source| with_imports_beside(source, Path::new(path)));
    let report = report(source, &options, check_whole);
    serde_json::to_string(&report).unwrap_or_default()
}
