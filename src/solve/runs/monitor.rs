//! Makes one run, and checks each claim as the run passes it.

use super::execution::Execution;
use super::guesses::Guesser;
use super::subject::variables_of;
use super::{ClaimBreach, FalsePart, Moment, Monitored, Runs, Subject, TestCase};
use crate::semantics::{Halt, Scheduler, State, Value};
use crate::text::Span;
use crate::trusted::logic::{Assertion, Command, Kind, Loop, Map, Name, Set, Term, Trace, Var};
use crate::trusted::regular::{GaveUp, shortest_difference};
use num_bigint::BigInt;
use num_traits::Signed;
use std::rc::Rc;

/// How much work one run may take. A statement or a test is one unit.
const WORK: usize = 2_000;
const COMPARISON_STEPS: usize = 50_000;
/// A run is cut off when a number gets longer than this.
const NUMBER_BITS: u64 = 256;

/// A statement or test that was executed.
pub struct Move {
    pub command: Command,
    pub outcome: Option<bool>,
    pub after: State,
    pub emitted: Vec<Name>,
}

/// A run has reached the test of a loop.
pub struct LoopVisit {
    pub head: Span,
    pub state: State,
    /// How many events the run has emitted so far.
    pub events: usize,
}

#[derive(Default)]
pub struct Observation {
    /// Listed only on request, since few runs are shown.
    pub moves: Option<Vec<Move>>,
    pub events: Vec<Name>,
    /// The first breach of each claim.
    pub breaches: Vec<ClaimBreach>,
    pub visits: Vec<LoopVisit>,
    /// The claims and commands that the run reached.
    pub checked: Set<Span>,
    /// The claims of which some part could not be evaluated.
    pub undecided: Set<Span>,
    pub has_stopped: bool,
    /// Whether the run was still going when its work was spent.
    pub is_cut_off: bool,
    pub had_choices: bool,
    pub work: usize,
}

/// The conjuncts of a formula, each with the variables that it depends on.
type Conjuncts = Rc<[(Term, Vec<Var>)]>;
/// A word that only the first of two traces has.
type MissingWord = Option<Vec<Name>>;

/// Results that many runs need.
#[derive(Default)]
pub struct Memo {
    conjuncts: Map<Term, Conjuncts>,
    differences: Map<(Trace, Trace), Result<MissingWord, GaveUp>>,
}

/// The events that a trace speaks of: a word of `before`, and then the run's events from `from` on.
#[derive(Clone)]
struct Past {
    before: Trace,
    from: usize,
}

/// A loop that the run is in.
struct ActiveLoop {
    command: Command,
    past: Past,
    /// An iteration is not to blame for an invariant that was false before it.
    has_failed: bool,
    /// The variant's value at the last test.
    variant: Option<Vec<BigInt>>,
}

struct Monitor<'a> {
    subject: &'a Subject<'a>,
    case: &'a TestCase,
    memo: &'a mut Memo,
    guesser: Guesser<'a>,
    execution: Execution,
    /// The run's events as traces, as far as a check has needed them.
    events: Vec<Trace>,
    moves: usize,
    whole: Past,
    /// Innermost last.
    loops: Vec<ActiveLoop>,
    branch: Option<(Span, bool)>,
    seen: Observation,
}

impl Runs<'_> {
    pub(super) fn observe(&self, case: &TestCase, lists_moves: bool) -> Observation {
        let Runs { subject, distribution, .. } = self;
        let mut monitor = Monitor {
            subject,
            case,
            memo: &mut self.memo.borrow_mut(),
            guesser: Guesser::new(distribution, subject.functions, case),
            execution: Execution::new(&subject.judgement.command, case.start.clone()),
            events: Vec::new(),
            moves: 0,
            whole: Past { before: Trace::never(), from: 0 },
            loops: Vec::new(),
            branch: None,
            seen: Observation { moves: lists_moves.then(Vec::new), ..Observation::default() },
        };
        if let Ok(before) = monitor.guesser.plain_trace(&subject.judgement.pre.trace, &case.start) {
            monitor.whole.before = before;
        }
        monitor.run();
        let (work, had_choices) = (monitor.work(), monitor.guesser.had_choices);
        Observation { work, had_choices, events: monitor.execution.events, ..monitor.seen }
    }
}

