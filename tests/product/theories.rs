//! Quantifiers, functions, axioms and lemmas.

mod encoding;
mod states;
mod substitution;

use crate::support::{check, statuses, table};
use hoarex::Status::{Open, Proved, Rejected};

#[test]
fn quantifiers_and_arrays() {
    table(
        "var a, b: array, x, y, n: int\npred Positive = y > 0\n\
        fun all_equal(n: int): bool = forall k. k = n",
        "
        { y > 0 } skip { forall y. Positive } by Spec
        { exists k. x = 2 * k } x := x + 2 { exists k. x = 2 * k } by Spec
        { forall k. a[k] = b[k] } skip { a = b } by Spec
        { true } skip { forall p, q: bool, k: int. p && q ==> p || k > 0 } by Spec
        { true } skip { exists i. all_equal(i) } by Spec  //! implication: can be false
        { true } skip { forall i. i > 0 || (exists j. j > 0 && (i > 0 || j = i)) } by Spec \
            //! implication: i = 0
        { (exists k. a[k] = 1) ==> x = 1 } skip { a[0] = 1 ==> x = 1 } by Spec
        { true } skip { (forall i. i > 0 || (exists j. i > 0)) <==> true } by Spec \
            //! implication: can be false
        { true } skip { exists y. Positive } by Spec  //! implication: state: y = 0
        { forall i. exists j. j > i } skip { exists j. forall i. j > i } by Spec \
            //! implication: can be false
        { exists k. a[k] = 1 } skip { forall k. a[k] = 1 } by Spec  //! implication: can be false
        { (forall k. a[k] = 1) ==> x = 1 } skip { x = 1 } by Spec  //! implication: x = 0
        { (exists k. a[k] = 1) <==> x = 1 } skip { a[0] = 1 ==> x = 2 } by Spec \
            //! implication: x = 1
        { n = 2 && forall k. 0 <= k < n ==> a[k] > k } skip { a[1] > 2 } by Spec \
            //! implication: a[0] = 1, a[1] = 2, n = 2
        { forall k. 0 <= k < n ==> a[k] = 2 * k } skip { n > 2 ==> a[n - 1] = n } by Spec \
            //! implication: a[2] = 4, n = 3
        { forall k. a[k] > 0 } skip { a[3] > 1 } by Spec  //! implication: a guess
    ",
    );
}

#[test]
fn guards_with_quantifiers_and_axioms() {
    table(
        "events a, b\nvar c: array, x: int\nfun f(n: int): int\naxiom positive: forall n. f(n) > 0",
        "
        theorem t0 using positive: { true } emit a { true | a if f(x) > 0 | b otherwise } by Spec
        theorem t1 using positive: { true | a if f(x) > 0 } skip { true | a } by Spec
        theorem t2 using positive: { f(x) < 0 } skip { false } by Spec \
            //! vacuous: no state satisfies
        { forall k. c[k] = 0 } emit a { true | a if (forall k. c[k] >= 0) | b otherwise } by Spec
        { forall k. c[k] >= 0 } emit a { true | a if (forall k. c[k] = 0) } by Spec \
            //! inclusion: word: a
        { c[1] = 1 } emit a { true | a if (forall k. c[k] >= 0) | b otherwise } by Spec \
            //! inclusion: word: a
        { true } emit a { true | a if f(x) > 0 | b otherwise } by Spec  //! inclusion: f(0) = 0
    ",
    );
}

#[test]
fn recursive_functions() {
    let functions = "var i, f, g: int\nconst N: int
        fun fact(n: int): int = if n <= 0 then 1 else n * fact(n - 1)
        fun fib(n: int): int = if n <= 1 then n else fib(n - 1) + fib(n - 2)
        fun sum(n: int): int = if n <= 0 then 0 else n + sum(n - 1)
        fun gap(i, n: int): int decreases n - i = if i >= n then 0 else 1 + gap(i + 1, n)
        fun even(n: int): bool = n = 0 || n > 1 && even(n - 2)";
    table(
        functions,
        "
        { true } skip { fact(10) = 3628800 && fib(20) = 6765 && gap(2, 5) = 3 && even(8) \
            && !even(7) } by Spec
        { f * fact(i) = fact(N) && i > 0 } f, i := f * i, i - 1 { f * fact(i) = fact(N) } by Spec
        { N >= 0 } i, f, g := 0, 0, 1; while i < N invariant { 0 <= i <= N && f = fib(i) \
            && g = fib(i + 1) } do i, f, g := i + 1, g, f + g end { f = fib(N) } by Auto
        lemma gauss: forall n. n >= 0 ==> 2 * sum(n) = n * (n + 1) by Induction(n)
        lemma positive: forall n. fact(n) > 0 by Induction(n)
        theorem used using positive: { f = fact(i) } skip { f != 0 } by Spec
        theorem still_false using positive: { f = fact(i) } skip { f > 1 } by Spec \
            //! implication: i = 0, f = 1
        { i >= 0 && f = fact(i) } i, f := i + 1, f * i { f = fact(i) } by Spec \
            //! implication: before: i = 0, f = 1
        { f = sum(i) } skip { f < 10 } by Spec  //! implication: i = 4, f = 10
        lemma bounded: forall n. n >= 0 ==> sum(n) <= 3 by Induction(n) \
            //! implication: state: n = 3
        lemma negative: forall n. n >= 0 by Induction(n)  //! implication: state: n = -1
        lemma at_zero: forall n. n != 0 by Induction(n)  //! implication: state: n = 0
        lemma other_variable: forall m, n. n >= 0 && m >= 0 ==> m = 0 by Induction(n) \
            //! implication: m = 1
        lemma fixed_constant: forall n. n > 0 ==> N > n by Induction(n) \
            //! implication: N = 0, n = 1
        lemma later: forall n. n >= 0 ==> fib(n) >= 0 by ? \
            //! open: goal: forall n. n >= 0 ==> fib(n) >= 0
    ",
    );
}

