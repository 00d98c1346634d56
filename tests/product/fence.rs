//! The fence around `src/trusted`: code outside it cannot forge a theorem, a verdict or evidence.
//!
//! The folder is compiled as a small crate of its own, twice. Outside the fence, each forgery must
//! fail with its own error. Inside, all must compile, so none fails for a mere typo.

use crate::layers::tokens;
use crate::support::{files, read};
use serde_json::Value;
use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;

const PRIVATE_FIELD: &str = "E0616";
const PRIVATE_METHOD: &str = "E0624";

/// The file that guards against it, the function's parameters and body, and the error outside.
const FORGERIES: [(&str, &str, &str, &str); 18] = [
    ("kernel/theorem", "t: &mut Theorem, j: Judgement", "t.judgement = j", PRIVATE_FIELD),
    ("kernel/theorem", "t: &mut Theorem, b: Basis", "t.basis = b", PRIVATE_FIELD),
    ("kernel/theorem", "j: Judgement, b: Basis", "Theorem::with_basis(j, b)", PRIVATE_METHOD),
    ("kernel/basis", "b: &mut Basis", "b.status = Status::Proved", PRIVATE_FIELD),
    ("kernel/basis", "b: &mut Basis", "b.calls.clear()", PRIVATE_FIELD),
    ("kernel/basis", "", "Basis::new(Status::Proved, None)", PRIVATE_METHOD),
    ("kernel/fact", "f: &mut Fact", "f.formula = Term::bool(false)", PRIVATE_FIELD),
    ("kernel/fact", "t: &mut Theory", "t.facts.formulas.push(Term::bool(false))", PRIVATE_FIELD),
    ("kernel/environment", "v: &mut Verdict", "v.status = Status::Proved", PRIVATE_FIELD),
    (
        "kernel/environment",
        "e: &mut Environment, d: AssumedDefinitions",
        "e.defined = d",
        PRIVATE_FIELD,
    ),
    (
        "kernel/environment",
        "e: &mut Environment, b: Basis",
        "e.replace_basis(0.into(), b)",
        PRIVATE_METHOD,
    ),
    ("logic/statement", "s: &mut Statement", "s.form = Form::Skip", PRIVATE_FIELD),
    ("logic/statement", "s: &mut Statement", "s.specification.targets.clear()", PRIVATE_FIELD),
    ("logic/term", "t: &Term", "t.0.ty", PRIVATE_FIELD),
    ("logic/command", "c: &Command", "c.0.may_diverge", PRIVATE_FIELD),
    ("solver/condition", "f: &Facts, c: &Condition", "Valid::new(f, c)", PRIVATE_METHOD),
    ("solver/query", "q: &Query", "q.unsat()", PRIVATE_METHOD),
    ("solver/query", "q: &mut Query", "q.hypotheses.push(Term::bool(false))", PRIVATE_FIELD),
];

/// Nobody may do these, inside the fence or outside.
const IMPOSSIBLE: [(&str, &str, &str); 3] = [
    ("s: &mut Statement", "s.relation = Term::bool(false)", "E0594"),
    ("", "<Basis as Default>::default()", "E0277"),
    ("t: Term", "std::thread::spawn(move || drop(t))", "E0277"),
];

const DEPENDENCIES: [&str; 4] =
    ["num-bigint", "num-traits", "rustc-hash", "typed-index-collections"];

/// All that `trusted` takes from the rest of the crate.
const ROOT: &str = "#![allow(unused)]
mod trusted;
mod outside;
mod text {
    pub mod limits;
    pub mod table;
    pub(crate) use table::{Table, id};
    #[derive(Clone, Copy, Default)]
    pub struct Span;
}";

/// On one line, so that an error's line says which function it is in.
fn function(number: usize, parameters: &str, body: &str) -> String {
    let imports = "use crate::trusted::{kernel::*, logic::*, solver::*};";
    format!("mod forgery{number} {{ {imports} fn f({parameters}) {{ let _ = {{ {body} }}; }} }}\n")
}

fn put(path: &Path, text: &str) {
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(path, text).unwrap();
}

