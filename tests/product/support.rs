//! What the product's tests share: running `hoarex`, snapshots, and tables of claims. A row of a
//! table that is too long for a line ends in `\` and goes on below.

use hoarex::{Options, Report, Status};
use serde_json::Value;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub struct Output {
    pub status: i32,
    pub out: String,
    pub err: String,
}

pub fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hoarex"));
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub fn feed(mut command: Command, input: impl AsRef<[u8]>) -> Output {
    let mut child = command.spawn().unwrap();
    // A wrong call ends before it reads.
    let _ = child.stdin.take().unwrap().write_all(input.as_ref());
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Output {
        status: output.status.code().expect("it was ended by a signal"),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

pub fn hoarex(arguments: &[&str], input: impl AsRef<[u8]>) -> Output {
    feed(command(arguments), input)
}

impl Output {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out)
            .unwrap_or_else(|_| panic!("not JSON: {}{}", self.out, self.err))
    }
}

pub fn check(source: impl AsRef<[u8]>) -> Report {
    hoarex::check(source, &Options::default())
}

pub fn statuses(report: &Report) -> Vec<Status> {
    report.results.iter().map(|result| result.status).collect()
}

pub fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = walkdir::WalkDir::new(folder)
        .sort_by_file_name()
        .into_iter()
        .map(|entry| entry.unwrap().into_path());
    let found: Vec<PathBuf> =
        entries.filter(|path| path.extension().is_some_and(|found| found == extension)).collect();
    assert!(!found.is_empty(), "no .{extension} files in {folder}");
    found
}

pub fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(path).unwrap()
}

pub fn write(folder: &tempfile::TempDir, name: &str, contents: impl AsRef<[u8]>) -> String {
    let path = folder.path().join(name);
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(&path, contents).unwrap();
    path.to_str().unwrap().into()
}

pub fn snapshot(name: &str, text: &str) {
    insta::with_settings!({
        snapshot_path => "../../snapshots",
        prepend_module_to_snapshot => false,
        omit_expression => true,
    }, {
        insta::assert_snapshot!(name, text);
    });
}

/// The file for a table. A row that is only a judgement, after its attributes, becomes a theorem.
pub fn table_source(declarations: &str, rows: &str) -> String {
    let mut source = format!("{}\n", declarations.trim_end_matches('\n'));
    for (at, row) in rows.lines().map(str::trim).filter(|row| !row.is_empty()).enumerate() {
        let (heading, rest) = row.split_at(row.find(['{', '[']).unwrap_or(row.len()));
        let is_named = ["lemma ", "proc ", "theorem ", "rule ", "counterexample "]
            .iter()
            .any(|word| heading.contains(word));
        source += &if is_named {
            format!("{row}\n")
        } else {
            format!("{heading}theorem row{at}: {rest}\n")
        };
    }
    source
}

/// Checks a table with one theorem in each row. A row that ends in `//! code: words` must fail with
/// that code and those words in its message, and any other must be proved without a diagnostic.
/// Rows may cite the `declarations`.
pub fn table(declarations: &str, rows: &str) {
    let (first_line, report) =
        (declarations.lines().count() + 1, check(table_source(declarations, rows)));
    let rows: Vec<&str> = rows.lines().map(str::trim).filter(|row| !row.is_empty()).collect();
    assert_ne!(
        report.exit_status(),
        2,
        "{:#?}",
        report.diagnostics.iter().map(|d| (d.line, &d.message)).collect::<Vec<_>>()
    );
    for (at, (row, result)) in
        rows.iter().zip(&report.results[report.results.len() - rows.len()..]).enumerate()
    {
        let found: Vec<_> = report
            .diagnostics
            .iter()
            .filter(|d| d.line == first_line + at)
            .map(|d| (&*d.code, &d.message))
            .collect();
        let Some((code, words)) =
            row.split_once("//! ").map(|(_, reason)| reason.split_once(": ").unwrap())
        else {
            assert!(
                result.status == Status::Proved && found.is_empty(),
                "{row}\nis {:?}: {found:#?}",
                result.status
            );
            continue;
        };
        let status = match code {
            "vacuous" => Status::Proved,
            "open" => Status::Open,
            "unknown" => Status::Unknown,
            _ => Status::Rejected,
        };
        assert_eq!(result.status, status, "{row}\n{found:#?}");
        let squeezed = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
        assert!(
            found
                .iter()
                .any(|(found, message)| *found == code && squeezed(message).contains(words)),
            "{row}\nhas {found:#?}"
        );
    }
}