#[test]
fn termination() {
    let accepted = [
        "f(m, n: int): int = if n <= 0 then m else f(n, m % n)",
        "f(n: int): bool = n <= 0 || f(n - 1)",
        "f(n: int): bool = n > 0 ==> f(n - 1)",
        "f(n: int): bool = forall k. 0 <= k < n ==> f(k)",
        "f(i, n: int): int decreases n - i = if i > n then 0 else f(i + 1, n)",
        "f(n: int): int = if big(n) then f(n - 1) else 0  fun big(n: int): bool = n > 9",
    ];
    for function in accepted {
        assert_eq!(check(format!("fun {function}")).exit_status(), 0, "{function}");
    }
    let refused = [
        ("f(n: int): int = f(n) + 1", "goes from 0 to 0"),
        ("f(n: int): int = if n <= 0 then 0 else f(n) + 1", "goes from 1 to 1"),
        ("f(n: int): int = if n = 0 then 0 else f(n - 1)", "test `n <= 0` in place of `n = 0`"),
        ("f(n: int): int = if n > 0 then 0 else f(n - 1)", "is -1, below 0"),
        ("f(n: int): int = if n <= 0 then f(n - 1) else 0", "is -1, below 0"),
        ("f(n: int): bool = f(n - 1) && n > 0", "is -1, below 0"),
        ("f(n: int): bool = n > 0 || f(n - 1)", "is -1, below 0"),
        ("f(n: int): bool = (n > 0) = f(n - 1)", "is -1, below 0"),
        ("f(n: int): bool = forall k. k < n ==> f(k)", "below 0"),
        ("f(n: int): int = if n <= 0 then 0 else f(n - 1) + f(n + 1)", "f(n + 1)"),
        ("f(n: int): int = if n <= 0 then 0 else f(f(n - 1))", "f(f(n - 1))"),
        (
            "f(n: int): int = if n <= 0 then 0 else g(f(n))  fun g(n: int): int = 0",
            "goes from 1 to 1",
        ),
        ("f(m, n: int): int decreases m = if n <= 0 then 0 else f(m, n - 1)", "goes from 0 to 0"),
        ("f(n: int): int = if n > 0 then f(n - 1) else f(n - 1)", "is -1, below 0"),
        ("f(p: bool): bool = !f(p)", "some `int` parameter"),
        ("f(n: int): int decreases f(n) = f(n)", "uses `f` itself"),
        ("f(n: int): int = g(n) + 1  fun g(n: int): int = f(n)", "call each other"),
        ("f(n: int): int = C + 1  const C = f(0)", "f(0)"),
    ];
    for (function, words) in refused {
        let report = check(format!("fun {function}"));
        let found =
            report.diagnostics.first().map(|diagnostic| (&*diagnostic.code, &diagnostic.message));
        assert!(
            found.is_some_and(|(code, message)| code == "termination" && message.contains(words)),
            "{function}: {found:#?}"
        );
    }
}

#[test]
fn results_name_their_axioms_and_inherit_from_lemmas() {
    let report = check(
        "
        var x: int
        fun f(n: int): int
        axiom big: forall n. f(n) > 9
        axiom unused: f(0) = 10
        lemma positive using big: forall n. f(n) > 0
        lemma wrong: forall n. n > 0
        lemma later: 1 = 2 by ?
        theorem first using positive: { true } x := f(x) { x > 0 } by Spec
        theorem cites: { true } x := f(x) { x >= 0 } by Conseq(first)
        proc p() using big = x : [ true ~> x' > 0 ] impl x := f(0) by Auto
        theorem calls: { true } p() { x > 0 } by Spec
        theorem not_named: { true } x := f(x) { x > 0 } by Spec
        theorem on_wrong using wrong: { true } skip { x > 0 } by Spec
        theorem on_later using later: { true } skip { x > 0 } by Spec",
    );
    assert_eq!(
        statuses(&report),
        [Proved, Rejected, Open, Proved, Proved, Proved, Proved, Rejected, Rejected, Open]
    );
    let axioms: Vec<String> = report.results.iter().map(|result| result.axioms.join(" ")).collect();
    assert_eq!(axioms, ["big", "", "", "big", "big", "big", "big", "", "", ""]);
}

#[test]
fn an_axiom_can_rule_out_a_counterexample() {
    let report = check(
        "const N: int  axiom big: forall k. k < 5 ==> k < N  \
         theorem t using big: { true } skip { N > 0 } by Spec",
    );
    assert_eq!((statuses(&report), report.diagnostics.len()), (vec![Proved], 0));
}
