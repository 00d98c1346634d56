//! How the language server keeps to the protocol: positions, capabilities, errors and slow checks.

use super::client::{Client, URI, each, framed};
use crate::support::command;
use serde_json::{Value, json};

#[test]
fn positions_count_utf16_units_and_lines_end_in_crlf() {
    let mut client = Client::open(
        "\u{feff}var 𝑥: int\r\n/* 😀 */ theorem t: { 𝑥 > 0 } skip { 𝑥 > 1 } by Spec\r\n",
    );
    let diagnostics = client.diagnostics();
    assert_eq!(
        diagnostics[0]["range"],
        json!({ "start": client.position("𝑥 > 1"), "end": client.position(" } by") })
    );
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
        theorem cubes: { x > 0 && y > 0 && z > 0 } skip { x * x * x + y * y * y != z * z * z } \
            by Spec
        theorem wrong: { true } skip { x > 0 } by Spec",
    );
    assert!(client.hover("Spec").contains("P && R ==> Q'"));
    assert_eq!(client.codes(), ["unknown", "implication"]);
    client.change("theorem");
    client.change("theorem fine: { true } skip { true } by Skip");
    assert_eq!(client.diagnostics(), json!([]));
    client.notify("textDocument/didClose", json!({ "textDocument": { "uri": URI } }));
    assert_eq!(client.ask("hover", "Skip"), Value::Null);
    assert_eq!(
        client.last("textDocument/publishDiagnostics"),
        json!({ "uri": URI, "diagnostics": [] })
    );
}

#[test]
fn wrong_requests_get_errors_and_the_session_ends_in_order() {
    let mut client = Client::open("var x: int");
    assert_eq!(client.request("textDocument/foldingRange", json!({}))["code"], -32601);
    assert_eq!(
        client.request("textDocument/hover", json!({ "textDocument": { "uri": URI } }))["code"],
        -32602
    );
    let position = json!({ "line": 4_000_000_000u32, "character": 99 });
    let far = json!({ "textDocument": { "uri": URI }, "position": position });
    assert_eq!(client.request("textDocument/hover", far), Value::Null);
    assert_eq!(client.request("shutdown", Value::Null), Value::Null);
    client.notify("exit", Value::Null);
    assert_eq!(client.server.wait().unwrap().code(), Some(0));
}

const WRONG: &str = "var x: int\ntheorem t: { x = 1 } x := x + 1 { x = 2 } by Assign";

#[test]
fn a_uri_comes_back_as_it_was_sent() {
    let mut client = Client::open("");
    for uri in [
        "file:///week [1]/übung 2.hoare",
        "file:///c%3A/%5b%C3%BC%5D.hoare",
        "file:///100%.hoare",
        "untitled:Untitled-1",
    ] {
        client.open_as(uri, WRONG);
        assert_eq!(client.codes(), ["mismatch"]);
        assert_eq!(client.ask("definition", "x = 2")["uri"], uri);
        assert!(client.ask("codeAction", "Assign")[0]["edit"]["changes"][uri].is_array());
    }
}

#[test]
fn every_label_is_related_information() {
    let mut client = Client::open(WRONG);
    let found = client.diagnostics()[0].clone();
    assert_eq!(
        found["range"],
        json!({ "start": client.position("{ x = 1"), "end": client.position(" x :=") })
    );
    assert_eq!(each(&found["relatedInformation"], "message")[0], "found here");
    client.change("var x: int\nvar x: bool");
    let related = client.diagnostics()[0]["relatedInformation"].clone();
    assert_eq!(each(&related, "message"), ["first here", "and again here"]);
    assert_eq!(related[1]["location"]["range"]["start"], client.position("x: bool"));
}

#[test]
fn the_whole_claims_of_an_ill_formed_file_are_checked() {
    let mut client = Client::open(&format!(
        "{WRONG}\ntheorem u: {{ y > 0 }} skip {{ true }} by Skip\ntheorem v: {{ true }} skip"
    ));
    assert_eq!(client.codes(), ["mismatch", "name", "syntax"]);
}

#[test]
fn quick_edits_start_few_checks() {
    let mut client = Client::open("");
    for number in 0..200 {
        client.change(&format!("{WRONG} // {number}"));
    }
    assert_eq!(client.codes(), ["mismatch"]);
    let started = client.heard.iter().filter(|message| message["method"] == "$/logTrace").count();
    assert!((1..=20).contains(&started), "{started} checks");
}

#[test]
#[cfg(unix)]
fn checking_goes_on_after_hoarex_is_installed_again() {
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    let installed = folder.path().join("hoarex");
    let install = || std::fs::hard_link(env!("CARGO_BIN_EXE_hoarex"), &installed).unwrap();
    install();
    let mut server = std::process::Command::new(&installed);
    server.arg("lsp").stdin(std::process::Stdio::piped()).stdout(std::process::Stdio::piped());
    let mut client = Client::start(server);
    client.request("initialize", json!({ "capabilities": {} }));
    std::fs::remove_file(&installed).unwrap();
    install();
    client.open_as(URI, WRONG);
    assert_eq!(client.codes(), ["mismatch"]);
}

#[test]
fn a_client_gets_only_what_it_has_declared() {
    let mut client = Client::with(json!({ "workspace": { "applyEdit": true } }));
    client.open_as(URI, &format!("events tick\n{WRONG}"));
    let found = client.diagnostics()[0].clone();
    assert!(
        found.get("relatedInformation").is_none()
            && found["message"].as_str().unwrap().contains("line 3: found here")
    );
    assert_eq!(
        client.ask("hover", "x = 2")["contents"],
        json!({ "kind": "plaintext", "value": "var x: int" })
    );
    assert_eq!(client.ask("documentSymbol", "t")[0]["location"]["uri"], URI);
    for method in ["documentSymbol", "completion"] {
        assert!(
            client
                .ask(method, "x = 2")
                .as_array()
                .unwrap()
                .iter()
                .all(|item| item["kind"].as_u64() <= Some(18))
        );
    }
    let command = client.ask("codeAction", "Assign")[0].clone();
    assert_eq!(client.request("workspace/executeCommand", command.clone()), Value::Null);
    assert!(command["arguments"][0]["changes"][URI].is_array());
    assert_eq!(client.last("workspace/applyEdit")["edit"], command["arguments"][0]);
}

#[test]
fn a_malformed_message_gets_an_error() {
    let mut client = Client::start(command(&["lsp"]));
    assert_eq!(client.request("textDocument/hover", json!({}))["code"], -32002);
    let messages = [
        (framed("{ not json"), -32700),
        (framed(&"[".repeat(100_000)), -32700),
        (framed("[]"), -32600),
        (framed(r#"{ "id": 7, "method": 3 }"#), -32600),
        (framed(r#"{ "id": {}, "method": "shutdown" }"#), -32600),
        ("Content-Length: many\r\n\r\n{}".into(), -32700),
        ("Content-Type: none\r\n\r\n{}".into(), -32700),
    ];
    for (message, code) in messages {
        client.send(&message);
        assert_eq!(client.response()["code"], code, "{message}");
    }
    assert_eq!(
        client.request("initialize", json!({ "capabilities": 5 }))["serverInfo"]["name"],
        "hoarex"
    );
    client.notify("textDocument/didOpen", json!({ "textDocument": { "uri": URI } }));
    client.open_as(URI, WRONG);
    assert_eq!(client.codes(), ["mismatch"]);
    assert_eq!(
        client.last("window/logMessage")["message"],
        "textDocument/didOpen: there is no text"
    );
}
