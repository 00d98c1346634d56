//! Compares counterexamples and real runs with proofs, on programs with division by zero, axioms,
//! functions and recursion. The programs have no loops, so Auto rejects only what is false.

use super::generate::Generator;
use super::{checked, rounds};
use crate::solve::Solver;
use crate::text::{Options, Source};
use crate::trusted::kernel::Status;

/// `spin`, `ping` and `pong` never return.
const DECLARATIONS: &str = "var x, y: int const M, N: int var cells: array[N]
fun free(n: int): int
fun ratio(n, d: int): int = n / d
fun rest(n, d: int): int = n % d
fun fits(n: int): bool = n < N
fun shifted(n: int): int = ratio(n, 0) + M
proc share() = x : [ true ~> x' = x / y ]
@total proc down(n: int) decreases n = y : [ true ~> y' = 0 ]
  impl if n > 0 then down(n - 1) else y := 0 end by Auto
proc spin() = - : [ true ~> true ] impl spin() by Auto
proc ping() = y : [ true ~> true ] impl y := 1 - y; pong() by Auto
proc pong() = y : [ true ~> true ] impl ping() by Auto
";
/// Any choice of one axiom from each line is consistent.
const AXIOMS: [&[&str]; 4] = [
    &["true", "forall k. k / 0 = 1", "forall k. k / 0 = M", "1 / 0 = 2", "shifted(0) = 2"],
    &["true", "true", "forall k. k % 0 = k", "rest(1, 0) > 0", "0 % 0 = M"],
    &["true", "fits(0)", "fits(M)", "M > 0"],
    &["true", "true", "free(0) = M - 1"],
];
const ALL: &str = "a0, a1, a2, a3";

fn declarations(generator: &mut Generator) -> String {
    let axiom = |(at, options)| format!("axiom a{at}: {}\n", generator.one_of(options));
    AXIOMS.into_iter().enumerate().map(axiom).fold(DECLARATIONS.to_owned(), |all, next| all + &next)
}

fn formula(generator: &mut Generator) -> String {
    let terms = ["x", "x / y", "x % y", "ratio(1, y)", "rest(x, y)", "shifted(x)", "free(x)", "N"];
    let (term, comparison) = (generator.one_of(&terms), generator.one_of(&["=", "!=", ">", ">="]));
    format!("{term} {comparison} {}", generator.one_of(&["0", "0", "1", "x", "M"]))
}

fn statement(generator: &mut Generator) -> String {
    let statements = [
        "skip",
        "x := x + 1",
        "x := M",
        "x := 1 / y",
        "x := ratio(x, y)",
        "if cells[0] = 0 then x := 1 end",
        "if rest(x, y) > 0 then x := 0 end",
        "if * && fits(x) then y := 0 end",
        "assume F",
        "assert F",
        "share()",
        "down(x)",
    ];
    generator.one_of(&statements).replace('F', &formula(generator))
}

/// A random judgement, for any precondition.
fn judgement(generator: &mut Generator) -> impl Fn(&str) -> String + use<> {
    let first = generator.one_of(&["", "", "", "", "spin(); ", "ping(); "]);
    let command = format!("{first}{}; {}", statement(generator), statement(generator));
    let (post, (open, close)) = (formula(generator), generator.one_of(&[('{', '}'), ('[', ']')]));
    move |pre| format!("{open} {pre} {close} {command} {open} {post} {close}")
}

/// The statuses of the file's last claims.
fn statuses<const N: usize>(text: &str, solver: &mut Solver) -> [Status; N] {
    println!("{text}\n");
    let outcomes = checked(text, solver).outcomes.raw;
    std::array::from_fn(|at| outcomes[outcomes.len() - N + at].verdict.status())
}

#[test]
fn a_judgement_and_its_counterexample_never_agree() {
    let (mut proved, mut rejected) = (0, 0);
    rounds(50, |generator, solver| {
        let (declarations, judgement) = (declarations(generator), judgement(generator));
        // Most states divide by zero, and have constants that the axioms allow.
        let mut values = [("x", generator.random.i32(0..2)), ("y", 0), ("M", 1), ("N", 2)];
        values[generator.random.usize(..4)].1 = generator.random.i32(0..3);
        let state = values.map(|(name, value)| format!("{name} = {value}"));
        let pre = format!("{} && (forall k. free(k) = 0 && cells[k] = 0)", state.join(" && "));
        let text = format!(
            "{declarations}theorem impossible using {ALL}: {{ {pre} }} skip {{ false }} by Spec\n\
             @no_fixes theorem t using {ALL}: {0} by Auto\n\
             counterexample c: {0} by State({1})",
            judgement(&pre),
            state.join(", "),
        );
        let [impossible, theorem, counterexample] = statuses(&text, solver);
        // A state that contradicts the axioms is no counterexample, whatever the theorem's fault.
        let may_agree = theorem == Status::Unknown
            || theorem == Status::Rejected && impossible != Status::Rejected;
        assert!(theorem != counterexample || may_agree, "both are {theorem:?}");
        proved += u32::from(counterexample == Status::Proved);
        rejected += u32::from(counterexample == Status::Rejected);
    });
    assert!(proved >= 10 && rejected >= 10, "{proved} proved and {rejected} rejected");
}

#[test]
fn a_real_run_obeys_the_axioms() {
    let mut shown = 0;
    rounds(40, |generator, solver| {
        let (declarations, judgement) = (declarations(generator), judgement(generator));
        // The proof names no axiom, so the solver's own state is free to contradict them.
        let text = format!("{declarations}@no_fixes theorem t: {} by Auto", judgement("true"));
        println!("{text}\n");
        let advised =
            checked(&text, solver).advised(&Source::new(&text), solver, &Options::default());
        for run in advised.diagnostics.into_iter().filter_map(|error| error.run) {
            let start = run.start.iter().map(|(name, value)| format!(" && {name} = {value}"));
            let from_start = judgement(&format!("true{}", start.collect::<String>()));
            let text =
                format!("{declarations}@no_fixes theorem t using {ALL}: {from_start} by Auto");
            assert_ne!(statuses(&text, solver), [Status::Proved], "the run is not real");
            shown += 1;
        }
    });
    assert!(shown >= 10, "{shown} runs were shown");
}
