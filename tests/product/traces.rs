//! The operators of traces, automata, and guards that read a statement's new values.

use crate::support::{check, hoarex, table};
use hoarex::Status;

const NAMES: &str = "events a, b, c
var p, q: bool, x, y: int
trace Even = automaton { start even; accept even; even -> odd: a; odd -> even: a; even -> even: b; \
    odd -> odd: b }
trace Fork = automaton { start s; accept t; s -> t: a b; s -> t: a c; s -> trap: b }
proc ask() = p : [ true ~> true | a if p' | b otherwise ]
";

#[test]
fn operators() {
    table(
        NAMES,
        "
        { true | any } skip { true | a | b } by Spec  //! inclusion: word: c
        { true | any - a - b } skip { true | c } by Spec
        { true | c } skip { true | any - a & b } by Spec  //! inclusion: word: c
        { true | a a } skip { true | !a* } by Spec  //! inclusion: allowed: !a*
        { true | a{2,4} } skip { true | a{2,3} } by Spec  //! inclusion: word: a a a a
        { true | (a if p | b otherwise){2} } skip { true | a a | b b } by Spec
        { true | a } skip { true | prefix((a b | c) & (a c | c)) } by Spec \
            //! inclusion: expected `c` or no further event
        { true | shuffle(a b, a b) } skip { true | (a b)* } by Spec  //! inclusion: word: a a b b
        { true | reach(Even, odd) a } skip { true | Even } by Spec
        { true | reach(Even, odd) b } skip { true | Even } by Spec \
            //! inclusion: it stops too early
        { true | b } skip { true | reach(Fork, trap) } by Spec
        { true | b } skip { true | Fork } by Spec  //! inclusion: expected `a` here
        { true | a a } skip { true | Fork } by Spec  //! inclusion: expected `b` or `c` here
        { true | !(a b) } skip { true | any* - a b } by Skip
        { true | a{1,2} b{1,} } skip { true | a a? b+ } by Skip
        { true | a* & (any & a) } skip { true | a & a* & any } by Skip
        { true | a* - a? } skip { true | a? - a* } by Skip  //! mismatch: Skip
        { true | reach(Even, odd) } skip { true | reach(Even, even) } by Skip  //! mismatch: Skip
        { true | a* & any* } skip { true | a* } by Skip  //! mismatch: Skip
        ",
    );
}

#[test]
fn an_operator_can_leave_no_word() {
    table(
        NAMES,
        "
        { true } - : [ true ~> true | a & b ] { false } by Auto \
            //! vacuous: it has no word in any state
        { true } - : [ true ~> true | a* & b* ] { false } by Auto  //! implication: false
        { true } - : [ true ~> true | a - a if p | b otherwise ] { !p | b } by Auto
        { true } - : [ true ~> true | prefix(a) - a ] { false } by Auto  //! implication: false
        { true } - : [ true ~> true | reach(Fork, trap) ] { false } by Auto  //! implication: false
        { true | Fork & Even } skip { false | never } by Spec  //! implication: false
        ",
    );
}

#[test]
fn primed_guards() {
    table(
        NAMES,
        "
        { true } ask() { true | a if p | b otherwise } by Spec
        { p } ask() { true | a } by Spec  //! inclusion: word: b
        { true } ask(); p := !p; emit c { true | b c if p | a c otherwise } by Auto
        { true } ask(); ask(); emit c { true | (a a | b b) c } by Auto  //! inclusion: word:
        { x = y } x : [ true ~> x' > x | a if x' > x ] { x > y | a if x > y } by Forward
        { true } p : [ true ~> true | a if p' ] { p | a } by Auto
        { true } x : [ true ~> x' > x | a if x' < x ] { true | b } by Spec \
            //! vacuous: no word to emit
        proc right() = x : [ true ~> true | a if x' > x | b otherwise ] impl x := x + 1; emit a \
            by Auto
        proc wrong() = x : [ true ~> true | a if x' > x | b otherwise ] impl x := x - 1; emit a \
            by Auto \
            //! inclusion: word: a
        ",
    );
}

#[test]
fn many_values_of_a_guard_leave_none_out() {
    let listed: Vec<String> = (1..=20).map(|value| format!("a if x = {value}")).collect();
    let left = format!("{} | b if x > 20", listed.join(" | "));
    let rows = format!(
        "{{ x > 0 | {left} }} skip {{ true | a if x > 0 | b if x > 9 }} by Spec
        {{ x > 0 | {left} }} skip {{ true | a if x != 0 && x != 99 }} by Spec \
            //! inclusion: x = 21"
    );
    table(NAMES, &rows);
}

#[test]
fn what_is_ill_formed() {
    for (source, code, words) in [
        ("trace T = (a if p) & any", "type", "`&` takes only plain traces"),
        ("trace G = a if p trace T = !G", "type", "`!` takes only plain traces"),
        ("trace T = shuffle(a, (b if p))", "type", "`shuffle` takes only plain traces"),
        (
            "trace T = automaton { start s; accept s; s -> s: (a if p) }",
            "type",
            "an automaton's edge",
        ),
        ("trace T = reach(a, odd)", "type", "`a` is not an automaton"),
        ("trace T = reach(Even, evn)", "name", "did you mean `even`?"),
        ("program t = p : [ true ~> true | a if q' ]", "type", "does not list it"),
        ("trace T = a if p'", "type", "a prime cannot stand here"),
        ("trace T = (a{2000}){2000}", "limit", "symbols"),
        (
            "trace L = any* a any{40} program t = - : [ true ~> true | L - L ]",
            "limit",
            "whether this trace has a word",
        ),
    ] {
        let report = check(format!("{NAMES}{source}"));
        let found: Vec<_> = report.diagnostics.iter().map(|d| (&*d.code, &d.message)).collect();
        assert!(
            matches!(found[..], [(found, message)] if found == code && message.contains(words)),
            "{source}: {found:?}"
        );
    }
}

/// Traces whose automata have 2^30 states.
fn huge_traces() -> String {
    let events: Vec<String> = (0..30).map(|at| format!("e{at}")).collect();
    let nests: String =
        (0..30).map(|at| format!("trace N{at} = N{0} | e{at} N{0} e{at}\n", at + 1)).collect();
    let (listed, word) = (events.join(", "), events.join(" "));
    format!(
        "events {listed}\ntrace All = shuffle({listed})\ntrace Word = {word}\ntrace N30 = ()\n\
         {nests}"
    )
}

#[test]
fn an_automaton_with_too_many_edges_is_given_up() {
    let row = "@no_fixes { true | All } skip { true | any{30} } by Spec \
        //! unknown: more than 400000 edges";
    table(&huge_traces(), row);
}

#[test]
fn an_automaton_that_takes_too_much_memory_is_given_up() {
    table(
        &huge_traces(),
        "@no_fixes { true | N0* } skip { true | any{0,40} } by Spec //! unknown: too much memory",
    );
}

#[test]
fn an_automaton_is_built_only_as_far_as_it_is_needed() {
    table(
        &huge_traces(),
        "
        { true | Word } skip { true | All } by Spec
        { true | Word e1 } skip { true | All } by Spec  //! inclusion: expected no further event
        { true | e1{50} } skip { true | !(any* e0 any{40}) } by Spec
        { true | N0* e3 e7 e7 e3 } skip { true | N0* } by Spec
        @no_fixes { true | N0* e0 e1 e2 e3 e4 e5 e6 e7 e7 e5 } skip { true | N0* } by Spec \
            //! inclusion: expected `e6` here
        { true | e1{0,3000} } skip { true | e1{0,3001} } by Spec
        ",
    );
}

#[test]
fn a_run_emits_a_word_that_fits_the_new_values() {
    let source = format!(
        "{NAMES}program main = ask(); x : [ true ~> x' > 0 | shuffle(a, c) - a c if x' = 77 ]"
    );
    let mut seen = Vec::new();
    for seed in 0..8 {
        let out = hoarex(&["run", "-", "main", "--seed", &seed.to_string()], &source).out;
        let first = if out.contains("p = true") { "a" } else { "b" };
        assert!(out.contains("x = 77") && out.contains(&format!("{first} c a")), "{out}");
        seen.push(first);
    }
    assert!(seen.contains(&"a") && seen.contains(&"b"));
}

#[test]
fn the_word_is_drawn_on_the_automaton() {
    let page = |claim: &str| {
        hoarex(&["render", "-", "--to", "html"], format!("{NAMES}theorem t: {claim} by Spec")).out
    };
    let written = page("{ true | a b c } skip { true | Even }");
    for part in
        ["a (1) leads from even to odd", "b (2) leads from odd to odd", "the word fails: ✗ c (3)"]
    {
        assert!(written.contains(part), "{written}");
    }
    let both = page("{ true | c reach(Even, odd) c } skip { true | Fork }");
    assert!(
        both.contains("c (1) leads from state 2 to even")
            && both.contains("c (3) leads from odd to state 3")
    );
    let large = page("{ true | a{70} b } skip { true | a{0,100} }");
    assert!(
        large.contains("a (70)")
            && large.contains("✗ b (71)")
            && large.contains("a part of the automaton")
    );
}

#[test]
fn an_inferred_automaton_is_declared_once_when_it_is_expanded() {
    let source = "events a var k: int theorem t: { k = 0 } while k < 20 split k do emit a; \
        k := k + 1 end { true | a{20} } by Auto";
    let expanded = hoarex(&["expand", "-"], source).out;
    assert!(
        expanded.matches("automaton {").count() == 1 && expanded.contains("reach(Cases1, "),
        "{expanded}"
    );
    assert_eq!(check(&expanded).results[0].status, Status::Proved);
}

#[test]
fn an_ampersand_or_a_caret_is_not_passed_on_to_latex() {
    let source =
        "events a var x: int theorem t: { x ^ (x + 1) > 0 | a & any } skip { true | a } by Spec";
    let latex = hoarex(&["render", "-", "--to", "latex", "--fragment"], source).out;
    assert!(
        latex.contains("\\cap ") && latex.contains("\\hat{") && !latex.contains('&'),
        "{latex}"
    );
}
