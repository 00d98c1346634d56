//! `hoarex run`.

use super::{Format, complain, print, with_file};
use crate::Options;
use crate::explain::load;
use crate::tools::run::{self, RunRequest};
use clap::Args;
use std::path::PathBuf;

#[derive(Args)]
pub struct RunArguments {
    /// A file, or - for standard input
    file: PathBuf,
    /// The name of a program, a procedure or a theorem
    program: String,
    /// A first value, as in x=3, b=true, a=[3,1,2] or a[5]=1; the others are 0 or false
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// Decides `*` and the other free choices
    #[arg(long, value_name = "N", default_value = "0")]
    seed: u64,
    /// How many statements and tests to run at most
    #[arg(long, value_name = "N", default_value = "10000")]
    steps: u64,
    #[arg(long, value_enum, default_value = "human")]
    format: Format,
    /// Show each step
    #[arg(long, short)]
    verbose: bool,
}

pub fn run(arguments: &RunArguments) -> u8 {
    let RunArguments { file, program, set, seed, steps, format, verbose } = arguments;
    let request = RunRequest {
        program: program.clone(),
        settings: set.clone(),
        seed: *seed,
        steps: *steps,
        verbose: *verbose,
    };
    with_file(file, &Options::default(), |source, solver| {
        let (module, errors) = load(source, solver);
        if !errors.is_empty() {
            return Err(errors);
        }
        let run = match run::run(&request, &module, source, solver) {
            Ok(run) => run,
            Err(error) => return Ok(complain(&error)),
        };
        print(if *format == Format::Json { format!("{}\n", run.json()) } else { run.text() });
        Ok(u8::from(!run.has_stopped()))
    })
}
