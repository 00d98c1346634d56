//! Seeded property tests. Each generates source text, and compares the checker's answer with that
//! of something simpler: the interpreter, brute force, or a definition. `generate` writes the text,
//! and `oracle` does the brute force. `HOAREX_SEED=N` gives other cases.

mod auto;
mod counterexamples;
mod generate;
mod grading;
mod hints;
mod inclusion;
mod inference;
mod known;
mod layout;
mod operators;
mod oracle;
mod order;
mod own_rules;
mod refinement;
mod rules;
mod search;
mod terms;

use crate::explain::{Checked, check};
use crate::host::Engine;
use crate::language::resolve::{Meaning, Module, Space};
use crate::solve::Solver;
use crate::text::Source;
use crate::trusted::logic::{Command, Term, Trace};
use generate::Generator;

/// For tests in which an undecided condition does no harm.
const SHORT_TIMEOUT: std::time::Duration = std::time::Duration::from_millis(100);

/// Runs `round` with `count` seeds. Each round has its own table of terms, and all share one Z3.
fn rounds(count: u64, mut round: impl FnMut(&mut Generator, &mut Solver) + Send) {
    let first = std::env::var("HOAREX_SEED").map_or(0, |seed| seed.parse::<u64>().unwrap() * count);
    let mut engine = Engine::default();
    for seed in first..first + count {
        crate::host::with_solver(&mut engine, &crate::Options::default(), |solver| {
            round(&mut Generator::new(seed), solver)
        })
        .unwrap();
    }
}

/// Checks a file, which must be well formed.
fn checked(text: &str, solver: &mut Solver) -> Checked {
    let checked = check(&Source::new(text), solver, false, &|_| ());
    let error = checked.diagnostics.iter().find(|diagnostic| diagnostic.code.is_ill_formed());
    assert!(error.is_none(), "{error:?} in\n{text}");
    checked
}

fn term(module: &Module, space: Space, name: &str) -> Term {
    let Some(Meaning::Term(_, term)) = module.meaning(space, name) else {
        panic!("{name} is not declared")
    };
    term.clone()
}

fn expression(module: &Module, name: &str) -> Term {
    term(module, Space::Expression, name)
}

/// A test means little unless each kind of case came up often enough.
#[track_caller]
fn assert_each_at_least(least: u32, counts: &[u32]) {
    assert!(counts.iter().all(|&count| count >= least), "too few of some kind: {counts:?}");
}

fn trace(module: &Module, name: &str) -> Trace {
    Trace::of(&term(module, Space::Trace, name)).unwrap()
}

fn program(module: &Module, name: &str) -> Command {
    let Some(Meaning::Program(command)) = module.meaning(Space::Command, name) else {
        panic!("{name} is not declared")
    };
    command.clone()
}
