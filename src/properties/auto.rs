//! Compares Auto's verdicts on random programs with what the interpreter finds by running them.

use super::generate::{DECLARATIONS, Generator};
use super::oracle::Oracle;
use super::{assert_each_at_least, checked, expression, program, rounds};
use crate::explain::Checked;
use crate::language::resolve::ClaimKind;
use crate::semantics::{Evaluator, State, Value};
use crate::solve::runs::RunEnd;
use crate::text::Source;
use crate::tools::expand::expand;
use crate::trusted::kernel::Status;
use crate::trusted::logic::Command;
use std::collections::BTreeSet;

/// Exactly the states that the oracle starts from.
const DOMAIN: &str = "-1 <= x <= 1 && -1 <= y <= 1";

fn statuses(checked: &Checked) -> Vec<Status> {
    checked.outcomes.iter().map(|outcome| outcome.verdict.status()).collect()
}

/// Without the array, a program's states are finitely many.
fn without_cells(generator: &mut Generator, make: impl Fn(&mut Generator) -> String) -> String {
    std::iter::repeat_with(|| make(generator)).find(|text| !text.contains("cells")).unwrap()
}

fn finite_command(generator: &mut Generator) -> String {
    without_cells(generator, |g| g.command(1))
}

#[test]
fn without_loops_the_verdict_is_the_interpreters() {
    compare_with_the_interpreter(120, |generator| {
        [(); 3].map(|()| finite_command(generator)).join("; ")
    });
}

#[test]
fn with_locals_and_guarded_commands_the_verdict_is_the_interpreters() {
    compare_with_the_interpreter(20, |generator| {
        let [first, second, third] = [(); 3].map(|()| finite_command(generator));
        let [value, guard] = [
            without_cells(generator, |g| g.expression(1)),
            without_cells(generator, |g| g.formula(0)),
        ];
        match generator.random.u8(..4) {
            0 => format!("{first}; local x := {value} in {second} end; {third}"),
            1 => format!("local y := {value} in {first}; local p in {second} end end; {third}"),
            2 => {
                format!("if x >= y -> {first} [] {guard} -> {second} [] x <= 0 -> skip fi; {third}")
            }
            _ => format!(
                "{first}; if x >= 0 -> local x := {value} in {second} end [] x <= 0 -> {third} fi"
            ),
        }
    });
}

#[test]
fn on_long_programs_the_verdict_is_the_interpreters() {
    let statements = [
        "x := -x",
        "y := 1 - y",
        "x, y := y, x",
        "x := x + 1",
        "p := x < y",
        "p := !p",
        "assert x < 40",
        "y := y - 1",
    ];
    compare_with_the_interpreter(6, |generator| {
        let mut items: Vec<String> =
            (0..60).map(|_| generator.one_of(&statements).into()).collect();
        items.extend((0..4).map(|_| {
            format!("if p then emit a; {} else emit b end", generator.one_of(&statements))
        }));
        generator.random.shuffle(&mut items);
        items.join("; ")
    });
}

