//! Looks for short real runs that break what a judgement and its annotations claim. The search is
//! bounded, and the same every time. It changes no verdict: it tells a wrong program from a weak
//! invariant. It works as a property tester does: guess test cases, run them, shrink a failure.

mod breach;
mod execution;
mod guesses;
mod monitor;
mod shrink;
mod starts;
mod steering;
mod subject;
pub mod words;

pub use breach::{ClaimBreach, FalsePart, Moment};
pub use execution::{Execution, RunEnd};
pub use monitor::Move;
pub use shrink::RealRun;
pub use subject::{Monitored, Subject};

use crate::semantics::State;
use crate::text::Span;
use crate::trusted::logic::{Functions, Map, Set};
use guesses::{Distribution, Numbers};
use monitor::{LoopVisit, Memo, Observation};
use std::cell::RefCell;

const STARTS: u64 = 400;
/// In how many ways a run that breaks an annotation is continued.
const CONTINUATIONS: u64 = 40;
/// With more variables, guessing finds nothing.
const VARIABLES: usize = 200;
/// How much work all runs may take together, and then all continuations.
const WORK: usize = 12_000;
/// How many of the states at one loop's test are kept.
const VISITS: usize = 300;

/// All that it takes to repeat a run.
#[derive(Clone)]
struct TestCase {
    start: State,
    /// The first seed makes the choices before any loop, and each other seed those after one test
    /// of a loop. So one round can be left out, and the others stay as they are.
    seeds: Vec<u64>,
    /// The seeds after those are derived from this number.
    later_seeds: u64,
    numbers: Numbers,
}

/// A seed for this number. Seeds that are near each other would start with the same choices.
fn scattered(number: u64) -> u64 {
    number.wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29).wrapping_mul(0xbf58_476d_1ce4_e5b9)
}

impl TestCase {
    fn seed_for(&self, round: usize) -> u64 {
        self.seeds.get(round).copied().unwrap_or(scattered(self.later_seeds << 32 | round as u64))
    }

    /// The same case, with the seeds of its first rounds written out.
    fn up_to(&self, rounds: usize) -> TestCase {
        let seeds = (0..=rounds).map(|round| self.seed_for(round)).collect();
        TestCase { seeds, ..self.clone() }
    }
}

#[derive(Clone)]
struct FailedCase {
    breach: ClaimBreach,
    case: TestCase,
}

impl FailedCase {
    /// The smaller this is, the easier the run is to read.
    fn size(&self) -> (usize, u64, Numbers) {
        (self.breach.moves, starts::weight(&self.case.start), self.case.numbers)
    }
}

/// A search, and what it has found.
pub struct Runs<'a> {
    subject: Subject<'a>,
    distribution: Distribution,
    memo: RefCell<Memo>,
    /// Whether some run made a free choice.
    has_choices: bool,
    /// Whether some run was given up before its end.
    pub some_are_cut_off: bool,
    first_start: Option<State>,
    /// For each claim that some run breaks, the shortest such run.
    failures: Vec<FailedCase>,
    /// States in which the test of each loop was reached.
    visits: Map<Span, Vec<State>>,
    checked: Set<Span>,
    undecided: Set<Span>,
    /// The starts of the runs that end as the judgement says, and of those that break it.
    pub good_starts: Vec<State>,
    pub bad_starts: Vec<State>,
}

impl<'a> Runs<'a> {
    /// A search that makes no run.
    pub fn none(subject: Subject<'a>) -> Runs<'a> {
        Runs {
            subject,
            distribution: Distribution::default(),
            memo: RefCell::default(),
            has_choices: false,
            some_are_cut_off: false,
            first_start: None,
            failures: Vec::new(),
            visits: Map::default(),
            checked: Set::default(),
            undecided: Set::default(),
            good_starts: Vec::new(),
            bad_starts: Vec::new(),
        }
    }

    /// The `hints` are states that the solver found. Starts are sought near them too.
    pub fn search(subject: Subject<'a>, hints: &[State]) -> Runs<'a> {
        let distribution = Distribution::new(subject.judgement, hints);
        let mut runs = Runs { distribution, ..Runs::none(subject) };
        if runs.subject.variables.len() > VARIABLES {
            return runs;
        }
        // From these starts there is only one run, which has been made.
        let mut exhausted = Vec::new();
        let mut work = 0;
        for number in 0..STARTS {
            let start = runs.start(hints, number).filter(|start| !exhausted.contains(start));
            let Some(start) = start else { continue };
            runs.first_start.get_or_insert_with(|| start.clone());
            let case =
                TestCase { start, seeds: vec![], later_seeds: number, numbers: Numbers::Usual };
            let seen = runs.observe(&case, false);
            work += seen.work;
            if !seen.had_choices {
                exhausted.push(case.start.clone());
            }
            runs.record(case, seen);
            if work > WORK {
                break;
            }
        }
        runs.continue_failures();
        runs
    }

    /// A run that breaks an annotation may break the judgement too, with other later choices.
    fn continue_failures(&mut self) {
        let beginning =
            |failed: &FailedCase| failed.case.up_to(failed.breach.rounds.saturating_sub(1));
        let beginnings: Vec<TestCase> = self.failures.iter().map(beginning).collect();
        let mut work = 0;
        for later_seeds in STARTS..STARTS + CONTINUATIONS {
            for beginning in &beginnings {
                if !self.has_choices || self.refute_the_judgement() || work > WORK {
                    return;
                }
                let case = TestCase { later_seeds, ..beginning.clone() };
                let seen = self.observe(&case, false);
                work += seen.work;
                self.record(case, seen);
            }
        }
    }

    fn record(&mut self, case: TestCase, seen: Observation) {
        self.has_choices |= seen.had_choices;
        self.some_are_cut_off |= seen.is_cut_off;
        if seen.breaches.iter().any(|breach| breach.moment.refutes_the_judgement()) {
            self.bad_starts.push(case.start.clone());
        } else if seen.has_stopped {
            self.good_starts.push(case.start.clone());
        }
        self.checked.extend(seen.checked);
        self.undecided.extend(seen.undecided);
        // The visits serve to guess an invariant, and a false judgement has none.
        if !self.refute_the_judgement() {
            for LoopVisit { head, state, .. } in seen.visits {
                let known = self.visits.entry(head).or_default();
                if known.len() < VISITS && !known.contains(&state) {
                    known.push(state);
                }
            }
        }
        for breach in seen.breaches {
            let failed = FailedCase { breach, case: case.clone() };
            let is_alike = |known: &&mut FailedCase| known.breach.is_of_same_claim(&failed.breach);
            match self.failures.iter_mut().find(is_alike) {
                Some(known) if failed.size() < known.size() => *known = failed,
                Some(_) => {}
                None => self.failures.push(failed),
            }
        }
    }

    pub fn functions(&self) -> &Functions {
        self.subject.functions
    }

    /// How many runs reached their end, or aborted.
    pub fn finished(&self) -> usize {
        self.good_starts.len() + self.bad_starts.len()
    }

    pub fn refute_the_judgement(&self) -> bool {
        !self.bad_starts.is_empty()
    }

    pub fn visits(&self, head: Span) -> &[State] {
        self.visits.get(&head).map_or(&[], Vec::as_slice)
    }

    /// Whether some run came to the claim at this place, and each such run could evaluate it.
    pub fn have_checked(&self, claim: Span) -> bool {
        self.checked.contains(&claim) && !self.undecided.contains(&claim)
    }
}
