//! Runs a command by the paper's big-step semantics.

use super::continuation::{Continuation, Task};
use super::emit::{choose_word, has_word};
use super::{Evaluator, State, Stuck, Value};
use crate::trusted::logic::{
    Call, Command, Conditional, Form, Functions, Has, Kind, Loop, Name, Op, Procedure, Role,
    Specification, Statement, Term, Trace, Var,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Stopped,
    Aborted,
    /// A statement has no successor, or no word.
    Blocked,
    OutOfSteps,
    /// A formula could not be evaluated.
    Undecided,
}

/// Settles what the semantics leaves open.
pub trait Chooser {
    /// A number below `options`.
    fn pick(&mut self, options: usize) -> usize;
    /// New values for the statement's variables that satisfy its relation.
    fn successor(&mut self, statement: &Statement, state: &State) -> Result<Vec<Value>, Outcome>;
    /// The truth of a formula that evaluation alone cannot decide.
    fn decide(&mut self, formula: &Term, state: &State) -> Result<bool, Outcome>;
}

/// What a call leads to.
pub trait Procedures {
    fn procedure(&self, name: &str) -> Option<&Procedure>;
    fn implementation(&self, name: &str) -> Option<&Command>;
}

pub struct Machine<'a> {
    pub state: State,
    pub trace: Vec<Name>,
    /// The work that evaluation has taken so far.
    pub fuel_spent: u64,
    procedures: &'a dyn Procedures,
    functions: &'a Functions,
    chooser: &'a mut dyn Chooser,
    pub ahead: Continuation,
}

type Step<T = ()> = Result<T, Outcome>;

impl From<Stuck> for Outcome {
    fn from(stuck: Stuck) -> Outcome {
        if stuck == Stuck::Undecided { Outcome::Undecided } else { Outcome::Aborted }
    }
}

