//! Tests `fmt` and the syntax fixes on the project's own files, after scrambling their layout or
//! damaging a token.

use crate::language::read_module;
use crate::language::scan::{classified_tokens, comments};
use crate::language::syntax_fixes::with_fixes;
use crate::text::{Code, Source, edited};
use crate::tools::fmt::format;
use fastrand::Rng;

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
