//! `hoarex run`.

use crate::support::{hoarex, snapshot};
use serde_json::{Value, json};
use std::collections::BTreeSet;

const FILE: &str = "events a, b
var x, y: int, p: bool, cells: array
const N: int
program count = while x < N do x := x + 1; emit a end
program divide = emit a; y := -7 / x; emit b
program stuck = x : [ true ~> x < x' < x + 1 ]
program root = x : [ true ~> x' * x' = y && x' > 0 | b ]
program fill = cells : [ true ~> forall k. 0 <= k < 2 ==> cells'[k] = cells[k] + 100 ]
program sevens = cells : [ true ~> forall k. cells'[k] = 7 ]; assert cells[100] = 7
program before = x : [ true ~> x' + 1 = y ]
program zeros = assert forall k. cells[k] = 0
program swap = cells[0], cells[1] := cells[1], cells[0]
program toss = while * do - : [ true ~> true | a | b ] end
program squares = x := 2; while true do x := x * x end
proc down(k: int) = y : [ k >= 0 ~> true | a* ] \
    impl if k > 0 then down(k - 1); y := 10 * y + k end by Auto
program chosen = x := *; assume x > 100
program apart = x := *; y := *; y := y + 1; emit a; if p then assume false \
    else assume x * y = 10403 && 1 < x < y end
program rounds = while y < 3 do x := *; assume x > 100 * y + 100; y := y + 1 end
program inside = local y in assume y > 700; x := y end
program hopeless = x := *; assume x > x
program unlucky = if * then assume p end; if * then assume p end; if * then assume p end; \
    if * then assume p end
proc large(k: int) = x : [ true ~> x' > k ] impl x := *; assume x > k by Auto
";

fn run(arguments: &str) -> Value {
    hoarex(
        &[&["run", "-", "--format", "json"][..], &arguments.split(' ').collect::<Vec<_>>()]
            .concat(),
        FILE,
    )
    .json()
}

#[test]
fn a_run_gives_its_outcome_state_and_trace() {
    let state = json!({ "x": "3", "y": "0", "p": "true", "cells": "[]" });
    assert_eq!(
        run("count --set N=3 --set x=1 --set p=true"),
        json!({ "outcome": "stopped", "state": state, "trace": ["a", "a"] })
    );
    assert_eq!(run("divide --set x=2")["state"]["y"], "-4");
    assert_eq!(
        run("swap --set cells=[3,1] --set cells[9]=5")["state"]["cells"],
        "[0: 1, 1: 3, 9: 5]"
    );
    assert_eq!(run("down --set k=3")["state"]["y"], "123");
}

#[test]
fn runs_that_do_not_stop() {
    let outcomes = [
        ("divide", "aborted"),
        ("down --set k=-1", "aborted"),
        ("zeros --set cells[77]=1", "aborted"),
        ("zeros", "stopped"),
        ("sevens", "out_of_steps"),
        ("stuck", "blocked"),
        ("root --set y=2", "blocked"),
        ("count --set N=9 --steps 5", "out_of_steps"),
        ("squares", "out_of_steps"),
        ("down --set k=999999", "out_of_steps"),
    ];
    outcomes.iter().for_each(|(arguments, outcome)| {
        assert_eq!(run(arguments)["outcome"], *outcome, "{arguments}")
    });
    assert_eq!(run("divide")["trace"], json!(["a"]));
}

#[test]
fn the_solver_finds_successors() {
    assert_eq!(run("root --set y=1522756")["state"]["x"], "1234");
    assert_eq!(run("before --set y=-99999999999999999999")["state"]["x"], "-100000000000000000000");
    let filled = run("fill --set cells=[1,2]")["state"]["cells"].to_string();
    assert!(filled.contains("[0: 101, 1: 102"), "{filled}");
}

#[test]
fn a_choice_looks_ahead_to_what_is_assumed() {
    let x = |arguments| {
        let run = run(arguments);
        assert_eq!(run["outcome"], "stopped", "{arguments}");
        run["state"]["x"].as_str().unwrap().parse::<i64>().unwrap()
    };
    assert!(
        x("chosen") > 100
            && x("inside") > 700
            && x("rounds") > 300
            && x("large --set k=5000") > 5000
    );
    assert_eq!(x("apart"), 101);
    let advises_a_seed =
        |arguments| run(arguments)["reason"].as_str().unwrap().contains("another seed");
    assert!(advises_a_seed("unlucky") && !advises_a_seed("hopeless") && !advises_a_seed("stuck"));
}

#[test]
fn the_seed_settles_the_choices() {
    assert_eq!(run("toss --seed 5"), run("toss --seed 5"));
    assert!(
        (0..20)
            .map(|seed| run(&format!("toss --seed {seed}")).to_string())
            .collect::<BTreeSet<_>>()
            .len()
            > 3
    );
}

#[test]
fn wrong_calls_are_explained() {
    let calls = [
        ("cuont", "did you mean `count`?"),
        ("count --set z=1", "no variable named `z`"),
        ("count --set x=true", "takes an integer"),
        ("count --set x", "needs a value"),
    ];
    for (arguments, words) in calls {
        let output =
            hoarex(&[&["run", "-"][..], &arguments.split(' ').collect::<Vec<_>>()].concat(), FILE);
        assert!(output.status == 2 && output.err.contains(words), "{}", output.err);
    }
}

#[test]
fn steps_and_aborts_are_told_as_they_are_written() {
    let file = "var x, r: int, cells: array[3]
        proc three() returns r = r : [ true ~> r' = 3 ]
        proc twice(n: int) returns r = r : [ true ~> r' = 2 * n ] impl r := 2 * n by Spec
        program p = x := three(); x := twice(x); if x = 6 -> skip [] x < 0 -> skip fi; cells[x] \
            := 1";
    let report = hoarex(&["run", "-", "p", "--verbose", "--format", "json"], file).json();
    let told = |step: &Value| {
        format!("{} | {}", step["command"].as_str().unwrap(), step["effect"].as_str().unwrap())
    };
    let steps: Vec<String> = report["steps"].as_array().unwrap().iter().map(told).collect();
    assert_eq!(steps[..3], ["x := three() | x = 3", "x := twice(x) | n = 3", "r := 2 * n | r = 6"]);
    assert_eq!(steps[3..], ["if … fi | ", "x = 6 -> | taken", "skip | "]);
    assert_eq!(report["reason"], "line 4: this would use an index outside its array");
}

#[test]
fn a_trace_cannot_fill_the_memory() {
    let file = "events a program p = while true do - : [ true ~> true | a{100000} ] end";
    let report = hoarex(&["run", "-", "p"], file).out;
    assert_eq!(report.lines().next(), Some("out of steps at line 1: the trace is too long"));
}

#[test]
fn a_hole_cannot_be_run() {
    let report =
        hoarex(&["run", "-", "p", "--format", "json"], "var x: int  program p changes x = ?")
            .json();
    assert_eq!(report["reason"], "line 1: this program is still to be written");
}

#[test]
fn verbose_shows_each_step() {
    let runs = [&["count", "--set", "N=1"][..], &["divide"]]
        .map(|program| hoarex(&[&["run", "--verbose", "-"], program].concat(), FILE).out);
    snapshot("run", &runs.join("\n"));
}
