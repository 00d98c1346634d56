//! A solver that hangs or dies costs one condition, and no process outlives its parent.
#![cfg(target_os = "linux")]

use crate::support::{command, write};
use serde_json::{Value, json};
use std::fs;
use std::io::Write;
use std::process::{Child, Command};
use std::time::{Duration, Instant};

const CUBES: &str = "var x, y, z: int
theorem cubes: { x > 0 && y > 0 && z > 0 } skip { x * x * x + y * y * y != z * z * z } by";
const EASY: &str = "theorem easy: { x > 1 } skip { 2 * x > 1 } by Spec";

fn eventually<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = look() {
            return found;
        }
        assert!(start.elapsed() < Duration::from_secs(60), "waited in vain until {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// None if the process has ended.
fn parent_of(process: u32) -> Option<u32> {
    let stat = fs::read_to_string(format!("/proc/{process}/stat")).ok()?;
    let fields: Vec<&str> = stat.rsplit_once(") ")?.1.split(' ').collect();
    if fields[0] == "Z" { None } else { fields[1].parse().ok() }
}

fn descendants(ancestor: u32) -> Vec<u32> {
    let all = fs::read_dir("/proc")
        .unwrap()
        .filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok());
    let children: Vec<u32> = all.filter(|&process| parent_of(process) == Some(ancestor)).collect();
    children.iter().flat_map(|&child| descendants(child)).chain(children.clone()).collect()
}

fn is_solver(process: &u32) -> bool {
    fs::read_to_string(format!("/proc/{process}/cmdline"))
        .is_ok_and(|line| line.contains("--be-the-solver"))
}

/// The message for a hard condition whose solver gets the signal. The claim after it must still be
/// proved.
fn check_with_signal(signal: &str, timeout: &str) -> Value {
    let folder = tempfile::tempdir().unwrap();
    let path = write(&folder, "hard.hoare", format!("{CUBES} Spec\n{EASY}"));
    let check = command(&["check", "--format=json", "--timeout", timeout, &path]).spawn().unwrap();
    let solver = eventually("a solver took the signal", || {
        let solver = descendants(check.id()).into_iter().find(is_solver)?;
        let sent =
            Command::new("sh").args(["-c", &format!("kill -{signal} {solver}")]).status().unwrap();
        sent.success().then_some(solver)
    });
    let report: Value = serde_json::from_slice(&check.wait_with_output().unwrap().stdout).unwrap();
    assert_eq!(parent_of(solver), None);
    let file = report["files"][0].clone();
    assert_eq!(
        [&file["results"][0]["status"], &file["results"][1]["status"]],
        ["unknown", "proved"]
    );
    file["diagnostics"][0]["message"].clone()
}

#[test]
fn a_solver_that_hangs_is_stopped() {
    let message = check_with_signal("STOP", "1.5");
    assert!(message.as_str().unwrap().contains("the clock stopped the solver"), "{message}");
}

#[test]
fn a_solver_that_dies_is_replaced() {
    let message = check_with_signal("KILL", "1.5");
    assert!(message.as_str().unwrap().contains("its process died"), "{message}");
}

fn leaves_nothing_behind(mut parent: Child) {
    let family = eventually("a solver started", || {
        Some(descendants(parent.id())).filter(|all| all.iter().any(is_solver))
    });
    parent.kill().unwrap();
    parent.wait().unwrap();
    eventually("the children ended", || {
        family.iter().all(|&process| parent_of(process).is_none()).then_some(())
    });
}

#[test]
fn no_child_outlives_its_parent() {
    let folder = tempfile::tempdir().unwrap();
    let sheet = write(&folder, "sheet.hoare", format!("{CUBES} ?"));
    let hard = write(&folder, "hard.hoare", format!("{CUBES} Spec"));
    leaves_nothing_behind(command(&["check", "--timeout=9999", &hard]).spawn().unwrap());
    leaves_nothing_behind(command(&["check", "--timeout=9999", "--watch", &hard]).spawn().unwrap());
    leaves_nothing_behind(
        command(&["grade", "--timeout=9999", "--time-limit=9999", &sheet, &hard]).spawn().unwrap(),
    );

    let mut server = command(&["lsp"]).spawn().unwrap();
    let text = format!("{CUBES} Spec");
    let document =
        json!({ "uri": "file:///hard.hoare", "languageId": "hoarex", "version": 1, "text": text });
    let (initialize, open) = (json!({ "capabilities": {} }), json!({ "textDocument": document }));
    for message in [
        json!({ "jsonrpc": "2.0", "id": 1, "method": "initialize", "params": initialize }),
        json!({ "jsonrpc": "2.0", "method": "initialized", "params": {} }),
        json!({ "jsonrpc": "2.0", "method": "textDocument/didOpen", "params": open }),
    ] {
        let text = message.to_string();
        write!(server.stdin.as_mut().unwrap(), "Content-Length: {}\r\n\r\n{text}", text.len())
            .unwrap();
    }
    leaves_nothing_behind(server);
}
