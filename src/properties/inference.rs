//! Compares the invariants that `cases` and `split` infer with all runs of programs that have few
//! states.

use super::generate::{DECLARATIONS, Generator};
use super::oracle::Oracle;
use super::{checked, expression, program, rounds};
use crate::language::resolve::Module;
use crate::semantics::State;
use crate::solve::runs::RunEnd;
use crate::trusted::kernel::Status;
use crate::trusted::logic::Term;
use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

/// No statement leaves the oracle's states, and none changes `y`.
const STATEMENTS: [&str; 14] = [
    "emit a",
    "emit b",
    "x := -x",
    "x := y",
    "x := if x = 1 then -1 else x + 1",
    "p := !p; emit a",
    "p := x < y",
    "p := *",
    "assume p || x != y",
    "- : [ true ~> true | a if x > 0 | b? if p | () otherwise ]",
    "p : [ true ~> true | a if p' | b otherwise ]",
    "x : [ true ~> -1 <= x' <= 1 && x' != y | b if x' > x | () otherwise ]",
    "local x := y in if x > 0 then emit b end end",
    "if x >= 0 -> emit a [] x <= 0 -> p := !p fi",
];
const TESTS: [&str; 8] =
    ["*", "p", "x != 0", "x < y", "y > 0", "* || p", "* && x <= 0", "* || x = y"];
/// Each tells all values of `x` and `p` apart.
const ANNOTATIONS: [&str; 3] = [
    "split x, p",
    "invariant { -1 <= x <= 1 } split x > 0, x < 0, p",
    "invariant { -1 <= x <= 1 } cases p && x < 0, p && x = 0, p && x > 0, \
    !p && x < 0, !p && x = 0, !p && x > 0",
];

/// A control-flow graph, whose edges are commands without loops. It starts at node 0.
#[derive(Default)]
struct FlowGraph {
    edges: Vec<Transition>,
    last_node: usize,
}

struct Transition {
    from: usize,
    command: String,
    to: usize,
}

/// All runs of a program, as an automaton whose states pair a node with a program state.
#[derive(Default)]
struct RunAutomaton {
    edges: BTreeSet<String>,
    /// For each state of the automaton, a word that leads to it.
    words: BTreeMap<String, String>,
    ends: Vec<Ending>,
}

struct Ending {
    name: String,
    changing: String,
    unchanged: String,
}

fn plain_command(generator: &mut Generator) -> String {
    let [first, second] = [(); 2].map(|()| generator.one_of(&STATEMENTS));
    match generator.random.u8(..3) {
        0 => format!("{first}; {second}"),
        _ => format!("if {} then {first} else {second} end", generator.one_of(&TESTS)),
    }
}

impl FlowGraph {
    fn append(&mut self, from: usize, command: String) {
        self.last_node += 1;
        self.edges.push(Transition { from, command, to: self.last_node });
    }

    /// Adds a random loop with `depth` loops nested inside it, and returns its text.
    fn block(&mut self, generator: &mut Generator, depth: u32) -> String {
        let before = plain_command(generator);
        self.append(self.last_node, before.clone());
        let (head, test) = (self.last_node, generator.one_of(&TESTS));
        let body = if depth == 0 {
            let body = format!("{}; {}", plain_command(generator), plain_command(generator));
            self.append(head, format!("if {test} then {body} else assume false end"));
            body
        } else {
            self.append(head, format!("if {test} then skip else assume false end"));
            self.block(generator, depth - 1)
        };
        self.edges.push(Transition { from: self.last_node, command: "skip".into(), to: head });
        self.append(head, format!("if {test} then assume false end"));
        format!("{before}; while {test} {} do {body} end", generator.one_of(&ANNOTATIONS))
    }

