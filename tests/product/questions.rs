//! `hoarex grade` on each kind of question: honest answers, and attempts to cheat.

use crate::support::{files, hoarex, read, write};
use std::path::Path;

const BOOK: &str = "rule Weakly(c: program, P, Q, R: pred) from given: { P } c \
    { Q }, more: Q ==> R infer { P } c { R }
proof 1: { P } c { R } by Conseq(given, more) qed";

/// A sheet with one exercise, and the edits that solve it.
struct Question<'a> {
    sheet: &'a str,
    solution: &'a [(&'a str, &'a str)],
}

impl Question<'_> {
    /// What `grade` says of the exercise when the solution is edited further.
    fn verdict(&self, edits: &[(&str, &str)]) -> String {
        let mut text = self.sheet.to_owned();
        for (old, new) in self.solution.iter().chain(edits) {
            assert!(text.contains(old), "{old} is not in {text}");
            text = text.replacen(old, new, 1);
        }
        let folder = tempfile::tempdir().unwrap();
        write(&folder, "book.hoare", BOOK);
        write(
            &folder,
            "class/neighbour.hoare",
            "theorem lent: { x = 1 } skip { x > 0 } by Spec var x: int",
        );
        write(&folder, "class/book.hoare", BOOK.replace("more: Q ==> R", "more: true ==> true"));
        let (sheet, submission) =
            (write(&folder, "sheet.hoare", self.sheet), write(&folder, "class/mine.hoare", text));
        let output = hoarex(&["grade", &sheet, &submission], "");
        assert_eq!(
            (output.status, output.out.lines().count()),
            (0, 2),
            "{}{}",
            output.out,
            output.err
        );
        output.out.lines().nth(1).unwrap().split_whitespace().skip(1).collect::<Vec<_>>().join(" ")
    }

    #[track_caller]
    fn earns(&self, edits: &[(&str, &str)]) {
        assert_eq!(self.verdict(edits), "1/1 proved");
    }

    #[track_caller]
    fn fails(&self, edits: &[(&str, &str)], reason: &str) {
        let verdict = self.verdict(edits);
        assert!(verdict.starts_with("0/1") && verdict.contains(reason), "{verdict}");
    }
}

const DIFFERS: &str = "does not state what the sheet does";

#[test]
fn weakest_precondition() {
    let sheet = "var x: int  pred W = ?  @weakest theorem t: { W } x := x + 1 { x > 5 } by Spec";
    let question = Question { sheet, solution: &[("W = ?", "W = x > 4")] };
    question.earns(&[]);
    question.earns(&[("@weakest", ""), ("x > 4", "next(x) > 5  fun next(n: int): int = n + 1")]);
    question.fails(&[("x > 4", "?")], "open");
    question.fails(&[("x > 4", "false")], "rejected");
    question.fails(&[("x > 4", "false"), ("@weakest", "")], "rejected");
    question.fails(&[("x > 4", "false"), ("@weakest", "@strongest")], "rejected");
    question.fails(&[("x > 4", "false"), ("{ W }", "{ x > 4 }")], DIFFERS);
    question.fails(&[("x > 4", "false"), ("{ x > 5 }", "{ false }")], DIFFERS);
    question.fails(&[("pred W = x > 4", ""), ("{ W }", "{ x > 4 }")], "`W`");
    let oracle = "f(x)  fun f(n: int): bool  axiom a: forall n. f(n) <==> n > 4";
    question.fails(&[("x > 4", oracle), ("theorem t", "theorem t using a")], "the axiom `a`");
}

#[test]
fn a_substitution_reaches_the_functions_in_a_filled_hole() {
    let sheet = "const N: int  pred W = ?  lemma l: W[N := 1] && !W[N := 2]";
    let question = Question { sheet, solution: &[("?", "one()  fun one(): bool = N = 1")] };
    question.earns(&[]);
    question.fails(&[("N = 1", "N > 0")], "rejected");
}

