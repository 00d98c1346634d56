//! Compares total judgements with the interpreter: no run of a proved program may repeat a state.

use crate::language::resolve::{ClaimKind, Module};
use crate::properties::generate::Generator;
use crate::properties::{assert_each_at_least, checked, rounds};
use crate::semantics::{Configuration, Evaluator, Halt, Scheduler, State, Value};
use crate::trusted::kernel::Status;
use crate::trusted::logic::{Command, Functions, Judgement, Kind, Set, Term, Var};

const DECLARATIONS: &str =
    "var x, y, t: int const K, L, A: int axiom low: A < 0 fun near(d: int): int = K - d";
/// From values this small, every generated program that stops does so far sooner.
const STEPS: usize = 3_000;

struct RandomScheduler<'a> {
    module: &'a Module,
    functions: &'a Functions,
    random: fastrand::Rng,
}

impl Scheduler for RandomScheduler<'_> {
    fn evaluator<'a>(&'a self, state: &'a State) -> Evaluator<'a> {
        Evaluator::new(self.functions, state)
    }

    fn pick(&mut self, options: usize) -> Result<usize, Halt> {
        Ok(self.random.usize(..options))
    }

    fn successor(&mut self, _: &[Var], _: &Term, _: &Configuration) -> Result<Vec<Value>, Halt> {
        unreachable!("only assignments are generated")
    }

    fn body(&self, procedure: &str) -> Option<Command> {
        self.module.implementation(procedure).cloned()
    }
}

fn runs_for_ever(
    module: &Module,
    functions: &Functions,
    Judgement { command, .. }: &Judgement,
    start: State,
    seed: u64,
) -> bool {
    let mut scheduler =
        RandomScheduler { module, functions, random: fastrand::Rng::with_seed(seed) };
    let mut run = Configuration::new(command, start);
    let mut seen = Set::default();
    for _ in 0..STEPS {
        let Some(next) = run.advance() else { return false };
        if matches!(next.kind(), Kind::While(_)) && !seen.insert(run.fingerprint(&next)) {
            return true;
        }
        if run.step(&next, &mut scheduler).is_err() {
            return false;
        }
    }
    true
}

/// Checks each proved theorem on random small states, and counts the unproved and the proved.
fn compare_with_runs(
    text: &str,
    generator: &mut Generator,
    solver: &mut crate::solve::Solver,
    tally: &mut [u32; 2],
) {
    let result = checked(text, solver);
    let (module, functions) = (&result.module, result.module.functions());
    for (claim, outcome) in module.claims.iter().zip(&result.outcomes) {
        let ClaimKind::Theorem(proof) = &claim.kind else { continue };
        let (judgement, is_proved) =
            (&proof.goal.judgement, outcome.verdict.status() == Status::Proved);
        tally[usize::from(is_proved)] += 1;
        for seed in 0..if is_proved { 40 } else { 0 } {
            let mut start = State::default();
            for variable in module.variables() {
                let value =
                    if &**variable.name() == "A" { -1 } else { generator.random.i32(-2..=3) };
                start.variables.insert(variable, Value::Int(value.into()));
            }
            let is_a_start =
                Evaluator::new(&functions, &start).holds(&judgement.pre.formula) == Ok(true);
            assert!(
                !is_a_start || !runs_for_ever(module, &functions, judgement, start, seed),
                "{} in\n{text}",
                claim.name
            );
        }
    }
}

fn a_loop(generator: &mut Generator) -> String {
    let steps = [
        "x := x - 1",
        "x := x - 1",
        "x := x - 2",
        "x := x - 1; y := 2",
        "y := y - 1",
        "x := -x",
        "skip",
        "x := K - 1",
        "x := near(1)",
        "x, y := y, x",
        "x, y := x + 1, y - 1",
        "local x := x - 1 in skip end",
    ];
    let (first, second) = (generator.one_of(&steps), generator.one_of(&steps));
    let body = match generator.one_of(&["", "", "*", "y > 0", "x = y"]) {
        "" => first.to_owned(),
        test => format!("if {test} then {second} else {first} end"),
    };
    let test = generator.one_of(&["x > 0", "x > 0", "x > 0 && y > 0", "x != 0", "x > y"]);
    let invariant = generator.one_of(&["true", "true", "true", "x >= 0", "K < 0"]);
    let (k, l) = (
        generator.one_of(&["K", "K", "K", "K", "A", "t"]),
        generator.one_of(&["L", "L", "L", "K"]),
    );
    let (below, floor) = (
        generator.one_of(&["<", "<", "<", "<", "<="]),
        generator.one_of(&[">= 0", ">= 0", ">= 0", "!= 9"]),
    );
    let (variant, named, fallen) =
        match generator.one_of(&["x", "x", "x - y", "x + y", "x, y", "x, y"]) {
            "x, y" => {
                let fallen =
                    format!("({k} >= 0 && x {below} {k} || x = {k} && {l} {floor} && y < {l})");
                ("x, y", format!("x = {k} && y = {l}"), fallen)
            }
            e => (e, format!("{e} = {k}"), format!("{e} {below} {k}")),
        };
    let premise =
        format!("[ {invariant} && {test} && {named} ] {body} [ {invariant} && {fallen} ] by Auto");
    format!(
        "[ {invariant} ] while {test} do {body} end [ {invariant} && !({test}) ] \
        by While[{variant}]({premise})"
    )
}

#[test]
fn a_loop_that_the_kernel_calls_total_stops() {
    let mut tally = [0, 0];
    rounds(14, |generator, solver| {
        let theorems: String =
            (0..30).map(|at| format!("theorem t{at} using low: {}\n", a_loop(generator))).collect();
        compare_with_runs(&format!("{DECLARATIONS}\n{theorems}"), generator, solver, &mut tally);
    });
    assert_each_at_least(15, &tally);
}

#[test]
fn procedures_that_the_kernel_calls_total_stop() {
    let mut tally = [0, 0];
    rounds(80, |generator, solver| {
        let measure = generator.one_of(&[
            "decreases n",
            "decreases n",
            "decreases n, x",
            "decreases n + x",
            "decreases x",
            "",
        ]);
        let mut procedure = |name: &str| {
            let test =
                generator.one_of(&["n > 0", "n > 0", "n > 0 && x > 0", "n > 0 && x > 0", "n != 0"]);
            let step = generator.one_of(&["skip", "skip", "x := x - 1", "x := x + 1"]);
            let (callee, argument) = (
                generator.one_of(&["first", "second"]),
                generator.one_of(&["n - 1", "n - 1", "n - 1", "n"]),
            );
            format!(
                "@total proc {name}(n: int) {measure} = x : [ true ~> true ] \
                impl if {test} then {step}; {callee}({argument}) end by Auto"
            )
        };
        let (first, second) = (procedure("first"), procedure("second"));
        let text = format!(
            "{DECLARATIONS}\n{first}\n{second}\ntheorem t: [ true ] first(y) [ true ] by Spec"
        );
        compare_with_runs(&text, generator, solver, &mut tally);
    });
    assert_each_at_least(12, &tally);
}
