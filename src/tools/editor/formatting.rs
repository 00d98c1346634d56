//! The standard layout, as edits that leave the other lines, and a cursor in them, alone.

use super::document::Document;
use crate::text::{Edit, Span};
use crate::tools::fmt::format;
use similar::{Algorithm, DiffTag, capture_diff_slices};

/// Comparing takes quadratic time, so a longer text is replaced as a whole.
const COMPARED_LINES: usize = 2_000;

impl Document {
    /// None if the file is ill-formed.
    pub fn formatting(&self) -> Option<Vec<Edit>> {
        let (text, formatted) = (self.source.text(), format(&self.source).ok()?);
        let old: Vec<&str> = text.split_inclusive('\n').collect();
        let new: Vec<&str> = formatted.split_inclusive('\n').collect();
        if old.len() > COMPARED_LINES && old != new {
            return Some(vec![Edit::replace(Span::new(0, text.len()), &formatted)]);
        }
        let start_of = |index: usize| self.source.line(index + 1).start();
        let mut edits = Vec::new();
        for change in capture_diff_slices(Algorithm::Myers, &old, &new) {
            let (tag, from, to) = change.as_tag_tuple();
            if tag != DiffTag::Equal {
                edits.push(Edit::replace(
                    Span::new(start_of(from.start), start_of(from.end)),
                    new[to].concat(),
                ));
            }
        }
        Some(edits)
    }
}
