//! Checks each open file in a process of its own, which the next edit ends.

use crate::explain::check_whole;
use crate::host::files::{read_alone, with_imports_beside};
use crate::host::subprocess::{Pipes, Subprocess};
use crate::host::{Engine, with_solver};
use crate::text::Source;
use crate::tools::editor::{Pass, Server, path_of};
use crate::{Options, Report};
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

enum FileCheck {
    Waiting { since: Instant },
    Running { process: CheckProcess, preview: Preview },
}

enum Preview {
    Waiting { since: Instant },
    Running(CheckProcess),
    Over,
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
            self.0.insert(uri, FileCheck::Waiting { since: Instant::now() });
        }
        for uri in Vec::from_iter(self.0.keys().cloned()) {
            let running =
                self.0.values().filter(|check| matches!(check, FileCheck::Running { .. })).count();
            let next = match self.0.remove(&uri) {
                _ if server.text(&uri).is_none() => None,
                Some(FileCheck::Waiting { since })
                    if since.elapsed() >= PAUSE && running < FILES_AT_ONCE =>
                {
                    begin(&uri, server)
                }
                Some(FileCheck::Running { process, preview }) => {
                    poll(process, preview, &uri, server)
                }
                waiting => waiting,
            };
            self.0.extend(next.map(|check| (uri, check)));
        }
    }
}

fn start(uri: &str, pass: Pass, server: &Server) -> Option<CheckProcess> {
    let path = format!("--path={}", path_of(uri).replace('\0', ""));
    let mut arguments = vec!["check-open-file", &path];
    arguments.extend((pass == Pass::Preview).then_some("--preview"));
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

fn begin(uri: &str, server: &mut Server) -> Option<FileCheck> {
    server.trace(&format!("checking {uri}"));
    let Some(process) = start(uri, Pass::Final, server) else {
        server.publish(uri, &Value::Null, Pass::Final);
        return None;
    };
    Some(FileCheck::Running { process, preview: Preview::Waiting { since: Instant::now() } })
}

fn poll(
    process: CheckProcess,
    preview: Preview,
    uri: &str,
    server: &mut Server,
) -> Option<FileCheck> {
    if process.reader.is_finished() {
        server.publish(uri, &process.reader.join().unwrap_or_default(), Pass::Final);
        return None;
    }
    let preview = match preview {
        Preview::Waiting { since } if since.elapsed() >= PREVIEW_AFTER => {
            start(uri, Pass::Preview, server).map_or(Preview::Over, Preview::Running)
        }
        Preview::Running(process) if process.reader.is_finished() => {
            if let Ok(report @ Value::Object(_)) = process.reader.join() {
                server.publish(uri, &report, Pass::Preview);
            }
            Preview::Over
        }
        unchanged => unchanged,
    };
    Some(FileCheck::Running { process, preview })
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
    let report = read_alone(Path::new("-")).and_then(|source| {
        let source = with_imports_beside(source, Path::new(path));
        with_solver(&mut Engine::default(), &options, |solver| {
            let checked = check_whole(&source, solver, options.lenient, &|_| ());
            Report::new(&checked.advised(&source, solver, &options), &source)
        })
    });
    let report = report.unwrap_or_else(|error| Report::of_errors(&[*error], &Source::new("")));
    serde_json::to_string(&report).unwrap_or_default()
}
