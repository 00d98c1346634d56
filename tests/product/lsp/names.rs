//! Parameters, bound variables, references and rename; and texts that change behind the server.

use super::client::{Client, URI, each, framed};
use serde_json::{Value, json};

const LOCALS: &str = "var r: int
proc twice(count: int) returns r = r : [ true ~> r' = 2 * count ] impl r := count + count by Auto
pred Both(k, m: int, b: bool) = b && (forall k. k * k >= 0) && k > m
rule Again(c: program, I: pred) from once: { I } c { I } infer { I } c; c { I } by Seq(once, once)";

fn rename(client: &mut Client, words: &str, new: &str) -> Value {
    let position = client.position(words);
    let params = json!({ "textDocument": { "uri": URI }, "position": position, "newName": new });
    client.request("textDocument/rename", params)
}

#[test]
fn parameters_and_bound_variables_have_a_definition_a_hover_and_a_completion() {
    let mut client = Client::open(LOCALS);
    let cases = [
        ("count + count", "count: int", "count: int"),
        ("k >= 0", "k. k", "k: int"),
        ("k > m", "k, m", "k: int"),
        ("b && (", "b: bool", "b: bool"),
        ("I } by", "I: pred", "I: pred"),
        ("c { I } by", "c: program", "c: program"),
    ];
    for (used, declared, hover) in cases {
        assert_eq!(client.ask("definition", used)["range"]["start"], client.position(declared));
        assert!(client.hover(used).contains(hover), "{used}");
        let name = hover.split(':').next().unwrap().to_owned();
        assert!(each(&client.ask("completion", used), "label").contains(&name), "{used}");
    }
    assert!(!each(&client.ask("completion", "k > m"), "label").contains(&"count".into()));
    assert_eq!(client.ask("references", "count + count").as_array().unwrap().len(), 3);
}

#[test]
fn rename_changes_one_name_everywhere() {
    let mut client = Client::open(LOCALS);
    let cases = [
        ("r := ", "s", "var s: int\nproc twice(count: int) returns s = s : [ true ~> s' = 2"),
        ("k > m", "j", "Both(j, m: int, b: bool) = b && (forall k. k * k >= 0) && j > m"),
        ("once)", "one", "from one: { I } c { I } infer { I } c; c { I } by Seq(one, one)"),
    ];
    for (words, new, expected) in cases {
        let edits = rename(&mut client, words, new);
        client.edit(&edits["changes"][URI]);
        assert!(client.text.contains(expected), "{}", client.text);
    }
    for (new, reason) in [("count", "in use"), ("a b", "not a name"), ("7", "ill-formed")] {
        let error = rename(&mut client, "s := ", new);
        assert!(error["message"].as_str().unwrap().contains(reason), "{error}");
    }
}

#[test]
fn imports_are_watched_if_the_client_can() {
    let watching = json!({ "didChangeWatchedFiles": { "dynamicRegistration": true } });
    for (workspace, pattern) in [(watching, json!("**/*.hoare")), (json!({}), Value::Null)] {
        let mut client = Client::with(json!({ "workspace": workspace }));
        client.request("shutdown", Value::Null);
        let watcher = &client.last("client/registerCapability")["registrations"][0];
        assert_eq!(watcher["registerOptions"]["watchers"][0]["globPattern"], pattern);
    }
}

#[test]
fn a_lone_surrogate_drops_no_edit() {
    let mut client = Client::open("var x: int");
    client.text = "/* ? \u{1F600} \\ud800 */ var y: bool".into();
    let change =
        json!({ "textDocument": { "uri": URI }, "contentChanges": [{ "text": client.text }] });
    let message = json!({ "jsonrpc": "2.0", "method": "textDocument/didChange", "params": change });
    let escaped = message.to_string().replace('?', r"\ud800").replace('\u{1F600}', r"\ud83d\ude00");
    client.send(&framed(&escaped));
    assert!(client.hover("y").contains("var y: bool"));
}
