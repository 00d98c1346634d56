//! Shows a fix in the terminal, as the lines that it changes.

use crate::language::syntax_fixes::edited_region;
use crate::text::{Fix, Source, Span, count};
use similar::{Algorithm, DiffTag, capture_diff_slices};

const SHOWN_LINES: usize = 8;
const LINE_BYTES: usize = 400;

/// A new or changed line has its number and `+`. A line that is only removed has `-`.
pub fn changed_lines(source: &Source, fix: &Fix) -> Vec<String> {
    let touched = fix.edits.iter().map(|edit| edit.span).reduce(Span::to).unwrap_or_default();
    let first = source.line_of(touched.start());
    let region = source.line(first).to(source.line(source.line_of(touched.end())));
    let after = edited_region(source, region, &fix.edits).unwrap_or_default();
    let [old, new] = [source.slice(region), &after].map(|text| Vec::from_iter(text.lines()));
    let width = (first + old.len().max(new.len())).to_string().len();
    let mut shown = Vec::new();
    for change in capture_diff_slices(Algorithm::Myers, &old, &new) {
        let (sign, lines, range) = match change.as_tag_tuple() {
            (DiffTag::Equal, ..) => continue,
            (DiffTag::Delete, removed, _) => ('-', &old, removed),
            (_, _, added) => ('+', &new, added),
        };
        for at in range {
            let (kept, cut) = lines[at].split_at(lines[at].floor_char_boundary(LINE_BYTES));
            let dots = if cut.is_empty() { "" } else { " …" };
            shown.push(format!("{:>width$} {sign} {kept}{dots}", first + at).trim_end().into());
        }
    }
    if shown.len() > SHOWN_LINES {
        let hidden = shown.split_off(SHOWN_LINES - 1).len();
        shown.push(format!("… and {}", count(hidden, "more line")));
    }
    shown
}
