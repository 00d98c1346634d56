//! One step of a run: a statement, or the test of an `if` or a `while`.

use super::{Configuration, Evaluator, State, Stuck, Value, primed};
use crate::trusted::logic::{
    Call, Command, Form, Has, Kind, Op, Statement, Term, Trace, Var, defined,
};
use crate::trusted::regular::GaveUp;

/// Why a step cannot be taken.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Halt {
    Aborted,
    /// The statement has no next state, its trace has no word, or the scheduler defers a choice.
    Blocked,
    /// A value or a formula could not be computed.
    Undecided,
}

/// What a step did, besides changing the configuration.
pub enum Effect {
    Silent,
    /// A test had this outcome.
    Tested(bool),
    /// A statement emitted some word of this trace, which has no guards and at least one word.
    Emitted(Trace),
}

/// Makes the choices of a run. A step makes all its choices before it changes the configuration.
pub trait Scheduler {
    fn evaluator<'a>(&'a self, state: &'a State) -> Evaluator<'a>;

    /// A number below `options`.
    fn pick(&mut self, options: usize) -> Result<usize, Halt>;

    /// New values for the targets, with which the relation holds.
    fn successor(
        &mut self,
        targets: &[Var],
        relation: &Term,
        before: &Configuration,
    ) -> Result<Vec<Value>, Halt>;

    /// The body that a call runs. Without a body, a call stands for its contract.
    fn body(&self, _procedure: &str) -> Option<Command> {
        None
    }

    /// The truth of a formula that evaluation cannot decide.
    fn decide(&mut self, _formula: &Term, _state: &State) -> Result<bool, Halt> {
        Err(Halt::Undecided)
    }

    /// Notes how much fuel an evaluation has taken.
    fn spend(&mut self, _fuel: u64) {}

    fn holds(&mut self, formula: &Term, state: &State) -> Result<bool, Halt> {
        let mut evaluator = self.evaluator(state);
        let (truth, fuel) = (evaluator.holds(formula), evaluator.fuel_spent());
        self.spend(fuel);
        truth.or_else(|_| self.decide(formula, state))
    }

    /// The plain trace that a guarded trace denotes in the state.
    fn plain_trace(&mut self, trace: &Trace, state: &State) -> Result<Trace, Halt> {
        let mut halt = None;
        let plain = trace.resolve_guards(&mut |guard| {
            let truth = self.holds(guard, state);
            halt = halt.or(truth.err());
            truth == Ok(true)
        });
        halt.map_or(Ok(plain), Err)
    }
}

impl From<Stuck> for Halt {
    fn from(stuck: Stuck) -> Halt {
        if stuck == Stuck::Aborted { Halt::Aborted } else { Halt::Undecided }
    }
}

impl From<GaveUp> for Halt {
    fn from(_: GaveUp) -> Halt {
        Halt::Undecided
    }
}

impl Configuration {
    /// Executes the command that `advance` has just given.
    pub fn step(
        &mut self,
        command: &Command,
        scheduler: &mut dyn Scheduler,
    ) -> Result<Effect, Halt> {
        match command.kind() {
            Kind::Annotation(_) | Kind::Seq(_) | Kind::Local(_) => Ok(Effect::Silent),
            Kind::Statement(statement) => self.statement(statement, scheduler),
            Kind::If(conditional) => {
                let outcome = self.test(&conditional.test, scheduler)?;
                self.push(if outcome { &conditional.then } else { &conditional.otherwise });
                Ok(Effect::Tested(outcome))
            }
            Kind::While(repeat) => {
                let outcome = self.test(&repeat.test, scheduler)?;
                if outcome {
                    self.push(command);
                    self.push(&repeat.body);
                }
                Ok(Effect::Tested(outcome))
            }
        }
    }