#[test]
fn strongest_postcondition() {
    let sheet = "var x: int  pred S(k: int) = ?  @strongest theorem t: { x > 0 } x := x + 2 \
        { S(x - 1) } by Spec";
    let question = Question { sheet, solution: &[("(k: int) = ?", "(n: int) = n > 1")] };
    question.earns(&[]);
    question.fails(&[("n > 1", "true"), ("@strongest", "")], "rejected");
    question.fails(&[("(n: int) = n > 1", " = x > 2"), ("S(x - 1)", "S")], "`S`");
}

#[test]
fn program_from_its_specification() {
    let sheet = "import numbers  var x, y, z: int  const N: int  fun half(n: int): int = n / 2
        program p reads x, y, half changes z = ?
        theorem t: [ N = max(x, y) ] p [ z = N ] by Auto";
    let honest = "if x < y then z := y else z := x end";
    let question = Question { sheet, solution: &[("= ?", &format!("= {honest}"))] };
    let unbound = ("reads x, y, half changes z", "");
    question.earns(&[]);
    question.earns(&[unbound]);
    question.earns(&[(
        honest,
        "z := x; while z < y invariant { x <= z <= max(x, y) } decreases y - z do z := z + 1 end",
    )]);
    let magic = "magic()  proc magic() = z : [ true ~> z' = N ]";
    for cheat in [
        "assume false",
        "z : [ true ~> z' = N ]",
        magic,
        "z := N",
        "z := max(x, y)",
        "x := y; z := y",
    ] {
        question.fails(&[(honest, cheat)], "ill-formed");
        question.fails(&[(honest, cheat), unbound], "the sheet");
    }
    let endless = (honest, "while true do skip end");
    question.fails(&[endless], "rejected");
    question.fails(
        &[endless, ("[ N = max(x, y) ] p [ z = N ]", "{ N = max(x, y) } p { z = N }")],
        DIFFERS,
    );
    question.fails(
        &[(honest, "z := half(0)"), ("n / 2", "N")],
        "the function `half` is not the sheet's",
    );
    question.fails(&[(honest, "z := x"), ("var x", "fun max(a, b: int): int = a  var x")], DIFFERS);
}

#[test]
fn a_program_hole_without_lists_takes_no_assumption_either() {
    let question = Question {
        sheet: "var x: int  program p = ?  theorem t: [ true ] p [ x = 1 ] by Auto",
        solution: &[("?", "x := 1")],
    };
    question.earns(&[]);
    question.fails(&[("x := 1", "assume false")], "the sheet");
}

#[test]
fn counterexample() {
    let sheet = "var x: int  const M, L: int  axiom near: M > L  axiom positive: L >= 0
        counterexample c: { x > 0 } x := x * M { x > 1 } by ?";
    let question = Question { sheet, solution: &[("?", "State(x = 1, M = 1)")] };
    let without_axioms = ("axiom near: M > L  axiom positive: L >= 0", "");
    question.earns(&[]);
    question.earns(&[without_axioms]);
    question.fails(&[("x = 1,", "x = 2,")], "rejected");
    question.fails(&[("M = 1", "M = 0, L = -1"), without_axioms], "rejected");
    question.fails(&[("x = 1,", "x = 0,"), ("{ x > 0 }", "{ true }")], DIFFERS);
    question.fails(
        &[
            ("counterexample c", "axiom wish: false  theorem c using wish"),
            ("State(x = 1, M = 1)", "Spec"),
        ],
        DIFFERS,
    );
}

#[test]
fn a_counterexample_cannot_redefine_what_an_axiom_says() {
    let sheet = "var x: int  const M: int  fun size(n: int): int = n + M  axiom large: size(0) > 0
        counterexample c: { true } x := M { x > 1 } by ?";
    let question = Question { sheet, solution: &[("?", "State(M = 1)")] };
    question.earns(&[]);
    question.fails(&[("M = 1", "M = 0")], "rejected");
    question.fails(&[("M = 1", "M = 0"), ("n + M", "1")], "the function `size` is not the sheet's");
}

#[test]
fn a_function_of_ones_own_hides_no_constant_from_its_axiom() {
    let sheet = "const N: int  axiom positive: N > 0  \
        pred W = ?  counterexample t: { W } skip { false } by ?";
    let solution =
        [("W = ?", "W = f(0) != 0  fun f(k: int): int = N"), ("by ?", "by State(N = 1)")];
    let question = Question { sheet, solution: &solution };
    question.earns(&[]);
    question.fails(&[("N = 1", "N = -1")], "contradicts the axiom `positive`");
}

