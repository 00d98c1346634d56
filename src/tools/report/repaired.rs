//! The lines that a fix leaves behind, for the terminal.

use crate::text::{Edit, Fix, Source, Span, count, edited};
use similar::{Algorithm, DiffTag, capture_diff_slices};

const SHOWN_LINES: usize = 8;
const LINE_BYTES: usize = 400;

/// Each line that is new or changed, after its number and `+`; and each that is only removed, after `-`.
pub fn repaired_lines(source: &Source, fix: &Fix) -> Vec<String> {
    let Some(touched) = fix.edits.iter().map(|edit| edit.span).reduce(Span::to) else {
        return Vec::new();
    };
    let first = source.line_of(touched.start());
    let region = source.line(first).to(source.line(source.line_of(touched.end())));
    let inside = |edit: &Edit| {
        Edit::replace(
            Span::new(edit.span.start() - region.start(), edit.span.end() - region.start()),
            &edit.text,
        )
    };
    let before = source.slice(region);
    let after =
        edited(before, &fix.edits.iter().map(inside).collect::<Vec<_>>()).unwrap_or_default();
    let (old, new): (Vec<&str>, Vec<&str>) = (before.lines().collect(), after.lines().collect());
    let width = (first + old.len().max(new.len())).to_string().len();
    let shown = |at: usize, sign: char, line: &str| {
        let kept = &line[..line.floor_char_boundary(LINE_BYTES)];
        let rest = if kept.len() < line.len() { " …" } else { "" };
        format!("{:>width$} {sign} {kept}{rest}", first + at).trim_end().to_owned()
    };
    let mut lines = Vec::new();
    for change in capture_diff_slices(Algorithm::Myers, &old, &new) {
        match change.as_tag_tuple() {
            (DiffTag::Equal, ..) => {}
            (DiffTag::Delete, removed, _) => {
                lines.extend(removed.map(|at| shown(at, '-', old[at])))
            }
            (_, _, added) => lines.extend(added.map(|at| shown(at, '+', new[at]))),
        }
    }
    if lines.len() > SHOWN_LINES {
        let hidden = lines.split_off(SHOWN_LINES - 1).len();
        lines.push(format!("… and {}", count(hidden, "more line")));
    }
    lines
}
