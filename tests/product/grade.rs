//! `hoarex grade`.

use crate::support::{command, feed, hoarex, read, write};
use serde_json::json;

const SHEET: &str = "events a, b
var x: int
const N: int
const STEP = 1
fun twice(n: int): int = plus(n, n)
fun plus(m, n: int): int = m + n
fun f(n: int): int
axiom positive: forall n. f(n) > 0
pred Goal = x > twice(N)
trace Once = a
program step = x := x + STEP; emit a
proc reset(k: int) = x : [ true ~> x' = f(k) ] impl x := f(k) by Auto
@points(2.5)
theorem exercise: { x = 2 * N } step { Goal | Once } by ?
theorem calls: { true } reset(1) { x > 0 } by ?
@rules(Assign, Conseq)
theorem strict: { x = 1 } x := x + 1 { x = 2 } by ?
@lenient @rules(Assign, Conseq)
theorem relaxed: { x = 2 } x := x + 1 { x = 3 } by ?
lemma doubled: forall n. twice(n) = 2 * n by ?
proc zero(k: int) = x : [ k > 0 ~> x' = k ] impl x := k by ?
";

const SOLUTION: [(&str, &str); 7] = [
    ("Once } by ?", "Once } by Auto"),
    ("calls:", "calls using positive:"),
    ("x > 0 } by ?", "x > 0 } by Spec"),
    ("x = 2 } by ?", "x = 2 } by Conseq({ x + 1 = 2 } x := x + 1 { x = 2 } by Assign)"),
    ("x = 3 } by ?", "x = 3 } by Assign"),
    ("2 * n by ?", "2 * n"),
    ("x := k by ?", "x := k by Auto"),
];

/// The exercises that earn nothing when the solution is edited, each with the reason.
fn faults(edits: &[(&str, &str)]) -> String {
    let edit = |text: String, (old, new): &(&str, &str)| {
        assert!(text.contains(old), "{old}");
        text.replace(old, new)
    };
    let folder = tempfile::tempdir().unwrap();
    let submission =
        write(&folder, "submission.hoare", SOLUTION.iter().chain(edits).fold(SHEET.into(), edit));
    let output = hoarex(&["grade", &write(&folder, "sheet.hoare", SHEET), &submission], "");
    assert_eq!(output.status, 0, "{}", output.err);
    let failed = output.out.lines().skip(1).filter(|line| !line.ends_with("  proved"));
    failed
        .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect::<Vec<_>>()
        .join("\n")
}

#[test]
fn helpers_annotations_and_other_spellings_are_welcome() {
    assert_eq!(faults(&[]), "");
    assert_eq!(
        faults(&[
            ("{ Goal | Once }", "{ twice(N) < x | a }"),
            ("pred Goal", "pred Renamed"),
            ("STEP; emit", "STEP { x > 2 * N } emit")
        ]),
        ""
    );
    assert_eq!(
        faults(&[
            ("(m, n: int): int = m + n", "(i, j: int): int = i + j"),
            (
                "zero(k: int) = x : [ k > 0 ~> x' = k ] impl x := k",
                "zero(j: int) = x : [ j > 0 ~> x' = j ] impl x := j"
            )
        ]),
        ""
    );
    assert_eq!(
        faults(&[
            ("x = 3 } by Assign", "x = 3 } by Conseq(helper)"),
            ("trace Once", "theorem helper: { x = 2 } x := x + 1 { x = 3 } by Assign trace Once")
        ]),
        ""
    );
}

#[test]
fn a_redefinition_earns_nothing() {
    let differs = "exercise 0/2.5 it does not state what the sheet does";
    for edit in [
        ("x > twice(N)", "true"),
        ("Once = a", "Once = a*"),
        ("STEP = 1", "STEP = 2"),
        ("const N: int", "const N = 0"),
        ("; emit a", "; assume false"),
    ] {
        assert_eq!(faults(&[edit]), differs);
    }
    assert_eq!(
        faults(&[("= m + n", "= 2 * m")]),
        "exercise 0/2.5 the function `plus` is not the sheet's\n\
         doubled 0/1 the function `plus` is not the sheet's"
    );
    assert_eq!(
        faults(&[("fun f(n: int): int", "fun f(n: int): int = 1")]),
        "calls 0/1 the function `f` is not the sheet's"
    );
    assert_eq!(
        faults(&[(" impl x := f(k) by Auto", "")]),
        "calls 0/1 the procedure `reset` is not the sheet's"
    );
    assert_eq!(
        faults(&[("impl x := k", "impl assume false")]),
        "zero 0/1 the procedure `zero` is not the sheet's"
    );
    assert_eq!(
        faults(&[("[ k > 0", "[ false")]),
        "zero 0/1 the procedure `zero` is not the sheet's"
    );
    assert_eq!(
        faults(&[("lemma doubled", "axiom doubled")]),
        "doubled 0/1 it does not state what the sheet does"
    );
    assert_eq!(faults(&[("lemma doubled", "lemma other")]), "doubled 0/1 it is missing");
}

#[test]
fn only_the_sheets_axioms_and_attributes_count() {
    assert_eq!(
        faults(&[("f(n) > 0", "false")]),
        "calls 0/1 it rests on the axiom `positive`, which is not the sheet's"
    );
    let (by_hand, attribute) = (
        "by Conseq({ x + 1 = 2 } x := x + 1 { x = 2 } by Assign)",
        "\n@rules(Assign, Conseq)\ntheorem strict",
    );
    assert!(faults(&[(by_hand, "by Spec"), (attribute, "\ntheorem strict")]).contains("uses Spec"));
    assert!(
        faults(&[(by_hand, "by Assign"), (attribute, "\n@lenient theorem strict")])
            .starts_with("strict 0/1 rejected")
    );
    let helper = |text| [(by_hand, "by Conseq(helper)"), ("trace Once", text)];
    assert!(
        faults(&helper("theorem helper: { x = 1 } x := x + 1 { x = 2 } by Spec trace Once"))
            .contains("`helper` uses Spec")
    );
    assert!(
        faults(&helper(
            "@lenient theorem helper: { x = 1 } x := x + 1 { x = 2 } by Assign trace Once"
        ))
        .starts_with("strict 0/1 rejected")
    );
    // A helper is lenient for the sake of `relaxed`, and `strict` cites it too.
    let [cites, declares] =
        helper("theorem helper: { x = 1 } x := x + 1 { x = 2 } by Assign trace Once");
    let also_cites = (
        "x = 3 } by Assign",
        "x = 3 } proof 1: { x = 1 } x := x + 1 { true } by Conseq(helper) 2: { x = 2 } x := x + 1 \
         { x = 3 } by Assign qed",
    );
    assert_eq!(
        faults(&[cites, declares, also_cites]),
        "strict 0/1 `helper` needs lenient matching, which this exercise does not allow"
    );
}

#[test]
fn a_broken_submission_scores_nothing_and_stops_no_other() {
    let folder = tempfile::tempdir().unwrap();
    let good = read("docs/teaching/submissions/good.hoare");
    write(&folder, "sheet", read("docs/teaching/sheet.hoare"));
    write(&folder, "=1+1,\".hoare", &good);
    write(&folder, "broken.hoare", "theorem");
    let mut grade = command(&[
        "grade",
        "--format",
        "csv",
        "sheet",
        "broken.hoare",
        "missing.hoare",
        "=1+1,\".hoare",
    ]);
    grade.current_dir(&folder);
    let output = feed(grade, "");
    let table = "submission,increment,absolute,gauss,adds_up,doors,total\n\
        broken.hoare,0,0,0,0,0,0\n\
        missing.hoare,0,0,0,0,0,0\n\"'=1+1,\"\".hoare\",1,2,2,3,2,10\n";
    assert_eq!((output.status, &*output.out), (0, table));
    assert!(
        ["ill-formed: line 1", "cannot read missing.hoare"]
            .iter()
            .all(|reason| output.err.contains(reason)),
        "{}",
        output.err
    );
}

#[test]
#[cfg(target_os = "linux")]
fn memory_is_limited() {
    let folder = tempfile::tempdir().unwrap();
    let greedy =
        write(&folder, "greedy.hoare", format!("program c = {}", "skip;".repeat(6_000_000)));
    let output =
        hoarex(&["grade", "--memory-limit", "64", "docs/teaching/sheet.hoare", &greedy], "");
    assert!(
        output.out.contains("0 of 10") && output.out.contains("more than 64 MiB"),
        "{}",
        output.out
    );
}

#[test]
fn gradescope_gets_its_format() {
    let grade = |submission| {
        hoarex(&["grade", "--format", "gradescope", "docs/teaching/sheet.hoare", submission], "")
    };
    let mut results = grade("docs/teaching/submissions/flawed.hoare").json();
    assert!(
        results["tests"][3]["output"]
            .take()
            .as_str()
            .unwrap()
            .contains("error[implication]: the postcondition can be false")
    );
    let test = json!({
        "name": "adds_up", "name_format": "text", "score": 0.0, "max_score": 3.0,
        "status": "failed", "output": null, "output_format": "text",
    });
    assert_eq!((&results["score"], &results["tests"][3]), (&json!(2.0), &test));
    assert!(grade("docs/teaching/submissions").err.contains("takes one submission"));
}

#[test]
fn a_sheet_needs_exercises() {
    let output = hoarex(&["grade", "examples/rules/skip.hoare", "examples/rules/skip.hoare"], "");
    assert!(output.status == 2 && output.err.contains("no exercises"));
}

#[test]
fn a_slip_costs_only_what_rests_on_it() {
    let costs = |edit, expected: &[&str]| {
        let faults = faults(&[edit]);
        assert_eq!(faults.lines().count(), expected.len(), "{faults}");
        assert!(
            faults.lines().zip(expected).all(|(fault, start)| fault.starts_with(start)),
            "{faults}"
        );
    };
    costs(
        ("x = 3 } by Assign", "x = 3 } by Asign"),
        &["relaxed 0/1 it is ill-formed: line 19: there is no rule"],
    );
    costs(
        ("x = 3 } by Assign", "x = 3 } proof 1: { x = 2 }"),
        &["relaxed 0/1 it is ill-formed: line 19"],
    );
    costs(
        ("Once = a", "Once = a |"),
        &["exercise 0/2.5 it rests on `Once`, which is ill-formed: line 10"],
    );
    costs(("trace Once", "pred Unused = y > 0\nlemma cut: 1 =\ntrace Once"), &[]);
    costs(("@lenient @rules(Assign, Conseq)\ntheorem", "@lenient\ntheorm"), &["relaxed 0/1 it is"]);
    costs(("lemma doubled", "Lemma doubled"), &["doubled 0/1 it is"]);
    // None of these may leave a function without a body, a procedure without one, or the first of
    // two declarations.
    let through_plus = ["exercise 0/2.5 it rests on `plus`", "doubled 0/1 it rests on `plus`"];
    costs(("= m + n", "= m + nn"), &through_plus);
    costs(("= m + n", "= m + n\nfun plus(m, n: int): int = 0"), &through_plus);
    costs(("= m + n", "= m + n\nfun plus(m, n: int): int ="), &through_plus);
    costs(("f(k) by Auto", "f(k) by Atuo"), &["calls 0/1 it rests on `reset`"]);
    costs(
        ("Once } by Auto", "Once } by Auto\ntheorem exercise: { true } skip { true } by Skip"),
        &["exercise 0/2.5 it is ill"],
    );
    let endless = "fun endless(n: int): int = endless(n) + 1\n\
        lemma absurd: endless(0) = endless(0) + 1\nlemma doubled using absurd";
    costs(("lemma doubled", endless), &["doubled 0/1 it rests on `endless`, which is ill-formed"]);
}

#[test]
fn a_slow_exercise_costs_only_itself_and_an_unused_claim_nothing() {
    let (any, maybe) = ("Any ".repeat(40), "Any? ".repeat(40));
    let hard = format!(
        "{{ true | Any* }} skip {{ true | Any* a {any} | Any* b {} | {maybe} }}",
        "(b | a) ".repeat(40)
    );
    let file = |by: &str| {
        format!(
            "events a, b  trace Any = a | b\ntheorem hard: {hard} by {by}\n\
             theorem easy: {{ true }} skip {{ true }} by {by}\n"
        )
    };
    let folder = tempfile::tempdir().unwrap();
    let sheet = write(&folder, "sheet.hoare", file("?"));
    let submission = file("Spec")
        .replace("theorem hard", &format!("theorem unused: {hard} by Spec\ntheorem hard"));
    let output = hoarex(&["grade", "--time-limit", "8", &sheet, "-"], submission);
    assert!(
        output.out.starts_with("-: 1 of 2\n  hard   0/1")
            && output.out.ends_with("easy   1/1  proved\n"),
        "{}",
        output.out
    );
}
