//! The library's own proofs, and what hints let the solver prove.

use crate::support::{check, read};
use hoarex::{Options, Status};
use std::time::Duration;

/// Z3's work is counted, so a long timeout changes no verdict. It keeps a busy machine from doing
/// so.
fn patient() -> Options {
    let mut options = Options::default();
    options.timeout = Duration::from_secs(60);
    options.fixes = false;
    options
}

/// Everything is proved without axioms, but for the claims whose name starts with `bad_`, which are
/// rejected.
fn holds(path: &str) {
    let report = hoarex::check(read(path), &patient());
    assert!(
        report.results.len() >= 10,
        "{:#?}",
        report.diagnostics.iter().map(|d| &d.message).collect::<Vec<_>>()
    );
    for result in &report.results {
        let expected =
            if result.name.starts_with("bad_") { Status::Rejected } else { Status::Proved };
        assert_eq!((result.status, result.axioms.len()), (expected, 0), "{}", result.name);
    }
}

/// As a file of its own, a module gets no help from the library, unless it imports it or has `^`.
fn proves_its_lemmas(module: &str) {
    let path = format!("src/language/library/{module}.hoare");
    let text = read(&path);
    assert!(
        ["import", "axiom", "^", "²", "³", "bad_", "const ", "var "]
            .iter()
            .all(|word| !text.contains(word))
    );
    holds(&path);
}

#[test]
fn numbers_proves_its_lemmas() {
    proves_its_lemmas("numbers");
}

#[test]
fn arrays_proves_its_lemmas() {
    proves_its_lemmas("arrays");
}

#[test]
fn invariants_about_numbers() {
    holds("tests/hints/numbers.hoare");
}

#[test]
fn invariants_about_arrays() {
    holds("tests/hints/arrays.hoare");
}

#[test]
fn division() {
    holds("tests/hints/division.hoare");
}

#[test]
fn witnesses() {
    holds("tests/hints/witnesses.hoare");
}

#[test]
fn matrices() {
    holds("tests/hints/matrices.hoare");
}

#[test]
fn recursion() {
    holds("tests/hints/recursion.hoare");
}

#[test]
fn a_function_of_the_same_name_gets_no_lemma() {
    let report = check(
        "import numbers
         fun fact(n: int): int = n
         fun pow(b, n: int): int
         lemma own_fact: forall n. fact(n) > 0
         lemma own_pow: forall n. pow(2, n) > 0
         lemma the_librarys: forall n. 2 ^ n > 0",
    );
    assert_eq!(
        crate::support::statuses(&report),
        [Status::Rejected, Status::Rejected, Status::Proved]
    );
}
