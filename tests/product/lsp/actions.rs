//! The edits that the language server offers: code actions, quick fixes and formatting.

use super::client::Client;
use crate::support::check;

#[test]
fn code_actions_build_a_whole_proof() {
    let mut client = Client::open(
        "var x, y: int\r\ntheorem t: { true } if y < 0 then y := -y end { y >= 0 } by ?\r\n",
    );
    client.apply("?", "Apply If");
    assert_eq!(client.codes(), ["open", "open"]);
    client.apply("?", "Apply Skip");
    client.apply("?", "Apply Assign, with Conseq");
    assert!(
        check(&client.text).exit_status() == 0 && !client.text.replace("\r\n", "").contains('\n'),
        "{}",
        client.text
    );

    client.change("var x: int theorem t: { x = 0 } x := x + 1; x := 2 * x { x = 2 } by Conseq(?)");
    for title in ["Apply Seq", "Apply Assign", "Apply Spec"] {
        client.apply("?", title);
    }
    assert_eq!(check(&client.text).exit_status(), 0, "{}", client.text);
}

#[test]
fn a_code_action_inserts_the_missing_conseq() {
    let mut client = Client::open("");
    let proofs = [
        ("{ x = 1 } x := x + 1 { x = 2 } by Assign", "Assign"),
        (
            "{ x >= 0 } while x < 9 do x := x + 1 end { x >= 0 } \
             by While({ x >= 0 } x := x + 1 { x > 0 } by Spec)",
            "While",
        ),
        ("{ true } x := 1 { x = 1 } by Outline", "x := 1"),
        ("{ true } x := 1 { x > 0 } proof 1: { true } x := 1 { x = 1 } by Spec qed", "Spec"),
    ];
    for (proof, place) in proofs {
        client.change(&format!("var x: int theorem t: {proof}"));
        client.apply(place, "Insert the missing Conseq");
        assert_eq!(check(&client.text).exit_status(), 0, "{}", client.text);
    }
}

#[test]
fn there_are_actions_for_every_command_and_rule() {
    let mut client = Client::open("");
    let twice = "rule Twice(c: program, I: pred) from once: { I } c { I } infer { I } c; c { I } \
        by Seq(once, once)";
    let proofs: [(&str, &[&str]); 10] = [
        (
            "theorem t: { true } if x > 0 -> y := 1 [] x <= 0 -> y := 2 fi { y > 0 }",
            &["Alt", "Spec", "Spec"],
        ),
        ("theorem t: { x >= 0 } do x > 0 -> x := x - 1 od { x = 0 }", &["Do, with Conseq", "Spec"]),
        (
            "// Ends.\n@points(2) theorem t: [ x >= 0 ] while x > 0 decreases x do x := x - 1 end \
             [ x < 1 ]",
            &["While, with Conseq", "Spec"],
        ),
        (
            "theorem t: { true } local y := 1 in x := y end { x = 1 }",
            &["Local", "Seq", "Assign", "Spec"],
        ),
        (
            "theorem t: { true } repeat x := 1 until x = 1 { true }",
            &["Seq", "While, with Conseq", "Spec", "Spec"],
        ),
        ("theorem t: x > 1 ==> x > 0", &["Logic"]),
        ("theorem t: { x = 0 && y = 5 } x := 1 { x = 1 && y = 5 }", &["Constancy", "Spec"]),
        ("theorem t: { x = 1 || x = 2 } x := x + 1 { x = 2 || x = 3 }", &["Disj", "Spec", "Spec"]),
        (
            "@rules(Assign, Strengthen) theorem t: { x > 0 } x := x + 1 { x > 1 }",
            &["Assign, with Strengthen"],
        ),
        ("theorem t: { x > 0 } x := x + 1; x := x + 1 { x > 0 }", &["Twice", "Spec"]),
    ];
    for (claim, rules) in proofs {
        client.change(&format!("var x, y: int\n{twice}\n{claim} by ?"));
        for rule in rules {
            client.apply("?", &format!("Apply {rule}"));
        }
        assert_eq!(check(&client.text).exit_status(), 0, "{}", client.text);
        assert!(
            !claim.contains("decreases") || client.text.contains("const K: int\n// Ends."),
            "{}",
            client.text
        );
    }
    assert!(
        client.hover("Twice").contains("{ I } c; c { I }")
            && client.hover("once").contains("{ I } c { I }")
    );
}