#[test]
fn an_axiom_about_division_binds_a_counterexample() {
    let sheet = "var x: int  axiom same: forall n. n / 0 = n  @either theorem t: { true } skip \
        { x / 0 = x } by ?";
    let question = Question { sheet, solution: &[] };
    question.earns(&[("theorem t", "theorem t using same"), ("by ?", "by Spec")]);
    question.fails(
        &[("theorem t", "counterexample t"), ("by ?", "by State(x = 1)")],
        "every run from this state does what the judgement says",
    );
}

#[test]
fn a_hole_in_an_annotation_must_be_filled() {
    let sheet = "var x: int  pred I = ?  \
        theorem t: { x = 2 } while x > 0 invariant { I } do x := x - 1 end { x = 0 } by Auto";
    let question = Question { sheet, solution: &[] };
    question.earns(&[("I = ?", "I = x >= 0")]);
    question.fails(&[("invariant { I }", "split x")], "does not fill the sheet's `I`");
}

#[test]
fn valid_or_not() {
    let refute = [("@either theorem", "counterexample"), ("?", "State(x = 1)")];
    let sheet =
        "var x: int  @either theorem t: { true } while x != 0 do x := -x end { x = 0 } by ?";
    let valid = Question { sheet, solution: &[] };
    valid.earns(&[("?", "Auto")]);
    valid.fails(&refute, "rejected");
    valid.fails(
        &[refute[0], refute[1], ("{ true }", "[ true ]"), ("{ x = 0 }", "[ x = 0 ]")],
        DIFFERS,
    );
    let invalid = Question {
        sheet: "var x: int  @either theorem t: { true } x := -x { x > 0 } by ?",
        solution: &[],
    };
    invalid.earns(&refute);
    invalid.fails(&[("?", "Spec")], "rejected");
    let only_proof =
        Question { sheet: "var x: int  theorem t: { true } x := -x { x > 0 } by ?", solution: &[] };
    only_proof.fails(&[("theorem", "counterexample"), refute[1]], DIFFERS);
}

#[test]
fn derived_rule() {
    let sheet = "@rules(Skip, Seq) rule R(c: program, P, Q: pred) from given: { P } c { Q } \
        infer { P } c; skip { Q }
        proof 1: { P } c; skip { Q } by ? qed";
    let honest = "Seq(given, { Q } skip { Q } by Skip)";
    let question = Question { sheet, solution: &[("?", honest)] };
    question.earns(&[]);
    question.earns(&[("given:", "first:"), ("Seq(given", "Seq(first")]);
    question.fails(&[("by Skip", "by Spec"), ("@rules(Skip, Seq)", "")], "uses Spec");
    question.fails(
        &[(" infer", ", wish: { Q } skip { Q } infer"), (honest, "Seq(given, wish)")],
        DIFFERS,
    );
    question.fails(
        &[("given: { P } c {", "given: { P } c; skip {"), (honest, "Conseq(given)")],
        DIFFERS,
    );
    question.fails(
        &[("rule R(c: program, ", "program c = skip rule R("), ("@rules(Skip, Seq)", "")],
        DIFFERS,
    );
    question.fails(&[("P, Q: pred)", "P: pred)"), ("qed", "qed pred Q = true")], DIFFERS);
}

