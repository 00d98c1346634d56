//! A submission that changes what an exercise means earns nothing, however deep the change lies.
//!
//! Each exercise is valid just if some expression is 2. The sheet gives that expression its value
//! through a random chain of declarations, and the submission changes the end of the chain.

use super::generate::Generator;
use super::rounds;
use crate::language::read_module;
use crate::solve::Solver;
use crate::text::Source;
use crate::tools::grade::{Marker, exercises};

/// Each declares `NEW`, and is then used by the expression beside it. `OLD` is the link before.
const LINKS: [(&str, &str); 5] = [
    ("fun NEW(n: int): int = OLD + n", "NEW(0)"),
    ("fun NEW(n: int): int = if n <= 0 then OLD else NEW(n - 1)", "NEW(1)"),
    ("const NEW = OLD", "NEW"),
    ("pred NEW(n: int) = n = OLD", "(if NEW(2) then 2 else 1)"),
    ("fun NEW(n: int): bool = OLD = n", "(if NEW(2) then 2 else 1)"),
];

/// Declarations, and a judgement that is valid just if `E` is 2. Otherwise `x = 0` refutes it.
const EXERCISES: [(&str, &str); 16] = [
    ("", "{ E != 2 } skip { false }"),
    ("", "{ true } x := 2 { x = E }"),
    ("", "{ true } x := E { x = 2 }"),
    ("", "{ true } assert E = 2 { true }"),
    ("", "{ x = 0 } if E != 2 then x := 1 end { x = 0 }"),
    ("var y: int", "{ true } local y := E in x := y end { x = 2 }"),
    ("events a", "{ true } emit a { true | a if E = 2 }"),
    ("var a: array[E]", "{ true } if a[1] > 0 then x := 1 end { true }"),
    ("var a: array[E]", "{ true } while a[1] > 0 do x := 1 end { true }"),
    ("var a: array[E]", "{ true } a[1] := 0 { true }"),
    ("program c = x := E", "{ true } c { x = 2 }"),
    ("proc p(n: int) = x : [ true ~> x' = n ]", "{ true } p(E) { x = 2 }"),
    ("proc p() = x : [ E = 2 ~> true ]", "{ true } p() { true }"),
    ("proc p() = x : [ true ~> x' = 2 ] impl x := E by Auto", "{ true } p() { x = 2 }"),
    (
        "proc q() = x : [ true ~> x' = 2 ] impl x := 2; assert x = E by Auto
         proc p() = x : [ true ~> x' = 2 ] impl q() by Auto",
        "{ true } p() { x = 2 }",
    ),
    ("const N: int  axiom fixed: N = E", "{ true } x := N { x = 2 }"),
];

/// The declarations of a chain that ends in `VALUE`, and an expression with that value.
fn a_chain(generator: &mut Generator) -> (String, String) {
    let (mut declarations, mut expression) = (String::new(), "VALUE".to_owned());
    for number in 0..generator.random.u8(1..4) {
        let (declaration, usage) = generator.one_of(&LINKS);
        let name = format!("link{number}");
        declarations += &(declaration.replace("NEW", &name).replace("OLD", &expression) + "\n");
        expression = usage.replace("NEW", &name);
    }
    (declarations, expression)
}

fn fault(sheet: &str, submission: &str, solver: &mut Solver) -> Option<String> {
    let source = Source::new(sheet);
    let (module, errors) = read_module(&source);
    assert!(errors.is_empty(), "{errors:?} in\n{sheet}");
    let exercise = exercises(&module).remove(0);
    Marker::new(&module, &source, "submission", submission).mark(&exercise, solver).fault
}

#[test]
fn a_changed_meaning_earns_nothing() {
    rounds(3, |generator, solver| {
        for (declarations, judgement) in EXERCISES {
            let (chain, expression) = a_chain(generator);
            let has_axiom = declarations.contains("axiom");
            let using = if has_axiom { "using fixed" } else { "" };
            let file = |value: u8, claim: String| {
                let text =
                    format!("var x: int\n{declarations}\n{claim}\n").replace('E', &expression);
                (text + &chain).replace("VALUE", &value.to_string())
            };
            let answer = |value: u8| match (value, has_axiom) {
                (2, _) => file(2, format!("theorem t {using}: {judgement} by Auto")),
                (_, true) => file(1, format!("counterexample t: {judgement} by State(N = 1)")),
                _ => file(1, format!("counterexample t: {judgement} by State(x = 0)")),
            };
            let value = generator.one_of(&[1, 2]);
            let sheet = file(value, format!("@either theorem t {using}: {judgement} by ?"));
            // A wrong implementation leaves no answer, since a counterexample goes by the contract.
            if value == 2 || !declarations.contains("impl") {
                assert_eq!(fault(&sheet, &answer(value), solver), None, "{sheet}");
            }
            let changed = fault(&sheet, &answer(3 - value), solver).unwrap_or_default();
            let reasons =
                ["not the sheet's", "does not state what the sheet does", "axiom `fixed`"];
            assert!(
                reasons.iter().any(|reason| changed.contains(reason)),
                "{changed} for\n{sheet}"
            );
        }
    });
}
