//! `hoarex lsp`, over the wire. `tests/tools` has the test with a real editor.

use crate::support::{check, command};
use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};
use std::io::BufReader;
use std::process::{Child, ChildStdout};

const URI: &str = "file:///proof.hoare";

struct Client {
    server: Child,
    replies: BufReader<ChildStdout>,
    published: Vec<Value>,
    text: String,
    version: i32,
}

impl Client {
    fn open(text: &str) -> Client {
        let mut server = command(&["lsp"]).spawn().unwrap();
        let replies = BufReader::new(server.stdout.take().unwrap());
        let mut client = Client { server, replies, published: Vec::new(), text: text.into(), version: 1 };
        assert_eq!(client.request("initialize", json!({ "capabilities": {} }))["capabilities"]["hoverProvider"], true);
        client.notify("initialized", json!({}));
        client.notify(
            "textDocument/didOpen",
            json!({ "textDocument": { "uri": URI, "languageId": "hoarex", "version": 1, "text": text } }),
        );
        client
    }

    fn notify(&mut self, method: &str, params: Value) {
        Message::from(Notification::new(method.into(), params)).write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    /// A response, unless diagnostics come first.
    fn receive(&mut self) -> Option<Value> {
        let message = json!(Message::read(&mut self.replies).unwrap().unwrap());
        self.published.extend(message.get("params").cloned());
        message.get("id").map(|_| message.get("error").unwrap_or(&message["result"]).clone())
    }

    fn request(&mut self, method: &str, params: Value) -> Value {
        Message::from(Request::new(1.into(), method.into(), params))
            .write(self.server.stdin.as_mut().unwrap())
            .unwrap();
        std::iter::repeat_with(|| self.receive()).flatten().next().unwrap()
    }

    fn change(&mut self, text: &str) {
        (self.version, self.text) = (self.version + 1, text.into());
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": { "uri": URI, "version": self.version }, "contentChanges": [{ "text": text }] }),
        );
    }

    fn diagnostics(&mut self) -> Vec<Value> {
        while self.published.last().is_none_or(|last| last["version"] != self.version) {
            self.receive();
        }
        self.published.last().unwrap()["diagnostics"].as_array().unwrap().clone()
    }

    /// Where the last occurrence of the words starts.
    fn position(&self, words: &str) -> Value {
        let before = &self.text[..self.text.rfind(words).unwrap()];
        json!({ "line": before.matches('\n').count(), "character": before.rsplit('\n').next().unwrap().encode_utf16().count() })
    }

    fn ask(&mut self, method: &str, words: &str) -> Value {
        let at = self.position(words);
        let params = json!({ "textDocument": { "uri": URI }, "position": at, "range": { "start": at, "end": at }, "context": { "diagnostics": [] } });
        self.request(&format!("textDocument/{method}"), params)
    }

    fn hover(&mut self, words: &str) -> String {
        self.ask("hover", words)["contents"]["value"].as_str().unwrap().into()
    }