impl Monitor<'_> {
    fn state(&self) -> &State {
        &self.execution.configuration.state
    }

    fn work(&self) -> usize {
        1 + self.seen.work + self.moves + self.guesser.work()
    }

    fn run(&mut self) {
        while let Some(command) = self.execution.configuration.advance() {
            match command.kind() {
                Kind::Annotation(assertion) => {
                    self.check_assertion(assertion, command.span());
                    continue;
                }
                // The head is not marked as checked: it also stands for an omitted invariant.
                Kind::While(repeat) => self.visit_loop(&command, repeat),
                _ => self.seen.checked.extend([command.span()]),
            }
            let events = self.execution.events.len();
            let outcome = match self.execution.step(&command, &mut self.guesser) {
                Ok(outcome) => outcome,
                Err(Halt::Aborted) => {
                    return self.breach(Moment::Abort, command.span(), FalsePart::Command(command));
                }
                Err(Halt::Blocked | Halt::Undecided) => return,
            };
            self.moves += 1;
            if let Some(moves) = &mut self.seen.moves {
                let after = self.execution.configuration.state.clone();
                let emitted = self.execution.events[events..].to_vec();
                moves.push(Move { command: command.clone(), outcome, after, emitted });
            }
            match (command.kind(), outcome) {
                (Kind::If(_), Some(outcome)) => self.branch = Some((command.span(), outcome)),
                (Kind::While(repeat), Some(true)) => self.check_bound(repeat),
                (Kind::While(_), _) => drop(self.loops.pop()),
                _ => {}
            }
            let is_huge = |value: &Value| matches!(value, Value::Int(n) if n.bits() > NUMBER_BITS);
            if self.work() > WORK || self.state().variables.values().any(is_huge) {
                self.seen.is_cut_off = true;
                return;
            }
        }
        self.seen.has_stopped = true;
        let (post, span) = (&self.subject.judgement.post, self.subject.post);
        self.check_formula(&post.formula, Moment::End, span);
        self.check_trace(&post.trace, &self.whole.clone(), Moment::End, span);
    }

    fn check_assertion(&mut self, assertion: &Assertion, span: Span) {
        let past = match (self.subject.monitored, self.loops.last()) {
            (Monitored::Judgement, _) => return,
            (Monitored::Auto, Some(active)) => active.past.clone(),
            _ => self.whole.clone(),
        };
        self.check_formula(&assertion.formula, Moment::Assertion, span);
        self.check_trace(&assertion.trace, &past, Moment::Assertion, span);
    }

    fn visit_loop(&mut self, command: &Command, repeat: &Loop) {
        let (state, events) = (self.state().clone(), self.execution.events.len());
        self.seen.visits.push(LoopVisit { head: command.span(), state, events });
        self.guesser.random.seed(self.case.seed_for(self.seen.visits.len()));
        let resumed = self.loops.pop_if(|active| active.command.is(command));
        let moment = if resumed.is_some() { Moment::Iteration } else { Moment::Entry };
        let mut active = resumed.unwrap_or_else(|| {
            let past = match (repeat.has_history, self.loops.last()) {
                (true, Some(outer)) => outer.past.clone(),
                (true, None) => self.whole.clone(),
                (false, _) => Past { before: Trace::epsilon(), from: events },
            };
            ActiveLoop { command: command.clone(), past, has_failed: false, variant: None }
        });
        let is_auto = self.subject.monitored == Monitored::Auto;
        if let Some((invariant, span)) = &repeat.invariant
            && is_auto
            && !active.has_failed
        {
            let formula_holds = self.check_formula(&invariant.formula, moment, *span);
            let is_inferred = repeat.cases.is_some() || repeat.split.is_some();
            let trace_holds =
                is_inferred || self.check_trace(&invariant.trace, &active.past, moment, *span);
            active.has_failed = !(formula_holds && trace_holds);
        }
        if is_auto && self.subject.judgement.is_total() {
            active.variant = self.check_descent(repeat, active.variant);
        }
        self.loops.push(active);
    }

    /// Gives the variant's present value.
    fn check_descent(&mut self, repeat: &Loop, before: Option<Vec<BigInt>>) -> Option<Vec<BigInt>> {
        let (parts, span) = repeat.variant.as_ref()?;
        let mut evaluator = self.guesser.evaluator(self.state());
        let now: Vec<BigInt> =
            parts.iter().map(|part| evaluator.int(part).ok()).collect::<Option<_>>()?;
        self.seen.checked.insert(*span);
        let Some(before) = before else { return Some(now) };
        // The bound of a variant with a single part is checked at the test.
        let falls =
            |(old, new): (&BigInt, &BigInt)| new < old && (parts.len() == 1 || !old.is_negative());
        if !before.iter().zip(&now).find(|(old, new)| old != new).is_some_and(falls) {
            let part = FalsePart::Variant { parts: parts.clone(), before, now: now.clone() };
            self.breach(Moment::Descent, *span, part);
        }
        Some(now)
    }

    /// For a loop whose test has just come out true.
    fn check_bound(&mut self, repeat: &Loop) {
        let now = self.loops.last().and_then(|active| active.variant.clone()).unwrap_or_default();
        if let (Some((parts, span)), [value]) = (&repeat.variant, &now[..])
            && value.is_negative()
        {
            let part = FalsePart::Variant { parts: parts.clone(), before: now.clone(), now };
            self.breach(Moment::Bound, *span, part);
        }
    }

    /// False only if some conjunct is known to be false.
    fn check_formula(&mut self, formula: &Term, moment: Moment, span: Span) -> bool {
        self.seen.checked.insert(span);
        let with_variables = |conjunct: Term| {
            let variables = variables_of(std::slice::from_ref(&conjunct), self.subject.functions);
            (conjunct, variables)
        };
        let conjuncts = self.memo.conjuncts.entry(formula.clone());
        let conjuncts = conjuncts
            .or_insert_with(|| formula.conjuncts().into_iter().map(with_variables).collect());
        let mut holds = true;
        for (conjunct, variables) in conjuncts.clone().iter() {
            let state = &self.execution.configuration.state;
            // A constant of the proof alone, such as the `K` for a variant, has no value in a run.
            let has_values = variables.iter().all(|x| state.variables.contains_key(x));
            match has_values.then(|| self.guesser.holds(conjunct, state)) {
                Some(Ok(true)) => {}
                Some(Ok(false)) => {
                    self.breach(moment, span, FalsePart::Conjunct(conjunct.clone()));
                    holds = false;
                }
                Some(Err(_)) | None => self.seen.undecided.extend([span]),
            }
        }
        holds
    }

    /// False only if the trace is known to lack a word.
    fn check_trace(&mut self, trace: &Trace, past: &Past, moment: Moment, span: Span) -> bool {
        self.events.extend(self.execution.events[self.events.len()..].iter().map(Trace::event));
        let happened = past.before.then(&Trace::cat(&self.events[past.from..]));
        let state = &self.execution.configuration.state;
        let Ok(allowed) = self.guesser.plain_trace(trace, state) else {
            self.seen.undecided.insert(span);
            return true;
        };
        if allowed == happened {
            return true;
        }
        self.seen.work += (happened.size() + allowed.size()) as usize / 4;
        let difference = self.memo.differences.entry((happened.clone(), allowed.clone()));
        match difference
            .or_insert_with(|| shortest_difference(&happened, &allowed, COMPARISON_STEPS))
        {
            Ok(None) => {}
            Ok(Some(word)) => {
                let (guards, word) = (Trace::guards(&[trace]), word.clone());
                self.breach(moment, span, FalsePart::Events { guards, allowed, word });
                return false;
            }
            Err(_) => {
                self.seen.undecided.insert(span);
                self.seen.work += WORK;
            }
        }
        true
    }

    fn breach(&mut self, moment: Moment, span: Span, part: FalsePart) {
        let breach = ClaimBreach {
            moment,
            span,
            part,
            state: self.state().clone(),
            branch: self.branch,
            moves: self.moves,
            events: self.execution.events.len(),
            rounds: self.seen.visits.len(),
        };
        if !self.seen.breaches.iter().any(|earlier| earlier.is_of_same_claim(&breach)) {
            self.seen.breaches.push(breach);
        }
    }
}
