//! The session: JSON-RPC, its phases, and the open files.

use super::capabilities::{APPLY_EDIT, Client};
use super::findings::{CheckPass, Finding, findings};
use super::positions::{source_of, span};
use super::requests::{self, ResponseError};
use crate::language::imports::Files;
use crate::text::{Edit, Source, edited};
use lsp_types::{TextDocumentContentChangeEvent, error_codes};
use serde::Deserialize;
use serde_json::{Value, json};
use std::collections::{BTreeMap, BTreeSet};

const PARSE_ERROR: i64 = -32700;
const INVALID_REQUEST: i64 = -32600;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Phase {
    #[default]
    Starting,
    Serving,
    ShutDown,
    Ended {
        in_order: bool,
    },
}

pub struct OpenFile {
    pub source: Source,
    pub line_break: &'static str,
    version: Value,
    /// From the last check, unless the text has changed since.
    pub findings: Vec<Finding>,
}

#[derive(Default)]
pub struct Server {
    pub phase: Phase,
    client: Client,
    is_traced: bool,
    files: BTreeMap<String, OpenFile>,
    stale: BTreeSet<String>,
    requests_sent: u32,
    outbox: Vec<Value>,
}

/// The response to a message that is not JSON.
pub fn unreadable(reason: &str) -> Value {
    response(&Value::Null, Err(ResponseError { code: PARSE_ERROR, message: reason.into() }))
}

fn response(id: &Value, answer: Result<Value, ResponseError>) -> Value {
    match answer {
        Ok(result) => json!({ "jsonrpc": "2.0", "id": id, "result": result }),
        Err(ResponseError { code, message }) => {
            json!({ "jsonrpc": "2.0", "id": id, "error": { "code": code, "message": message } })
        }
    }
}

fn invalid(message: &str) -> Result<Value, ResponseError> {
    Err(ResponseError { code: INVALID_REQUEST, message: message.into() })
}

/// An editor's text can have half of a UTF-16 pair, which no Rust string can. Its escape in JSON
/// becomes that of U+FFFD, which is as long, so that columns stay right.
fn without_lone_surrogates(message: &[u8]) -> Vec<u8> {
    let unit = |at: usize| {
        let digits = message.get(at..at + 6)?.strip_prefix(br"\u")?;
        u16::from_str_radix(std::str::from_utf8(digits).ok()?, 16).ok()
    };
    let (mut cleaned, mut at) = (message.to_vec(), 0);
    while at < message.len() {
        at += match unit(at) {
            Some(0xD800..=0xDBFF) if matches!(unit(at + 6), Some(0xDC00..=0xDFFF)) => 12,
            Some(0xD800..=0xDFFF) => {
                cleaned[at..at + 6].copy_from_slice(br"\ufffd");
                6
            }
            _ if message[at] == b'\\' => 2,
            _ => 1,
        };
    }
    cleaned
}

impl OpenFile {
    fn new(text: &str, version: &Value) -> OpenFile {
        let line_break = if text.contains("\r\n") { "\r\n" } else { "\n" };
        OpenFile {
            source: source_of(text),
            line_break,
            version: version.clone(),
            findings: Vec::new(),
        }
    }

    fn change(&mut self, change: TextDocumentContentChangeEvent, version: &Value) {
        // The server asks for whole texts, but a client may send a part anyway.
        let Some(range) = change.range else { return *self = OpenFile::new(&change.text, version) };
        if let Some(text) =
            edited(self.source.text(), &[Edit::replace(span(&self.source, range), change.text)])
        {
            *self = OpenFile { line_break: self.line_break, ..OpenFile::new(&text, version) };
        }
    }
}

impl Server {
    /// `files` has what the open files import.
    pub fn receive(&mut self, message: &[u8], files: &dyn Files) {
        let message: Value = match serde_json::from_slice(&without_lone_surrogates(message)) {
            Ok(message) => message,
            Err(error) => {
                return self.outbox.push(unreadable(&format!("the message is not JSON: {error}")));
            }
        };
        let params = &message["params"];
        let is_response = message.get("result").or(message.get("error")).is_some();
        match (message["method"].as_str(), message.get("id")) {
            (Some(method), Some(id)) if id.is_number() || id.is_string() => {
                let answer = self.answer(method, params, files);
                self.outbox.push(response(id, answer));
            }
            (Some(method), None) => {
                if let Err(ResponseError { message, .. }) = self.handle_notification(method, params)
                {
                    self.notify(
                        "window/logMessage",
                        json!({ "type": 1, "message": format!("{method}: {message}") }),
                    );
                }
            }
            (None, Some(_)) if is_response => {}
            (_, id) => {
                let id = id.filter(|id| id.is_number() || id.is_string()).unwrap_or(&Value::Null);
                self.outbox
                    .push(response(id, invalid("this is no request, notification or response")));
            }
        }
    }

    /// The messages to send.
    pub fn take_outbox(&mut self) -> Vec<Value> {
        std::mem::take(&mut self.outbox)
    }

    /// The files whose checks are out of date, also because they were closed.
    pub fn take_stale(&mut self) -> BTreeSet<String> {
        std::mem::take(&mut self.stale)
    }

    /// The text to check, if the file is open.
    pub fn text(&self, uri: &str) -> Option<&str> {
        Some(self.files.get(uri)?.source.text())
    }

