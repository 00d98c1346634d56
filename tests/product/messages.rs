//! Real runs and fixes. The mistakes are model-labelled.

use crate::support::{check, files, hoarex, read};
use hoarex::Options;
use serde_json::{Value, json};

const WEAK: &str = "var i: int const N: int
theorem t: { N >= 0 } i := 0; while i < N invariant { i >= 0 } do i := i + 1 end { i = N } by Auto";

fn errors(text: &str) -> Vec<Value> {
    let messages =
        check(text).diagnostics.into_iter().filter(|message| message.severity == "error");
    messages.map(|message| serde_json::to_value(message).unwrap()).collect()
}

fn applied(text: &str, fix: &Value) -> String {
    let offset = |line: &Value, column: &Value| {
        let before = text.split_inclusive('\n').take(line.as_u64().unwrap() as usize - 1);
        before.map(|line| line.chars().count()).sum::<usize>() + column.as_u64().unwrap() as usize
            - 1
    };
    let range = |edit: &Value| {
        offset(&edit["line"], &edit["column"])..offset(&edit["end_line"], &edit["end_column"])
    };
    let mut edits = fix["edits"].as_array().unwrap().clone();
    edits.sort_by_key(|edit| range(edit).start);
    let mut characters: Vec<char> = text.chars().collect();
    for edit in edits.iter().rev() {
        characters.splice(range(edit), edit["text"].as_str().unwrap().chars());
    }
    characters.into_iter().collect()
}

