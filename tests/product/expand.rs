//! `hoarex expand`.

use crate::support::{check, files, hoarex, read, snapshot};

/// Expands the source, and makes sure that no result changes.
fn expanded(source: &str) -> String {
    let output = hoarex(&["expand", "-"], source);
    let results = |text: &str| serde_json::to_value(check(text).results).unwrap();
    assert_eq!((output.status, results(&output.out)), (0, results(source)), "{}", output.out);
    output.out
}

#[test]
fn examples_check_again_without_outlines_or_auto() {
    for path in files("examples", "hoare").into_iter().chain(files("exercises/solutions", "hoare"))
    {
        // Standard input imports from the current folder.
        let text = expanded(&read(&path).replace("import \"../", "import \"exercises/"));
        let code: String =
            text.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
        assert!(!code.contains("Outline") && !code.contains("Auto"), "{text}");
    }
}

#[test]
fn mistakes_stay_mistakes() {
    for path in files("tests/mistakes", "hoare")
        .into_iter()
        .filter(|path| !path.ends_with("endless_function.hoare"))
    {
        expanded(&read(path));
    }
}

#[test]
fn made_up_names_clash_with_nothing() {
    let text = expanded(
        "events a var x, x_1, branch_1, n, P1: int
        proc read() = x : [ true ~> x' = n ]
        proc shadow(n: int) = x : [ true ~> x' >= n ] \
            impl read(); if x < n then x := n end; x := x + 1; skip by Auto
        proc wrong(n: int) = x : [ true ~> x' = n ] impl read() by Auto",
    );
    assert!(text.contains("proc shadow(n_1: int)") && text.contains("branch_2"), "{text}");
}

#[test]
fn attributes_keep_their_effect() {
    expanded(
        "var x: int
        @rules(Outline) theorem allowed: { 1 = 1 } x := 1 { x = 1 } by Outline
        @rules(Outline, Conseq) theorem cites: { true } x := 1 { x > 0 } by Conseq(allowed)
        theorem outlined: { 2 = 2 } x := 2 { x = 2 } by Outline
        @rules(Assign, Conseq) theorem forbidden: { true } x := 2 { x > 0 } by Conseq(outlined)
        @lenient @rules(Outline) theorem lenient: { true } x := 1 { x = 1 } by Outline
        theorem mixed: { true } x := 1; x := 2 { x = 2 } \
            by Seq({ true } x := 1 { true } by Auto, ?)",
    );
}

#[test]
fn the_output_is_readable() {
    let source = "events a, b
var x, y: int

// Forwards, with a ghost for each value that is overwritten.
theorem merged: { x >= 0 } if x > 0 then emit a; x := x - 1 end; emit b { x >= 0 | a? b } by Auto
";
    snapshot(
        "expand",
        &[
            source,
            &read("examples/paper/even_odd_auto.hoare"),
            &read("examples/textbook/division.hoare"),
        ]
        .map(expanded)
        .join("\n"),
    );
}

#[test]
fn comments_stay_beside_their_steps() {
    let text = expanded(
        "var x: int
        @rules(Outline /* only */) theorem outlined:
          { 1 + 1 = 2 }
          x := 1; // first
          { x + 1 = 2 }
          /* second */
          x := x + 1
          { x = 2 }
        by Outline
        theorem mixed: { true } x := 1 { x > 0 }
        proof
          // found
          a: { true } x := 1 { x = 1 } by Auto
          b: { true } x := 1 { x > 0 } by Conseq(a) // weakened
        qed",
    );
    let below = |comment: &str| {
        text.split_once(comment).and_then(|(_, rest)| rest.lines().nth(1)).expect(&text)
    };
    assert!(
        below("/* only */").contains("@rules") && below("// first").contains("} x := 1 {"),
        "{text}"
    );
    assert!(
        below("/* second */").contains("} x := x + 1 {") && below("// found").contains("1: "),
        "{text}"
    );
    assert!(below("// weakened").contains("{ x > 0 }"), "{text}");
}
