//! Tries edits on a file, within a budget.

use super::names;
use crate::language::read_module;
use crate::language::resolve::Module;
use crate::language::scan::{Scan, scan};
use crate::language::syntax::Declared;
use crate::text::{Code, Diagnostic, Edit, Source, Span, edited};
use crate::trusted::logic::{Name, Set, term_count};

/// How many bytes are read again for one file.
const BUDGET: usize = 4 << 20;
/// What reading any text costs, beside its bytes.
const OVERHEAD: usize = 300;
/// How many times dearer it is to resolve a text than to parse it.
const RESOLVING: usize = 4;

pub struct Trials<'a> {
    pub source: &'a Source,
    /// All that the file declares or imports.
    pub names: &'a Set<Name>,
    declared: Declared,
    /// In bytes of text to parse.
    budget: usize,
}

/// A file after some edits.
pub struct Outcome {
    /// With any import that the others call for.
    pub edits: Vec<Edit>,
    /// The spans are those of the file before the edits.
    pub errors: Vec<Diagnostic>,
    /// Whether one of them is about text that was edited.
    pub is_faulty: bool,
}

impl<'a> Trials<'a> {
    pub fn new(source: &'a Source, module: &Module, names: &'a Set<Name>) -> Trials<'a> {
        Trials { source, names, declared: module.declared(), budget: BUDGET }
    }

    pub fn spend(&mut self, bytes: usize) -> Option<()> {
        self.budget = self.budget.saturating_sub(bytes + OVERHEAD);
        (self.budget > 0).then_some(())
    }

    /// Parses a part of the file.
    pub fn read(&mut self, text: &str) -> Option<Scan> {
        self.spend(text.len())?;
        Some(scan(text, &self.declared))
    }

    /// The region after these edits, and the edits as they lie in it.
    pub fn edited(&self, region: Span, edits: &[Edit]) -> Option<(String, Vec<Edit>)> {
        let start = region.start();
        let within = |edit: &Edit| {
            Edit::replace(Span::new(edit.span.start() - start, edit.span.end() - start), &edit.text)
        };
        let edits: Vec<Edit> = edits.iter().map(within).collect();
        Some((edited(self.source.slice(region), &edits)?, edits))
    }

    pub fn resolve(&mut self, mut edits: Vec<Edit>) -> Option<Outcome> {
        let text = edited(self.source.text(), &edits)?;
        self.spend(RESOLVING * text.len() + term_count())?;
        let (_, mut errors) = read_module(&self.source.edited(&text));
        let is_edited = |error: &Diagnostic| {
            let before =
                Span::new(back(&edits, error.span.start()), back(&edits, error.span.end()));
            // A type error right beside an edit is the edit's too.
            let margin = usize::from(error.code == Code::Type);
            let before = Span::new(before.start().saturating_sub(margin), before.end() + margin);
            edits.iter().any(|edit| edit.span.touches(before) && !edit.text.ends_with('\n'))
        };
        let is_faulty = errors.iter().any(is_edited);
        let lacking = errors.iter().filter(|error| error.code == Code::Name && is_edited(error));
        let mut imports = lacking.filter_map(|error| {
            names::import(self.source.text(), text.get(error.span.start()..error.span.end())?)
        });
        if let Some((_, import)) = imports.next().filter(|(_, import)| !edits.contains(import)) {
            edits.insert(0, import);
            return self.resolve(edits);
        }
        for error in &mut errors {
            error.span =
                Span::new(back(&edits, error.span.start()), back(&edits, error.span.end()));
        }
        Some(Outcome { edits, errors, is_faulty })
    }
}

impl Outcome {
    pub fn still_has(&self, error: &Diagnostic) -> bool {
        self.errors
            .iter()
            .any(|left| left.span.start() == error.span.start() && left.code == error.code)
    }
}

/// Where an offset in the edited text was before the edits. New text was at the start of what it replaced.
pub fn back(edits: &[Edit], offset: usize) -> usize {
    let mut edits: Vec<&Edit> = edits.iter().collect();
    edits.sort_by_key(|edit| edit.span);
    // The end of the last edit that was passed, in the old text and in the new.
    let (mut old, mut new) = (0, 0);
    for edit in edits {
        let start = new + edit.span.start().saturating_sub(old);
        if offset < start || offset == start && !edit.text.is_empty() {
            break;
        } else if offset < start + edit.text.len() {
            return edit.span.start();
        }
        (old, new) = (edit.span.end(), start + edit.text.len());
    }
    old + offset - new
}