#[test]
fn no_action_writes_a_step_of_the_wrong_form() {
    let mut client = Client::open(
        "var x: int @rules(Assign, Seq) theorem t: { x > 0 } x := x + 1 { x > 1 } by Assign",
    );
    assert_eq!(client.actions("Assign"), [""; 0], "Conseq is not allowed");

    // The step would have to mention both the variable `x` and the parameter that hides it.
    let hiding = "var x, y: int program copy = y := x \
        proc f(x: int) = y : [ true ~> y' > x || y' <= x ] impl copy by ?";
    client.change(hiding);
    let offered = client.actions("?");
    assert!(
        offered.contains(&"Apply Spec".into())
            && !offered.contains(&"Apply Assign, with Conseq".into()),
        "{offered:?}"
    );
}

#[test]
fn beside_a_labelled_step_new_steps_get_labels_and_comments_stay() {
    let head = "var x: int pred Big = x > 1 theorem t: { x > 0 } skip; x := x + 1 { Big } proof\n";
    let last = "{ x > 0 } skip; x := x + 1 { Big } by";
    let mut client = Client::open(&format!("{head}1: {last} ? // all\nqed"));
    client.apply("?", "Apply Seq");
    let lines: Vec<String> =
        client.text.lines().skip(1).map(|line| line.replace("  ", "")).collect();
    assert!(lines[1].starts_with("2: { Big[x := x + 1] } x := x + 1 { Big }"), "{lines:?}");
    assert_eq!(lines[2], format!("3: {last} Seq(1, 2) // all"));
}

#[test]
fn a_hole_under_conseq_needs_no_second_one() {
    let mut client =
        Client::open("var x: int theorem t: { x >= 0 } x := x + 1 { x > 0 } by Conseq(?)");
    assert_eq!(client.actions("?"), ["Apply Assign", "Apply Spec"]);
    client.apply("?", "Apply Assign");
    assert!(
        client.text.ends_with("by Conseq({ x + 1 > 0 } x := x + 1 { x > 0 } by Assign)"),
        "{}",
        client.text
    );
}

#[test]
fn the_fixes_of_a_message_are_quick_fixes() {
    let mut client = Client::open("");
    let mistakes = [
        ("theorem t: { x mod 2 = 0 } skip { x % 2 = 0 } by Skip", "mod"),
        (
            "theorem t: { x = 0 } while x < 9 invariant { true } do x := x + 1 end { x = 9 } \
             by Auto",
            "x = 9",
        ),
    ];
    for (claim, place) in mistakes {
        client.change(&format!("var x: int\r\n{claim}"));
        client.diagnostics();
        let best = client.actions(place).remove(0);
        client.apply(place, &best);
        assert_eq!(check(&client.text).exit_status(), 0, "{}", client.text);
    }
    client.change("var x: int @no_fixes theorem t: { x > 0 } x := x + 1 { x > 1 } by Assign");
    client.diagnostics();
    assert_eq!(client.actions("Assign"), [""; 0]);
}

#[test]
fn formatting_changes_only_the_lines_that_need_it() {
    let mut client = Client::open("var x: int\r\npred   P=x>0\r\npred Q = x > 1\r\n");
    let edits = client.ask("formatting", "x");
    assert_eq!(edits.as_array().unwrap().len(), 1);
    client.edit(&edits);
    assert_eq!(client.text, "var x: int\r\npred P = x > 0\r\npred Q = x > 1\r\n");
    client.change("var x:");
    assert!(client.ask("formatting", "x").is_null());
}
