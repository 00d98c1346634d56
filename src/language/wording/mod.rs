//! Puts the errors of an ill-formed file into words, and chooses which of them to show. No verdict
//! rests on it: by now each error has broken its declaration.

mod advice;
mod construct;
mod meaning;
mod syntax;

pub use construct::Construct;
pub use syntax::quoted;

use super::error::Error;
use super::resolve::{Module, Origin, ResolvedFile, SymbolId};
use super::syntax::{Token, Unparsed};
use crate::text::{Code, Diagnostic, Source, Span, limits};
use crate::trusted::logic::{Map, Name, Set};

/// A diagnostic from its code, its span, its headline, and perhaps its help. The texts are formats.
macro_rules! message {
    ($code:ident, $span:expr, $headline:literal $(, $help:literal)?) => {
        Diagnostic::new(Code::$code, $span, format!($headline))$(.help(format!($help)))?
    };
}
use message;

struct Wording<'a> {
    module: &'a Module,
    source: &'a Source,
}

/// The messages to show, in the order of the file; and the first message of each broken symbol.
pub(super) fn diagnostics(
    module: &Module,
    source: &Source,
) -> (Vec<Diagnostic>, Vec<(SymbolId, Diagnostic)>) {
    let wording = Wording { module, source };
    let mut worded = Map::default();
    let mut shown = wording.shown(&mut worded);
    shown.sort_by_key(|error| error.span.start());
    shown.dedup_by(|later, first| {
        later.headline == first.headline && first.span.contains(later.span)
    });

    let mut faults = Vec::new();
    for (id, symbol) in module.symbols.iter_enumerated() {
        let Some(at) = symbol.first_error else { continue };
        let fault = worded.entry(at).or_insert_with(|| match &module.errors[at] {
            // Advice searches all names, which is too slow to do for every symbol.
            (span, Error::Undeclared { name, .. }) => {
                message!(Name, *span, "`{name}` is not declared")
            }
            (span, error) => wording.describe(*span, error),
        });
        faults.push((id, fault.clone()));
    }
    (shown, faults)
}

impl Wording<'_> {
    /// Leaves out the errors that follow from earlier ones. `worded` gets each message by the
    /// position of its error.
    fn shown(&self, worded: &mut Map<usize, Diagnostic>) -> Vec<Diagnostic> {
        let mut shown: Vec<Diagnostic> = Vec::new();
        // For each file, the names that need no further message.
        let mut explained: Map<Span, Set<&Name>> = Map::default();
        for (at, (span, error)) in self.module.errors.iter().enumerate() {
            let file = self.file_at(*span);
            let explained = explained.entry(file.span).or_default();
            match error {
                _ if shown.len() >= limits::ERRORS => break,
                Error::Undeclared { name, .. }
                    if file.lacks_an_import || !explained.insert(name) =>
                {
                    continue;
                }
                Error::EventsUnknown => continue,
                _ => {}
            }
            let first = self.describe(*span, error);
            worded.insert(at, first.clone());
            let mut messages = vec![first];
            if let Error::Syntax(unparsed) = error {
                explained.extend(possibly_declared(unparsed));
                let later = syntax::later_errors(&unparsed.tokens, messages[0].span, self.source);
                messages.extend(later.take(limits::ERRORS - shown.len() - 1));
            } else if [&messages, &shown]
                .iter()
                .all(|all| all.iter().any(|m| m.code == Code::Limit))
            {
                continue;
            }
            shown.extend(messages.into_iter().map(|m| file.origin.shown_at_import(m, self.source)));
        }
        shown
    }

    fn file_at(&self, span: Span) -> &ResolvedFile {
        let files = &self.module.files;
        files.iter().find(|file| file.span.contains(span)).unwrap_or(&files[files.len() - 1])
    }
}

/// The names that a declaration with a syntax error may have been meant to declare.
fn possibly_declared(unparsed: &Unparsed) -> Vec<&Name> {
    if !unparsed.may_be_a_list() {
        return unparsed.names.iter().map(|ident| &ident.name).collect();
    }
    let tokens = unparsed.tokens[1..].iter();
    tokens
        .filter_map(|token| if let Token::Name(name) = &token.1 { Some(name) } else { None })
        .collect()
}

impl Origin {
    /// An error in an imported file is shown at the `import` that leads there.
    pub fn shown_at_import(self, error: Diagnostic, source: &Source) -> Diagnostic {
        let mut error = source.within_own_text(error, self.own_import().unwrap_or_default());
        if !self.is_own() {
            error.headline = format!("in an imported file: {}", error.headline);
        }
        error
    }
}
