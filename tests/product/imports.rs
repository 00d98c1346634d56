//! Imports of files and of the library.

use crate::support::{Output, command, feed, table, write};
use std::io::{BufRead, BufReader};

const COUNTER: &str = "import numbers
events tick
var n: int
pred Natural = n >= 0
program step = n := n + 1
program risky = assert n > 5
theorem keeps: { Natural } step { Natural } by Spec
theorem unfinished: { true } n := 0 { Natural } by ?
theorem wrong: { Natural } n := n - 1 { Natural } by Spec
theorem only_ticks: { true | any } skip { true | tick } by Spec
proc broken() = n : [ true ~> n' = 1 ] impl n := 2 by Auto
";

/// Runs a command in a folder that has `main.hoare`, two files under `parts`, and the `others`.
fn within(main: &str, others: &[(&str, &str)], arguments: &str) -> Output {
    let folder = tempfile::tempdir().unwrap();
    let twice = "import \"counter.hoare\"\n\
        theorem twice: { Natural } step; step { Natural } by Seq(keeps, keeps)";
    let files =
        [("main.hoare", main), ("parts/counter.hoare", COUNTER), ("parts/twice.hoare", twice)];
    files.iter().chain(others).for_each(|(name, text)| drop(write(&folder, name, text)));
    let mut hoarex = command(&arguments.split(' ').collect::<Vec<_>>());
    hoarex.current_dir(&folder);
    feed(hoarex, main)
}

/// Each result with its status, and each diagnostic with its line.
fn summary(main: &str, others: &[(&str, &str)]) -> String {
    let report = within(main, others, "check --format json main.hoare").json();
    let list = |key: &str| report["files"][0][key].as_array().unwrap().clone();
    let results = list("results").into_iter().map(|r| format!("{}={}", r["name"], r["status"]));
    let diagnostics =
        list("diagnostics").into_iter().map(|d| format!("{}:{}", d["line"], d["code"]));
    results.chain(diagnostics).collect::<Vec<_>>().join(" ").replace('"', "")
}

#[test]
fn results_cover_the_files_own_claims_and_inherit_from_imported_ones() {
    let main = "import \"parts/twice.hoare\"  import \"./parts/../parts/counter.hoare\"
        events other
        theorem three: { Natural } step; step; step { Natural } by Seq(twice, keeps)
        theorem library: { true } n := abs(n) { Natural } by Spec
        theorem open: { n = 3 } n := 0 { Natural } by Conseq(unfinished)
        theorem cites: { n = 3 } n := n - 1 { Natural } by Conseq(wrong)
        theorem calls: { true } broken() { n = 1 } by Spec
        theorem narrow: { true | tick } skip { true | tick } by Conseq(only_ticks)
        theorem wide: { true | other } skip { true | any } by Spec";
    let expected = "three=proved library=proved open=open cites=rejected calls=rejected \
        narrow=proved wide=proved";
    assert_eq!(summary(main, &[]), expected);
    assert_eq!(within("import \"parts/twice.hoare\"", &[], "check -").status, 0);
}

#[test]
fn a_fault_in_an_imported_program_is_told_at_the_files_own_claim() {
    let main = "import \"parts/counter.hoare\"\ntheorem t: { true } step; risky { true } by Auto";
    assert_eq!(summary(main, &[]), "t=rejected 2:implication");
    let out = within(main, &[], "check main.hoare").out;
    assert!(out.contains("parts/counter.hoare") && out.contains("line 6"), "{out}");
}

#[test]
fn wrong_imports_are_errors_of_the_importing_file() {
    let others = [
        ("back.hoare", "import \"main.hoare\""),
        ("needs.hoare", "\n\npred P = mine > 0"),
        ("endless.hoare", "fun f(k: int): int = f(k)"),
        ("rival.hoare", "var n: int"),
        ("own_abs.hoare", "var abs: int"),
    ];
    let cases = [
        ("import \"absent.hoare\" pred P = lost > 0", "1:io", "no such file"),
        ("import \"parts\"", "1:io", "not a file"),
        ("import \"numbers\"", "1:io", "write `import numbers`"),
        ("import number", "1:name", "did you mean `numbers`?"),
        ("import \"main.hoare\"", "1:name", "circle"),
        ("import \"back.hoare\"", "1:name", "circle"),
        ("import \"needs.hoare\" var mine: int", "1:name", "in needs.hoare, line 3"),
        ("import \"endless.hoare\"", "1:termination", "in endless.hoare, line 1"),
        ("import \"rival.hoare\"\nvar n: int", "2:name", "declared twice"),
        (
            "import \"rival.hoare\"\nimport \"parts/twice.hoare\"",
            "2:name",
            "in rival.hoare and in parts/counter.hoare",
        ),
        ("import numbers\nimport \"own_abs.hoare\"", "2:name", "the library's `numbers`"),
        ("pred P = gcd(2, 4) = 2 ^ 1", "1:name", "write `import numbers`"),
    ];
    for (main, expected, words) in cases {
        assert_eq!(summary(main, &others), expected, "{main}");
        let output = within(main, &others, "check main.hoare");
        assert!(output.status == 2 && output.out.contains(words), "{}", output.out);
    }
}

#[test]
fn a_name_that_hides_the_librarys_captures_nothing() {
    table(
        "import numbers  import arrays
        var x: int, a: array
        fun pow(b, n: int): int = b + n
        fun abs(n: int): int = 0
        fun count(n: int): int
        fun fact(n: int): int",
        "{ true } x := pow(2, 3) { x = 5 } by Spec
        { true } x := 2 ^ 3 { x = 8 } by Spec
        { true } x := gcd(-4, 0) { x = 4 } by Spec
        { true } x := fact(3) { x >= 0 } by Spec //! implication: can be false",
    );
}

#[test]
fn run_expand_and_render_see_what_is_imported() {
    let main = "import \"parts/counter.hoare\"\n\
        theorem t: { Natural } step; n := max(n, 7) { n > 6 } by Auto\n";
    let run = within(main, &[], "run main.hoare t --verbose").out;
    assert!(
        run.starts_with("line 5 of parts/counter.hoare n := n + 1") && run.contains("state: n = 7"),
        "{run}"
    );
    let expanded = within(main, &[], "expand main.hoare").out;
    assert!(!expanded.contains("Auto") && !expanded.contains("numbers"), "{expanded}");
    assert_eq!(summary(&expanded, &[]), "t=proved");
    for target in ["html", "latex"] {
        let drawn = within(main, &[], &format!("render main.hoare --to {target}")).out;
        assert!(
            drawn.contains("Natural") && !drawn.contains("unfinished") && !drawn.contains("gcd"),
            "{drawn}"
        );
    }
}

#[test]
fn expand_keeps_a_proof_that_needs_a_hidden_function() {
    let main = "import \"flip.hoare\"  fun abs(k: int): int = 0  \
        theorem t: { true } flip { n >= 0 } by Auto";
    let flip =
        [("flip.hoare", "import numbers  var n: int  program flip = n := abs(n); n := n + 1")];
    assert_eq!(summary(main, &flip), "t=proved");
    assert_eq!(within(main, &flip, "expand main.hoare").out, main);
}

#[test]
fn watch_checks_again_when_an_imported_file_is_saved() {
    let folder = tempfile::tempdir().unwrap();
    let part = write(&folder, "part.hoare", "const N = 1");
    let main = write(&folder, "main.hoare", "import \"part.hoare\"  lemma two: N = 2");
    let mut child = command(&["check", "--watch", &main]).spawn().unwrap();
    let lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    let mut verdicts = lines.filter(|line| line.ends_with("lemma two"));
    let first = verdicts.next();
    std::fs::rename(write(&folder, "saved", "const N = 1 + 1"), part).unwrap();
    let second = verdicts.next();
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!([first.unwrap(), second.unwrap()], ["  rejected lemma two", "  proved   lemma two"]);
}