    /// The values of a program's expressions.
    fn values(&self, terms: &[Term], scheduler: &mut dyn Scheduler) -> Result<Vec<Value>, Stuck> {
        let mut evaluator = scheduler.evaluator(&self.state).aborting();
        let values = terms.iter().map(|term| evaluator.value(term)).collect();
        let fuel = evaluator.fuel_spent();
        scheduler.spend(fuel);
        values
    }

    /// Aborts unless the guard holds.
    fn require(&self, guard: &Term, scheduler: &mut dyn Scheduler) -> Result<(), Halt> {
        let holds = guard.is_true() || scheduler.holds(guard, &self.state)?;
        if holds { Ok(()) } else { Err(Halt::Aborted) }
    }

    fn test(&self, test: &Term, scheduler: &mut dyn Scheduler) -> Result<bool, Halt> {
        if !test.has(Has::Either) {
            return match self.values(std::slice::from_ref(test), scheduler) {
                Ok(values) => Ok(values == [Value::Bool(true)]),
                Err(Stuck::Aborted) => Err(Halt::Aborted),
                Err(Stuck::Open | Stuck::Undecided) => {
                    self.require(&defined(test), scheduler)?;
                    scheduler.decide(test, &self.state)
                }
            };
        }
        match test.op() {
            Op::Either => Ok(scheduler.pick(2)? == 1),
            Op::Not => Ok(!self.test(&test.args()[0], scheduler)?),
            Op::And | Op::Or => {
                let deciding = *test.op() == Op::Or;
                for operand in test.args() {
                    if self.test(operand, scheduler)? == deciding {
                        return Ok(deciding);
                    }
                }
                Ok(!deciding)
            }
            _ => Err(Halt::Undecided),
        }
    }

    fn statement(
        &mut self,
        statement: &Statement,
        scheduler: &mut dyn Scheduler,
    ) -> Result<Effect, Halt> {
        match statement.form() {
            Form::Unknown(_) => return Err(Halt::Undecided),
            Form::Assign(expressions) => match self.values(expressions, scheduler) {
                // The value depends on an unspecified `x / 0`, so the scheduler chooses it below.
                Err(Stuck::Open) => {}
                values => {
                    self.state.set(&statement.targets, values?);
                    return Ok(Effect::Silent);
                }
            },
            // Drops `descent` from the guard: a run does not abort if the measure fails to fall.
            Form::Call(call) if !call.descent.is_true() => {
                let plain = Call { descent: Term::bool(true), ..call.clone() };
                return self.statement(&plain.statement(), scheduler);
            }
            Form::Call(call) if let Some(body) = scheduler.body(&call.procedure.name) => {
                self.require(&statement.guard, scheduler)?;
                let arguments = self.values(&call.arguments, scheduler)?;
                self.enter(call, arguments, &body);
                return Ok(Effect::Silent);
            }
            _ => {}
        }
        self.specification(statement, scheduler)
    }

    /// Runs a statement by its specification, `targets : [ guard ~> relation | trace ]`.
    fn specification(
        &mut self,
        statement: &Statement,
        scheduler: &mut dyn Scheduler,
    ) -> Result<Effect, Halt> {
        self.require(&statement.guard, scheduler)?;
        let (targets, trace) = (&statement.targets, &statement.trace);
        // The trace's guards may mention the new values, which must leave it a word to emit.
        let has_word = trace.exactly_inhabited()?;
        let relation = statement.relation.and(&has_word);
        let primed = primed(targets);
        let needed = if targets.is_empty() { &relation } else { &has_word };
        if !needed.mentions(&primed) && !scheduler.holds(needed, &self.state)? {
            return Err(Halt::Blocked);
        } else if targets.is_empty() {
            return scheduler.plain_trace(trace, &self.state).map(Effect::Emitted);
        }
        let values = scheduler.successor(targets, &relation, self)?;
        let emitted = scheduler.plain_trace(trace, &self.state.with(&primed, &values))?;
        self.state.set(targets, values);
        Ok(Effect::Emitted(emitted))
    }
}
