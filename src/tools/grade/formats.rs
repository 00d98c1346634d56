//! Marks, for people, for a spreadsheet and for Gradescope.

use super::{Exercise, Mark};
use crate::tools::report::terminal::harmless;
use serde_json::json;
use std::fmt::Write;

/// Rounded, so that 0.1 and 0.2 make 0.3.
fn sum(points: impl Iterator<Item = f64>) -> f64 {
    (points.fold(0.0, |sum, points| sum + points) * 1e6).round() / 1e6
}

fn total(exercises: &[Exercise], marks: &[Mark]) -> f64 {
    sum(marks.iter().zip(exercises).map(|(mark, exercise)| mark.score(exercise)))
}

pub fn human(exercises: &[Exercise], path: &str, marks: &[Mark]) -> String {
    let mut out = format!(
        "{path}: {} of {}\n",
        total(exercises, marks),
        sum(exercises.iter().map(|exercise| exercise.points))
    );
    let width = exercises.iter().map(|exercise| exercise.title.chars().count()).max().unwrap_or(0);
    for (mark, exercise) in marks.iter().zip(exercises) {
        let score = format!("{}/{}", mark.score(exercise), exercise.points);
        let _ = writeln!(
            out,
            "  {:<width$} {score:>5}  {}",
            exercise.title,
            mark.fault.as_deref().unwrap_or("proved")
        );
    }
    harmless(&out)
}

/// A spreadsheet takes a cell that starts with one of four signs for a formula. A spreadsheet that
/// is set to another separator also starts a cell after each `;`, tab and line break.
fn as_text(name: &str) -> String {
    let mut text = String::from(if name.starts_with(['\t', '\r', '\n']) { "'" } else { "" });
    for cell in name.split_inclusive([';', '\t', '\r', '\n']) {
        if cell
            .trim_start_matches(|c: char| c.is_whitespace() || c == '"')
            .starts_with(['=', '+', '-', '@'])
        {
            text.push('\'');
        }
        text.push_str(cell);
    }
    text
}

/// Without a byte-order mark, Excel reads a table in the system's legacy encoding.
pub fn excel(exercises: &[Exercise], rows: &[(String, Vec<Mark>)]) -> Result<Vec<u8>, csv::Error> {
    Ok(["\u{feff}".as_bytes(), &csv(exercises, rows)?].concat())
}

pub fn csv(exercises: &[Exercise], rows: &[(String, Vec<Mark>)]) -> Result<Vec<u8>, csv::Error> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(
        ["submission"]
            .into_iter()
            .chain(exercises.iter().map(|exercise| &*exercise.title))
            .chain(["total"]),
    )?;
    for (path, marks) in rows {
        let scores = marks
            .iter()
            .zip(exercises)
            .map(|(mark, exercise)| mark.score(exercise))
            .chain([total(exercises, marks)]);
        writer.write_record(
            [as_text(path)].into_iter().chain(scores.map(|score| score.to_string())),
        )?;
    }
    Ok(writer.into_inner().map_err(|error| error.into_error())?)
}

pub fn gradescope(exercises: &[Exercise], marks: &[Mark]) -> String {
    let test = |(mark, exercise): (&Mark, &Exercise)| {
        let verdict = mark.fault.as_deref().unwrap_or("proved");
        json!({
            "name": exercise.title,
            "name_format": "text",
            "score": mark.score(exercise),
            "max_score": exercise.points,
            "status": if mark.fault.is_none() { "passed" } else { "failed" },
            "output": format!("{verdict}\n\n{}", mark.diagnostics).trim_end(),
            "output_format": "text",
        })
    };
    let tests = Vec::from_iter(marks.iter().zip(exercises).map(test));
    format!("{:#}\n", json!({ "score": total(exercises, marks), "tests": tests }))
}