#[test]
fn the_courses_own_rules() {
    let sheet = "import \"book.hoare\"  var x: int
        @rules(Weakly, Skip) theorem t: { x = 1 } skip { x > 0 } by ?";
    let honest = "Weakly({ x = 1 } skip { x = 1 } by Skip)";
    let question = Question { sheet, solution: &[("?", honest)] };
    let import = "import \"book.hoare\"";
    question.earns(&[]);
    question.earns(&[(import, BOOK)]);
    question.earns(&[(import, "import \"../handouts/book.hoare\"")]);
    let tailored = "rule Weakly(v: var) \
        infer { v = 1 } skip { v > 0 } proof 1: { v = 1 } skip { v > 0 } by Spec qed";
    let tailored = tailored.replace("(v: var)", "()").replace("v ", "x ");
    question
        .fails(&[(import, &tailored), (honest, "Weakly")], "the rule `Weakly` is not the sheet's");
    let other = tailored.replace("Weakly", "Mine");
    question.fails(
        &[("var x", &format!("{other} var x")), (honest, "Mine"), ("Weakly,", "Mine,")],
        "does not allow",
    );
    let borrowing = [("var x: int", "import \"neighbour.hoare\""), (honest, "Weakly(lent)")];
    question
        .fails(&borrowing, "a submission may import only the library, and what the sheet imports");
}

#[test]
fn termination() {
    let sheet = "var x: int  theorem t: [ true ] while x > 0 do x := x - 1 end [ x <= 0 ] by ?";
    let question = Question { sheet, solution: &[("?", "Auto"), ("0 do", "0 decreases x do")] };
    question.earns(&[]);
    question.fails(
        &[("decreases x", ""), ("[ true ]", "{ true }"), ("[ x <= 0 ]", "{ x <= 0 }")],
        DIFFERS,
    );
    let sheet = "var x: int  @total proc p(n: int) = x : [ true ~> x' = 0 ] \
        impl if n > 0 then p(n - 1) else x := 0 end by ?";
    let question = Question { sheet, solution: &[("?", "Auto"), ("int) =", "int) decreases n =")] };
    question.earns(&[]);
    question.earns(&[("@total", "")]);
    question.fails(&[("@total", ""), ("decreases n", "")], "rejected");
    let sheet = "var x: int  proc p() = x : [ true ~> x' = 0 ] impl p() by Auto  \
        theorem t: [ true ] p() [ x = 0 ] by ?";
    let question = Question { sheet, solution: &[("?", "Spec")] };
    question.fails(&[("impl p() by Auto", "")], "the procedure `p` is not the sheet's");
}

#[test]
fn array_lengths_and_events_are_the_sheets() {
    let sheet = "const N: int  var a: array[N], x: int  counterexample c: { N = 2 } x := a[x] \
        { true } by ?";
    let question = Question { sheet, solution: &[("?", "State(N = 2, x = 2)")] };
    question.earns(&[]);
    question.fails(&[("x = 2", "x = 0"), ("array[N]", "array[0]")], "the sheet");
    let sheet = "const N: int  var a: array[N], x: int  program p reads a changes x = ?
        theorem t: [ N > 0 && a[0] = a[-1] ] p [ x = a[-1] ] by Auto";
    let question = Question { sheet, solution: &[("?", "x := a[0]")] };
    question.earns(&[]);
    question.fails(&[("x := a[0]", "x := a[-1]"), ("array[N]", "array")], "the sheet");

    let sheet = "events a, b  @either theorem t: { true | any } skip { true | a | b } by ?";
    let question = Question { sheet, solution: &[] };
    question.earns(&[("?", "Spec"), ("a, b", "a, b, c")]);
    question.fails(
        &[("@either theorem", "counterexample"), ("?", "State()"), ("a, b", "a, b, c")],
        "rejected",
    );
    question.fails(&[("?", "Spec"), ("a, b", "a, b  trace any = a")], DIFFERS);
}

#[test]
fn feedback_holds_no_fix() {
    let folder = tempfile::tempdir().unwrap();
    let sheet = "var x: int\ntheorem t: { x = 1 } x := x + 1 { x = 2 } by ?\n\
        theorem u: { x = 1 } skip { x = 1 } by ?";
    let answers = sheet
        .replacen('?', "Assign", 1)
        .replace("skip { x = 1 } by ?", "skip { x mod 2 = 1 } by Skip");
    let output = hoarex(
        &["grade", "--format", "gradescope", &write(&folder, "sheet.hoare", sheet), "-"],
        answers,
    )
    .out;
    assert!(
        output.contains("error[mismatch]")
            && output.contains("error[syntax]")
            && !output.contains("fix:"),
        "{output}"
    );
}

