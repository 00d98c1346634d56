//! Looks for short real runs that break what a judgement and its annotations claim. The search is bounded and the
//! same every time. It changes no verdict: it tells a wrong program from a weak invariant.

mod breach;
mod guesses;
mod starts;
mod steering;
mod watch;

pub use breach::{Breach, Moment, Part};
pub use watch::{Move, Scope};

use crate::semantics::{Procedures, State};
use crate::text::Span;
use crate::trusted::logic::{Command, Functions, Judgement, Map, Name, Role, Set, Term, Var};
use guesses::{Guesses, Numbers};
use starts::{simpler, weight};
use watch::{Visit, Watched, watch};

const STARTS: u64 = 400;
const SEQUELS: u64 = 40;
/// With more, guessing finds nothing.
const VARIABLES: usize = 200;
/// How many statements and tests all runs may execute together, while searching and again for each run shown.
const STEPS: usize = 12_000;
const SHORTENING_STEPS: usize = 6_000;
/// How many of the states at one loop's test are kept.
const VISITS: usize = 300;
/// A run that is shown is tried again with these for its free choices.
const SMALL_NUMBERS: [Numbers; 3] = [Numbers::Within(0), Numbers::Within(1), Numbers::Within(2)];

/// What is searched.
pub struct Subject<'a> {
    pub judgement: &'a Judgement,
    /// Where its postcondition is written.
    pub post: Span,
    pub scope: Scope,
    /// These count as part of the precondition.
    pub axioms: Vec<Term>,
    pub procedures: &'a dyn Procedures,
    pub functions: &'a Functions,
}

/// All that it takes to repeat a run.
#[derive(Clone, PartialEq)]
struct Attempt {
    start: State,
    /// These settle the free choices: the first those before any loop, and each other those after one test of a loop.
    /// So one round can be left out, and the others stay as they are.
    seeds: Vec<u64>,
    /// Gives the seeds that follow.
    sequel: u64,
    numbers: Numbers,
}

/// Seeds that are near each other start with the same choices.
fn scattered(seed: u64) -> u64 {
    seed.wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29).wrapping_mul(0xbf58_476d_1ce4_e5b9)
}

impl Attempt {
    fn seed_for(&self, round: usize) -> u64 {
        self.seeds.get(round).copied().unwrap_or(scattered(self.sequel << 32 | round as u64))
    }

    /// With the seeds of its first rounds written out.
    fn up_to(&self, rounds: usize) -> Attempt {
        Attempt { seeds: (0..=rounds).map(|round| self.seed_for(round)).collect(), ..self.clone() }
    }
}

struct Finding {
    breach: Breach,
    attempt: Attempt,
}

pub struct Runs<'a> {
    subject: Subject<'a>,
    guesses: Guesses,
    /// Whether some run made a free choice.
    has_choices: bool,
    /// Whether some run was given up before its end.
    pub some_are_cut_off: bool,
    first_start: Option<State>,
    /// For each claim that some run breaks, the shortest such run.
    findings: Vec<Finding>,
    /// States in which the test of each loop was reached.
    visits: Map<Span, Vec<State>>,
    checked: Set<Span>,
    unsure: Set<Span>,
    /// The starts of the runs that end as the judgement says, and of those that break it.
    pub good_starts: Vec<State>,
    pub bad_starts: Vec<State>,
}

/// A run, up to where it breaks a claim.
pub struct RealRun {
    pub start: State,
    /// The variables of the precondition.
    pub assumed: Vec<Var>,
    pub moves: Vec<Move>,
    pub events: Vec<Name>,
    pub breach: Breach,
    /// Whether it goes on after that until it is given up.
    pub is_cut_off: bool,
}

impl Subject<'_> {
    /// The variables that a run can depend on.
    fn variables(&self) -> Vec<Var> {
        let mut terms = self.judgement.terms();
        terms.extend(self.axioms.iter().cloned());
        if self.scope == Scope::Auto {
            // Auto gives no constant a value, so any will do.
            terms.extend(
                self.judgement
                    .command
                    .annotations()
                    .into_iter()
                    .map(|annotation| annotation.formula),
            );
        }
        let mut pending: Vec<Name> = terms.iter().flat_map(Term::functions).collect();
        let (mut seen, mut parameters) = (Vec::new(), Vec::new());
        while let Some(name) = pending.pop() {
            if let Some(function) = self.functions.get(&name).filter(|_| !seen.contains(&name)) {
                pending.extend(function.body.functions());
                terms.push(function.body.clone());
                parameters.extend(function.parameters.iter().cloned());
                seen.push(name);
            }
        }
        let own: Vec<Var> = self.judgement.terms().iter().flat_map(Term::variables).collect();
        let leaves = Term::subterms_of(&terms, |_| true, |term| Var::of(term).is_some());
        let mut variables: Vec<Var> = leaves.iter().filter_map(Var::of).collect();
        variables
            .retain(|x| x.role() != Role::Primed && (own.contains(x) || !parameters.contains(x)));
        variables
    }
}

