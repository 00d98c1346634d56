//! The text of a file, however it was saved, and spans and positions in it.

use super::{Imports, encoding};
use crate::text::{Code, Diagnostic, limits};
use serde::{Deserialize, Serialize};

/// A range of bytes in a `Source`, or beyond its end in what it imports.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Span {
        Span { start: start as u32, end: end.max(start) as u32 }
    }

    pub fn start(self) -> usize {
        self.start as usize
    }

    pub fn end(self) -> usize {
        self.end as usize
    }

    pub fn to(self, other: Span) -> Span {
        Span { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    pub fn touches(self, other: Span) -> bool {
        self.start <= other.end && other.start <= self.end
    }

    pub fn contains(self, other: Span) -> bool {
        self.start <= other.start && other.end <= self.end
    }
}

/// Both count from 1, and the column counts characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Source {
    pub imports: Imports,
    text: String,
    line_starts: Vec<usize>,
    /// If so, a column is found without reading its line.
    is_ascii: bool,
}

impl Source {
    pub fn new(text: &str) -> Source {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        let text = if text.contains('\r') {
            text.replace("\r\n", "\n").replace('\r', "\n")
        } else {
            text.to_owned()
        };
        let line_starts =
            std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        Source { imports: Imports::default(), is_ascii: text.is_ascii(), text, line_starts }
    }

    /// Reads UTF-8, UTF-16 or else Windows-1252. A comment may be in any encoding.
    pub fn decode(bytes: &[u8]) -> Result<Source, Box<Diagnostic>> {
        let fail =
            |code: Code, message: String| Box::new(Diagnostic::new(code, Span::default(), message));
        if bytes.len() > limits::FILE_BYTES {
            return Err(fail(
                Code::Limit,
                format!("the file is larger than {} MiB", limits::FILE_BYTES >> 20),
            ));
        }
        let damaged = || {
            fail(
                Code::Encoding,
                "this is not a text file, or it is damaged; save it as UTF-8 text".into(),
            )
        };
        Ok(Source::new(&encoding::decode(bytes).ok_or_else(damaged)?))
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn slice(&self, span: Span) -> &str {
        match self.imported_at(span) {
            Some((file, span)) => file.source.slice(span),
            None => self.text.get(span.start()..span.end()).unwrap_or_default(),
        }
    }

    /// Counted in the file that the offset lies in.
    pub fn line_of(&self, offset: usize) -> usize {
        match self.imported_at(Span::new(offset, offset)) {
            Some((file, span)) => file.source.line_of(span.start()),
            None => self.line_starts.partition_point(|&start| start <= offset),
        }
    }

    /// The line with this number, without its line break.
    pub fn line(&self, number: usize) -> Span {
        let start = self.line_starts.get(number - 1).copied().unwrap_or(self.text.len());
        Span::new(start, self.line_starts.get(number).map_or(self.text.len(), |next| next - 1))
    }

    pub fn position(&self, offset: usize) -> Position {
        if let Some((file, span)) = self.imported_at(Span::new(offset, offset)) {
            return file.source.position(span.start());
        }
        let line = self.line_of(offset);
        let before = self.slice(Span::new(self.line(line).start(), offset));
        Position {
            line,
            column: 1 + if self.is_ascii { before.len() } else { before.chars().count() },
        }
    }
}
