//! One run, with every claim checked as the run passes it.

use super::guesses::{FUEL, Guesser, Guesses};
use super::{Attempt, Breach, Moment, Part, Subject};
use crate::semantics::{Evaluator, Machine, Outcome, State, Value};
use crate::text::Span;
use crate::trusted::logic::{Assertion, Command, Kind, Loop, Name, Set, Term, Trace};
use crate::trusted::regular::shortest_difference;
use fastrand::Rng;
use num_bigint::BigInt;
use num_traits::Signed;
use std::cell::RefCell;

/// How much work one run may take.
const WORK: usize = 2_000;
/// So much of the evaluator's fuel counts as one statement.
const FUEL_PER_STEP: u64 = 50;
const COMPARISON_STEPS: usize = 50_000;
const NUMBER_BITS: u64 = 256;

/// Which annotations are claims, and from where their traces count.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    /// None is.
    Judgement,
    /// The assertions are, and their traces count from the start.
    Outline,
    /// The invariants are too, and in a loop a trace counts from its entry.
    Auto,
}

/// A statement or test that was executed.
pub struct Move {
    pub command: Command,
    pub outcome: Option<bool>,
    pub after: State,
    pub emitted: Vec<Name>,
}

/// A moment at which the test of a loop was reached.
pub struct Visit {
    pub head: Span,
    pub state: State,
    /// How many there have been so far.
    pub events: usize,
}

#[derive(Default)]
pub struct Watched {
    pub moves: Vec<Move>,
    pub events: Vec<Name>,
    /// The first of each claim.
    pub breaches: Vec<Breach>,
    pub visits: Vec<Visit>,
    /// Where claims and commands were reached, and where part of a claim could not be evaluated.
    pub checked: Set<Span>,
    pub unsure: Set<Span>,
    pub has_stopped: bool,
    /// Whether it was still going when its work was spent.
    pub is_cut_off: bool,
    pub had_choices: bool,
    pub work: usize,
}

/// The events that a trace speaks of: a word of `before`, and the run's own from `from` on.
#[derive(Clone)]
struct Past {
    before: Trace,
    from: usize,
}

struct Entered {
    command: Command,
    past: Past,
    /// An iteration is not to blame for an invariant that was false before it.
    has_failed: bool,
    /// The variant's value at the last test.
    variant: Option<Vec<BigInt>>,
}

struct Watcher<'a> {
    subject: &'a Subject<'a>,
    attempt: &'a Attempt,
    random: &'a RefCell<Rng>,
    machine: Machine<'a>,
    whole: Past,
    /// The loops that the run is in, innermost last.
    loops: Vec<Entered>,
    branch: Option<(Span, bool)>,
    watched: Watched,
}

pub(super) fn watch(subject: &Subject, guesses: &Guesses, attempt: &Attempt) -> Watched {
    let random = &RefCell::new(Rng::with_seed(attempt.seed_for(0)));
    let mut guesser = Guesser {
        guesses,
        functions: subject.functions,
        random,
        numbers: attempt.numbers,
        had_choices: false,
    };
    let machine =
        Machine::new(subject.procedures, subject.functions, attempt.start.clone(), &mut guesser);
    let whole = Past { before: Trace::never(), from: 0 };
    let mut watcher = Watcher {
        subject,
        attempt,
        random,
        machine,
        whole,
        loops: Vec::new(),
        branch: None,
        watched: Watched::default(),
    };
    watcher.whole.before =
        watcher.in_force(&subject.judgement.pre.trace).unwrap_or_else(Trace::never);
    watcher.run();
    let watched =
        Watched { work: watcher.work(), events: watcher.machine.trace, ..watcher.watched };
    Watched { had_choices: guesser.had_choices, ..watched }
}

