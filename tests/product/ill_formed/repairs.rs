//! Ill-formed text, and the fixes that repair it. The mistakes and their repairs are
//! model-labelled.

use crate::support::{check, read};
use serde_json::Value;

const NAMES: &str =
    "events a, b\nvar x, y: int, p: bool, cells: array\nconst N: int\npred Q = x > 0\n";

fn errors(text: &str) -> Vec<Value> {
    let report = check(text);
    assert_eq!(report.exit_status(), 2, "{text}");
    report.diagnostics.iter().map(|message| serde_json::to_value(message).unwrap()).collect()
}

fn applied(text: &str, fix: &Value) -> String {
    let mut characters: Vec<char> = text.chars().collect();
    let offset = |line: &Value, column: &Value| {
        let before = text.split_inclusive('\n').take(line.as_u64().unwrap() as usize - 1);
        before.map(|line| line.chars().count()).sum::<usize>() + column.as_u64().unwrap() as usize
            - 1
    };
    let range = |edit: &Value| {
        (offset(&edit["line"], &edit["column"]), offset(&edit["end_line"], &edit["end_column"]))
    };
    let mut edits = fix["edits"].as_array().unwrap().clone();
    edits.sort_by_key(range);
    for edit in edits.iter().rev() {
        let (start, end) = range(edit);
        characters.splice(start..end, edit["text"].as_str().unwrap().chars());
    }
    characters.into_iter().collect()
}

/// Each paragraph is a mistake, words of its one error after `! `, and after `= ` what its first
/// fix makes of it.
#[test]
fn each_mistake_has_one_error_and_its_repair() {
    for paragraph in read("tests/product/ill_formed/repairs.txt").trim_end().split("\n\n") {
        let (mistake, rest) = paragraph.split_once("\n! ").unwrap();
        let (words, repair) =
            rest.split_once("\n= ").map_or((rest, None), |(words, repair)| (words, Some(repair)));
        let text = format!("{NAMES}{mistake}\n");
        let errors = errors(&text);
        let [error] = &errors[..] else { panic!("{mistake}\nhas {errors:#?}") };
        assert!(error["message"].as_str().unwrap().contains(words), "{mistake}\nhas {error:#}");
        let repaired = error["fixes"].get(0).map(|fix| applied(&text, fix));
        assert_eq!(
            repaired.as_ref().map(|text| text.replace(NAMES, "")),
            repair.map(|repair| format!("{repair}\n"))
        );
        assert!(repaired.is_none_or(|text| check(text).exit_status() < 2), "{mistake}");
    }
}

#[test]
fn a_habit_is_one_error_in_a_whole_file_and_another_mistake_is_another() {
    let text = format!("{NAMES}pred R = x mod 2 = 0\npred S = x >\npred T = y mod 3 = 0\n");
    let errors = errors(&text);
    assert_eq!(errors.iter().map(|error| &error["line"]).collect::<Vec<_>>(), [5, 6]);
    assert_eq!(applied(&text, &errors[0]["fixes"][0]), text.replace("mod", "%"));
}

#[test]
fn a_declared_name_is_not_taken_for_a_habit() {
    let errors = errors("var mod, x: int\nprogram c = x := x mod 2");
    assert!(!errors[0]["message"].as_str().unwrap().contains("no operator"), "{errors:?}");
}

#[test]
fn of_two_readings_the_one_that_is_proved_comes_first() {
    for (last, range) in [("N", "0 <= k <= N"), ("N - 1", "0 <= k < N")] {
        let text = format!("{NAMES}lemma l: forall k in 0..N. k <= {last}");
        assert!(applied(&text, &errors(&text)[0]["fixes"][0]).contains(range));
    }
}

#[test]
fn an_undeclared_name_hides_no_other_help() {
    for (name, words) in [("totl", "named `totl`; did you mean `total`?"), ("tmp", "named `tmp`")] {
        let text = format!("var total: int\nprogram c =\n  {name} = 1\n  total += {name}\n");
        let error = &errors(&text)[0];
        assert!(error["message"].as_str().unwrap().contains(words), "{error:#}");
        let fixed = applied(&text, &error["fixes"][0]);
        assert!(fixed.ends_with(&format!("{name} := 1;\n  total := total + {name}\n")), "{fixed}");
    }
}