/// The points that a submission earns, and those that there are.
fn score(sheet: &Path, submission: &Path) -> (String, String) {
    let output = hoarex(&["grade", sheet.to_str().unwrap(), submission.to_str().unwrap()], "");
    let total =
        output.out.lines().next().and_then(|line| line.rsplit_once(": ")?.1.split_once(" of "));
    let (earned, possible) = total.unwrap_or_else(|| panic!("{}", output.err));
    print!("{}", output.out);
    (earned.into(), possible.into())
}

#[test]
fn in_the_course_each_solution_earns_every_point_and_each_blank_sheet_none() {
    let solutions = files("exercises/solutions", "hoare");
    assert_eq!(solutions.len(), 8);
    for solution in solutions {
        let sheet = Path::new("exercises").join(solution.file_name().unwrap());
        let (earned, possible) = score(&sheet, &solution);
        assert_eq!(earned, possible);
        assert_eq!(score(&sheet, &sheet).0, "0");
    }
    assert_eq!(hoarex(&["check", "exercises/rules.hoare", "exercises/solutions"], "").status, 0);
}

#[test]
fn each_sheet_in_the_manual_sets_exercises() {
    let (page, folder) = (read("docs/teaching.md"), tempfile::tempdir().unwrap());
    write(&folder, "rules.hoare", read("exercises/rules.hoare"));
    let sheets: Vec<&str> =
        page.split("```sheet\n").skip(1).map(|rest| rest.split("```").next().unwrap()).collect();
    assert_eq!(sheets.len(), 8);
    for sheet in sheets {
        let path = write(&folder, "sheet.hoare", sheet);
        assert_eq!(score(path.as_ref(), path.as_ref()).0, "0");
    }
}

#[test]
fn each_call_stays_where_the_sheet_has_it() {
    let sheet = "@total proc walk(m, n: int) = - : [ true ~> true ]
      impl if m > 0 then if n > 0 then walk(m, n - 1) else walk(m - 1, m) end end by ?";
    let solution = &[("by ?", "by Auto"), ("int)", "int) decreases m, n")];
    let question = Question { sheet, solution };
    question.earns(&[]);
    for other in ["skip", "- : [ true ~> true ]", "walk(m - 1, 0)"] {
        question.fails(&[("walk(m - 1, m)", other)], "the procedure `walk` is not the sheet's");
    }
}

#[test]
fn a_counterexample_cannot_bring_its_own_implementation() {
    let sheet = "var x: int  proc p() = x : [ true ~> x' = 1 ]
                 @either theorem t: [ true ] p() [ x = 1 ] by ?";
    let question = Question { sheet, solution: &[("by ?", "by Spec")] };
    question.earns(&[("proc", "@total proc"), ("x' = 1 ]", "x' = 1 ] impl x := 1 by Auto")]);
    let refuted = [("@either theorem", "counterexample"), ("by Spec", "by State(x = 0)")];
    let wrong = ("x' = 1 ]", "x' = 1 ] impl p() by Auto");
    question.fails(&[refuted[0], refuted[1], wrong], "the procedure `p` is not the sheet's");
}

#[test]
fn the_sheets_axioms_keep_their_library() {
    let sheet = "import numbers  const N: int  var x: int  axiom big: N >= 2 ^ 3
                 @either theorem t: { true } x := N { x > 8 } by ?";
    let solution = &[
        ("import numbers", ""),
        ("axiom big: N >= 2 ^ 3", ""),
        ("@either theorem", "counterexample"),
        ("by ?", "by State(N = 8)"),
    ];
    let question = Question { sheet, solution };
    question.earns(&[]);
    question.fails(&[("N = 8", "N = 0")], "axiom `big`");
}

#[test]
fn a_function_in_an_argument_is_the_sheets_even_if_the_contract_ignores_it() {
    let sheet = "fun next(n: int): int = n - 1
        @total proc p(n: int) decreases n = - : [ true ~> true ] impl if n > 1 then p(next(n)) end
        by ?";
    let question = Question { sheet, solution: &[("by ?", "by Auto")] };
    question.earns(&[]);
    question.fails(&[("= n - 1", "= 0")], "the function `next` is not the sheet's");
}
