//! A small LSP client, with which the tests start `hoarex lsp` and talk to it.

use crate::support::command;
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command};

pub const URI: &str = "file:///proof.hoare";

pub struct Client {
    pub server: Child,
    replies: BufReader<ChildStdout>,
    /// Every request and notification of the server.
    pub heard: Vec<Value>,
    pub uri: String,
    pub text: String,
    version: i32,
}

pub fn modern() -> Value {
    json!({ "textDocument": {
        "hover": { "contentFormat": ["markdown", "plaintext"] },
        "publishDiagnostics": { "relatedInformation": true },
        "codeAction": {
            "codeActionLiteralSupport": { "codeActionKind": { "valueSet": ["quickfix"] } },
        },
        "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
    } })
}

pub fn framed(body: &str) -> String {
    format!("Content-Length: {}\r\n\r\n{body}", body.len())
}

pub fn each(items: &Value, key: &str) -> Vec<String> {
    items.as_array().unwrap().iter().map(|item| item[key].as_str().unwrap().to_owned()).collect()
}

impl Client {
    pub fn start(mut command: Command) -> Client {
        let mut server = command.spawn().unwrap();
        let replies = BufReader::new(server.stdout.take().unwrap());
        Client {
            server,
            replies,
            heard: Vec::new(),
            uri: URI.into(),
            text: String::new(),
            version: 0,
        }
    }

    pub fn with(capabilities: Value) -> Client {
        let mut client = Client::start(command(&["lsp"]));
        client.request("initialize", json!({ "capabilities": capabilities, "trace": "messages" }));
        client.notify("initialized", json!({}));
        client
    }

    pub fn open(text: &str) -> Client {
        let mut client = Client::with(modern());
        client.open_as(URI, text);
        client
    }

    pub fn open_as(&mut self, uri: &str, text: &str) {
        (self.uri, self.text, self.version) = (uri.into(), text.into(), self.version + 1);
        let document =
            json!({ "uri": uri, "languageId": "hoarex", "version": self.version, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    pub fn send(&mut self, text: &str) {
        self.server.stdin.as_mut().unwrap().write_all(text.as_bytes()).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&framed(
            &json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string(),
        ));
    }

    /// A response's result or error, unless something else comes first.
    pub fn receive(&mut self) -> Option<Value> {
        let mut header = String::new();
        self.replies.read_line(&mut header).unwrap();
        let length: usize = header
            .strip_prefix("Content-Length: ")
            .expect("the server is gone")
            .trim()
            .parse()
            .unwrap();
        let mut body = vec![0; "\r\n".len() + length];
        self.replies.read_exact(&mut body).unwrap();
        let message: Value = serde_json::from_slice(&body).unwrap();
        if message.get("method").is_some() {
            self.heard.push(message);
            return None;
        }
        Some(message.get("error").unwrap_or(&message["result"]).clone())
    }

    pub fn response(&mut self) -> Value {
        std::iter::repeat_with(|| self.receive()).flatten().next().unwrap()
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.send(&framed(
            &json!({ "jsonrpc": "2.0", "id": 1, "method": method, "params": params }).to_string(),
        ));
        self.response()
    }

    pub fn last(&self, method: &str) -> Value {
        self.heard
            .iter()
            .rfind(|message| message["method"] == method)
            .map_or(Value::Null, |found| found["params"].clone())
    }

    pub fn change(&mut self, text: &str) {
        (self.version, self.text) = (self.version + 1, text.into());
        let document = json!({ "uri": self.uri, "version": self.version });
        let params = json!({ "textDocument": document, "contentChanges": [{ "text": text }] });
        self.notify("textDocument/didChange", params);
    }

    /// The first that are published for the present text, or later ones if they have come.
    pub fn diagnostics(&mut self) -> Value {
        loop {
            let last = self.last("textDocument/publishDiagnostics");
            if last["version"] == self.version {
                assert_eq!(last["uri"], self.uri);
                return last["diagnostics"].clone();
            }
            self.receive();
        }
    }

    pub fn codes(&mut self) -> Vec<String> {
        each(&self.diagnostics(), "code")
    }

    pub fn actions(&mut self, words: &str) -> Vec<String> {
        each(&self.ask("codeAction", words), "title")
    }

    /// Where the last occurrence of the words starts.
    pub fn position(&self, words: &str) -> Value {
        let before = &self.text[..self.text.rfind(words).unwrap()];
        let character = before.rsplit('\n').next().unwrap().encode_utf16().count();
        json!({ "line": before.matches('\n').count(), "character": character })
    }

    pub fn ask(&mut self, method: &str, words: &str) -> Value {
        let at = self.position(words);
        let params = json!({
            "textDocument": { "uri": self.uri },
            "position": at,
            "range": { "start": at, "end": at },
            "context": { "diagnostics": [] },
        });
        self.request(&format!("textDocument/{method}"), params)
    }

    pub fn hover(&mut self, words: &str) -> String {
        self.ask("hover", words)["contents"]["value"].as_str().unwrap().into()
    }

    pub fn apply(&mut self, words: &str, title: &str) {
        let actions = self.ask("codeAction", words);
        let action = actions
            .as_array()
            .unwrap()
            .iter()
            .find(|action| action["title"] == title)
            .unwrap_or_else(|| panic!("{actions}"));
        self.edit(&action["edit"]["changes"][&self.uri]);
    }

    /// For texts in ASCII.
    pub fn edit(&mut self, edits: &Value) {
        let offset = |at: &Value| {
            let lines = self.text.split_inclusive('\n').take(at["line"].as_u64().unwrap() as usize);
            lines.map(str::len).sum::<usize>() + at["character"].as_u64().unwrap() as usize
        };
        let mut text = self.text.clone();
        for edit in edits.as_array().unwrap().iter().rev() {
            text.replace_range(
                offset(&edit["range"]["start"])..offset(&edit["range"]["end"]),
                edit["newText"].as_str().unwrap(),
            );
        }
        self.change(&text);
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        drop(self.server.stdin.take());
        self.server.wait().unwrap();
    }
}