impl Watcher<'_> {
    fn work(&self) -> usize {
        1 + self.watched.work
            + self.watched.moves.len()
            + (self.machine.fuel_spent / FUEL_PER_STEP) as usize
    }

    fn run(&mut self) {
        self.machine.start(&self.subject.judgement.command);
        while let Some(command) = self.machine.advance() {
            match command.kind() {
                Kind::Annotation(assertion) => {
                    self.assertion(assertion, command.span());
                    continue;
                }
                Kind::While(repeat) => self.loop_test(&command, repeat),
                _ => {}
            }
            // The head of a loop also stands for an invariant that is left out, which is not checked here.
            if !matches!(command.kind(), Kind::While(_)) {
                self.watched.checked.insert(command.span());
            }
            let events = self.machine.trace.len();
            let outcome = match self.machine.execute(&command) {
                Ok(outcome) => outcome,
                Err(Outcome::Aborted) => {
                    return self.breach(Moment::Abort, command.span(), Part::Command(command));
                }
                Err(_) => return,
            };
            let (after, emitted) =
                (self.machine.state.clone(), self.machine.trace[events..].to_vec());
            let is_huge = after
                .variables
                .values()
                .any(|value| matches!(value, Value::Int(n) if n.bits() > NUMBER_BITS));
            self.watched.moves.push(Move { command: command.clone(), outcome, after, emitted });
            match (command.kind(), outcome) {
                (Kind::If(_), Some(outcome)) => self.branch = Some((command.span(), outcome)),
                (Kind::While(repeat), Some(true)) => self.check_bound(repeat),
                (Kind::While(_), _) => drop(self.loops.pop()),
                _ => {}
            }
            if is_huge || self.work() > WORK {
                self.watched.is_cut_off = true;
                return;
            }
        }
        self.watched.has_stopped = true;
        let (post, span) = (&self.subject.judgement.post, self.subject.post);
        self.check_formula(&post.formula, Moment::End, span);
        self.check_trace(&post.trace, &self.whole.clone(), Moment::End, span);
    }

    fn assertion(&mut self, assertion: &Assertion, span: Span) {
        let past = match (self.subject.scope, self.loops.last()) {
            (Scope::Judgement, _) => return,
            (Scope::Auto, Some(entered)) => entered.past.clone(),
            _ => self.whole.clone(),
        };
        self.check_formula(&assertion.formula, Moment::Assertion, span);
        self.check_trace(&assertion.trace, &past, Moment::Assertion, span);
    }

    fn loop_test(&mut self, command: &Command, repeat: &Loop) {
        let (state, events) = (self.machine.state.clone(), self.machine.trace.len());
        self.watched.visits.push(Visit { head: command.span(), state, events });
        self.random.borrow_mut().seed(self.attempt.seed_for(self.watched.visits.len()));
        let (moment, mut entered) = match self.loops.pop_if(|entered| entered.command.is(command)) {
            Some(entered) => (Moment::Iteration, entered),
            None => {
                let past = match (repeat.has_history, self.loops.last()) {
                    (true, Some(outer)) => outer.past.clone(),
                    (true, None) => self.whole.clone(),
                    (false, _) => Past { before: Trace::epsilon(), from: self.machine.trace.len() },
                };
                (
                    Moment::Entry,
                    Entered { command: command.clone(), past, has_failed: false, variant: None },
                )
            }
        };
        if let (Scope::Auto, Some((invariant, span)), false) =
            (self.subject.scope, &repeat.invariant, entered.has_failed)
        {
            let formula_holds = self.check_formula(&invariant.formula, moment, *span);
            let is_inferred = repeat.cases.is_some() || repeat.split.is_some();
            let trace_holds =
                is_inferred || self.check_trace(&invariant.trace, &entered.past, moment, *span);
            entered.has_failed = !(formula_holds && trace_holds);
        }
        entered.variant = self.check_descent(repeat, entered.variant);
        self.loops.push(entered);
    }

    /// Gives the variant's value now, if the loop has to stop.
    fn check_descent(&mut self, repeat: &Loop, before: Option<Vec<BigInt>>) -> Option<Vec<BigInt>> {
        let (parts, span) = repeat
            .variant
            .as_ref()
            .filter(|_| self.subject.scope == Scope::Auto && self.subject.judgement.is_total())?;
        let mut evaluator =
            Evaluator::new(self.subject.functions, &self.machine.state).with_fuel(FUEL);
        let number = |part: &Term| {
            if let Ok(Value::Int(value)) = evaluator.value(part) { Some(value) } else { None }
        };
        let now: Vec<BigInt> = parts.iter().map(number).collect::<Option<_>>()?;
        self.watched.checked.insert(*span);
        if let Some(before) = before {
            // A single part has its bound checked at the test.
            let first_change = before.iter().zip(&now).find(|(old, new)| old != new);
            if !first_change
                .is_some_and(|(old, new)| new < old && (parts.len() == 1 || !old.is_negative()))
            {
                self.breach(
                    Moment::Descent,
                    *span,
                    Part::Variant { parts: parts.clone(), before, now: now.clone() },
                );
            }
        }
        Some(now)
    }

    /// For a loop whose test has just come out true.
    fn check_bound(&mut self, repeat: &Loop) {
        let now = self.loops.last().and_then(|entered| entered.variant.clone()).unwrap_or_default();
        if let (Some((parts, span)), [value]) = (&repeat.variant, &now[..])
            && value.is_negative()
        {
            self.breach(
                Moment::Bound,
                *span,
                Part::Variant { parts: parts.clone(), before: now.clone(), now },
            );
        }
    }

    fn truth(&mut self, formula: &Term) -> Option<bool> {
        let mut evaluator =
            Evaluator::new(self.subject.functions, &self.machine.state).with_fuel(FUEL);
        let truth = evaluator.holds(formula).ok();
        self.watched.work += (evaluator.fuel_spent() / FUEL_PER_STEP) as usize;
        truth
    }

    /// False only if some conjunct is known to be.
    fn check_formula(&mut self, formula: &Term, moment: Moment, span: Span) -> bool {
        self.watched.checked.insert(span);
        let mut holds = true;
        for conjunct in &formula.conjuncts() {
            // A constant of the proof's own, such as the `K` for a variant's value, has no value in a run.
            let is_about_the_run =
                conjunct.variables().iter().all(|x| self.machine.state.variables.contains_key(x));
            match is_about_the_run.then(|| self.truth(conjunct)).flatten() {
                Some(true) => {}
                Some(false) => {
                    self.breach(moment, span, Part::Conjunct(conjunct.clone()));
                    holds = false;
                }
                None => self.watched.unsure.extend([span]),
            }
        }
        holds
    }

    fn in_force(&mut self, trace: &Trace) -> Option<Trace> {
        let mut is_decided = true;
        let plain = trace.resolve_guards(&mut |guard| {
            let truth = self.truth(guard);
            is_decided &= truth.is_some();
            truth == Some(true)
        });
        is_decided.then_some(plain)
    }

    /// False only if a word is known to be missing.
    fn check_trace(&mut self, trace: &Trace, past: &Past, moment: Moment, span: Span) -> bool {
        let own: Vec<Trace> = self.machine.trace[past.from..].iter().map(Trace::event).collect();
        let happened = past.before.then(&Trace::cat(&own));
        let Some(allowed) = self.in_force(trace) else {
            self.watched.unsure.insert(span);
            return true;
        };
        if allowed == happened {
            return true;
        }
        self.watched.work += (happened.size() + allowed.size()) as usize / 4;
        match shortest_difference(&happened, &allowed, COMPARISON_STEPS) {
            Ok(Some(word)) => {
                self.breach(
                    moment,
                    span,
                    Part::Events { guards: Trace::guards(&[trace]), allowed, word },
                );
                return false;
            }
            Ok(None) => {}
            Err(_) => {
                self.watched.unsure.insert(span);
                self.watched.work += WORK;
            }
        }
        true
    }

    fn breach(&mut self, moment: Moment, span: Span, part: Part) {
        let (moves, events) = (self.watched.moves.len(), self.machine.trace.len());
        let breach = Breach {
            moment,
            span,
            part,
            state: self.machine.state.clone(),
            branch: self.branch,
            moves,
            events,
            rounds: self.watched.visits.len(),
        };
        if !self.watched.breaches.iter().any(|earlier| earlier.is_of_same_claim(&breach)) {
            self.watched.breaches.push(breach);
        }
    }
}
