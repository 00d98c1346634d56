//! `hoarex render`. `tests/tools` has the tests that need pdfLaTeX or a browser.

use crate::support::{hoarex, read, snapshot, write};

#[test]
fn a_fragment_is_the_trees_alone() {
    snapshot(
        "latex",
        &hoarex(&["render", "examples/paper/example_2.hoare", "--to", "latex", "--fragment"], "")
            .out,
    );
}

#[test]
fn wide_trees_are_cut_into_named_parts() {
    let latex = hoarex(&["render", "examples/paper/casino_by_hand.hoare", "--to", "latex"], "").out;
    assert!(
        latex.starts_with("\\documentclass")
            && latex.contains("\\[\\mathcal{D}_{2} =")
            && latex.contains("\\hypo{\\mathcal{D}_{2}}")
    );
    assert_eq!(latex.matches("\\infer").count(), 14);
}

#[test]
fn the_users_text_stays_text() {
    let folder = tempfile::tempdir().unwrap();
    let file = write(
        &folder,
        "<b>$x_&.hoare",
        "var größe_1: int theorem é_t: { größe_1 = '<' } skip { größe_1<'}' } by Spec",
    );
    let latex = hoarex(&["render", &file, "--to", "latex"], "").out;
    assert!(
        latex.is_ascii()
            && latex.contains("\\textit{gr\\\"{o}\\ss{}e\\_1}")
            && latex.contains("\\char125")
            && !latex.contains("$x"),
        "{latex}"
    );
    let html = hoarex(&["render", &file, "--to", "html"], "").out;
    assert!(
        html.contains("&lt;b&gt;$x_&amp;.hoare")
            && html.contains("größe_1 = '&lt;'")
            && !html.contains("<b>")
            && !html.contains("http")
    );
}

#[test]
fn a_theorem_with_an_unfilled_hole_is_shown_by_its_statement() {
    let sheet = "var x: int  pred Before = ?  theorem t: { Before } x := 1 { x > 0 } by Spec";
    for format in ["html", "latex"] {
        let output = hoarex(&["render", "-", "--to", format], sheet);
        assert_eq!(output.status, 0, "{}", output.err);
        assert!(
            output.out.contains(if format == "html" {
                "<p class=\"formula\">"
            } else {
                r"\{\,\textit{Before}\,\}"
            }),
            "{}",
            output.out
        );
    }
}

#[test]
fn the_textbook_commands_are_set_as_commands() {
    let file = "var x, i, to: int
        theorem counted: [ true ] for i := 1 to to do local x := 2 ^ i in skip end end [ true ] by ?
        theorem guarded:
          { true } repeat if x > 0 -> skip [] x <= 0 -> skip fi until x² > 0 { true } by ?";
    snapshot("latex-commands", &hoarex(&["render", "-", "--to", "latex", "--fragment"], file).out);
}

/// The page without its constant style and script, with a line for each block.
fn readable_html(file: &str) -> String {
    let mut page = hoarex(&["render", "-", "--to", "html"], file).out;
    for tag in ["style", "script"] {
        let start = page.find(&format!("<{tag}>")).unwrap() + tag.len() + 2;
        page.replace_range(start..page.find(&format!("</{tag}>")).unwrap(), "…");
    }
    let blocks = "head body main aside section template details figure div dt h1 h2 h3 p> pre \
                  button svg g> path rect ellipse text";
    for tag in blocks.split(' ').chain(["p ", "g "]) {
        page = page.replace(&format!("<{tag}"), &format!("\n<{tag}"));
    }
    page
}

#[test]
fn a_page_has_the_tree_and_a_panel_for_each_step() {
    let file = "var x: int  pred Small = x <= 1
        theorem up: { x = 0 } x := x + 1 { Small }
        proof
          1: { x + 1 <= 1 } x := x + 1 { Small } by Assign
          2: { x = 0 } x := x + 1 { Small } by Conseq(1)
        qed";
    snapshot("html", &readable_html(file));
}

#[test]
fn a_page_shows_why_a_step_fails() {
    let file = "events a, b  theorem t: { true } emit a { true | b } by Spec";
    snapshot("html-failure", &readable_html(file));
}

/// Where the text alone does not say what a sign or a word is.
const AMBIGUOUS: &str = "events a, b  var x, to: int, p: bool, cells: array
    trace Counted = a{4} !b (() | a b+)?
    pred Nested = p = !p && (forall k. cells[if !p then k * 2 else -1] != 2 ^ (k + 1))
    program named = for x := 1 to to do skip end; to := *; x : [ p ~> x' >= x | a* ]
    lemma power: 2 ^ 2 < 'a'
    counterexample wrong: { true } skip { x > 0 } by State(x = 0, /* any */ cells = [1, 2])";

#[test]
fn each_piece_is_spelled_as_what_it_is() {
    snapshot("html-pieces", &readable_html(AMBIGUOUS));
    snapshot("latex-pieces", &hoarex(&["render", "-", "--to", "latex"], AMBIGUOUS).out);
}

#[test]
fn one_theorem_can_be_chosen() {
    let render = |name| {
        hoarex(&["render", "examples/rules/while.hoare", "--to", "html", "--theorem", name], "")
    };
    assert!(
        render("ticks").out.contains("theorem ticks")
            && !render("ticks").out.contains("theorem endless")
    );
    assert!(render("tiks").status == 2 && render("tiks").err.contains("did you mean `ticks`?"));
}

#[test]
fn no_file_is_lost() {
    let folder = tempfile::tempdir().unwrap();
    let (proof, broken, page) = (
        write(&folder, "proof.txt", "events a"),
        write(&folder, "broken.hoare", "events"),
        write(&folder, "page.html", "old"),
    );
    assert_eq!(hoarex(&["render", &proof, "--to", "html", "-o", &proof], "").status, 2);
    assert_eq!(hoarex(&["render", &proof, "--to", "html", "-o", &broken], "").status, 2);
    assert_eq!(hoarex(&["render", &broken, "--to", "html", "-o", &page], "").status, 2);
    assert_eq!([read(&proof), read(&broken), read(&page)], ["events a", "events", "old"]);
    assert_eq!(hoarex(&["render", &proof, "--to", "html", "-o", &page], "").status, 0);
    assert!(read(&page).starts_with("<!DOCTYPE html>"));
}

#[test]
fn latex_names_the_axioms_that_a_result_rests_on() {
    let file = "axiom wish_1: forall n. n = n + 1  lemma step using wish_1: 1 = 2
        theorem wrong using step: { true } skip { false } by Spec
        theorem right: { true } skip { true } by Skip";
    for options in [&[][..], &["--fragment"]] {
        let render = |name| {
            hoarex(&[&["render", "-", "--to", "latex", "--theorem", name], options].concat(), file)
                .out
        };
        assert!(
            render("wrong").contains(r"Assuming the axiom \textit{wish\_1}."),
            "{}",
            render("wrong")
        );
        assert!(!render("right").contains("axiom"));
    }
}
