//! The files that a source imports. Their spans lie beyond the end of the source's own text, so a
//! span also identifies its file.

use super::{Diagnostic, Source, Span};
use serde::{Deserialize, Serialize};

/// How much of an imported file a message quotes.
const QUOTED_CHARACTERS: usize = 60;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum FileId {
    Own,
    Imported(usize),
}

/// All that was read for a source's imports, so that checking it needs no file.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Imports {
    pub files: Vec<ImportedFile>,
    pub links: Vec<Link>,
    /// Set when a submission borrows the imports of its sheet: why it may import no other file.
    pub refusal: Option<String>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct ImportedFile {
    /// Where the host found it.
    pub location: String,
    /// Its name in messages, relative to the source's own file.
    pub path: String,
    pub source: Source,
}

/// Where one `import "..."` leads, or why it leads nowhere.
#[derive(Clone, Serialize, Deserialize)]
pub struct Link {
    pub importer: FileId,
    pub written: String,
    pub target: Result<FileId, String>,
}

impl Imports {
    /// The error says why the path leads nowhere.
    pub fn target(&self, importer: FileId, written: &str) -> Result<FileId, String> {
        if let Some(link) =
            self.links.iter().find(|link| link.importer == importer && link.written == written)
        {
            return link.target.clone();
        }
        let Some(refusal) = &self.refusal else { return Err("no file is read here".into()) };
        // A student may have kept the file in another folder.
        let file_name = |path: &str| path.rsplit('/').next().map(String::from);
        let namesake =
            self.files.iter().position(|file| file_name(&file.path) == file_name(written));
        namesake.map(FileId::Imported).ok_or_else(|| refusal.clone())
    }
}

impl Source {
    /// Another text, with the same files to import.
    pub fn edited(&self, text: &str) -> Source {
        let mut edited = Source::new(text);
        edited.imports = self.imports.clone();
        edited
    }

    /// Whether the span lies in the source's own text, not in an imported file or the library.
    pub fn is_own(&self, span: Span) -> bool {
        span.end() <= self.text().len()
    }

    /// Each imported file, with the offset of its first byte.
    pub fn imported_files(&self) -> impl Iterator<Item = (usize, &ImportedFile)> {
        let mut next = self.text().len() + 1;
        self.imports.files.iter().map(move |file| {
            let start = next;
            next += file.source.text().len() + 1;
            (start, file)
        })
    }

    /// The imported file that the span lies in, and the span within that file.
    pub fn imported_at(&self, span: Span) -> Option<(&ImportedFile, Span)> {
        for (start, file) in self.imported_files() {
            if start <= span.start() && span.end() <= start + file.source.text().len() {
                return Some((file, Span::new(span.start() - start, span.end() - start)));
            }
        }
        None
    }

    /// Makes a diagnostic point only into the source's own text. A span in another file becomes a
    /// note, and `instead` is marked.
    pub fn within_own_text(&self, mut diagnostic: Diagnostic, instead: Span) -> Diagnostic {
        let mut elsewhere: Vec<(Span, String)> =
            diagnostic.labels.extract_if(.., |(span, _)| !self.is_own(*span)).collect();
        if !self.is_own(diagnostic.span) {
            if elsewhere.is_empty() {
                elsewhere.push((diagnostic.span, String::new()));
            }
            diagnostic.span = instead;
        }
        diagnostic.fixes.retain(|fix| fix.edits.iter().all(|edit| self.is_own(edit.span)));
        let places = elsewhere.iter().filter_map(|(span, label)| self.describe(*span, label));
        diagnostic.notes.splice(0..0, places);
        diagnostic
    }

    fn describe(&self, span: Span, label: &str) -> Option<String> {
        let (file, span) = self.imported_at(span)?;
        let line = file.source.line_of(span.start());
        let first_line = file.source.slice(span).lines().next().unwrap_or_default();
        let quoted: String = first_line.chars().take(QUOTED_CHARACTERS).collect();
        let mut place = format!("in {}, line {line}", file.path);
        if !quoted.is_empty() {
            place += &format!(", at `{quoted}`");
        }
        if !label.is_empty() {
            place += &format!(": {label}");
        }
        Some(place)
    }
}
