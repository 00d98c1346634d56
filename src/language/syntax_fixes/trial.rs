//! Reads a file again after some edits, to see whether they help. All trials share one budget.

use super::names;
use crate::language::read_module;
use crate::language::resolve::Module;
use crate::language::scan::{Scan, scan};
use crate::language::syntax::Declared;
use crate::text::{Code, Diagnostic, Edit, Fix, Source, Span, edited, nearest};
use crate::trusted::logic::{Name, Set, term_count};

/// How many bytes are parsed again for one file.
const BUDGET: usize = 4 << 20;
/// What parsing any text costs, beside its bytes.
const OVERHEAD: usize = 300;
/// How many times slower resolving is than parsing.
const RESOLVING: usize = 4;

pub struct Trials<'a> {
    pub source: &'a Source,
    /// All that the file declares or imports.
    pub names: &'a Set<Name>,
    declared: Declared,
    budget: usize,
}

/// The result of some edits.
pub struct SyntaxTrial {
    /// The first `imports` of these add the imports that the others need.
    pub edits: Vec<Edit>,
    imports: usize,
    /// Their spans are in the unedited file.
    pub errors: Vec<Diagnostic>,
    /// Not counting those in `undeclared`.
    pub has_error_at_edit: bool,
    /// The names on edited lines that the writer has misspelt or not declared, each with a message.
    /// They say nothing against the edits.
    pub undeclared: Vec<(Span, String)>,
}

impl<'a> Trials<'a> {
    pub fn new(source: &'a Source, module: &Module, names: &'a Set<Name>) -> Self {
        Trials { source, names, declared: module.declared(), budget: BUDGET }
    }

    /// Returns whether any budget is left.
    pub fn spend(&mut self, bytes: usize) -> bool {
        self.budget = self.budget.saturating_sub(bytes + OVERHEAD);
        self.budget > 0
    }

    pub fn scan(&mut self, text: &str) -> Option<Scan> {
        self.spend(text.len()).then(|| scan(text, &self.declared))
    }

    /// The region's text after the edits, which lie inside it, and the scan of that text.
    pub fn scan_edited(&mut self, region: Span, edits: &[Edit]) -> Option<(String, Scan)> {
        let text = edited_region(self.source, region, edits).filter(|_| self.budget > 0)?;
        self.scan(&text).map(|scan| (text, scan))
    }

    pub fn resolve(&mut self, mut edits: Vec<Edit>) -> Option<SyntaxTrial> {
        let text = edited(self.source.text(), &edits)?;
        self.spend(RESOLVING * text.len() + term_count()).then_some(())?;
        let source = self.source.edited(&text);
        let (_, mut errors) = read_module(&source);
        let edited_lines: Set<usize> =
            edits.iter().map(|edit| self.source.line_of(edit.span.start())).collect();
        let (mut has_error_at_edit, mut import, mut undeclared) = (false, None, Vec::new());
        for Diagnostic { span, code, headline, .. } in &mut errors {
            let written = source.slice(*span);
            let is_assigned =
                text.get(span.end()..).is_some_and(|rest| rest.trim_start().starts_with(":="));
            *span = unedited_span(&edits, *span);
            // A type error right beside an edit counts as the edit's too.
            let margin = usize::from(*code == Code::Type);
            let widened = Span::new(span.start().saturating_sub(margin), span.end() + margin);
            let is_at_edit =
                edits.iter().any(|edit| edit.span.touches(widened) && !edit.text.ends_with('\n'));
            let is_on_edited_line =
                is_at_edit || edited_lines.contains(&self.source.line_of(span.start()));
            if *code == Code::Name && is_on_edited_line && !self.names.contains(written) {
                let needed = names::import(self.source.text(), written);
                let near = nearest(written, self.names.iter().map(|name| &**name));
                if needed.is_some() && is_at_edit {
                    import = import.or(needed);
                } else if needed.is_some() || near.is_some() || is_assigned {
                    let question = near.map(|near| format!("; did you mean `{near}`?"));
                    undeclared.push((*span, headline.clone() + &question.unwrap_or_default()));
                    continue;
                }
            }
            has_error_at_edit |= is_at_edit;
        }
        if let Some(import) = import.filter(|import| !edits.contains(import)) {
            edits.insert(0, import);
            return self
                .resolve(edits)
                .map(|trial| SyntaxTrial { imports: trial.imports + 1, ..trial });
        }
        Some(SyntaxTrial { edits, imports: 0, errors, has_error_at_edit, undeclared })
    }
}

impl SyntaxTrial {
    pub fn still_has(&self, error: &Diagnostic) -> bool {
        let mut left = self.errors.iter();
        left.any(|left| left.span.start() == error.span.start() && left.code == error.code)
    }

    pub fn add_imports(&self, fix: &mut Fix) {
        for import in &self.edits[..self.imports] {
            fix.message += &format!(", and add `{}`", import.text.trim());
            fix.edits.insert(0, import.clone());
        }
    }
}

/// The text of a region after edits that lie inside it.
pub fn edited_region(source: &Source, region: Span, edits: &[Edit]) -> Option<String> {
    let (start, mut edits) = (region.start(), edits.to_vec());
    for Edit { span, .. } in &mut edits {
        *span = Span::new(span.start() - start, span.end() - start);
    }
    edited(source.slice(region), &edits)
}

pub fn unedited_span(edits: &[Edit], span: Span) -> Span {
    Span::new(unedited(edits, span.start()), unedited(edits, span.end()))
}

/// Where an offset in the edited text was before the edits. New text counts as the start of the
/// text that it replaced.
pub fn unedited(edits: &[Edit], offset: usize) -> usize {
    let mut edits = Vec::from_iter(edits);
    edits.sort_by_key(|edit| edit.span);
    // The end of the last edit that was passed, in the old text and in the new.
    let (mut old, mut new) = (0, 0);
    for Edit { span, text } in edits {
        let start = new + span.start().saturating_sub(old);
        if offset < start || offset == start && !text.is_empty() {
            break;
        } else if offset < start + text.len() {
            return span.start();
        }
        (old, new) = (span.end(), start + text.len());
    }
    old + offset - new
}
