//! Go to definition, references, rename, and a file's outline.

use super::document::{Document, Mention};
use super::positions::range;
use super::uri::uri_of;
use crate::language::resolve::Symbol;
use crate::language::syntax::{Token, tokens};
use crate::text::{Edit, Span};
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

    /// The mentions, in this file, of the name at the cursor.
    pub fn references(&self, cursor: Span) -> Vec<Mention> {
        let declared = self.name_at(cursor).map(|name| name.declared);
        self.mentions().into_iter().filter(|name| Some(name.declared) == declared).collect()
    }

    /// The error says why the name cannot be changed.
    pub fn rename(&self, cursor: Span, new: &str) -> Result<Vec<Edit>, &'static str> {
        let (text, mentions) = (self.source.text(), self.references(cursor));
        let declared = mentions.first().ok_or("there is no name here")?.declared;
        let is_new =
            |token| matches!(token, Token::Name(name) | Token::Primed(name) if *name == *new);
        let is_taken = tokens(text).any(|(_, token, _)| is_new(token))
            || self.module.visible().any(|symbol| *symbol.name == *new);
        let is_one_word = new.chars().all(|c| c.is_alphanumeric() || c == '_');
        if !self.source.is_own(declared) {
            return Err("this name is declared in another file");
        } else if self.errors > 0 {
            return Err("the file has errors, so some uses of the name may be missed");
        } else if is_taken {
            return Err("the new name is in use");
        } else if !is_one_word {
            return Err("the new name is not a name");
        }
        // A prime after the name stays.
        let renamed = |name: &Mention| {
            let mut old = self.source.slice(name.span).to_owned();
            if matches!(tokens(&old).next(), Some((_, Token::Primed(_), _))) {
                old.pop();
            }
            Edit::replace(Span::new(name.span.start(), name.span.start() + old.len()), new)
        };
        let edits: Vec<Edit> = mentions.iter().map(renamed).collect();
        self.after(&edits).map(|_| edits).ok_or("the new name would make the file ill-formed")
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
