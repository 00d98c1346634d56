//! A written substitution for a constant also reaches the bodies of functions.

use crate::support::{check, hoarex, table, write};

const FUNCTIONS: &str = "import numbers
events a, b
const N, M: int, B: bool
var x: int, cells: array[N]
fun f(k: int): int = k + N
fun g(k: int): int = f(k) * 2 + M
fun total(k: int): int = if k <= 0 then 0 else total(k - 1) + f(0)
fun upto(k: int): int decreases N - k = if k >= N then 0 else 1 + upto(k + 1)
fun shadows(N: int): int = N + f(0)
fun flag(): bool = B
fun opaque(k: int): int
fun later(k: int): int = g(k)[M := k]
const TWICE = 2 * f(0)
pred Is(k: int) = f(0) = k
trace T = a if f(0) > 0 | b otherwise";

#[test]
fn through_functions_and_abbreviations() {
    table(
        FUNCTIONS,
        "
        lemma wrong: (f(0) != N)[N := N + 1]                 //! implication: does not hold
        lemma right: (f(0) = 3)[N := 3]
        lemma argument: f(N)[N := N + 1] = 2 * N + 2
        lemma callee: g(1)[N := 3] = 8 + M
        lemma at_once: g(0)[N, M := M, N] = 2 * M + N
        lemma in_turn: g(0)[N := M][M := 1] = 3
        lemma recursive: total(3)[N := 5] = 15
        lemma not_recursive: total(1)[N := 5] = N            //! implication: does not hold
        lemma measure: upto(0)[N := 2] = 2
        lemma parameter: shadows(1)[N := 5] = 6
        lemma boolean: flag()[B := true]
        lemma in_a_body: later(1) = 2 * N + 3
        lemma value: TWICE[N := 4] = 8
        lemma predicate: Is(7)[N := 7]
        lemma bound: forall k. f(0)[N := k] = k
        lemma library: max(f(0), 1)[N := 5] = 5
        lemma without_body: opaque(0)[N := 1] = opaque(0)
        { true } emit a { true | T[N := 1] } by Spec
        { N > 0 } emit a { true | T[N := 0] } by Spec        //! inclusion: word: a
        { f(1)[N := x + 1] = 5 } x := x + 1 { f(1)[N := x] = 5 } by Assign
        { x = 2 } x := f(1)[N := x] { x = 3 } by Spec
        { f(x) = 0 } skip { (f(x) = M)[M := 0] } by Skip
        { N > 0 } x := cells[0][N := 0] { true } by Spec
        ",
    );
}

#[test]
fn into_an_imported_function() {
    let folder = tempfile::tempdir().unwrap();
    write(&folder, "f.hoare", "const N: int  fun f(k: int): int = k + N");
    let main = "import \"f.hoare\"  lemma yes: f(0)[N := 3] = 3  lemma no: f(0)[N := 3] = N";
    let report =
        hoarex(&["check", "--format", "json", &write(&folder, "main.hoare", main)], "").json();
    let statuses = [0, 1].map(|at| &report["files"][0]["results"][at]["status"]);
    assert_eq!(statuses, ["proved", "rejected"]);
}

#[test]
fn what_cannot_be_read_is_one_error() {
    for (declaration, words) in [
        ("fun f(k: int): int = if k <= 0 then N else f(k - 1)[N := 1]", "definition of `f`"),
        ("pred P = (f(0) > 0)[N := 1]  fun f(k: int): int = if P then N else 0", "terms of itself"),
        ("rule R(P: pred) infer { P } skip { P[N := 1] } by ?", "in the parameter `P`"),
        ("fun f(k: int): int = f(k) + N  lemma l: f(0)[N := 1] = 1", "`f`"),
    ] {
        let report = check(format!("const N: int  {declaration}"));
        let messages: Vec<_> = report.diagnostics.iter().map(|error| &error.message).collect();
        assert!(matches!(messages[..], [only] if only.contains(words)), "{messages:?}");
        assert_eq!(report.exit_status(), 2);
    }
}

#[test]
fn a_message_writes_a_lifted_call_as_a_substitution() {
    let names = "const N: int  var x: int  fun f(k: int): int = k + N";
    let claim = |pre: &str| {
        format!("{names} theorem t: {{ {pre} }} x := 1 {{ f(x)[N := x] = 2 }} by Assign")
    };
    let expected = "f(1)[N := 1] = 2";
    let output = hoarex(&["check", "-"], claim("true")).out;
    assert!(output.contains(expected), "{output}");
    assert_eq!(check(claim(expected)).exit_status(), 0);
}