fn compare_with_the_interpreter(
    count: u64,
    make_command: impl Fn(&mut Generator) -> String + Sync,
) {
    let mut verdicts = [0, 0];
    rounds(count, |generator, solver| {
        generator.finite = true;
        let command = make_command(generator);
        let (pre, guess) = (
            without_cells(generator, |g| g.formula(1)),
            without_cells(generator, |g| g.formula(2)),
        );
        let declarations =
            format!("{DECLARATIONS}pred Pre = {DOMAIN} && {pre}\nprogram c = {command}\n");
        let module = checked(&declarations, solver).module;
        let functions = solver.functions().clone();
        let oracle = Oracle { module: &module, functions: &functions, exhaustive: true };

        // The strongest postcondition is one option for each way that a run can end.
        let describe = |state: &State| {
            let variables = module.variables().filter(|x| ["x", "y", "p"].contains(&&**x.name()));
            variables
                .map(|x| format!("{} = {}", x.name(), state.get(&x)))
                .collect::<Vec<_>>()
                .join(" && ")
        };
        let starts = oracle
            .states(false)
            .into_iter()
            .filter(|state| oracle.holds(&expression(&module, "Pre"), state));
        let runs = starts
            .flat_map(|state| oracle.runs(&program(&module, "c"), &state))
            .filter(|run| matches!(run.0, RunEnd::Stopped));
        let endings: BTreeSet<String> = runs
            .map(|(_, state, word)| format!("() {} if {}", word.join(" "), describe(&state)))
            .collect();
        let mut options: Vec<String> =
            endings.into_iter().chain(["never if true".into()]).collect();
        generator.random.shuffle(&mut options);
        let posts = [
            format!("true | {}", options.join(" | ")),
            format!(
                "true | never if true | {}",
                [&options[1..], &["never if true".into()]].concat().join(" | ")
            ),
            format!("{guess} | (a | b)*"),
        ];
        let theorems: String = posts
            .iter()
            .enumerate()
            .map(|(at, post)| format!("theorem t{at}: {{ Pre }} c {{ {post} }} by Auto\n"))
            .collect();

        let text = declarations + &theorems;
        let result = checked(&text, solver);
        let oracle = Oracle { module: &result.module, ..oracle };
        for (claim, status) in result.module.claims.iter().zip(statuses(&result)) {
            let is_refuted = oracle.is_refuted(&claim.proof().unwrap().goal.judgement, false);
            assert_eq!(
                status,
                if is_refuted { Status::Rejected } else { Status::Proved },
                "{} in\n{text}",
                claim.name
            );
            verdicts[usize::from(is_refuted)] += 1;
        }
    });
    assert!(verdicts.iter().all(|&found| found >= count / 2), "proved and rejected: {verdicts:?}");
}

#[test]
fn with_loops_and_recursion_no_run_refutes_what_is_proved() {
    let mut verdicts = [[0, 0]; 2];
    rounds(60, |generator, solver| {
        solver.timeout = super::SHORT_TIMEOUT;
        let relation = generator.one_of(&[
            "true",
            "true",
            "x' >= x",
            "x' = x + k || k < 0",
            "y' = y",
            "p' = p",
        ]);
        let emitted = generator.one_of(&[
            "(a | b)*",
            "(a | b)*",
            "a*",
            "(a | b)* if k > 0 | a? otherwise",
            "(a b?)*",
        ]);
        let (step, guard) = (
            generator.one_of(&["x := x + 1", "emit a", "p := !p", "skip"]),
            generator.one_of(&["true", "k >= 0"]),
        );
        let (other, next) =
            (generator.statement(), generator.one_of(&["k - 1", "k - 1", "k", "y"]));
        let mut text = format!(
            "{DECLARATIONS}
            proc first(k: int) = x, y, p, cells : [ {guard} ~> {relation} | {emitted} ]
              impl if k > 0 then {step}; second({next}) end by Auto
            proc second(k: int) = x, y, p, cells : [ {guard} ~> {relation} | {emitted} ]
              impl if * then first(k) else {other}; first(k) end by Auto
            theorem caller: {{ y >= 0 }} first(y) {{ {} || x >= 0 | (a | b)* }} by Auto\n",
            generator.formula(0)
        );
        for at in 0..3 {
            let (pre, command, post) =
                (generator.formula(1), generator.command(1 + at / 2), generator.formula(1));
            let trace = if generator.random.bool() {
                "(a | b)*".into()
            } else {
                format!("({})*", generator.trace(2))
            };
            text += &format!(
                "theorem t{at}: {{ {pre} }} {command} {{ {post} || {pre} | {trace} }} by Auto\n"
            );
        }
        let result = checked(&text, solver);
        let oracle = Oracle {
            module: &result.module,
            functions: &solver.functions().clone(),
            exhaustive: false,
        };
        for (claim, status) in result.module.claims.iter().zip(statuses(&result)) {
            let is_procedure = matches!(claim.kind, ClaimKind::Implementation(..));
            let is_wrong = status == Status::Proved
                && oracle.is_refuted(&claim.proof().unwrap().goal.judgement, is_procedure);
            assert!(!is_wrong, "{} is proved in\n{text}", claim.name);
            verdicts[usize::from(is_procedure)][usize::from(status == Status::Proved)] += 1;
        }
        let expanded = expand(&result, &Source::new(&text)).text;
        let (before, after) = (statuses(&result), statuses(&checked(&expanded, solver)));
        assert!(
            before == after || [before, after].concat().contains(&Status::Unknown),
            "{text}\nexpands to\n{expanded}"
        );
    });
    assert_each_at_least(15, verdicts.as_flattened());
}

