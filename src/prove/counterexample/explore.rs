//! Follows all runs from one state, the shorter ones first.

use super::positions::{PositionId, Positions};
use super::successors::{Outlook, successors};
use super::{Unconvincing, holds};
use crate::semantics::{Continuation, Evaluator, State, Stuck, has_word};
use crate::solve::Solver;
use crate::text::limits;
use crate::trusted::logic::{
    Command, Conditional, Form, Judgement, Kind, Loop, Role, Set, Statement, Term, Trace, defined,
    may,
};
use crate::trusted::regular::shortest_difference;
use std::collections::VecDeque;

/// A run so far.
#[derive(Clone)]
struct Run {
    state: State,
    ahead: Continuation,
    /// The words of the precondition's trace, and then those of each statement.
    words: Vec<Trace>,
    /// Where it last tested a loop.
    last: Option<PositionId>,
}

/// Why a run is not followed further.
enum End {
    BreaksTheJudgement,
    /// It has stopped in order or is blocked, or other runs stand for it.
    Harmless,
    Unsettled(&'static str),
}

const TOO_HARD: End = End::Unsettled("a formula on the way could not be decided");

struct Explorer<'a, 's> {
    judgement: &'a Judgement,
    solver: &'a mut Solver<'s>,
    pending: VecDeque<Run>,
    positions: Positions,
    seen: Set<(PositionId, Vec<Trace>)>,
    /// A state in which a run has stopped.
    ending: Option<State>,
    /// Why some run was not followed to its end.
    doubt: Option<&'static str>,
    steps: usize,
    choices: usize,
}

/// Succeeds if some run aborts, ends outside the postcondition, or, for a total judgement, goes round.
pub fn break_it(
    judgement: &Judgement,
    start: &State,
    solver: &mut Solver,
) -> Result<(), Unconvincing> {
    let (pending, positions, seen) = Default::default();
    let mut explorer = Explorer {
        judgement,
        solver,
        pending,
        positions,
        seen,
        ending: None,
        doubt: None,
        steps: 0,
        choices: 0,
    };
    let Ok(past) = explorer.in_force(&judgement.pre.trace, start) else {
        return Err(Unconvincing::Unsettled(
            "a guard of the precondition's trace could not be decided",
        ));
    };
    let ahead = Continuation::of(&judgement.command);
    explorer.pending.push_back(Run { state: start.clone(), ahead, words: vec![past], last: None });
    while let Some(run) = explorer.pending.pop_front() {
        match explorer.follow(run) {
            End::BreaksTheJudgement => return Ok(()),
            End::Harmless => {}
            End::Unsettled(reason) => explorer.doubt = Some(reason),
        }
    }
    if judgement.is_total() && explorer.positions.has_circle() {
        return Ok(());
    }
    Err(explorer.doubt.map_or(Unconvincing::RunsAreRight(explorer.ending), Unconvincing::Unsettled))
}

impl Explorer<'_, '_> {
    fn follow(&mut self, mut run: Run) -> End {
        loop {
            self.steps += 1;
            if self.steps > limits::COUNTEREXAMPLE_STEPS
                || run.words.len() > limits::COUNTEREXAMPLE_EMISSIONS
            {
                return End::Unsettled("its runs are too long, or too many, to follow them all");
            }
            let Some(command) = run.ahead.next(&mut run.state) else {
                return self.stop(run).unwrap_or_else(|end| end);
            };
            let step = match command.kind() {
                Kind::Statement(statement) => self.statement(statement, &mut run),
                Kind::If(Conditional { test, .. }) => self.fork(&command, test, &run),
                Kind::While(repeat) => self.repeat(&command, repeat, &mut run),
                Kind::Seq(_) | Kind::Local(_) | Kind::Annotation(_) => Ok(()),
            };
            if let Err(end) = step {
                return end;
            }
        }
    }

    fn holds(&mut self, formula: &Term, state: &State) -> Result<bool, End> {
        holds(formula, state, self.solver).ok_or(TOO_HARD)
    }

    /// The plain trace that this one is in the state.
    fn in_force(&mut self, trace: &Trace, state: &State) -> Result<Trace, End> {
        let mut is_decided = true;
        let plain = trace.resolve_guards(&mut |guard| {
            let truth = holds(guard, state, self.solver);
            is_decided &= truth.is_some();
            truth == Some(true)
        });
        if is_decided { Ok(plain) } else { Err(TOO_HARD) }
    }

