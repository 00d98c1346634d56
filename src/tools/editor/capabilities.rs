//! The capabilities that the client and the server declare to each other.

use super::colours::Colour;
use lsp_types::{CompletionItemKind, MarkupKind, SymbolKind, TextDocumentSyncKind};
use serde_json::{Value, json};

/// The command that stands for an edit, for a client that takes no edits as actions.
pub const APPLY_EDIT: &str = "hoarex.applyEdit";
/// Every client knows the kinds of symbol and of completion up to this number.
const FIRST_KINDS: u64 = 18;

#[derive(Default)]
pub struct Client {
    pub hover_in_markdown: bool,
    pub related_information: bool,
    pub edits_as_actions: bool,
    pub applies_edits: bool,
    pub nested_symbols: bool,
    pub watches_files: bool,
    symbol_kinds: Value,
    completion_kinds: Value,
}

impl Client {
    /// Whatever is missing or malformed counts as not supported.
    pub fn new(capabilities: &Value) -> Client {
        let document = &capabilities["textDocument"];
        let watching = &capabilities["workspace"]["didChangeWatchedFiles"];
        Client {
            hover_in_markdown: document["hover"]["contentFormat"][0] == json!(MarkupKind::Markdown),
            related_information: document["publishDiagnostics"]["relatedInformation"] == true,
            edits_as_actions: document["codeAction"]["codeActionLiteralSupport"].is_object(),
            applies_edits: capabilities["workspace"]["applyEdit"] == true,
            watches_files: watching["dynamicRegistration"] == true,
            nested_symbols: document["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
            symbol_kinds: document["documentSymbol"]["symbolKind"]["valueSet"].clone(),
            completion_kinds: document["completion"]["completionItemKind"]["valueSet"].clone(),
        }
    }

    pub fn symbol_kind(&self, wanted: SymbolKind) -> SymbolKind {
        if knows(&self.symbol_kinds, json!(wanted)) { wanted } else { SymbolKind::CONSTANT }
    }

    pub fn completion_kind(&self, wanted: CompletionItemKind) -> CompletionItemKind {
        if knows(&self.completion_kinds, json!(wanted)) {
            wanted
        } else {
            CompletionItemKind::VALUE
        }
    }

    /// What the server offers this client.
    pub fn offer(&self) -> Value {
        let legend = json!({ "tokenTypes": Colour::NAMES, "tokenModifiers": [] });
        let sync = json!({ "openClose": true, "change": TextDocumentSyncKind::FULL, "save": true });
        let mut offer = json!({
            "textDocumentSync": sync,
            "hoverProvider": true,
            "definitionProvider": true,
            "referencesProvider": true,
            "renameProvider": true,
            "completionProvider": { "triggerCharacters": ["@"] },
            "documentSymbolProvider": true,
            "documentFormattingProvider": true,
            "codeActionProvider": true,
            "semanticTokensProvider": { "legend": legend, "full": true },
        });
        if !self.edits_as_actions {
            offer["executeCommandProvider"] = json!({ "commands": [APPLY_EDIT] });
        }
        offer
    }
}

fn knows(listed: &Value, kind: Value) -> bool {
    match listed.as_array() {
        Some(listed) => listed.contains(&kind),
        None => kind.as_u64().is_some_and(|kind| kind <= FIRST_KINDS),
    }
}