impl<'a> Machine<'a> {
    pub fn new(
        procedures: &'a dyn Procedures,
        functions: &'a Functions,
        state: State,
        chooser: &'a mut dyn Chooser,
    ) -> Machine<'a> {
        Machine {
            state,
            trace: Vec::new(),
            fuel_spent: 0,
            procedures,
            functions,
            chooser,
            ahead: Continuation::default(),
        }
    }

    /// Runs for at most `steps` statements and tests. `observe` sees each afterwards, with a test's outcome.
    /// Also returns the command at which the run ended early.
    pub fn run(
        &mut self,
        command: &Command,
        mut steps: u64,
        observe: &mut dyn FnMut(&Machine, &Command, Option<bool>),
    ) -> (Outcome, Option<Command>) {
        self.start(command);
        while let Some(next) = self.advance() {
            if matches!(next.kind(), Kind::Annotation(_)) {
                continue;
            }
            let result = if steps == 0 { Err(Outcome::OutOfSteps) } else { self.execute(&next) };
            match result {
                Ok(outcome) => observe(self, &next, outcome),
                Err(outcome) => return (outcome, Some(next)),
            }
            steps -= 1;
        }
        (Outcome::Stopped, None)
    }

    pub fn start(&mut self, command: &Command) {
        self.ahead = Continuation::of(command);
    }

    /// Goes on to the next statement, test or annotation, which the caller then has to `execute`.
    pub fn advance(&mut self) -> Option<Command> {
        self.ahead.next(&mut self.state)
    }

    /// Gives a test's outcome.
    pub fn execute(&mut self, command: &Command) -> Step<Option<bool>> {
        match command.kind() {
            Kind::Annotation(_) | Kind::Seq(_) | Kind::Local(_) => Ok(None),
            Kind::Statement(statement) => self.statement(statement).map(|()| None),
            Kind::If(Conditional { test, .. }) | Kind::While(Loop { test, .. }) => {
                let outcome = self.test(test)?;
                self.ahead.branch(command, outcome);
                Ok(Some(outcome))
            }
        }
    }

    fn values(&mut self, expressions: &[Term]) -> Step<Vec<Value>> {
        let mut evaluator = Evaluator::new(self.functions, &self.state).aborting();
        let values =
            expressions.iter().map(|expression| Ok(evaluator.value(expression)?)).collect();
        self.fuel_spent += evaluator.fuel_spent();
        values
    }

    fn holds(&mut self, formula: &Term) -> Step<bool> {
        let mut evaluator = Evaluator::new(self.functions, &self.state);
        let truth = evaluator.holds(formula);
        self.fuel_spent += evaluator.fuel_spent();
        truth.or_else(|_| self.chooser.decide(formula, &self.state))
    }

    fn test(&mut self, test: &Term) -> Step<bool> {
        match test.op() {
            _ if !test.has(Has::Either) => {
                Ok(self.values(std::slice::from_ref(test))? == [Value::Bool(true)])
            }
            Op::Either => Ok(self.chooser.pick(2) == 1),
            Op::Not => Ok(!self.test(&test.args()[0])?),
            op => {
                let settling = *op == Op::Or;
                for operand in test.args() {
                    if self.test(operand)? == settling {
                        return Ok(settling);
                    }
                }
                Ok(!settling)
            }
        }
    }

    fn statement(&mut self, statement: &Statement) -> Step {
        match statement.form() {
            Form::Assign(expressions) => {
                let values = self.values(expressions)?;
                self.state.variables.extend(statement.targets.iter().cloned().zip(values));
                Ok(())
            }
            Form::Call(call) => self.call(call),
            Form::Unknown(_) => Err(Outcome::Undecided),
            _ => self.specification(statement),
        }
    }

    fn call(&mut self, Call { procedure, arguments, target, .. }: &Call) -> Step {
        let (values, height) = (self.values(arguments)?, self.ahead.0.len());
        if let (Some(result), Some(target)) = (&procedure.result, target) {
            self.ahead.0.push(Task::Deliver {
                result: result.clone(),
                old: self.state.get(result),
                target: target.clone(),
            });
        }
        self.ahead.0.push(Task::Return(
            procedure.parameters.iter().map(|p| (p.clone(), self.state.get(p))).collect(),
        ));
        self.state.variables.extend(procedure.parameters.iter().cloned().zip(values));
        let Some(body) = self.procedures.implementation(&procedure.name) else {
            self.specification(&procedure.contract)?;
            self.ahead.end_call(height, &mut self.state);
            return Ok(());
        };
        self.ahead.0.push(Task::Run(body.clone()));
        if self.holds(&procedure.contract.guard)? { Ok(()) } else { Err(Outcome::Aborted) }
    }

    fn specification(&mut self, statement: &Statement) -> Step {
        if !self.holds(&statement.guard)? {
            return Err(Outcome::Aborted);
        }
        // A word must be left to emit, so the trace's guards constrain the new values too.
        let has_word = has_word(&statement.trace)?;
        let primed: Vec<Var> =
            statement.targets.iter().map(|x| x.with_role(Role::Primed)).collect();
        let mut values = Vec::new();
        if has_word.mentions(&primed) {
            let relation = statement.relation.and(&has_word);
            values = self.chooser.successor(
                &Statement::new(
                    Form::Spec,
                    Specification { relation, ..statement.specification().clone() },
                ),
                &self.state,
            )?;
        } else if !self.holds(&has_word)?
            || primed.is_empty() && !self.holds(&statement.relation)?
        {
            return Err(Outcome::Blocked);
        } else if !primed.is_empty() {
            values = self.chooser.successor(statement, &self.state)?;
        }
        self.state.variables.extend(primed.iter().cloned().zip(values.iter().cloned()));
        let words = self.in_force(&statement.trace);
        for new in &primed {
            self.state.variables.remove(new);
        }
        self.trace.extend(choose_word(&words?, self.chooser)?);
        self.state.variables.extend(statement.targets.iter().cloned().zip(values));
        Ok(())
    }

    /// The plain trace that this one is in the state.
    fn in_force(&mut self, trace: &Trace) -> Step<Trace> {
        let mut stuck = None;
        let plain = trace.resolve_guards(&mut |guard| {
            self.holds(guard).map_err(|why| stuck = Some(why)) == Ok(true)
        });
        stuck.map_or(Ok(plain), Err)
    }
}