    /// For texts in ASCII.
    fn apply(&mut self, words: &str, title: &str) {
        let actions = self.ask("codeAction", words);
        let action = actions
            .as_array()
            .unwrap()
            .iter()
            .find(|action| action["title"] == title)
            .unwrap_or_else(|| panic!("{actions}"));
        let offset = |at: &Value| {
            let lines = self.text.split_inclusive('\n').take(at["line"].as_u64().unwrap() as usize);
            lines.map(str::len).sum::<usize>() + at["character"].as_u64().unwrap() as usize
        };
        let mut text = self.text.clone();
        for edit in action["edit"]["changes"][URI].as_array().unwrap().iter().rev() {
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

#[test]
fn positions_count_utf16_units_and_lines_end_in_crlf() {
    let mut client = Client::open("\u{feff}var 𝑥: int\r\n/* 😀 */ theorem t: { 𝑥 > 0 } skip { 𝑥 > 1 } by Spec\r\n");
    let diagnostics = client.diagnostics();
    assert_eq!(diagnostics[0]["range"], json!({ "start": client.position("{ 𝑥 > 0"), "end": client.position(" by") }));
    assert_eq!(diagnostics[0]["code"], "implication");
    assert_eq!(
        client.ask("definition", "𝑥 > 1")["range"],
        json!({ "start": client.position("𝑥:"), "end": client.position(": int") })
    );
}

#[test]
fn a_hard_condition_blocks_nothing_and_a_stale_check_is_dropped() {
    let mut client = Client::open(
        "var x, y, z: int
        theorem cubes: { x > 0 && y > 0 && z > 0 } skip { x * x * x + y * y * y != z * z * z } by Spec
        theorem wrong: { true } skip { x > 0 } by Spec",
    );
    assert!(client.hover("Spec").contains("P && R ==> Q'"));
    assert_eq!(
        client.diagnostics().iter().map(|found| found["code"].clone()).collect::<Vec<_>>(),
        ["unknown", "implication"]
    );
    client.change("theorem");
    client.change("theorem fine: { true } skip { true } by Skip");
    assert_eq!(client.diagnostics(), [] as [Value; 0]);
    client.notify("textDocument/didClose", json!({ "textDocument": { "uri": URI } }));
    assert_eq!(client.ask("hover", "Skip"), Value::Null);
    assert!(client.published.iter().rev().take(2).all(|published| published["diagnostics"] == json!([])));
}

#[test]
fn hover_definition_completion_and_symbols() {
    let mut client = Client::open(
        "events tick\nvar x: int\npred Small = x < 9\npred Inside = 0 <= x && Small\npred Broken = x >
        theorem t: { Inside } while * do emit tick end { Inside | tick* }
        proof
          first: { Inside } emit tick { Inside | tick } by Emit
          loop: { Inside } while * do emit tick end { Inside | tick* } by While*(?)
          last: { Inside } while * do emit tick end { Inside | tick* } by Conseq(loop)
        qed",
    );
    assert!(client.hover("Inside").contains("pred Inside = 0 <= x && Small\n// that is\n0 <= x < 9"));
    assert!(client.hover("While*").contains("v is plain"));
    assert!(client.hover("?").contains("{ Inside } emit tick { Inside | tick }"));
    assert!(client.hover("loop)").contains("{ Inside } while *"));
    assert_eq!(client.ask("definition", "loop)")["range"]["start"], client.position("loop:"));
    let labels = |items: Value, key: &str| {
        items.as_array().unwrap().iter().map(|item| item[key].as_str().unwrap().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(labels(client.ask("completion", "tick end"), "label"), ["tick"]);
    assert!(labels(client.ask("completion", "Conseq"), "label").starts_with(&["Spec".into(), "Skip".into()]));
    assert!(labels(client.ask("completion", "Inside"), "label").contains(&"Small".into()));
    assert_eq!(labels(client.ask("documentSymbol", "t"), "name"), ["tick", "x", "Small", "Inside", "t"]);
}

#[test]
fn code_actions_build_a_whole_proof() {
    let mut client = Client::open("var x, y: int\r\ntheorem t: { true } if y < 0 then y := -y end { y >= 0 } by ?\r\n");
    client.apply("?", "Apply If");
    assert_eq!(client.diagnostics().iter().map(|found| found["code"].clone()).collect::<Vec<_>>(), ["open", "open"]);
    client.apply("?", "Apply Skip");
    client.apply("?", "Apply Assign, with Conseq");
    assert!(
        check(&client.text).exit_status() == 0 && !client.text.replace("\r\n", "").contains('\n'),
        "{}",
        client.text
    );

    client.change("var x: int theorem t: { x = 0 } x := x + 1; x := 2 * x { x = 2 } by Conseq(?)");
    for title in ["Apply Seq", "Apply Assign", "Apply Spec"] {
        client.apply("?", title);
    }
    assert_eq!(check(&client.text).exit_status(), 0, "{}", client.text);
}

#[test]
fn a_code_action_inserts_the_missing_conseq() {
    let mut client = Client::open("");
    let proofs = [
        ("{ x = 1 } x := x + 1 { x = 2 } by Assign", "Assign"),
        (
            "{ x >= 0 } while x < 9 do x := x + 1 end { x >= 0 } by While({ x >= 0 } x := x + 1 { x > 0 } by Spec)",
            "While",
        ),
        ("{ true } x := 1 { x = 1 } by Outline", "x := 1"),
        ("{ true } x := 1 { x > 0 } proof 1: { true } x := 1 { x = 1 } by Spec qed", "Spec"),
    ];
    for (proof, place) in proofs {
        client.change(&format!("var x: int theorem t: {proof}"));
        client.apply(place, "Insert the missing Conseq");
        assert_eq!(check(&client.text).exit_status(), 0, "{}", client.text);
    }
}

#[test]
fn wrong_requests_get_errors_and_the_session_ends_in_order() {
    let mut client = Client::open("var x: int");
    assert_eq!(client.request("textDocument/rename", json!({}))["code"], -32601);
    assert_eq!(client.request("textDocument/hover", json!({ "textDocument": { "uri": URI } }))["code"], -32602);
    let far = json!({ "textDocument": { "uri": URI }, "position": { "line": 4_000_000_000u32, "character": 99 } });
    assert_eq!(client.request("textDocument/hover", far), Value::Null);
    assert_eq!(client.request("shutdown", Value::Null), Value::Null);
    client.notify("exit", Value::Null);
    assert_eq!(client.server.wait().unwrap().code(), Some(0));
}
