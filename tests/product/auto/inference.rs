//! `cases`, `split`, `history`, and the warning at a loop that cannot end.

use crate::support::{check, hoarex, statuses, table};

const NAMES: &str = "events a, b, c
var i, n: int, p, q: bool, m: array
const FAST: bool
fun even(k: int): bool = if k <= 0 then true else !even(k - 1)
proc ask() = p : [ true ~> true | a if p' | b otherwise ]
program flip = if p then emit b else emit a end; p := !p";

#[test]
fn the_case_at_the_entry_is_kept_apart() {
    table(
        NAMES,
        "
        { true | a if p | () otherwise } while * || p cases p, !p do flip end { true | (a b)* } \
            by Auto
        { true | a } while * || p cases p, !p do flip end { true | (a b)* } by Auto \
            //! inclusion: does not allow the events
        { p = q } while * || p split p do flip end { true | b (a b)* if q | (a b)* otherwise } \
            by Auto
        { !p } while * split p do flip end; while p split p do flip end { true | (a b)* } by Auto
        { !p } while * split p do flip end; p := false; while p split p do flip end \
            { true | (a b)* } by Auto \
            //! inclusion: word: a
        { !p } while * split p do if * then flip end; while * || p split p do flip end; emit c end \
            { true | ((a b)* c)* } by Auto
    ",
    );
}

#[test]
fn later_guards_that_the_loop_leaves_alone_are_kept_apart() {
    table(
        NAMES,
        "
        { true } while * cases true do if FAST then emit a else emit b end end \
            { true | a* if FAST | b* otherwise } by Auto
        { q = (n > 2) } while * cases true do if n > 2 then emit a else emit b end end \
            { true | a* if q | b* otherwise } by Auto
        { true } while * cases true do if n > 2 then emit a else emit b end end; n := n + 1 \
            { true | a* if n > 3 | b* otherwise } by Auto
        { true } while * cases true do if n > 2 then emit a else emit b end end \
            { true | a* if n >= 2 | b* otherwise } by Auto \
            //! inclusion: n = 2
        { true } while * cases true do n := *; if n > 2 then emit a else emit b end end \
            { true | a* if n > 2 | b* otherwise } by Auto \
            //! inclusion: does not allow
    ",
    );
}

#[test]
fn there_is_no_edge_that_no_state_takes() {
    table(
        NAMES,
        "
        { true } while * cases true do m[0] := 1; if m[0] = 1 then emit a else emit b end end \
            { true | a* } by Auto
        { true } while * cases true do m[0] := 1; if m[i] = 1 then emit a else emit b end end \
            { true | a* } by Auto \
            //! inclusion: word: b
        { n = 4 } while * cases true do if even(n) then emit a else emit b end end { true | a* } \
            by Auto
        { n = 3 } while * cases true do if even(n) then emit a else emit b end end { true | a* } \
            by Auto \
            //! inclusion: word: b
        { true } while * cases true do q := *; if q then emit a end; emit c; \
            if q then emit b end end { true | (c | a c b)* } by Auto
        { true } while * cases true do - : [ true ~> true | (a if q | b otherwise)* ]; q := *; \
            emit c end { true | ((a* | b*) c)* } by Auto
        { !p } while !p split p do ask() end { true | b* a } by Auto
    ",
    );
}

#[test]
fn split_finds_the_cases() {
    table(
        NAMES,
        "
        { n = 0 } while * split n do n := (n + 5) % 15 end { n = 0 || n = 5 || n = 10 } by Auto
        { n = 0 } while * split n do n := (n + 5) % 15 end { n <= 5 } by Auto \
            //! implication: n = 10
        { n = 0 } while * split n do assert n != 1; n := 2 - n end { true } by Auto
        { n = 0 } while * split n do assert n < 3; n := n + 1 end { true } by Auto \
            //! implication: this `assert` can fail
        { 0 <= n <= 3 } while n > 0 split n do emit a; n := n - 1 end { true | a{0,3} } by Auto
        { n = 0 } while * || n % 2 = 1 split n % 2 do emit a; n := n + 1 end { true | (a a)* } \
            by Auto
        { true } for i := 1 to 30 split i do emit a end { true | a{30} } by Auto
        { n = 0 } while * split n do n := (n + 1) % 3; for i := 1 to n split i do emit a end end \
            { true | a* } by Auto
        { n = 0 } while * invariant { n <= 1 } split n do n := n + 1 end { true } by Auto \
            //! implication: after an iteration
        { n = 0 } while * split n do n := n + 1 end { n <= 5000 } by Auto \
            //! unknown: more than 1000 cases
    ",
    );
}

#[test]
fn paths_are_not_listed() {
    let body = "q := *; if q then emit a; n := 2 * n else emit b; n := n + 1 end; ".repeat(24);
    table(
        &format!("{NAMES}\nprogram round = {body} emit c"),
        "
        { true } while * cases true do round end { true | ((a | b){24} c)* } by Auto
        { true } while * cases true do round end { true | ((a | b){23} a c)* } by Auto \
            //! inclusion: does not allow the events
    ",
    );
}

#[test]
fn paths_are_not_listed_when_the_invariant_is_checked() {
    let parity = "if * then emit a; p := !p else emit b end; ".repeat(24);
    table(
        &format!(
            "{NAMES}\nprogram parity = {parity} emit c\n\
            trace Even = (b | c)* (a (b | c)* a (b | c)*)*"
        ),
        "
        { !p } while * || p split p do parity end { true | Even } by Auto
        { !p } while * split p do parity end { true | Even } by Auto \
            //! inclusion: does not allow the events
    ",
    );
}

#[test]
fn a_failure_that_rests_on_an_undecided_edge_is_unknown() {
    let status = |post: &str| {
        let source = format!(
            "events a, b, c  var x, y, z: int
            theorem t: {{ true }}
            while * cases true do if x * x * x + y * y * y + z * z * z = 33 then emit b \
                else emit a end end
            {{ true | {post} }} by Auto"
        );
        let report = hoarex(&["check", "--timeout", "0.2", "--format", "json", "-"], source).json();
        (
            report["files"][0]["results"][0]["status"].clone(),
            report["files"][0]["diagnostics"].to_string(),
        )
    };
    assert_eq!(status("(a | b)*").0, "proved");
    let (undecided, message) = status("a*");
    assert!(
        undecided == "unknown" && message.contains("what an iteration of the loop can do"),
        "{message}"
    );
    let (wrong, message) = status("c*");
    assert!(wrong == "rejected" && message.contains("does not allow the events"), "{message}");
}

#[test]
fn a_history_covers_the_past() {
    table(
        NAMES,
        "
        { true | c } emit a; while * history { true | c a b* } do emit b { true | c a b+ } end \
            { true | c a b* } by Auto
        { true } emit a; while * history { true | b* } do emit b end { true | b* } by Auto \
            //! inclusion: on entry to the loop
        { true } emit a; while * history { true | a b? } do emit b end { true | a b? } by Auto \
            //! inclusion: after an iteration
        { true } emit c; if q then while * history { true | c b* } do emit b end end; emit a \
            { true | c b* a if q | c a otherwise } by Auto
        { true } emit c; while * invariant { true | (a b*)* } do emit a; \
            while * history { true | (a b*)+ } do emit b end end { true | c (a b*)* } by Auto
        { true } emit c; while * cases true do emit a; while * history { true | (a b*)+ } \
            do emit b end end { true | c (a b*)* } by Auto
    ",
    );
}

#[test]
fn a_loop_that_emits_and_cannot_end_draws_a_warning() {
    table(
        NAMES,
        "
        { true } while true cases true do emit a end { true | b } by Auto  //! vacuous: cannot end
        { n = 0 } while n >= 0 invariant { n >= 0 } cases true do ask() end { true } by Auto \
            //! vacuous: write `while *`
        { true | a* } while true do emit a end { false | a* } \
            by While({ true | a* } emit a { true | a* } by Spec) \
            //! vacuous: cannot end
        { true } emit a; while true do n := n + 1 end { false } by Auto
        { true } while * cases true do emit a end { true | a* } by Auto
        { n > 0 } if n < 0 then while n < 0 cases true do emit a end end { true } by Auto
    ",
    );
}

#[test]
fn what_is_inferred_expands_to_a_proof_with_the_same_results() {
    let source = format!(
        "{NAMES}
        theorem entries: {{ true | a if p | () otherwise }} while * || p split p do flip end \
            {{ true | (a b)* }} by Auto
        theorem large: {{ true }} for i := 1 to 20 split i do emit a end {{ true | a{{20}} }} \
            by Auto
        theorem past: {{ true }} emit a; while * history {{ true | a b* }} do emit b end \
            {{ true | a b* }} by Auto
        theorem wrong: {{ !p }} while * split p do flip end {{ true | (a b)* }} by Auto"
    );
    let expanded = hoarex(&["expand", "-"], &source).out;
    assert!(!expanded.contains("by Auto") && expanded.contains("automaton"), "{expanded}");
    assert_eq!(statuses(&check(&expanded)), statuses(&check(&source)), "{expanded}");
}
