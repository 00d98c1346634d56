//! The requests about one file, each answered in the form that the client can take.

use super::capabilities::{APPLY_EDIT, Client};
use super::document::Document;
use super::positions::{offset, range, span};
use super::server::OpenFile;
use super::uri::path_of;
use crate::language::imports::{Files, with_imports};
use crate::language::resolve::Symbol;
use crate::text::{Edit, Fix, Span, limits};
use lsp_types::{CodeActionKind, MarkupKind, Position, Range, TextEdit};
use serde::Deserialize;
use serde_json::{Value, json};

const METHOD_NOT_FOUND: i64 = -32601;
const INVALID_PARAMS: i64 = -32602;

pub struct ResponseError {
    pub code: i64,
    pub message: String,
}

impl ResponseError {
    pub fn params(message: &str) -> ResponseError {
        ResponseError { code: INVALID_PARAMS, message: message.into() }
    }
}

impl From<serde_json::Error> for ResponseError {
    fn from(error: serde_json::Error) -> ResponseError {
        ResponseError::params(&error.to_string())
    }
}

pub struct Request<'a> {
    params: &'a Value,
    uri: &'a str,
    file: &'a OpenFile,
    client: &'a Client,
    document: Document,
}

pub type Handler = fn(&Request) -> Result<Value, ResponseError>;

pub fn handler(method: &str) -> Result<Handler, ResponseError> {
    Ok(match method {
        "textDocument/hover" => hover,
        "textDocument/definition" => definition,
        "textDocument/references" => references,
        "textDocument/rename" => rename,
        "textDocument/completion" => completion,
        "textDocument/documentSymbol" => symbols,
        "textDocument/codeAction" => actions,
        "textDocument/formatting" => formatting,
        "textDocument/semanticTokens/full" => {
            |request| Ok(json!({ "data": request.document.semantic_tokens() }))
        }
        _ => {
            return Err(ResponseError {
                code: METHOD_NOT_FOUND,
                message: format!("there is no method {method}"),
            });
        }
    })
}

pub fn answer(
    handler: Handler,
    params: &Value,
    uri: &str,
    file: &OpenFile,
    client: &Client,
    files: &dyn Files,
) -> Result<Value, ResponseError> {
    if file.source.text().len() > limits::FILE_BYTES {
        return Ok(Value::Null);
    }
    let document = Document::new(with_imports(file.source.clone(), &path_of(uri), files));
    handler(&Request { params, uri, file, client, document })
}

impl Request<'_> {
    fn cursor(&self) -> Result<Span, ResponseError> {
        let at = offset(&self.file.source, Position::deserialize(&self.params["position"])?);
        Ok(Span::new(at, at))
    }

    fn range(&self, span: Span) -> Range {
        range(&self.file.source, span)
    }

    fn text_edits(&self, edits: &[Edit]) -> Vec<TextEdit> {
        let convert = |edit: &Edit| {
            TextEdit::new(self.range(edit.span), edit.text.replace('\n', self.file.line_break))
        };
        edits.iter().map(convert).collect()
    }
}

fn hover(request: &Request) -> Result<Value, ResponseError> {
    let Some((span, text)) = request.document.hover(request.cursor()?) else {
        return Ok(Value::Null);
    };
    let contents = if request.client.hover_in_markdown {
        json!({ "kind": MarkupKind::Markdown, "value": format!("```hoarex\n{text}\n```") })
    } else {
        json!({ "kind": MarkupKind::PlainText, "value": text })
    };
    Ok(json!({ "contents": contents, "range": request.range(span) }))
}

fn definition(request: &Request) -> Result<Value, ResponseError> {
    let Some(target) = request.document.definition(request.cursor()?) else {
        return Ok(Value::Null);
    };
    Ok(json!({ "uri": target.other_uri.as_deref().unwrap_or(request.uri), "range": target.range }))
}

fn references(request: &Request) -> Result<Value, ResponseError> {
    let mut mentions = request.document.references(request.cursor()?);
    let with_declaration = request.params["context"]["includeDeclaration"] == true;
    mentions.retain(|name| with_declaration || name.span != name.declared);
    let ranges = mentions.iter().map(|name| request.range(name.span));
    Ok(ranges.map(|range| json!({ "uri": request.uri, "range": range })).collect())
}

fn rename(request: &Request) -> Result<Value, ResponseError> {
    let new = String::deserialize(&request.params["newName"])?;
    let edits = request.document.rename(request.cursor()?, &new).map_err(ResponseError::params)?;
    Ok(json!({ "changes": { request.uri: request.text_edits(&edits) } }))
}

fn completion(request: &Request) -> Result<Value, ResponseError> {
    let mut items = request.document.completions(request.cursor()?.start());
    for item in &mut items {
        item.kind = item.kind.map(|kind| request.client.completion_kind(kind));
    }
    Ok(json!(items))
}

fn symbols(request: &Request) -> Result<Value, ResponseError> {
    let mut symbols = Vec::new();
    for entry in request.document.outline() {
        let (Symbol { name, keyword, span, .. }, range) =
            (entry.symbol, request.range(entry.extent));
        let mut symbol = json!({ "name": **name, "kind": request.client.symbol_kind(entry.kind) });
        if request.client.nested_symbols {
            symbol["detail"] = json!(keyword);
            symbol["range"] = json!(range);
            symbol["selectionRange"] = json!(request.range(*span));
        } else {
            symbol["location"] = json!({ "uri": request.uri, "range": range });
        }
        symbols.push(symbol);
    }
    Ok(symbols.into())
}

fn formatting(request: &Request) -> Result<Value, ResponseError> {
    Ok(json!(request.document.formatting().map(|edits| request.text_edits(&edits))))
}

fn actions(request: &Request) -> Result<Value, ResponseError> {
    let Request { params, uri, file, client, document } = request;
    let selection = span(&file.source, Range::deserialize(&params["range"])?);
    let kind = json!(CodeActionKind::QUICKFIX);
    if params["context"]["only"].as_array().is_some_and(|kinds| !kinds.contains(&kind)) {
        return Ok(json!([]));
    }
    let mut actions = document.actions(selection);
    for fix in file.findings.iter().flat_map(|finding| finding.fixes_at(selection, &file.source)) {
        if !actions.iter().any(|action| action.edits == fix.edits) {
            actions.push(fix);
        }
    }
    let convert = |Fix { message: title, edits }| {
        let edit = json!({ "changes": { *uri: request.text_edits(&edits) } });
        if client.edits_as_actions {
            json!({ "title": title, "kind": kind, "edit": edit })
        } else {
            json!({ "title": title, "command": APPLY_EDIT, "arguments": [edit] })
        }
    };
    Ok(actions.into_iter().map(convert).collect())
}
