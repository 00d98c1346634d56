//! What a run still has to do. It is a stack of its own, so recursion can go deep.

use super::{State, Value};
use crate::trusted::logic::{Block, Command, Kind, Var};

/// The next task is the last.
#[derive(Clone, Default)]
pub struct Continuation(pub(super) Vec<Task>);

#[derive(Clone)]
pub(super) enum Task {
    Run(Command),
    /// After a call or a block, these variables get their values back.
    Return(Vec<(Var, Value)>),
    /// After `target := p(e)`, the value of `result` moves to `target`, and `result` has its old one again.
    Deliver {
        result: Var,
        old: Value,
        target: Var,
    },
}

/// The state, the commands ahead, and the values that blocks and calls will give back. A run that is at the same
/// position twice can go round for ever.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Position {
    values: Vec<(Var, Value)>,
    /// With None where values are given back.
    ahead: Vec<Option<usize>>,
    owed: Vec<(Var, Value)>,
}

impl Continuation {
    pub fn of(command: &Command) -> Continuation {
        Continuation(vec![Task::Run(command.clone())])
    }

    /// Goes on to the next statement, test or annotation.
    pub fn next(&mut self, state: &mut State) -> Option<Command> {
        loop {
            match self.0.pop()? {
                Task::Return(saved) => state.variables.extend(saved),
                Task::Deliver { result, old, target } => {
                    let value = state.get(&result);
                    state.variables.extend([(result, old), (target, value)]);
                }
                Task::Run(command) => match command.kind() {
                    Kind::Seq(parts) => self.0.extend(parts.iter().rev().cloned().map(Task::Run)),
                    Kind::Local(Block { variable, start, body }) => {
                        let outer = Task::Return(vec![(variable.clone(), state.get(variable))]);
                        self.0.extend([outer, Task::Run(body.clone()), Task::Run(start.clone())]);
                    }
                    _ => return Some(command),
                },
            }
        }
    }

    /// Gives back the values that a call without a body owes. Its tasks are those above the first `height`.
    pub(super) fn end_call(&mut self, height: usize, state: &mut State) {
        Continuation(self.0.split_off(height)).next(state);
    }

    /// Goes on after the test of an `if` or a `while` has had this outcome.
    pub fn branch(&mut self, command: &Command, outcome: bool) {
        match (command.kind(), outcome) {
            (Kind::If(conditional), true) => self.0.push(Task::Run(conditional.then.clone())),
            (Kind::If(conditional), false) => self.0.push(Task::Run(conditional.otherwise.clone())),
            (Kind::While(repeat), true) => {
                self.0.extend([Task::Run(command.clone()), Task::Run(repeat.body.clone())])
            }
            _ => {}
        }
    }

    /// Those ahead, in their order.
    pub fn commands(&self) -> Vec<Command> {
        let command =
            |task: &Task| if let Task::Run(command) = task { Some(command.clone()) } else { None };
        self.0.iter().rev().filter_map(command).collect()
    }

    /// Whether the run is inside a block or a call.
    pub fn owes_values(&self) -> bool {
        self.0.iter().any(|task| !matches!(task, Task::Run(_)))
    }

    /// Where a run stands that has just come to `current`.
    pub fn position(&self, current: &Command, state: &State) -> Position {
        let (mut ahead, mut owed) = (vec![Some(current.identity())], Vec::new());
        for task in &self.0 {
            ahead.push(if let Task::Run(command) = task { Some(command.identity()) } else { None });
            match task {
                Task::Run(_) => {}
                Task::Return(saved) => owed.extend(saved.iter().cloned()),
                Task::Deliver { result, old, .. } => owed.push((result.clone(), old.clone())),
            }
        }
        let set = state.variables.iter().filter(|(x, value)| **value != Value::zero(x.ty()));
        let mut values: Vec<(Var, Value)> =
            set.map(|(x, value)| (x.clone(), value.clone())).collect();
        values.sort_by_key(|(x, _)| x.id());
        Position { values, ahead, owed }
    }
}