/// For each state, the indices in `states` of the states that one round of a loop can lead to.
fn successors(oracle: &Oracle, round: &Command, states: &[State]) -> Vec<Vec<usize>> {
    let is_alike = |a: &State, b: &State| oracle.module.variables().all(|x| a.get(&x) == b.get(&x));
    let from = |state| {
        let ends =
            oracle.runs(round, state).into_iter().filter(|run| matches!(run.0, RunEnd::Stopped));
        ends.map(|(_, end, _)| states.iter().position(|state| is_alike(state, &end)).unwrap())
            .collect()
    };
    states.iter().map(from).collect()
}

/// Whether some run comes back to a state. If so, states are left after repeatedly removing those
/// without a successor.
fn has_cycle(successors: &[Vec<usize>]) -> bool {
    let mut stops = vec![false; successors.len()];
    while let Some(state) =
        (0..stops.len()).find(|&at| !stops[at] && successors[at].iter().all(|&next| stops[next]))
    {
        stops[state] = true;
    }
    stops.contains(&false)
}

#[test]
fn a_loop_is_total_just_if_its_variant_falls_in_every_round() {
    let statements = [
        "if x > -1 then x := x - 1 end",
        "x := if x = -1 then -1 else x - 1",
        "x := -1; y : [ true ~> -1 <= y' <= 1 ]",
        "if y > -1 then y := y - 1 else x := -1; y := 1 end",
        "local x := x - 1 in p := x > 0 end",
        "local ghost in for ghost := 1 to 2 do skip end end; x := -1",
        "x := -x",
        "x := y",
    ];
    let mut verdicts = [0, 0];
    rounds(80, |generator, solver| {
        let [first, second] = [(); 2].map(|()| generator.one_of(&statements));
        let [test, other] = [(); 2]
            .map(|()| generator.one_of(&["x >= 0", "x > 0", "x > y", "x >= 0 && p", "y >= 0"]));
        let parts = generator.one_of(&[
            &["x"][..],
            &["x + 1"],
            &["x - 1"],
            &["x", "y"],
            &["x + 1", "y + 1"],
            &["y", "x"],
        ]);
        let annotations = format!("invariant {{ {DOMAIN} }} decreases {}", parts.join(", "));
        let (command, round) = match generator.random.u8(..3) {
            0 => (
                format!("while {test} {annotations} do {first}; {second} end"),
                format!("assume {test}; {first}; {second}"),
            ),
            1 => (
                format!("repeat {first} until !({test}) {annotations}"),
                format!("assume {test}; {first}"),
            ),
            _ => (
                format!("{annotations} do {test} -> {first} [] {other} -> {second} od"),
                format!("if * then assume {test}; {first} else assume {other}; {second} end"),
            ),
        };
        let values: String = parts
            .iter()
            .enumerate()
            .map(|(at, part)| format!("pred is{at} = ghost = {part}\n"))
            .collect();
        let text = format!(
            "{DECLARATIONS}{values}program round = {round}\n\
            theorem t: [ {DOMAIN} ] {command} [ true ] by Auto"
        );
        let result = checked(&text, solver);
        let oracle = Oracle {
            module: &result.module,
            functions: &solver.functions().clone(),
            exhaustive: true,
        };
        let states = oracle.states(false);
        let successors = successors(&oracle, &program(&result.module, "round"), &states);

        let is_proved = statuses(&result) == [Status::Proved];
        assert!(!(is_proved && has_cycle(&successors)), "a run comes back to a state in\n{text}");
        let variant = |state: usize| -> Vec<Value> {
            let value = |at| {
                let part = expression(&result.module, &format!("is{at}")).args()[1].clone();
                Evaluator::new(oracle.functions, &states[state]).value(&part).unwrap()
            };
            (0..parts.len()).map(value).collect()
        };
        let falls = |before: usize, after: usize| {
            let changed =
                variant(before).into_iter().zip(variant(after)).find(|(old, new)| old != new);
            let Some((Value::Int(old), Value::Int(new))) = changed else { return false };
            old >= 0.into() && new < old
        };
        let falls_from = |at: usize| successors[at].iter().all(|&next| falls(at, next));
        let always_falls = (0..states.len()).all(falls_from);
        assert_eq!(is_proved, always_falls, "{text}");
        verdicts[usize::from(is_proved)] += 1;
    });
    assert_each_at_least(10, &verdicts);
}
