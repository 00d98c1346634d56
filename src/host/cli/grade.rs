//! `hoarex grade`.

use super::{TROUBLE, complain, files, print, print_error, seconds, with_file};
use crate::Options;
use crate::explain::load;
use crate::host::class::{Submission, Submissions};
use crate::host::marking::{Job, Limits, Worker};
use crate::text::Source;
use crate::tools::grade::{self, Exercise, Mark};
use crate::tools::report::terminal::harmless;
use clap::{Args, ValueEnum};
use std::path::{Path, PathBuf};
use std::time::Duration;

#[derive(Args)]
pub struct GradeArguments {
    /// The file whose holes are the exercises
    sheet: PathBuf,
    /// Edited copies of the sheet, folders or zip archives of them, or - for standard input
    #[arg(required = true, value_name = "SUBMISSION")]
    submissions: Vec<PathBuf>,
    #[arg(long, value_enum, default_value = "human")]
    format: GradeFormat,
    /// How long one submission may take; each exercise has a share of it
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    time_limit: Duration,
    /// How long one side condition may take
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    timeout: Duration,
    /// How much memory one submission may take
    #[arg(long, value_name = "MIB", default_value = "2048")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    memory_limit: u32,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum GradeFormat {
    Human,
    Csv,
    /// CSV that Excel knows to be UTF-8
    Excel,
    Gradescope,
}

struct Sheet {
    source: Source,
    exercises: Vec<Exercise>,
}

pub fn run(arguments: &GradeArguments) -> u8 {
    if std::iter::once(&arguments.sheet)
        .chain(&arguments.submissions)
        .filter(|path| *path == "-")
        .count()
        > 1
    {
        return complain("only one file can come from standard input");
    }
    let Some(sheet) = read_sheet(&arguments.sheet) else { return TROUBLE };
    if sheet.exercises.is_empty() {
        return complain(
            "the sheet has no exercises: an exercise is a result that has or mentions a hole `?`",
        );
    }
    let given: Vec<&str> = sheet.source.imports.files.iter().map(|file| &*file.path).collect();
    let Submissions { mut submissions, passed_over } =
        Submissions::find(&arguments.submissions, &given);
    if arguments.format == GradeFormat::Gradescope && submissions.iter().any(Submission::has_file) {
        submissions.retain(Submission::has_file);
    }
    if arguments.format == GradeFormat::Gradescope && submissions.len() != 1 {
        return complain(&format!(
            "--format gradescope takes one submission, but there are {}",
            submissions.len()
        ));
    }
    for path in passed_over {
        print_error(&harmless(&format!(
            "note: {path} is not graded, since it is no .hoare file\n"
        )));
    }
    let rows = mark_all(arguments, &sheet, &submissions);
    let table = match arguments.format {
        GradeFormat::Csv => grade::csv(&sheet.exercises, &rows),
        GradeFormat::Excel => grade::excel(&sheet.exercises, &rows),
        GradeFormat::Human | GradeFormat::Gradescope => return 0,
    };
    table.map(print).map_or_else(|error| complain(&error.to_string()), |()| 0)
}

/// None if it is faulty, which is shown.
fn read_sheet(path: &Path) -> Option<Sheet> {
    let mut sheet = None;
    with_file(path, &Options::default(), |source, solver| {
        let (module, errors) = load(source, solver);
        if !errors.is_empty() {
            return Err(errors);
        }
        sheet = Some(Sheet { source: source.clone(), exercises: grade::exercises(&module) });
        Ok(0)
    });
    sheet
}

/// Prints what the format has to say of each submission as it is done.
fn mark_all(
    arguments: &GradeArguments,
    sheet: &Sheet,
    submissions: &[Submission],
) -> Vec<(String, Vec<Mark>)> {
    let limits = Limits {
        time: arguments.time_limit,
        timeout: arguments.timeout,
        mebibytes: arguments.memory_limit,
    };
    let work = |submission: &Submission, worker: &mut Worker, busy: files::Busy| {
        busy(&harmless(&submission.path));
        match submission.read() {
            Ok(source) => worker.mark(Job {
                sheet: sheet.source.clone(),
                file_name: submission.file_name().into(),
                text: source.text().into(),
                exercises: (0..sheet.exercises.len()).collect(),
                limits,
            }),
            Err(reason) => vec![Mark::failed(reason); sheet.exercises.len()],
        }
    };
    let mut rows = Vec::new();
    files::in_parallel(submissions, work, |Submission { path, .. }, marks| {
        match (arguments.format, &marks[0].fault) {
            (GradeFormat::Human, _) => print(grade::human(&sheet.exercises, path, &marks)),
            (GradeFormat::Gradescope, _) => print(grade::gradescope(&sheet.exercises, &marks)),
            (_, Some(fault)) if marks.iter().all(|mark| mark.fault == marks[0].fault) => {
                print_error(&harmless(&format!("{path}: {fault}\n")));
            }
            _ => {}
        }
        rows.push((path.clone(), marks));
    });
    rows
}
