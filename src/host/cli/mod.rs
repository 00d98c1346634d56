//! The command line: its arguments, its output and its exit status. Each command has a file.

mod check;
mod files;
mod fmt;
mod grade;
mod run;
mod transform;

use super::lsp;
use crate::Options;
use crate::host::{Engine, marking, subprocess, with_solver, z3};
use crate::solve::Solver;
use crate::text::{Diagnostic, Source};
use crate::tools::report::terminal::{Terminal, harmless};
use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum};
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::time::Duration;

/// The exit status for a file that cannot be read, and for a wrong call.
const TROUBLE: u8 = 2;

/// A proof checker for Hoare logic, classical or with traces of events.
#[derive(Parser)]
#[command(
    name = "hoarex",
    version,
    after_help = "Exit status: 0, everything is proved; 1, something is not; \
                  2, a file could not be read or the call was wrong."
)]
struct Cli {
    #[command(subcommand)]
    action: CliCommand,
}

#[derive(Subcommand)]
enum CliCommand {
    /// Check the proofs in files
    Check(check::CheckArguments),
    /// Run a program, and print its final state and its trace
    Run(run::RunArguments),
    /// Lay files out in the standard way
    Fmt(fmt::FmtArguments),
    /// Print a file with each Outline and Auto replaced by its derivation
    Expand(transform::Expand),
    /// Draw derivations as inference trees, in LaTeX or HTML
    Render(transform::Render),
    /// Mark submissions against an exercise sheet
    Grade(grade::GradeArguments),
    #[command(hide = true)]
    GradeOne,
    /// Serve an editor, by the Language Server Protocol on standard input and output
    Lsp {
        /// Some editors pass this; it is the only transport
        #[arg(long, hide = true)]
        stdio: bool,
    },
    #[command(hide = true)]
    CheckOpenFile(lsp::CheckOpenFile),
    /// Print a script that completes hoarex's commands in a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
struct Checking {
    /// Let assertions match when they are equivalent
    #[arg(long)]
    lenient: bool,
    /// How long one side condition may take
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    timeout: Duration,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Human,
    Json,
}

fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text
        .parse::<f64>()
        .ok()
        .filter(|seconds| *seconds > 0.0)
        .ok_or("expected a number of seconds above 0")?;
    Ok(Duration::from_secs_f64(seconds.min(crate::text::limits::TIMEOUT.as_secs_f64())))
}

impl Checking {
    fn options(&self) -> Options {
        Options { lenient: self.lenient, timeout: self.timeout, ..Options::default() }
    }
}

fn terminal(stream: &impl IsTerminal) -> Terminal {
    let set = |name: &str| std::env::var_os(name).filter(|value| !value.is_empty());
    Terminal {
        colour: stream.is_terminal()
            && set("NO_COLOR").is_none()
            && set("TERM").is_none_or(|term| term != "dumb"),
    }
}

/// Writes to standard output. A reader that has gone is no error; a full disk is.
fn print(text: impl AsRef<[u8]>) {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_ref()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            exit(complain(&format!("the output could not be written: {error}")))
        }
        _ => {}
    }
}

fn print_error(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

fn complain(message: &str) -> u8 {
    print_error(&format!("error: {}\n", harmless(message)));
    TROUBLE
}

fn show_errors(path: &Path, source: &Source, errors: &[Diagnostic]) {
    for error in errors {
        print_error(&terminal(&io::stderr()).diagnostic(&path.to_string_lossy(), source, error));
    }
}

/// Works on one file. If it cannot be read, or the work finds it ill-formed, the errors are shown.
fn with_file(
    path: &Path,
    options: &Options,
    work: impl FnOnce(&Source, &mut Solver) -> Result<u8, Vec<Diagnostic>> + Send,
) -> u8 {
    let show = |source: &Source, errors: &[Diagnostic]| {
        show_errors(path, source, errors);
        TROUBLE
    };
    let done = files::read(path).and_then(|source| {
        let result = with_solver(&mut Engine::default(), options, |solver| work(&source, solver))?;
        Ok(result.unwrap_or_else(|errors| show(&source, &errors)))
    });
    done.unwrap_or_else(|error| show(&Source::new(""), &[*error]))
}

fn exit(status: u8) -> ! {
    std::process::exit(status.into())
}

pub fn main() -> ! {
    z3::serve_if_asked();
    subprocess::end_with_parent();
    exit(match Cli::parse().action {
        CliCommand::Check(arguments) => check::run(&arguments),
        CliCommand::Run(arguments) => run::run(&arguments),
        CliCommand::Fmt(arguments) => fmt::run(&arguments),
        CliCommand::Expand(arguments) => transform::expand(&arguments),
        CliCommand::Render(arguments) => transform::render(&arguments),
        CliCommand::Grade(arguments) => grade::run(&arguments),
        CliCommand::GradeOne => marking::serve(print).map_or(TROUBLE, |()| 0),
        CliCommand::Lsp { .. } => lsp::serve()
            .map_or_else(|error| complain(&error.to_string()), |orderly| u8::from(!orderly)),
        CliCommand::CheckOpenFile(arguments) => {
            print(lsp::check_open_file(&arguments));
            0
        }
        CliCommand::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "hoarex", &mut script);
            print(script);
            0
        }
    })
}
