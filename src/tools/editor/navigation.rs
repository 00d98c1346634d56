//! Go to definition, and a file's outline.

use super::document::Document;
use super::positions::range;
use super::uri::uri_of;
use crate::language::resolve::Symbol;
use crate::text::Span;
use lsp_types::{Range, SymbolKind};

pub struct DeclaredAt {
    /// None if it is in the same file.
    pub other_uri: Option<String>,
    pub range: Range,
}

pub struct OutlineEntry<'a> {
    pub symbol: &'a Symbol,
    pub kind: SymbolKind,
    pub extent: Span,
}

impl Document {
    /// The library has no file to go to.
    pub fn definition(&self, cursor: Span) -> Option<DeclaredAt> {
        let declared = self.name_at(cursor)?.declared;
        if self.source.is_own(declared) {
            return Some(DeclaredAt { other_uri: None, range: range(&self.source, declared) });
        }
        let (file, declared) = self.source.imported_at(declared)?;
        Some(DeclaredAt {
            other_uri: Some(uri_of(&file.location)),
            range: range(&file.source, declared),
        })
    }

    pub fn outline(&self) -> Vec<OutlineEntry<'_>> {
        let mut entries = Vec::new();
        for symbol in self.module.symbols.iter().filter(|symbol| symbol.origin.is_own()) {
            let (kind, extent) = match symbol.keyword {
                "events" => (SymbolKind::EVENT, symbol.span),
                "var" => (SymbolKind::VARIABLE, symbol.span),
                "const" => (SymbolKind::CONSTANT, symbol.span),
                "trace" => (SymbolKind::CONSTANT, symbol.declaration),
                "pred" | "fun" => (SymbolKind::FUNCTION, symbol.declaration),
                "program" | "proc" => (SymbolKind::METHOD, symbol.declaration),
                _ => (SymbolKind::PROPERTY, symbol.declaration),
            };
            // Clients refuse a symbol whose name lies outside its extent.
            entries.push(OutlineEntry { symbol, kind, extent: extent.to(symbol.span) });
        }
        entries.sort_by_key(|entry| entry.symbol.span);
        entries
    }
}
