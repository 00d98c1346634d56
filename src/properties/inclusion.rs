//! Compares the inclusion checker, and each kind of its lemmas, with the enumeration of words.

use super::generate::Generator;
use super::oracle::{Oracle, all_small_states, variations, words};
use super::{assert_each_at_least, checked, expression, rounds};
use crate::language::resolve::Module;
use crate::semantics::State;
use crate::solve::{Answer, Failure};
use crate::trusted::logic::{Trace, Var};
use crate::trusted::regular::shortest_difference;
use crate::trusted::solver::inclusion::assumed::Assumed;
use crate::trusted::solver::inclusion::escape::escapes;
use crate::trusted::solver::inclusion::guards::{ResolvedTrace, split_overlap};
use crate::trusted::solver::inclusion::simulation::{EmptyFactors, by_equal_option, sufficient};
use crate::trusted::solver::{Condition, Facts};

const LENGTH: u32 = 6;

fn trace(generator: &mut Generator, depth: u32, guards: bool) -> String {
    let part = |generator: &mut Generator| trace(generator, depth.saturating_sub(1), guards);
    let guard = |generator: &mut Generator| {
        generator.one_of(&[
            "p",
            "!p",
            "q",
            "p && q",
            "q || r",
            "!r",
            "n = 0",
            "n = 1",
            "n = -1 && r",
            "n != 0",
            "m = 1",
            "n = 1 && m = 0",
        ])
    };
    match generator.random.u32(..if depth == 0 { 5 } else { 13 + 5 * u32::from(guards) }) {
        0 | 1 => "a".into(),
        2 | 3 => "b".into(),
        4 => generator
            .one_of(&["()", "()", "()", "never", "(a | b)*", "prefix(a b)", "(a & b)", "(a* - a)"])
            .into(),
        5..=7 => format!("({} {})", part(generator), part(generator)),
        8 | 9 => format!("({} | {})", part(generator), part(generator)),
        10..=12 => format!("({}){}", part(generator), generator.one_of(&["*", "*", "+", "?"])),
        13 => {
            format!("({} if {} | {} otherwise)", part(generator), guard(generator), part(generator))
        }
        _ => {
            let options: Vec<String> = (0..generator.random.u32(1..5))
                .map(|_| format!("{} if {}", part(generator), guard(generator)))
                .collect();
            format!("({})", options.join(" | "))
        }
    }
}

/// Nearly the same trace: one event, guard or repetition is changed.
fn varied(generator: &mut Generator, text: &str) -> String {
    let (old, new) = generator.one_of(&[
        ("(a", "(a?"),
        (" b", " a"),
        ("*", "+"),
        ("+", "*"),
        ("?", "*"),
        ("if q", "if !r || q"),
        ("if p", "if r && p"),
        ("n = 0", "n <= 0"),
    ]);
    let places: Vec<usize> = text.match_indices(old).map(|(at, _)| at).chain([0]).collect();
    let (before, after) = text.split_at(generator.one_of(&places));
    before.to_owned() + &after.replacen(old, new, 1)
}

/// The traces `U` and `V` of a file.
pub fn sides(module: &Module) -> [Trace; 2] {
    ["U", "V"].map(|name| super::trace(module, name))
}

pub fn two_traces(generator: &mut Generator, guards: bool) -> String {
    let (left, other) = (trace(generator, 3, guards), trace(generator, 3, guards));
    let right = match generator.random.u32(..4) {
        0 => other,
        1 => format!("{} | {other}", varied(generator, &left)),
        2 => format!("({other} | {})*", trace(generator, 2, guards)),
        _ => varied(generator, &left),
    };

    format!(
        "events a, b var p, q, r: bool, m, n: int pred P = -1 <= n <= 1 && -1 <= m <= 1 \
        trace U = {left} trace V = {right}"
    )
}

#[test]
fn the_answer_and_the_shortest_word_are_those_of_enumeration() {
    let mut answers = [[0, 0]; 2];
    rounds(700, |generator, solver| {
        let guards = generator.random.u32(..3) > 0;
        let text = two_traces(generator, guards);
        let module = checked(&text, solver).module;
        let oracle = Oracle { module: &module, functions: &Default::default(), exhaustive: true };
        let [left, right] = sides(&module);
        let is_missing = |state: &State, word: &[_]| {
            oracle.allows(&left, state, word) && !oracle.allows(&right, state, word)
        };
        let shortest = |state: &State, length| {
            words(length).find(|word| is_missing(state, word)).map(|word| word.len())
        };
        let condition = Condition::includes(&expression(&module, "P"), &left, &right);
        let answer = solver.decide(&Facts::default(), &condition);
        answers[usize::from(guards)][usize::from(answer.holds())] += 1;
        match answer {
            Answer::Holds => {
                let variables: Vec<Var> = module.variables().filter(|_| guards).collect();
                let length = if guards { LENGTH - 2 } else { LENGTH };
                assert!(
                    variations(&State::default(), &variables)
                        .iter()
                        .all(|state| shortest(state, length).is_none()),
                    "{text}"
                );
            }
            Answer::Refuted(found) => {
                let Failure::Word { word, .. } = &found.failure else {
                    panic!("no word for {text}")
                };
                assert!(is_missing(&found.sample.state, word), "{word:?} in {text}");
                assert_eq!(
                    shortest(&found.sample.state, LENGTH),
                    Some(word.len()).filter(|&length| length <= LENGTH as usize),
                    "{text}"
                );
            }
            Answer::Undecided(_) => panic!("undecided: {text}"),
        }
    });
    assert_each_at_least(50, answers.as_flattened());
}

