//! Flattens a loop's body into the instructions that `explore` runs. It goes backwards, to find the
//! variables that are live after each instruction.

use super::{Cases, given_invariant};
use crate::prove::auto::ghosts::Ghosts;
use crate::trusted::logic::{
    Command, Conditional, Kind, Loop, Role, Set, Statement, Substitution, Term, Trace, Var, may,
};

pub enum Operation {
    Assume(Term),
    Assign(Substitution),
    Emit(Trace),
    /// Runs one list or the other.
    Either(Vec<Instruction>, Vec<Instruction>),
    /// Forgets the events so far, because an inner loop's `history` describes them.
    Restart,
    /// An inner loop whose invariant is inferred too, and new unknowns for what it changes.
    Infer(Command, Substitution),
}

pub struct Instruction {
    pub operation: Operation,
    /// The variables whose values can still decide a test, an event or a case.
    pub live: Set<Var>,
}

/// A new unknown, to be the variable's value.
pub fn unknown_like(x: &Var) -> Term {
    Var::fresh(x.name(), x.ty(), Role::Constant).term()
}

fn unknowns(variables: &[Var]) -> Substitution {
    Substitution(variables.iter().map(|x| (x.clone(), unknown_like(x))).collect())
}

/// Changes `live` from the variables that are live after the command to those before it.
pub fn instructions_of(command: &Command, live: &mut Set<Var>) -> Vec<Instruction> {
    branch(&Term::bool(true), command, live)
}

/// Collects instructions from the last to the first.
struct Backwards<'l> {
    instructions: Vec<Instruction>,
    live: &'l mut Set<Var>,
}

impl Backwards<'_> {
    fn push(&mut self, operation: Operation) {
        self.instructions.push(Instruction { operation, live: self.live.clone() });
    }

    fn assume(&mut self, formula: &Term) {
        if !formula.is_true() {
            self.push(Operation::Assume(formula.clone()));
            self.live.extend(formula.variables());
        }
    }

    fn emit(&mut self, trace: &Trace) {
        if !trace.is_epsilon() {
            self.push(Operation::Emit(trace.clone()));
            self.live.extend(trace.term().variables());
        }
    }

    fn assign(&mut self, Substitution(mut values): Substitution) {
        values.retain(|(x, _)| self.live.contains(x));
        if values.is_empty() {
            return;
        }
        self.push(Operation::Assign(Substitution(values.clone())));
        self.live.retain(|x| values.iter().all(|(target, _)| target != x));
        self.live.extend(values.iter().flat_map(|(_, value)| value.variables()));
    }

    fn havoc(&mut self, variables: &[Var]) {
        let values = unknowns(variables);
        self.assign(values.clone());
        // The unknowns are values, not variables of the program, so they are not live.
        self.live.retain(|x| values.0.iter().all(|(_, unknown)| **x != *unknown));
    }

    fn command(&mut self, command: &Command) {
        match command.kind() {
            Kind::Annotation(_) => {}
            Kind::Statement(statement) => self.statement(statement),
            Kind::Seq(parts) => parts.iter().rev().for_each(|part| self.command(part)),
            Kind::If(conditional) => {
                let (mut for_then, mut for_otherwise) = (self.live.clone(), self.live.clone());
                let Conditional { test, then, otherwise, .. } = conditional;
                let then = branch(&may(test, true), then, &mut for_then);
                let otherwise = branch(&may(test, false), otherwise, &mut for_otherwise);
                self.push(Operation::Either(then, otherwise));
                for_then.extend(for_otherwise);
                *self.live = for_then;
            }
            Kind::Local(block) => {
                let outer = Ghosts::of(vec![block.variable.clone()]);
                self.assign(outer.names());
                self.command(&block.body);
                self.command(&block.start);
                self.assign(outer.values());
            }
            Kind::While(repeat) => self.inner_loop(command, repeat),
        }
    }

    fn statement(&mut self, statement: &Statement) {
        if let Some(assignment) = statement.assignment() {
            return self.assign(assignment);
        }
        let primed: Vec<Var> =
            statement.targets.iter().map(|x| x.with_role(Role::Primed)).collect();
        self.assign(Substitution::to_role(&statement.targets, Role::Primed));
        self.emit(&statement.trace);
        self.assume(&statement.relation);
        self.havoc(&primed);
        self.assume(&statement.guard);
    }

    /// Of an inner loop, only what Auto will know of it is used: its invariant and its test.
    fn inner_loop(&mut self, command: &Command, repeat: &Loop) {
        let written = given_invariant(repeat);
        self.assume(&written.formula.and(&may(&repeat.test, false)));
        if Cases::of(repeat).is_some() {
            self.push(Operation::Infer(command.clone(), unknowns(&command.changes())));
            let annotations = command.annotations();
            let in_annotations = annotations.iter().flat_map(|annotation| annotation.terms());
            self.live.extend(in_annotations.flat_map(Term::variables));
            self.live.extend(command.terms().iter().flat_map(Term::variables));
            self.live.extend(command.changes());
            self.live.retain(|x| x.role() != Role::Primed);
            return;
        }
        self.emit(&written.trace);
        if repeat.has_history {
            self.push(Operation::Restart);
        }
        self.havoc(&command.changes());
    }
}

/// The instructions for `assume condition; command`.
fn branch(condition: &Term, command: &Command, live: &mut Set<Var>) -> Vec<Instruction> {
    let mut backwards = Backwards { instructions: Vec::new(), live };
    backwards.command(command);
    backwards.assume(condition);
    backwards.instructions.reverse();
    backwards.instructions
}
