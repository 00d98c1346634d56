//! Tests `fmt` and the syntax fixes on the project's own files, after scrambling their layout or
//! damaging a token.

use crate::language::read_module;
use crate::language::scan::{classified_tokens, comments};
use crate::language::syntax_fixes::with_fixes;
use crate::text::{Code, Source, edited};
use crate::tools::fmt::format;
use fastrand::Rng;
use std::cell::Cell;

/// Runs the round on each file that imports no other.
fn on_each_file(round: impl Fn(&str, &mut Rng)) {
    let mut random =
        Rng::with_seed(std::env::var("HOAREX_SEED").map_or(0, |seed| seed.parse().unwrap()));
    let entries = ["examples", "exercises"]
        .into_iter()
        .flat_map(|folder| walkdir::WalkDir::new(folder).sort_by_file_name());
    for path in entries.map(|entry| entry.unwrap().into_path()).filter(|path| path.is_file()) {
        let text = std::fs::read_to_string(&path).unwrap();
        if path.extension().is_some_and(|extension| extension == "hoare")
            && !text.contains("import \"")
        {
            round(&text, &mut random);
        }
    }
}

/// The same tokens, with any white space and comments between them.
fn scrambled(text: &str, random: &mut Rng) -> String {
    const GAPS: [&str; 9] = [
        " ",
        "   ",
        "\t",
        "\n",
        "\n\n\n     ",
        " // a  ∧ b\n",
        "\n// /* c\n",
        " /* d */ ",
        " /* e\n // f */ ",
    ];
    let mut scrambled = String::new();
    for (start, _, end) in classified_tokens(text) {
        scrambled += GAPS[if random.u8(..4) == 0 { random.usize(..GAPS.len()) } else { 0 }];
        scrambled += &text[start..end];
    }
    scrambled
}

#[test]
fn formatting_is_idempotent_and_keeps_comments_spellings_and_meaning() {
    let spellings = |text: &str| -> Vec<_> {
        classified_tokens(text)
            .into_iter()
            .map(|(start, token, end)| (token, text[start..end].to_owned()))
            .collect()
    };
    let comments = |text: &str| -> Vec<_> {
        comments(text).iter().map(|span| text[span.start()..span.end()].to_owned()).collect()
    };
    on_each_file(|text, random| {
        for text in [text.to_owned(), scrambled(text, random), scrambled(text, random)] {
            let once = format(&Source::new(&text))
                .unwrap_or_else(|errors| panic!("{errors:?} in\n{text}"));
            assert_eq!(format(&Source::new(&once)).unwrap(), once);
            assert_eq!(comments(&once), comments(&text));
            assert_eq!(spellings(&once), spellings(&text));
        }
    });
}

#[test]
fn a_fix_takes_its_error_away() {
    on_each_file(|text, random| {
        let tokens = classified_tokens(text);
        let [(start, _, end), (from, _, to)] =
            [(); 2].map(|()| &tokens[random.usize(..tokens.len())]);
        let new =
            ["", &text[*from..*to], &format!("{} {}", &text[*from..*to], &text[*start..*end])]
                .map(String::from);
        let damaged = Source::new(
            &[&text[..*start], &new[random.usize(..new.len())], &text[*end..]].concat(),
        );
        let errors = |source: &Source| {
            let (module, errors) = read_module(source);
            with_fixes(source, &module, errors)
        };
        for error in errors(&damaged).into_iter().take(1) {
            assert_ne!(error.code, Code::Limit);
            for fix in &error.fixes {
                let repaired =
                    Source::new(&edited(damaged.text(), &fix.edits).expect("edits do not overlap"));
                let is_back = errors(&repaired)
                    .iter()
                    .any(|left| left.span == error.span && left.headline == error.headline);
                assert!(!is_back, "{error:?} in\n{}", damaged.text());
            }
        }
    });
}

/// What a habit makes of a line of a program.
const HABITS: [fn(&str) -> String; 5] = [
    |line| line.replace(" := ", " = "),
    |line| line.trim_end_matches(';').into(),
    |line| line.replace("while ", "While ").replace(" then", " THEN"),
    |line| if line.trim() == "end" { line.replace("end", "done") } else { line.into() },
    python,
];

fn python(line: &str) -> String {
    let mut line = line.trim_end_matches(';').to_string();
    if line.contains(" := ") && !line.contains(';') && !line.ends_with(" end") {
        line = line.replace(" := ", " = ").replacen(" / 2", " // 2", 1);
    }
    match (line.trim(), line.strip_suffix(" do").or(line.strip_suffix(" then"))) {
        ("end", _) => String::new(),
        ("else", _) => line + ":",
        (_, Some(head)) if !head.trim().is_empty() => format!("{head}:"),
        _ => line,
    }
}

#[test]
fn the_fixes_for_a_habit_give_the_same_program_back() {
    // A `;` is optional before and after `end`.
    let program = |text: &str| -> Vec<_> {
        let tokens = classified_tokens(text).into_iter().map(|token| token.1);
        tokens.filter(|token| token.spelling() != ";").collect()
    };
    let (damaged, restored) = (Cell::new(0), Cell::new(0));
    on_each_file(|original, random| {
        for habit in [HABITS[random.usize(..HABITS.len())], python] {
            // An assertion has a substitution's `:=`, and a comment is no part of the program.
            let damage = |line: &str| {
                let is_code =
                    line.starts_with(' ') && !line.contains(['{', '}']) && !line.contains("//");
                (if is_code { habit(line) } else { line.into() }) + "\n"
            };
            let mut text: String = original.lines().map(damage).collect();
            // The search is slow in a debug build, so long files are left out.
            if original.len() > 900 || program(&text) == program(original) {
                continue;
            }
            damaged.set(damaged.get() + 1);
            for _ in 0..10 {
                let source = Source::new(&text);
                let (module, errors) = read_module(&source);
                let errors = with_fixes(&source, &module, errors);
                let Some(error) = errors.first() else {
                    assert!(program(&text) == program(original), "{original}\nbecame\n{text}");
                    restored.set(restored.get() + 1);
                    break;
                };
                let Some(fix) = error.fixes.first() else { break };
                text = edited(&text, &fix.edits).unwrap();
            }
        }
    });
    assert!(
        damaged.get() > 10 && 4 * restored.get() >= 3 * damaged.get(),
        "{restored:?} of {damaged:?}"
    );
}
