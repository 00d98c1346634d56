//! `hoarex check`.

mod queries;

use super::{Checking, Format, complain, exit, files, print, terminal};
use crate::Options;
use crate::explain::check;
use crate::host::subprocess::{Subprocess, this_program};
use crate::host::{Engine, with_solver};
use crate::text::{Code, Diagnostic, Source, Span};
use crate::tools::report::Report;
use clap::Args;
use std::fs;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::time::Duration;

const WATCH_INTERVAL: Duration = Duration::from_millis(150);

#[derive(Args)]
pub struct CheckArguments {
    /// Files, folders to search for .hoare files, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    checking: Checking,
    #[arg(long, value_enum, default_value = "human")]
    format: Format,
    /// Look for no fixes to proofs and invariants, so that none gives an answer away
    #[arg(long)]
    no_fixes: bool,
    /// Check again whenever a file is saved
    #[arg(long)]
    watch: bool,
    /// Write each solver query into this folder, as SMT-LIB, in place of an earlier run's
    #[arg(long, value_name = "DIR")]
    smt: Option<PathBuf>,
}

#[derive(serde::Serialize)]
struct FileReport {
    path: String,
    #[serde(flatten)]
    report: Report,
}

pub fn run(arguments: &CheckArguments) -> u8 {
    if arguments.watch {
        return watch(arguments);
    }
    if let Some(folder) = &arguments.smt
        && let Err(error) = queries::prepare(folder)
    {
        return complain(&cannot_write(folder, &error));
    }
    let paths: Vec<_> = files::find(&arguments.paths).into_iter().enumerate().collect();
    let (view, mut reports) = (terminal(&io::stdout()), Vec::new());
    let work = |(number, path): &(usize, PathBuf), engine: &mut Engine, busy: files::Busy| {
        let (report, source) = match files::read(path) {
            Ok(source) => (check_file(arguments, *number, path, &source, engine, busy), source),
            Err(error) => (Err(error), Source::new("")),
        };
        let report = report.unwrap_or_else(|error| Report::of_errors(&[*error], &source));
        let path = path.to_string_lossy().into_owned();
        let text =
            (arguments.format == Format::Human).then(|| view.report(&path, &source, &report));
        (text, FileReport { path, report })
    };
    files::in_parallel(&paths, work, |_, (text, file)| {
        text.into_iter().for_each(|text| print(text + "\n"));
        reports.push(file);
    });
    print(match arguments.format {
        Format::Human => view.summary(reports.iter().map(|file| &file.report)),
        Format::Json => {
            format!("{{\"files\":{}}}\n", serde_json::to_string(&reports).unwrap_or_default())
        }
    });
    reports.iter().map(|file| file.report.exit_status()).max().unwrap_or(0)
}

fn check_file(
    arguments: &CheckArguments,
    number: usize,
    path: &Path,
    source: &Source,
    engine: &mut Engine,
    busy: files::Busy,
) -> Result<Report, Box<Diagnostic>> {
    let options = Options { fixes: !arguments.no_fixes, ..arguments.checking.options() };
    let (report, queries) = with_solver(engine, &options, |solver| {
        solver.log = arguments.smt.as_ref().map(|_| Vec::new());
        let checked = check(source, solver, options.lenient, busy);
        let queries = solver.log.take();
        (Report::new(&checked.advised(source, solver, &options), source), queries)
    })?;
    if let (Some(folder), Some(queries)) = (&arguments.smt, queries) {
        queries::write(folder, number, path, &queries).map_err(|error| {
            Diagnostic::new(Code::Io, Span::default(), cannot_write(folder, &error))
        })?;
    }
    Ok(report)
}

fn cannot_write(folder: &Path, error: &io::Error) -> String {
    format!("cannot write to {}: {error}", folder.display())
}

/// Each check is a process of its own, so that a save can end a check that is stuck.
fn watch(arguments: &CheckArguments) -> u8 {
    if arguments.paths.iter().any(|path| path == "-") {
        return complain("--watch needs files or folders; it cannot watch standard input");
    }
    let stamp = |path: PathBuf| {
        (fs::metadata(&path).ok().map(|data| (data.modified().ok(), data.len())), path)
    };
    let (mut seen, mut imported) = (Vec::new(), Vec::new());
    let mut running: Option<Subprocess> = None;
    loop {
        let paths = files::find(&arguments.paths);
        let stamps = |imported: &[PathBuf]| {
            paths.iter().chain(imported).cloned().map(stamp).collect::<Vec<_>>()
        };
        if stamps(&imported) != seen {
            imported = paths.iter().flat_map(|path| files::imported_by(path)).collect();
            seen = stamps(&imported);
            drop(running.take());
            if io::stdout().is_terminal() && arguments.format == Format::Human {
                print("\x1b[2J\x1b[HWatching for changes. Ctrl-C stops.\n\n");
            }
            let once = std::env::args_os().skip(1).filter(|argument| argument != "--watch");
            match this_program().and_then(|mut command| command.args(once).spawn()) {
                Ok(child) => running = Some(Subprocess(child)),
                Err(error) => exit(complain(&format!("cannot start a check: {error}"))),
            }
        }
        running.take_if(|Subprocess(child)| !matches!(child.try_wait(), Ok(None)));
        std::thread::sleep(WATCH_INTERVAL);
    }
}