/// Which lemmas a search uses depends on Z3's proposals, so each kind is also tested on its own.
#[test]
fn the_lemmas_hold_in_every_state() {
    rounds(400, |generator, solver| {
        let text = two_traces(generator, true);
        let module = checked(&text, solver).module;
        let oracle = Oracle { module: &module, functions: &Default::default(), exhaustive: true };
        let [left, right] = sides(&module);
        let (states, steps) = (all_small_states(&module), usize::MAX);
        let within = |a: &Trace, b: &Trace| shortest_difference(a, b, steps).unwrap().is_none();
        let resolved = |trace: &Trace, state: &State| {
            ResolvedTrace::new(trace, |guard| oracle.holds(guard, state))
        };
        let proposed = generator.one_of(&states);
        let (here, cover) = (resolved(&left, &proposed), resolved(&right, &proposed).plain);
        let enough = sufficient(&left, &right, EmptyFactors::Matched, steps)
            .or(&by_equal_option(&left, &right));
        let (escaping, growing) = (escapes(&left, &cover, usize::MAX), here.growth().0);
        let halves =
            split_overlap(&left, &|guard| oracle.holds(guard, &proposed)).map(Trace::choice);
        for state in &states {
            let plain = resolved(&left, state).plain;
            assert!(
                !oracle.holds(&enough, state) || within(&plain, &resolved(&right, state).plain),
                "{text}"
            );
            assert!(
                escaping
                    .iter()
                    .all(|escaping| oracle.holds(escaping, state) != within(&plain, &cover)),
                "{text}"
            );
            assert!(oracle.holds(&growing, state) || within(&plain, &here.plain), "{text}");
            assert!(
                halves.iter().all(|halves| within(&plain, &resolved(halves, state).plain)),
                "{text}"
            );
        }
    });
}

#[test]
fn an_operator_escapes_only_after_many_rounds_of_its_loop() {
    rounds(1, |_, solver| {
        let module = checked("events a, b trace U = a* - b trace V = a{0,5}", solver).module;
        let [left, right] = sides(&module);
        let escaping = escapes(&left, &right, usize::MAX);
        assert!(escaping.is_some_and(|escaping| escaping.is_true()));
    });
}

#[test]
fn a_guard_that_the_assumptions_decide_has_that_value_in_every_state() {
    let mut decided_count = 0;
    rounds(500, |generator, solver| {
        let atoms = [
            "p",
            "!p",
            "!q",
            "p = q",
            "p = false",
            "q != p",
            "n = 0",
            "1 = n",
            "m = n",
            "m = 1",
            "n != 0",
            "n < 1",
            "m <= n",
            "0 < m",
            "n >= 0",
            "n + m = 1",
            "1 = 1",
            "0 = 1",
            "0 < 0",
        ];
        let [a, b, c, d, e] = [(); 5].map(|()| generator.one_of(&atoms));
        let guard = generator.one_of(&[
            d.to_string(),
            format!("{d} && {e}"),
            format!("{d} || {e}"),
            format!("!({d} && {e})"),
        ]);
        let text = format!("var p, q: bool, m, n: int pred P = {a} && {b} && {c} pred G = {guard}");
        let module = checked(&text, solver).module;
        let oracle = Oracle { module: &module, functions: &Default::default(), exhaustive: true };
        let (assumption, guard) = (expression(&module, "P"), expression(&module, "G"));
        let Some(truth) = Assumed::by(&assumption.conjuncts()).truth(&guard) else { return };
        decided_count += 1;
        for state in all_small_states(&module) {
            assert!(
                !oracle.holds(&assumption, &state) || oracle.holds(&guard, &state) == truth,
                "{text}"
            );
        }
    });
    assert!(decided_count >= 100);
}

/// Long sequences of optional events, as Auto makes them, against nested specifications.
#[test]
fn the_alignment_of_a_sequence_holds_in_every_state() {
    let mut aligned = 0;
    rounds(400, |generator, solver| {
        let factors = [
            "a",
            "b",
            "a*",
            "(a if p | () otherwise)",
            "(b if p | () otherwise)",
            "(b if q | a otherwise)",
            "(a b if q)",
        ];
        let left: Vec<&str> =
            (0..generator.random.u32(1..6)).map(|_| generator.one_of(&factors)).collect();
        let parts = [
            "a?",
            "b",
            "(() | a b)",
            "(a | b)*",
            "(a b? if p | b* otherwise)",
            "(a? if q)",
            "(a (a b)? b)?",
            "(a | b)+",
        ];
        let right: Vec<&str> =
            (0..generator.random.u32(1..4)).map(|_| generator.one_of(&parts)).collect();
        let suffix = generator.one_of(&["", "", "*", "+", "?"]);
        let text = format!(
            "events a, b var p, q: bool trace U = {} trace V = ({}){suffix}",
            left.join(" "),
            right.join(" ")
        );
        let module = checked(&text, solver).module;
        let oracle = Oracle { module: &module, functions: &Default::default(), exhaustive: true };
        let [left, right] = sides(&module);
        let enough = sufficient(&left, &right, EmptyFactors::Skipped, usize::MAX);
        for state in all_small_states(&module) {
            if oracle.holds(&enough, &state) {
                let [left, right] = [&left, &right]
                    .map(|side| side.resolve_guards(&mut |guard| oracle.holds(guard, &state)));
                assert_eq!(shortest_difference(&left, &right, usize::MAX), Ok(None), "{text}");
                aligned += 1;
            }
        }
    });
    assert!(aligned >= 200);
}
