//! Syntax, name and type errors.

mod repairs;

use crate::support::{check, hoarex, snapshot};

const NAMES: &str = "events a, b var x, y: int, p: bool, cells: array const N: int pred Q = x > 0 \
    proc call(k: int) = x := k\n";

/// Each line is some source, the code of its one error, and words of the message.
fn refused(rows: &str) -> String {
    let mut shown = String::new();
    for row in rows.trim().lines() {
        let (source, reason) = row.trim().split_once("//! ").unwrap();
        let ((code, words), source) =
            (reason.split_once(": ").unwrap(), format!("{NAMES}{}\n", source.trim()));
        let report = check(&source);
        let found: Vec<_> =
            report.diagnostics.iter().map(|d| (d.line, &*d.code, &d.message)).collect();
        assert!(
            matches!(found[..], [(2, found, message)] if found == code && message.contains(words)),
            "{row}\nhas {found:#?}"
        );
        assert_eq!((report.exit_status(), report.results.len()), (2, 0));
        shown += hoarex(&["check", "-"], source).out.split("\n-\n").next().unwrap();
    }
    shown
}

#[test]
fn slips_get_the_right_spelling() {
    let shown = refused(
        "
        program c = x = 1  //! syntax: `x := e`
        program c = x := 1 y := 2  //! syntax: a `;` is missing
        theorem t: { true } if p then x := 0 { true } by ?  //! syntax: an `end` is missing
        theorem t: { true } skip { true } proof 1: { true } skip { true } by Skip \
            //! syntax: write `qed`
        program c = z := 1  //! name: `var z: int`
        program c = while p do x := 1 done  //! syntax: end with `end`
        program c = while p do x := 1; done  //! syntax: end with `end`
        program c = while p { x := 1 }  //! syntax: `while t do ... end`
        program c = while p do { x := 1 }  //! syntax: `while t do ... end`
        theorem t: { x = 2 | x = 3 } skip { true } by Spec  //! syntax: written `||`
        theorem t: { p | Q } skip { true } by Spec  //! name: written `||`
        pred R = ~p  //! syntax: no operator `~`
        pred R = p & p  //! syntax: `&&`
        pred R = True  //! name: lower case
        pred R = x mod 2 = 0  //! syntax: no operator `mod`
        var n: nat  //! name: write `int`
        theorem t: {{ p }} skip {{ p }} by Skip  //! syntax: write `{ P }`
        pred R = Q[x + 1/x]  //! type: `Q[x := e]`
        program c = while p invariant x > 0 do skip end  //! syntax: `invariant { I }`
        theorem t: { p } skip { p } proof 1: { p } skip { p } by Skip; 2: { p } skip { p } \
            by Skip qed \
            //! syntax: steps are not separated
        theorem s: { p } skip { p } by Skip theorem t: { p } skip { p } by s \
            //! name: `by Conseq(s)`
        trace T = a | b if p  //! syntax: `(a | b) if p`; to guard one, `a if true | b if p`
        pred R = p <==> p <==> p  //! syntax: add parentheses
        pred R = cels[0] = 0  //! name: did you mean `cells`?
        theorem t: { p } skip { p } by Skipp  //! name: did you mean `Skip`?
        pred R = p /* unfinished  //! syntax: never closed
        theorem t: { true } x := x + 1 { x' > x } by Spec  //! type: a prime cannot stand here
    ",
    );
    snapshot("slips", &shown);
}

#[test]
fn restrictions() {
    refused(
        "
        var x: bool  //! name: declared twice
        var z  //! syntax: needs a type
        var end: int  //! syntax: is a keyword
        trace T = a T  //! name: in terms of itself
        pred R = S pred S = R  //! name: in terms of itself
        program c = skip; c  //! name: in terms of itself
        trace T = a otherwise | b if p  //! syntax: on the last option
        theorem t: { true } skip { false } by Conseq(t)  //! name: in its own proof
        theorem t: { p } skip { p } by Conseq(s) theorem s: { p } skip { p } by Skip \
            //! name: stated after this proof
        theorem t: { p } skip { p } proof 1: { p } skip { p } by Conseq(1) qed \
            //! name: step 1 cites itself
        theorem t: { p } skip { p } proof 1: { p } skip { p } by Skip 1: { p } skip { p } \
            by Skip qed \
            //! name: two steps
        lemma l using l: false  //! name: in its own proof
        lemma l: true theorem t: { p } skip { p } by Conseq(l)  //! name: `using l`
        lemma l: N >= 0 by Induction(N)  //! name: no leading `forall`
        lemma l: exists n. n > 0 by Induction(n)  //! name: no leading `forall`
        lemma l: forall q: bool. q by Induction(q)  //! type: not an integer
        @points(many) theorem t: { p } skip { p } by Skip  //! syntax: malformed
        @strict theorem t: { p } skip { p } by Skip  //! name: no attribute
        program c = while p invariant { p | a } cases p do skip end \
            //! syntax: the trace is inferred
        pred R = x + 1  //! type: expected a formula
        pred R = x = p  //! type: expected an integer
        pred R = Q(1)  //! type: takes 0 arguments
        pred R(k, k: int) = true  //! type: stands twice
        pred R = Q[x, x := 1, 2]  //! type: a target twice
        pred R = Q[x := p]  //! type: expected an integer
        pred R = * || p  //! type: `*` cannot stand here
        program c = if * ==> p then skip end  //! type: `*` cannot stand here
        program c = p := * || p  //! type: `*` cannot stand here
        program c = x, x := 1, 2  //! type: a target twice
        program c = cells, cells[0] := cells, 2  //! type: a target twice
        program c = x, y := 1  //! type: 2 targets but 1 value
        program c = N := 1  //! type: not a program variable
        program c = x : [ true ~> y' = 1 ]  //! type: does not list it
        program c = x : [ x' > 0 ~> true ]  //! type: a prime cannot stand here
        program c = x : [ true ~> forall x. x' > 0 ]  //! type: does not list it
        pred All = forall k. k > x program c = if All then skip end \
            //! type: a quantifier cannot stand
        program c = call(if (exists k. k > 0) then 1 else 0)  //! type: a quantifier cannot stand
        proc q(k: int) = x : [ true ~> true ] impl k := 1 by Auto \
            //! type: a parameter is read-only
        proc q() = x : [ true ~> true ] impl x := old(x) by Auto  //! type: `old` cannot stand here
        proc q() = x : [ true ~> true ] impl skip { old(y) = y } by Auto \
            //! type: `old` cannot stand here
        proc q() = x : [ true ~> x' = old(x) ]  //! type: `old` cannot stand here
        theorem t: { old(x) = x } skip { true } by Spec  //! type: `old` cannot stand here
        program c = { x = old(x) } skip proc q() = x := * impl c by Auto theorem t: { p } c { p } \
            by Skip \
            //! type: `old` cannot stand here
        pred R = x = old(x) proc q() = x := * impl skip by Auto theorem t: { R } skip { p } \
            by Skip \
            //! type: `old` cannot stand here
        axiom hidden: Q  //! type: the program variable `x`
        fun f(n: int): int = n + x  //! type: the program variable `x`
        const C = x  //! type: the program variable `x`
        trace T = a b program c = emit T  //! type: not an event
    ",
    );
}

#[test]
fn one_run_reports_several_errors_and_no_consequences() {
    let report = check(
        "var x: int
pred Broken = x >
theorem t: { Broken } skip { true }
proof
  1: { true } x = 1 { true } by Spec
  2: { true } skip { true } by Skip
  3: { true & true } skip { true } by Skip
qed
theorem u: { z > 0 } x := true { z > 1 } by Conseq(t)",
    );
    let found: Vec<_> = report.diagnostics.iter().map(|d| (d.line, &*d.code)).collect();
    assert_eq!(found, [(2, "syntax"), (5, "syntax"), (7, "syntax"), (9, "name"), (9, "type")]);
}

#[test]
fn only_keywords_are_reserved() {
    let report = check(
        "events error, empty  var div, select, done, größe, int: int, Spec: bool
        program body = größe := div + select; emit error
        theorem body: { div = 1 && select = 1 && done = int && Spec } body \
            { größe = 2 | error empty? } by Auto",
    );
    assert_eq!((report.exit_status(), report.results.len()), (0, 1));
}