    fn runs(&self, oracle: &Oracle, pre: &Term) -> RunAutomaton {
        let mut runs = RunAutomaton::default();
        let name = |node: usize, state: &State| {
            let values = ["x", "y", "p"]
                .map(|variable| value(oracle.module, state, variable).replace('-', "m"));
            format!("s{node}_{}", values.join("_"))
        };
        let starts = oracle.states(false).into_iter().filter(|state| oracle.holds(pre, state));
        let mut pending: Vec<(usize, State)> = starts.map(|state| (0, state)).collect();
        for (_, state) in &pending {
            runs.edges.insert(format!("first -> {}: ()", name(0, state)));
            runs.words.insert(name(0, state), "()".into());
        }
        while let Some((node, state)) = pending.pop() {
            let here = name(node, &state);
            if node == self.last_node {
                let is =
                    |variable| format!("{variable} = {}", value(oracle.module, &state, variable));
                runs.ends.push(Ending {
                    name: here.clone(),
                    changing: format!("{} && {}", is("x"), is("p")),
                    unchanged: is("y"),
                });
            }
            for (at, edge) in self.edges.iter().enumerate().filter(|(_, edge)| edge.from == node) {
                let all = oracle.runs(&program(oracle.module, &format!("edge{at}")), &state);
                for (_, end, word) in all.into_iter().filter(|run| matches!(run.0, RunEnd::Stopped))
                {
                    let (there, word) = (name(edge.to, &end), word.join(" "));
                    runs.edges.insert(format!("{here} -> {there}: () {word}"));
                    if !runs.words.contains_key(&there) {
                        runs.words.insert(there, format!("{} {word}", runs.words[&here]));
                        pending.push((edge.to, end));
                    }
                }
            }
        }
        runs
    }
}

fn value(module: &Module, state: &State, name: &str) -> String {
    state.get(&module.variables().find(|x| &**x.name() == name).unwrap()).to_string()
}

/// The guarded trace that allows `words(end)` in the state of each ending.
fn at_the_end(ends: &[Ending], words: impl Fn(&Ending) -> String) -> String {
    let option =
        |end: &Ending| format!("({} if {}) if {}", words(end), end.changing, end.unchanged);
    ends.iter().map(option).collect::<Vec<_>>().join(" | ")
}

#[test]
fn exactly_the_words_of_the_runs_are_inferred() {
    let mut compared = 0;
    rounds(12, |generator, solver| {
        solver.timeout = Duration::from_secs(600);
        let (mut flow, depth) = (FlowGraph::default(), u32::from(generator.random.u8(..4) == 0));
        let command = flow.block(generator, depth);
        let edges = flow
            .edges
            .iter()
            .enumerate()
            .map(|(at, edge)| format!("program edge{at} = {}\n", edge.command));
        // Each way to enter a loop has an automaton of its own, so there are few of them.
        let pre = if depth == 0 { "x = 0 && 0 <= y <= 1 && !p" } else { "x = 0 && y = 1 && !p" };
        let declarations = format!("{DECLARATIONS}pred Pre = {pre}\n");
        let module =
            checked(&format!("{declarations}{}", edges.collect::<String>()), solver).module;
        let oracle =
            Oracle { module: &module, functions: &solver.functions().clone(), exhaustive: true };
        let runs = flow.runs(&oracle, &expression(&module, "Pre"));
        if runs.ends.is_empty() {
            return;
        }
        let shortened = &runs.ends[generator.random.usize(..runs.ends.len())].name;
        let exact = at_the_end(&runs.ends, |end| format!("reach(Runs, {})", end.name));
        let one_word_less = at_the_end(&runs.ends, |end| {
            if end.name == *shortened {
                format!("any* - ({})", runs.words[shortened])
            } else {
                "any*".into()
            }
        });
        let text = format!(
            "{declarations}trace Runs = automaton {{ start first; accept first; {} }}
            program c = {command}
            theorem exact: {{ Pre }} c {{ true | {exact} }} by Auto
            theorem one_word_less: {{ Pre }} c {{ true | {one_word_less} }} by Auto",
            Vec::from_iter(runs.edges).join("; ")
        );
        let statuses: Vec<Status> =
            checked(&text, solver).outcomes.iter().map(|it| it.verdict.status()).collect();
        assert_eq!(statuses, [Status::Proved, Status::Rejected], "in\n{text}");
        compared += 1;
    });
    assert!(compared >= 6, "only {compared} programs can end");
}