impl<'a> Runs<'a> {
    pub fn none(subject: Subject<'a>) -> Runs<'a> {
        let guesses = Guesses::new(&subject, &[]);
        let (findings, visits, checked, unsure, good_starts, bad_starts) = Default::default();
        Runs {
            subject,
            guesses,
            has_choices: false,
            some_are_cut_off: false,
            first_start: None,
            findings,
            visits,
            checked,
            unsure,
            good_starts,
            bad_starts,
        }
    }

    /// The `hints` are states that the solver found. Starts are sought near them too.
    pub fn search(subject: Subject<'a>, hints: &[State]) -> Runs<'a> {
        let mut runs = Runs { guesses: Guesses::new(&subject, hints), ..Runs::none(subject) };
        if runs.guesses.variables.len() > VARIABLES {
            return runs;
        }
        let (mut steps, mut settled) = (0, Vec::new());
        for seed in 0..STARTS {
            let Some(start) = starts::numbered(&runs.subject, &runs.guesses, hints, seed) else {
                continue;
            };
            if settled.contains(&start) {
                continue;
            }
            let attempt =
                Attempt { start, seeds: Vec::new(), sequel: seed, numbers: Numbers::Usual };
            runs.first_start.get_or_insert_with(|| attempt.start.clone());
            let watched = runs.watch(&attempt);
            steps += watched.work;
            if !watched.had_choices {
                settled.push(attempt.start.clone());
            }
            runs.record(attempt, watched);
            if steps > STEPS {
                break;
            }
        }
        runs.follow_up();
        runs
    }

    /// A run that breaks an annotation may go on to break the judgement, if only its later choices are others.
    fn follow_up(&mut self) {
        let beginnings: Vec<Attempt> = self
            .findings
            .iter()
            .map(|found| found.attempt.up_to(found.breach.rounds.saturating_sub(1)))
            .collect();
        let mut steps = 0;
        for sequel in STARTS..STARTS + SEQUELS {
            for beginning in &beginnings {
                if !self.has_choices || self.refute_the_judgement() || steps > STEPS {
                    return;
                }
                let attempt = Attempt { sequel, ..beginning.clone() };
                let watched = self.watch(&attempt);
                steps += watched.work;
                self.record(attempt, watched);
            }
        }
    }

    fn watch(&self, attempt: &Attempt) -> Watched {
        watch(&self.subject, &self.guesses, attempt)
    }

    fn record(&mut self, attempt: Attempt, watched: Watched) {
        self.has_choices |= watched.had_choices;
        self.some_are_cut_off |= watched.is_cut_off;
        if watched.breaches.iter().any(|breach| breach.moment.refutes_the_judgement()) {
            self.bad_starts.push(attempt.start.clone());
        } else if watched.has_stopped {
            self.good_starts.push(attempt.start.clone());
        }
        self.checked.extend(watched.checked);
        self.unsure.extend(watched.unsure);
        for Visit { head, state, .. } in watched.visits {
            let known = self.visits.entry(head).or_default();
            if known.len() < VISITS && !known.contains(&state) {
                known.push(state);
            }
        }
        for breach in watched.breaches {
            let found = Finding { breach, attempt: attempt.clone() };
            match self
                .findings
                .iter_mut()
                .find(|known| known.breach.is_of_same_claim(&found.breach))
            {
                Some(known) if found.length() < known.length() => *known = found,
                Some(_) => {}
                None => self.findings.push(found),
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

    /// Whether some run came to the claim at this place, and each that did could tell if all of it holds.
    pub fn have_checked(&self, claim: Span) -> bool {
        self.checked.contains(&claim) && !self.unsure.contains(&claim)
    }

    /// The shortest run with such a breach, from as small a start as can be found.
    pub fn shortest(&self, wanted: impl Fn(&Breach) -> bool) -> Option<RealRun> {
        let first = self
            .findings
            .iter()
            .filter(|finding| wanted(&finding.breach))
            .min_by_key(|f| f.length())?;
        let mut best = Finding { breach: first.breach.clone(), attempt: first.attempt.clone() };
        let mut steps = 0;
        while let Some(better) = self.shortened(&best, &mut steps) {
            best = better;
        }
        let Watched { mut moves, mut events, is_cut_off, .. } = self.watch(&best.attempt);
        moves.truncate(best.breach.moves);
        events.truncate(best.breach.events);
        let pre = &self.subject.judgement.pre;
        let assumed = [pre.formula.variables(), pre.trace.term().variables()].concat();
        Some(RealRun {
            start: best.attempt.start,
            assumed,
            moves,
            events,
            breach: best.breach,
            is_cut_off,
        })
    }

    fn shortened(&self, finding: &Finding, steps: &mut usize) -> Option<Finding> {
        let known = finding.attempt.up_to(finding.breach.rounds);
        let with_fewer_rounds = (1..known.seeds.len()).filter(|_| self.has_choices).map(|round| {
            let mut attempt = known.clone();
            attempt.seeds.remove(round);
            attempt
        });
        let starts = simpler(&self.subject, &self.guesses, &known.start);
        let with_simpler_start = starts.map(|start| Attempt { start, ..known.clone() });
        let small_numbers = SMALL_NUMBERS.into_iter().filter(|_| self.has_choices);
        let with_smaller_choices =
            small_numbers.map(|numbers| Attempt { numbers, ..known.clone() });
        for attempt in with_fewer_rounds.chain(with_simpler_start).chain(with_smaller_choices) {
            let watched = self.watch(&attempt);
            *steps += watched.work;
            if *steps > SHORTENING_STEPS {
                return None;
            }
            let breach = watched
                .breaches
                .into_iter()
                .find(|breach| breach.is_of_same_claim(&finding.breach));
            let better = breach.map(|breach| Finding { breach, attempt });
            if better.as_ref().is_some_and(|better| better.length() < finding.length()) {
                return better;
            }
        }
        None
    }
}

impl RealRun {
    /// The state before the move with this index.
    pub fn before(&self, at: usize) -> &State {
        at.checked_sub(1).map_or(&self.start, |previous| &self.moves[previous].after)
    }

    pub fn aborting(&self) -> Option<&Command> {
        if let Part::Command(command) = &self.breach.part { Some(command) } else { None }
    }
}

impl Finding {
    fn length(&self) -> (usize, u64, Numbers) {
        (self.breach.moves, weight(&self.attempt.start), self.attempt.numbers)
    }
}