/// Compiles the trusted code with additions to its files, and gives each error's line and code.
fn errors(outside: &str, inside: &[(String, String)]) -> BTreeSet<(u64, String)> {
    let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join("fence");
    let _ = std::fs::remove_dir_all(root.join("src"));
    let manifest = read("Cargo.toml");
    let is_needed = |line: &&str| DEPENDENCIES.contains(&line.split(' ').next().unwrap());
    let dependencies = Vec::from_iter(manifest.lines().filter(is_needed)).join("\n");
    let package = "[package]\nname = 'fence'\nedition = '2024'\n[workspace]\n[dependencies]";
    put(&root.join("Cargo.toml"), &format!("{package}\n{dependencies}"));
    put(&root.join("src/lib.rs"), ROOT);
    put(&root.join("src/outside.rs"), outside);
    let others = ["Cargo.lock", "src/text/limits.rs", "src/text/table.rs"].map(Into::into);
    for path in files("src/trusted", "rs").into_iter().chain(others) {
        let added = inside.iter().filter(|(file, _)| path == Path::new(file));
        put(&root.join(&path), &added.fold(read(&path), |text, (_, more)| text + more));
    }
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["check", "--offline", "--message-format=json", "--target-dir=target"]);
    let output = cargo.current_dir(&root).output().unwrap();
    let mut found = BTreeSet::new();
    for line in String::from_utf8(output.stdout).unwrap().lines() {
        let message = &serde_json::from_str::<Value>(line).unwrap()["message"];
        if let Some(line) = message["spans"][0]["line_start"].as_u64()
            && message["level"] == "error"
        {
            found.insert((line, message["code"]["code"].as_str().unwrap_or("none").to_owned()));
        }
    }
    let log = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.success(), found.is_empty(), "{log}");
    found
}

#[test]
fn each_forgery_compiles_inside_the_fence_and_fails_outside() {
    let mut inside = Vec::new();
    for (number, (file, parameters, body, _)) in FORGERIES.into_iter().enumerate() {
        inside.push((format!("src/trusted/{file}.rs"), function(number, parameters, body)));
    }
    assert_eq!(errors("", &inside), BTreeSet::new());

    let forgeries = FORGERIES.map(|(_, parameters, body, error)| (parameters, body, error));
    let (mut outside, mut expected) = (String::new(), BTreeSet::new());
    for (number, (parameters, body, error)) in forgeries.into_iter().chain(IMPOSSIBLE).enumerate() {
        outside += &function(number, parameters, body);
        expected.insert((number as u64 + 1, error.to_owned()));
    }
    assert_eq!(errors(&outside, &[]), expected);
}

/// The environment believes two callers: the front end on what is declared, and the interpreter on
/// counterexamples. Rust's visibility cannot say so, since both lie outside `trusted`.
#[test]
fn only_trusted_files_tell_the_environment_what_to_believe() {
    let callers = |call: &str| {
        let mut paths = files("src", "rs");
        paths.retain(|path| !path.starts_with("src/trusted") && !path.ends_with("tests.rs"));
        paths.retain(|path| read(path).contains(call));
        paths
    };
    assert_eq!(callers("Environment::new("), [Path::new("src/language/resolve/declare.rs")]);
    assert_eq!(callers("record_breaking_run("), [Path::new("src/prove/counterexample/mod.rs")]);
}

#[test]
fn the_docs_give_the_size_of_the_trusted_code() {
    let page = read("docs/soundness.md");
    let section = page.split("## ").find(|section| section.starts_with("What is trusted")).unwrap();
    let rows = section.lines().filter(|line| line.starts_with('|'));
    let mut counted = 0;
    for listed in rows.flat_map(|row| row.split('`').skip(1).step_by(2)) {
        for entry in walkdir::WalkDir::new(listed) {
            let path = entry.unwrap().into_path();
            if path.is_file() && !path.ends_with("tests.rs") {
                counted += tokens(&read(path)).len();
            }
        }
    }
    let (before, _) = section.split_once(" tokens").unwrap();
    let stated: usize = before.rsplit(' ').next().unwrap().replace(',', "").parse().unwrap();
    assert!(stated.abs_diff(counted) * 100 <= 3 * counted, "there are {counted} tokens");
}
