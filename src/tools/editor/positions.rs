//! The protocol's way of counting: lines from 0, and columns in UTF-16 units.

use crate::text::{Source, Span};
use lsp_types::{Position, Range};

/// An editor counts a byte-order mark as a character, so a blank takes its place.
pub fn source_of(text: &str) -> Source {
    text.strip_prefix('\u{feff}')
        .map_or_else(|| Source::new(text), |rest| Source::new(&format!(" {rest}")))
}

pub fn position(source: &Source, offset: usize) -> Position {
    let line = source.line_of(offset);
    let before = source.slice(Span::new(source.line(line).start(), offset));
    Position::new(line as u32 - 1, before.encode_utf16().count() as u32)
}

pub fn range(source: &Source, span: Span) -> Range {
    Range::new(position(source, span.start()), position(source, span.end()))
}

/// A position beyond the end of a line, or of the text, stands for that end.
pub fn offset(source: &Source, position: Position) -> usize {
    let line = source.line((position.line as usize).saturating_add(1));
    let mut units = 0;
    for (at, character) in source.slice(line).char_indices() {
        units += character.len_utf16();
        if units > position.character as usize {
            return line.start() + at;
        }
    }
    line.end()
}

pub fn span(source: &Source, range: Range) -> Span {
    Span::new(offset(source, range.start), offset(source, range.end))
}