    /// Takes the report on a file's present text.
    pub fn publish(&mut self, uri: &str, report: &Value, pass: CheckPass) {
        let Some(file) = self.files.get_mut(uri) else { return };
        file.findings = findings(report, pass);
        let diagnostics: Vec<Value> = file
            .findings
            .iter()
            .map(|finding| finding.diagnostic(uri, &file.source, &self.client))
            .collect();
        let mut params = json!({ "uri": uri, "diagnostics": diagnostics });
        if file.version.is_number() {
            params["version"] = file.version.clone();
        }
        self.notify("textDocument/publishDiagnostics", params);
    }

    /// Tells a client that has asked what the server does.
    pub fn trace(&mut self, message: &str) {
        if self.is_traced {
            self.notify("$/logTrace", json!({ "message": message }));
        }
    }

    fn request(&mut self, method: &str, params: Value) {
        self.requests_sent += 1;
        let id = self.requests_sent;
        self.outbox.push(json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params }));
    }

    fn notify(&mut self, method: &str, params: Value) {
        self.outbox.push(json!({ "jsonrpc": "2.0", "method": method, "params": params }));
    }

    fn answer(
        &mut self,
        method: &str,
        params: &Value,
        files: &dyn Files,
    ) -> Result<Value, ResponseError> {
        match (self.phase, method) {
            (Phase::Starting, "initialize") => {
                self.phase = Phase::Serving;
                self.client = Client::new(&params["capabilities"]);
                self.set_trace(&params["trace"]);
                let info = json!({ "name": "hoarex", "version": env!("CARGO_PKG_VERSION") });
                Ok(json!({ "capabilities": self.client.offer(), "serverInfo": info }))
            }
            (Phase::Starting, _) => Err(ResponseError {
                code: error_codes::SERVER_NOT_INITIALIZED,
                message: "`initialize` comes first".into(),
            }),
            (Phase::ShutDown | Phase::Ended { .. }, _) => invalid("the server has shut down"),
            (Phase::Serving, "initialize") => invalid("the server is initialized already"),
            (Phase::Serving, "shutdown") => {
                self.phase = Phase::ShutDown;
                self.stale.extend(std::mem::take(&mut self.files).into_keys());
                Ok(Value::Null)
            }
            (Phase::Serving, "workspace/executeCommand") => self.apply_edit(params),
            (Phase::Serving, _) => {
                let handler = requests::handler(method)?;
                let uri = uri_in(params)?;
                self.files.get(uri).map_or(Ok(Value::Null), |file| {
                    requests::answer(handler, params, uri, file, &self.client, files)
                })
            }
        }
    }

    fn apply_edit(&mut self, params: &Value) -> Result<Value, ResponseError> {
        let edit = &params["arguments"][0];
        if params["command"] != APPLY_EDIT || !edit.is_object() {
            return Err(ResponseError::params("there is no such command"));
        } else if !self.client.applies_edits {
            return invalid("the editor has not said that it applies edits");
        }
        self.request("workspace/applyEdit", json!({ "edit": edit }));
        Ok(Value::Null)
    }

    fn set_trace(&mut self, level: &Value) {
        self.is_traced = level == "messages" || level == "verbose";
    }

    fn handle_notification(&mut self, method: &str, params: &Value) -> Result<(), ResponseError> {
        let document = &params["textDocument"];
        match method {
            "exit" => self.phase = Phase::Ended { in_order: self.phase == Phase::ShutDown },
            _ if self.phase != Phase::Serving => {}
            "initialized" if self.client.watches_files => {
                let watcher = json!({
                    "id": "imports",
                    "method": "workspace/didChangeWatchedFiles",
                    "registerOptions": { "watchers": [{ "globPattern": "**/*.hoare" }] },
                });
                self.request("client/registerCapability", json!({ "registrations": [watcher] }));
            }
            "$/setTrace" => self.set_trace(&params["value"]),
            "textDocument/didOpen" => {
                let uri = uri_in(params)?;
                let text =
                    document["text"].as_str().ok_or(ResponseError::params("there is no text"))?;
                self.files.insert(uri.into(), OpenFile::new(text, &document["version"]));
                self.stale.insert(uri.into());
            }
            "textDocument/didChange" => {
                let uri = uri_in(params)?;
                let file =
                    self.files.get_mut(uri).ok_or(ResponseError::params("the file is not open"))?;
                for change in Vec::deserialize(&params["contentChanges"])? {
                    file.change(change, &document["version"]);
                }
                self.stale.insert(uri.into());
            }
            "textDocument/didClose" => {
                let uri = uri_in(params)?;
                self.files.remove(uri);
                self.stale.insert(uri.into());
                self.notify(
                    "textDocument/publishDiagnostics",
                    json!({ "uri": uri, "diagnostics": [] }),
                );
            }
            // Imports are read from the disk, so any file with imports may have a new meaning.
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {
                for (uri, file) in &self.files {
                    if file.source.text().contains("import") {
                        self.stale.insert(uri.clone());
                    }
                }
            }
            _ => {}
        }
        Ok(())
    }
}

fn uri_in(params: &Value) -> Result<&str, ResponseError> {
    params["textDocument"]["uri"]
        .as_str()
        .ok_or(ResponseError::params("there is no `textDocument.uri`"))
}