    fn stop(&mut self, run: Run) -> Result<End, End> {
        if !self.holds(&self.judgement.post.formula, &run.state)? {
            return Ok(End::BreaksTheJudgement);
        }
        let allowed = self.in_force(&self.judgement.post.trace, &run.state)?;
        match shortest_difference(&Trace::cat(&run.words), &allowed, limits::STEPS_PER_SECOND) {
            Ok(Some(_)) => return Ok(End::BreaksTheJudgement),
            Ok(None) => {}
            Err(_) => {
                return Err(End::Unsettled("comparing the traces took too much time or memory"));
            }
        }
        self.ending.get_or_insert(run.state);
        Ok(End::Harmless)
    }

    /// A call stands for its contract.
    fn statement(&mut self, statement: &Statement, run: &mut Run) -> Result<(), End> {
        if !self.holds(&statement.guard, &run.state)? {
            return Err(End::BreaksTheJudgement);
        }
        if let Form::Assign(expressions) = statement.form() {
            let mut evaluator = Evaluator::new(self.solver.functions(), &run.state);
            let values: Result<Vec<_>, Stuck> =
                expressions.iter().map(|e| evaluator.value(e)).collect();
            let values =
                values.map_err(|_| End::Unsettled("a value on the way is too large to compute"))?;
            run.state.variables.extend(statement.targets.iter().cloned().zip(values));
            return Ok(());
        }
        let relation = statement.relation.and(&has_word(&statement.trace).map_err(|_| TOO_HARD)?);
        if statement.targets.is_empty() {
            if !self.holds(&relation, &run.state)? {
                return Err(End::Harmless);
            }
            return self.emit(&statement.trace, run);
        }
        self.choices += 1;
        if self.choices > limits::COUNTEREXAMPLE_CHOICES {
            return Err(End::Unsettled("its runs choose new values too often to follow them all"));
        }
        let found =
            successors(&statement.targets, &relation, &run.state, &self.outlook(run), self.solver);
        for both in found.states {
            let mut next = Run { state: both, ..run.clone() };
            self.emit(&statement.trace, &mut next)?;
            for x in &statement.targets {
                let value = next.state.variables.remove(&x.with_role(Role::Primed));
                next.state.variables.extend(value.map(|value| (x.clone(), value)));
            }
            self.pending.push_back(next);
        }
        Err(if found.are_all {
            End::Harmless
        } else {
            End::Unsettled("a statement on the way has too many results to try them all")
        })
    }

    fn emit(&mut self, trace: &Trace, run: &mut Run) -> Result<(), End> {
        if !trace.is_epsilon() {
            run.words.push(self.in_force(trace, &run.state)?);
        }
        Ok(())
    }

    fn outlook(&self, run: &Run) -> Outlook {
        let Judgement { pre, command, post, .. } = self.judgement;
        let emitted = command.terms().into_iter().filter_map(|term| Trace::of(&term));
        let is_silent =
            emitted.chain([pre.trace.clone(), post.trace.clone()]).all(|trace| trace.is_epsilon());
        let is_whole = is_silent && !run.ahead.owes_values();
        Outlook { commands: run.ahead.commands(), post: post.formula.clone(), is_whole }
    }

    /// Queues a run for each outcome that the test can have.
    fn fork(&mut self, command: &Command, test: &Term, run: &Run) -> Result<(), End> {
        if !self.holds(&defined(test), &run.state)? {
            return Err(End::BreaksTheJudgement);
        }
        for outcome in [false, true] {
            if self.holds(&may(test, outcome), &run.state)? {
                let mut next = run.clone();
                next.ahead.branch(command, outcome);
                self.pending.push_back(next);
            }
        }
        Err(End::Harmless)
    }

    fn repeat(&mut self, command: &Command, repeat: &Loop, run: &mut Run) -> Result<(), End> {
        let here = self.positions.arrive(run.last, run.ahead.position(command, &run.state));
        run.last = Some(here);
        if self.judgement.is_total()
            && self.positions.is_worth_a_look()
            && self.positions.has_circle()
        {
            return Err(End::BreaksTheJudgement);
        }
        if !self.seen.insert((here, run.words.clone())) {
            return Err(End::Harmless);
        }
        self.fork(command, &repeat.test, run)
    }
}
