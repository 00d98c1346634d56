//! The standard layout, as edits that leave the other lines, and a cursor in them, alone.

use super::document::Document;
use crate::text::{Edit, Span, line_edits};
use crate::tools::fmt::format;

/// Comparing takes quadratic time, so a longer text is replaced as a whole.
const COMPARED_LINES: usize = 2_000;

impl Document {
    /// None if the file is ill-formed.
    pub fn formatting(&self) -> Option<Vec<Edit>> {
        let (text, formatted) = (self.source.text(), format(&self.source).ok()?);
        if text.lines().count() > COMPARED_LINES && text != formatted {
            return Some(vec![Edit::replace(Span::new(0, text.len()), formatted)]);
        }
        Some(line_edits(&self.source, &formatted))
    }
}