/// Each paragraph is a file with one mistake. Its last line says whether the one error has a run,
/// whether it has a fix that proves the file, and what it says.
#[test]
fn each_mistake_has_one_error() {
    let mut faults = Vec::new();
    for text in read("tests/product/messages.txt").split("\n\n") {
        let (has, words) = text.split_once("//! ").unwrap().1.trim_end().split_once(": ").unwrap();
        let errors = errors(text);
        let error = &errors[0];
        let said = format!(
            "{} {}",
            error["message"].as_str().unwrap(),
            error["fixes"][0]["message"].as_str().unwrap_or("")
        );
        let proves = error["fixes"].get(0).map(|fix| check(applied(text, fix)).exit_status() == 0);
        let found = (errors.len(), error.get("run").is_some(), proves);
        let says_it = said.split_whitespace().collect::<Vec<_>>().join(" ").contains(words);
        if !says_it || found != (1, has.contains("run"), has.contains("fix").then_some(true)) {
            faults.push(format!("{text}\nhas {found:?}: {said}"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

/// In each paragraph, `«old¦new»` marks all that the first fix changes, and the fix proves the
/// file. A paragraph without a mark has an error, and gets no fix.
#[test]
fn a_fix_changes_only_what_is_wrong() {
    let mut faults = Vec::new();
    for marked in read("tests/product/fixes.txt").split("\n\n") {
        let [before, expected] = [1, 2].map(|side| {
            let pieces = marked.split(['«', '¦', '»']).enumerate();
            let kept = pieces.filter(|(at, _)| at % 3 == 0 || at % 3 == side);
            kept.map(|(_, piece)| piece).collect::<String>()
        });
        let error = &errors(&before)[0];
        assert!(!["syntax", "name", "type"].contains(&error["code"].as_str().unwrap()), "{error}");
        let after = error["fixes"].get(0).map_or(before.clone(), |fix| applied(&before, fix));
        if after != expected || after != before && check(&after).exit_status() != 0 {
            faults.push(after);
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

#[test]
fn an_imported_definition_is_neither_edited_nor_copied() {
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("imported_definition");
    std::fs::create_dir_all(&folder).unwrap();
    let (parts, file) = (folder.join("parts.hoare"), folder.join("main.hoare"));
    let theorem = WEAK.lines().nth(1).unwrap().replace("i >= 0", "Inv");
    std::fs::write(&file, format!("import \"parts.hoare\"\n{theorem}")).unwrap();
    let output_with = |invariant: &str| {
        std::fs::write(&parts, format!("var i: int const N: int pred Inv = {invariant}")).unwrap();
        hoarex(&["check", file.to_str().unwrap()], "").out
    };
    let wrong = output_with("0 <= i < N");
    assert!(wrong.contains("error[implication]") && !wrong.contains("fix:"), "{wrong}");
    let weak = output_with("0 <= i");
    assert!(weak.contains("invariant { Inv && i <= N }"), "{weak}");
}

#[test]
fn every_fix_that_is_offered_helps() {
    let mut offered = 0;
    for text in files("tests/mistakes", "hoare").iter().map(read) {
        let before = errors(&text);
        for fix in before.iter().filter_map(|error| error["fixes"].as_array()).flatten() {
            let after = applied(&text, fix);
            assert!(errors(&after).len() < before.len(), "{after}");
            offered += 1;
        }
    }
    assert!(offered > 10);
}

#[test]
fn a_run_starts_from_the_precondition_and_lists_its_lines() {
    let text = "events a var x: int\n\
        theorem t: { x > 2 }\n  emit a;\n  if x > 3 then\n    x := 0 end\n  { x > 0 | a } by Auto";
    assert_eq!(
        errors(text)[0]["run"],
        json!({ "start": { "x": "4" }, "lines": [3, 4, 5], "trace": ["a"] })
    );
}

#[test]
fn a_run_obeys_the_axioms_that_it_only_leads_to() {
    let starts = |text: &str| -> Vec<Value> {
        let text =
            format!("var x, y: int const N: int fun fits(n: int): bool = n < N {text} by Auto");
        errors(&text).iter().map(|error| error["run"]["start"].clone()).collect()
    };
    for text in [
        "axiom room: fits(0) theorem t: { true } x := N { x > 0 }",
        "axiom room: N > 0 theorem t: { true } x := 0 { fits(x) }",
        "var a: array[N] axiom room: N > 0 theorem t: { true } if a[0] > 0 then skip end { true }",
        "axiom rest: 1 % 0 = 1 theorem t: { y = 0 } x := 1 { x % y = 1 }",
        "axiom room: N > 0 theorem t: { x = 0 } while x < 0 invariant { fits(x) } do skip end \
         { true }",
    ] {
        assert_eq!(starts(text), [Value::Null], "{text}");
    }
    let by_zero = "axiom by_zero: forall k. k / 0 = 7 theorem t using by_zero:
        { y >= 0 } x := y; x := x + 1 { x / y = 7 || y > 0 && x < 5 }";
    assert_eq!(starts(by_zero), [json!({ "y": "4" })]);
}

#[test]
fn a_run_obeys_axioms_and_contracts() {
    let runs = |text: &str| {
        errors(text).iter().map(|error| error["run"]["start"].clone()).collect::<Vec<_>>()
    };
    let claim = "theorem t: { true } x := M { x > 5 } by Auto";
    assert_eq!(
        runs(&format!("var x: int const M: int axiom big: M > 4 {claim}")),
        [json!({ "M": "5" })]
    );
    assert_eq!(runs(&format!("var x: int const M: int axiom big: M > 5 {claim}")), [Value::Null]);
    let vague = "var x: int proc p() = x : [ true ~> x' > 0 ] impl x := 1 by Auto";
    assert_eq!(
        runs(&format!("{vague} theorem t: {{ true }} p() {{ x = 1 }} by Auto")),
        [json!({})]
    );
}

#[test]
fn an_assertion_about_a_constant_of_the_proof_draws_no_run() {
    let text = "var x: int const K: int
        theorem t: [ x >= 0 ] while x > 0 decreases x do
          { x >= 0 && x = K } ==> { x - 1 >= 0 && x - 1 < K } x := x - 1 { x >= 0 && x < K }
        end [ x >= 0 && !(x > 0) ] by Outline";
    let errors = errors(text);
    assert!(
        errors.len() == 1 && errors[0]["code"] == "implication" && errors[0].get("run").is_none(),
        "{errors:#?}"
    );
}

#[test]
fn runs_are_not_said_to_pass_what_they_could_not_check() {
    let says_so = |text: &str| errors(text)[0]["message"].as_str().unwrap().contains("No real run");
    assert!(says_so(WEAK));
    assert!(!says_so("events a theorem t: { true } while * do emit a end { true | a* } by Auto"));
    assert!(!says_so(&WEAK.replace("{ i = N }", "{ forall k, m. k * m = m * k && i = N }")));
}

#[test]
fn no_rule_is_suggested_that_is_forbidden() {
    let errors = errors(
        "var x: int @rules(Assign, Seq) theorem t: { x > 0 } x := x + 1 { x > 1 } by Assign",
    );
    assert!(
        errors[0]["code"] == "mismatch" && !errors[0].to_string().contains("Conseq"),
        "{errors:#?}"
    );
    assert!(errors[0].get("fixes").is_none());
}

#[test]
fn two_mistakes_have_a_fix_each() {
    let text = "var x, y: int
        theorem t: { x > 0 } x := x + 1; y := 0 { x > 1 }
        proof
          1: { x > 0 } x := x + 1 { x > 1 } by Assign
          2: { x > 1 } y := 0 { x > 1 } by Skip
          3: { x > 0 } x := x + 1; y := 0 { x > 1 } by Seq(1, 2)
        qed";
    let left = |error: &Value| {
        errors(&applied(text, &error["fixes"][0]))
            .iter()
            .map(|e| e["code"].clone())
            .collect::<Vec<_>>()
    };
    assert_eq!(errors(text).iter().map(left).collect::<Vec<_>>(), [["rule"], ["mismatch"]]);
}

#[test]
fn fixes_can_be_turned_off() {
    let has_fix = |arguments: &[&str], text: &str| {
        let output = hoarex(arguments, text);
        assert!(output.out.contains("error[implication]"));
        output.out.contains("i <= N")
    };
    assert!(has_fix(&["check", "-"], WEAK));
    assert!(!has_fix(&["check", "--no-fixes", "-"], WEAK));
    assert!(!has_fix(&["check", "-"], &WEAK.replace("theorem", "@no_fixes theorem")));
    assert!(!has_fix(&["check", "-"], &format!("{WEAK}\n// {}", "large ".repeat(11_000))));
    let mut options = Options::default();
    options.fixes = false;
    assert!(!serde_json::to_string(&hoarex::check(WEAK, &options)).unwrap().contains("fixes"));
}
