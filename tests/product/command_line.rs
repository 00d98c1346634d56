//! `hoarex check` and its options.

use crate::support::{command, feed, files, hoarex, read, write};
use serde_json::json;
use std::io::{BufRead, BufReader};

const GOOD: &str = "var x: int theorem good: { x > 1 } skip { x > 0 } by Spec";
const WRONG: &str = "var x: int theorem wrong: { x = 1 } x := x + 1 { x = 2 } by Assign";

#[test]
fn json_has_the_documented_shape() {
    let output = hoarex(
        &["check", "--format", "json", "-"],
        "events a var b: bool\n  theorem t: { b } emit a { true } by Spec",
    );
    let mut report = output.json();
    assert!(
        report["files"][0]["diagnostics"][0]["message"]
            .take()
            .as_str()
            .unwrap()
            .starts_with("Spec: the postcondition's trace")
    );
    assert!(
        report["files"][0]["diagnostics"][0]["help"].take().as_str().unwrap().contains("no events")
    );
    let diagnostic = json!({
        "severity": "error", "code": "inclusion", "message": null,
        "line": 2, "column": 14, "end_line": 2, "end_column": 35,
        "state": { "b": "true" }, "trace": ["a"], "confirmed": true, "help": null,
        "labels": [{
            "line": 2, "column": 27, "end_line": 2, "end_column": 35, "message": "this trace",
        }],
        "run": { "start": { "b": "true" }, "lines": [2], "trace": ["a"] },
        "fixes": [{
            "message": "give the postcondition the trace `a` (this changes what the theorem says)",
            "edits": [{ "line": 2, "column": 34, "end_line": 2, "end_column": 34, "text": "| a " }],
        }],
    });
    let result = json!({ "name": "t", "kind": "theorem", "status": "rejected", "axioms": [] });
    assert_eq!(
        (output.status, report),
        (
            1,
            json!({ "files": [{ "path": "-", "results": [result], "diagnostics": [diagnostic] }] })
        )
    );
}

#[test]
fn exit_statuses() {
    assert_eq!(hoarex(&["check", "-"], GOOD).status, 0);
    assert_eq!(hoarex(&["check", "-"], "").status, 0);
    assert_eq!(hoarex(&["check", "-"], WRONG).status, 1);
    assert_eq!(hoarex(&["check", "--lenient", "-"], WRONG).status, 0);
    assert_eq!(hoarex(&["check", "-"], "theorem").status, 2);
    for call in [
        &["check"][..],
        &["check", "--timeout", "0", "-"],
        &["check", "--timeout", "nan", "-"],
        &["check", "--watch", "-"],
        &["prove"],
    ] {
        let output = hoarex(call, GOOD);
        assert!(output.status == 2 && output.err.starts_with("error:"), "{call:?}: {}", output.err);
    }
}

#[test]
fn folders_are_checked_in_order_and_one_failure_hides_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let mut expected: Vec<String> = (0..30)
        .map(|at| {
            write(
                &folder,
                &format!("{}/{at:02}.hoare", at / 10),
                if at == 7 { WRONG } else { GOOD },
            )
        })
        .collect();
    write(&folder, "notes.txt", "not a proof");
    expected.push("missing.hoare".into());
    let output = hoarex(
        &["check", "--format", "json", folder.path().to_str().unwrap(), "missing.hoare"],
        "",
    );
    let files = output.json()["files"].as_array().unwrap().clone();
    assert_eq!(
        files.iter().map(|file| file["path"].as_str().unwrap()).collect::<Vec<_>>(),
        expected
    );
    assert_eq!(
        (output.status, &files[7]["results"][0]["status"], &files[30]["diagnostics"][0]["code"]),
        (2, &json!("rejected"), &json!("io"))
    );
    let human = hoarex(&["check", folder.path().to_str().unwrap(), "missing.hoare"], "").out;
    assert!(
        human.ends_with("29 proved, 1 rejected, 1 file not checked\n") && !human.contains('\x1b'),
        "{human}"
    );
}

#[test]
fn a_folder_without_proofs_is_an_error() {
    let output = hoarex(&["check", tempfile::tempdir().unwrap().path().to_str().unwrap()], "");
    assert!(output.status == 2 && output.out.contains("no .hoare file"), "{}", output.out);
}

#[test]
fn a_files_control_characters_do_not_reach_the_terminal() {
    let output = hoarex(&["check", "-"], format!("/* \x1b[2J */ {WRONG}"));
    assert!(output.out.contains("/* ?[2J */") && !output.out.contains('\x1b'), "{}", output.out);
}

#[test]
fn a_closed_pipe_is_quiet() {
    let mut child = command(&["check", "tests/mistakes"]).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(2), Vec::new()));
}

#[test]
#[cfg(target_os = "linux")]
fn colour_follows_the_terminal_and_no_color() {
    let on_terminal = |no_color: &str| {
        let mut script = std::process::Command::new("script");
        script.args([
            "-qec",
            &format!("'{}' check tests/mistakes/holes.hoare", env!("CARGO_BIN_EXE_hoarex")),
            "/dev/null",
        ]);
        script.env("TERM", "xterm").env("NO_COLOR", no_color).stdin(std::process::Stdio::null());
        String::from_utf8(script.output().unwrap().stdout).unwrap()
    };
    assert!(on_terminal("").contains("\x1b[1;33merror[open]"));
    assert!(on_terminal("1").contains("error[open]: this"));
}

#[test]
fn watch_checks_again_after_a_save() {
    let folder = tempfile::tempdir().unwrap();
    let mut child =
        command(&["check", "--watch", &write(&folder, "a.hoare", WRONG)]).spawn().unwrap();
    let mut summaries = BufReader::new(child.stdout.take().unwrap())
        .lines()
        .map(Result::unwrap)
        .filter(|line| line.contains(" proved") && !line.starts_with(' '));
    let first = summaries.next();
    std::fs::rename(write(&folder, "saved", GOOD), folder.path().join("a.hoare")).unwrap();
    let second = summaries.next();
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!([first.unwrap(), second.unwrap()], ["0 proved, 1 rejected", "1 proved"]);
}

#[test]
fn queries_are_written_with_harmless_names() {
    let folder = tempfile::tempdir().unwrap();
    let mut check = command(&["check", "--smt", "queries", "-"]);
    check.current_dir(&folder);
    assert_eq!(
        feed(
            check,
            "var div, größe: int theorem t: { div > größe } div := div + 1 { div > größe } by Spec"
        )
        .status,
        0
    );
    let query = read(&files(folder.path().to_str().unwrap(), "smt2")[0]);
    assert!(
        query.is_ascii()
            && query.contains("(declare-const new_div~2 Int)")
            && query.contains("(check-sat)"),
        "{query}"
    );
}

#[test]
fn completions_know_the_commands() {
    for shell in ["bash", "zsh", "fish"] {
        let output = hoarex(&["completions", shell], "");
        assert!(
            output.status == 0 && output.out.contains("render") && output.out.contains("lenient")
        );
    }
}
