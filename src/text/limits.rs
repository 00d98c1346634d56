//! The limits that keep bad input from exhausting the stack or memory. See `docs/commands.md`.

use std::time::Duration;

pub const FILE_BYTES: usize = 32 << 20;
/// How many files one file may import, also through further imports.
pub const IMPORTS: usize = 256;
/// How deep a formula, trace, command or derivation may nest, with abbreviations expanded.
/// A browser gives a worker a small stack.
pub const NESTING: u32 = if cfg!(target_family = "wasm") { 500 } else { 5_000 };
/// How many symbols one formula, trace or command may have, with abbreviations expanded.
pub const EXPANSION: u32 = 1_000_000;
/// How many different terms one file may give rise to.
pub const TERMS: usize = 4_000_000;
/// How deep the terms that Auto and the solver build may nest.
pub const DERIVED_NESTING: u32 = 8 * NESTING;
/// How many steps one use of a file's own rule may expand to.
pub const RULE_STEPS: usize = 10_000;
/// How far the runs from a counterexample's state are followed: the steps of all runs together,
/// the choices of new values in all runs, and the statements that emit in one run.
pub const COUNTEREXAMPLE_STEPS: usize = 200_000;
pub const COUNTEREXAMPLE_CHOICES: usize = 60;
pub const COUNTEREXAMPLE_EMISSIONS: usize = 1_000;
/// How often the check of a counterexample may split into cases on a division by zero.
pub const COUNTEREXAMPLE_SPLITS: usize = 30;
/// After so many undecided queries, that check asks the solver no more.
pub const COUNTEREXAMPLE_UNDECIDED: usize = 2;
/// `hoarex run` ends a run that has emitted more events.
pub const RUN_EVENTS: usize = 2_000_000;
pub const LITERAL_DIGITS: usize = 10_000;
/// How many edges `&`, `-`, `prefix` and `shuffle` may give rise to in one comparison of traces.
pub const PRODUCT_EDGES: usize = 400_000;
/// How many steps a comparison of traces may take, for each second of the time limit.
pub const STEPS_PER_SECOND: usize = 100_000_000;
/// How much memory one comparison of traces may take, in words of four bytes.
pub const SEARCH_WORDS: usize = 100_000_000;
pub const SOLVER_MEGABYTES: u32 = 350;
pub const TIMEOUT: Duration = Duration::from_secs(1_000_000);
/// How many commands a program may have, for Auto.
pub const AUTO_COMMANDS: u32 = 10_000;
/// How many paths from one case to one point of a loop's body `cases` and `split` keep apart.
pub const INFERRED_PATHS: usize = 1_024;
/// How many cases `split` finds.
pub const INFERRED_CASES: usize = 1_000;
/// How many states the automata of one loop may have, over all the ways to enter it.
pub const INFERRED_STATES: usize = 10_000;
/// How many solver queries one proof's messages may cost.
pub const ADVICE_QUESTIONS: usize = 200;
/// On how many paths Auto reports the same failure of one annotation.
pub const PATHS_PER_FAILURE: usize = 20;
/// How much of each part of a hole's goal is printed.
pub const GOAL_BYTES: usize = 100_000;
/// How many errors are reported for one ill-formed file.
pub const ERRORS: usize = 50;

/// Enough for a recursion as deep as the limits above allow. Unoptimised code has larger frames.
pub const STACK_BYTES: usize = if cfg!(debug_assertions) { 256 << 20 } else { 96 << 20 };
