//! The words that may come next.

use super::document::Document;
use super::locals::local_names;
use crate::language::library;
use crate::language::resolve::{ATTRIBUTES, Method, Space, Symbol};
use crate::language::syntax::{CONTEXTUAL_KEYWORDS, KEYWORDS, Token, tokens};
use crate::text::Span;
use lsp_types::{CompletionItem, CompletionItemKind};

fn item(label: &str, kind: CompletionItemKind, detail: Option<&str>) -> CompletionItem {
    CompletionItem {
        label: label.into(),
        kind: Some(kind),
        detail: detail.map(Into::into),
        ..CompletionItem::default()
    }
}

fn words(words: &[&str]) -> Vec<CompletionItem> {
    words.iter().map(|word| item(word, CompletionItemKind::KEYWORD, None)).collect()
}

fn rules() -> Vec<CompletionItem> {
    Method::all()
        .map(|method| item(method.name(), CompletionItemKind::OPERATOR, Some("rule")))
        .collect()
}

fn kind_of(symbol: &Symbol) -> CompletionItemKind {
    match symbol.keyword {
        "events" => CompletionItemKind::EVENT,
        "var" => CompletionItemKind::VARIABLE,
        "const" | "trace" => CompletionItemKind::CONSTANT,
        "pred" | "fun" => CompletionItemKind::FUNCTION,
        "program" | "proc" => CompletionItemKind::METHOD,
        _ => CompletionItemKind::REFERENCE,
    }
}

impl Document {
    pub fn completions(&self, cursor: usize) -> Vec<CompletionItem> {
        let before = self.source.text()[..cursor]
            .trim_end_matches(|c: char| c.is_alphanumeric() || c == '_');
        let (_, previous, end) = tokens(before).last().unwrap_or((0, Token::Stray, 0));
        let is_in_comment =
            before[end..].rsplit('\n').next().is_some_and(|line| line.contains("//"));
        if is_in_comment {
            return Vec::new();
        }
        // A proof may cite only what stands before it.
        let is_usable = |symbol: &&Symbol| {
            symbol.space() != Space::Proof
                || !symbol.origin.is_own()
                || symbol.declaration.end() < cursor
        };
        let names = |is_wanted: &dyn Fn(&str) -> bool| -> Vec<CompletionItem> {
            let symbols =
                self.module.visible().filter(is_usable).filter(|symbol| is_wanted(symbol.keyword));
            symbols
                .map(|symbol| item(&symbol.name, kind_of(symbol), Some(symbol.keyword)))
                .collect()
        };
        match previous {
            Token::Fixed("by") => {
                [rules(), names(&|keyword| keyword == "rule"), words(&["Induction", "State"])]
                    .concat()
            }
            Token::Fixed("emit") => names(&|keyword| keyword == "events"),
            Token::Fixed("using") => names(&|keyword| ["axiom", "lemma"].contains(&keyword)),
            Token::Fixed("@") => words(&ATTRIBUTES),
            Token::Name(word) if &*word == "import" => library::ALL
                .iter()
                .map(|library| item(library.name, CompletionItemKind::MODULE, None))
                .collect(),
            _ => {
                let keywords =
                    [&KEYWORDS[..], &CONTEXTUAL_KEYWORDS, &["int", "bool", "array", "any"]]
                        .concat();
                let mut locals = local_names(self.source.text());
                locals.retain(|local| local.scope.contains(Span::new(cursor, cursor)));
                let locals = locals
                    .iter()
                    .map(|local| item(local.name, CompletionItemKind::VARIABLE, Some(local.ty)));
                [locals.collect(), names(&|_| true), rules(), words(&keywords)].concat()
            }
        }
    }
}
