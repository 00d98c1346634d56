//! A run between two steps: its state, and what it still has to do. That continuation is a stack
//! on the heap, so a program's recursion can go deep.

use super::{State, Value};
use crate::trusted::logic::{Block, Call, Command, Kind, Statement, Var};

#[derive(Clone)]
pub struct Configuration {
    pub state: State,
    /// The next task is the last.
    continuation: Vec<Pending>,
    /// How many calls have been entered and not yet left.
    pub active_calls: usize,
}

#[derive(Clone)]
enum Pending {
    Run(Command),
    Leave(Exit),
}

/// What happens at the end of a block or a call.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Exit {
    /// These variables get their outer values back.
    saved: Vec<(Var, Value)>,
    /// For `x := p(e)`, the procedure's result and `x`.
    delivery: Option<(Var, Var)>,
    is_call: bool,
}

/// Configurations with equal fingerprints have the same runs.
#[derive(PartialEq, Eq, Hash)]
pub struct Fingerprint {
    values: Vec<(Var, Value)>,
    /// The identity of each command ahead, with `None` for each of the exits.
    commands: Vec<Option<usize>>,
    exits: Vec<Exit>,
}

impl Configuration {
    pub fn new(command: &Command, state: State) -> Configuration {
        Configuration { state, continuation: vec![Pending::Run(command.clone())], active_calls: 0 }
    }

    /// Goes on to the next statement, test or annotation, for the caller to pass to `step`.
    pub fn advance(&mut self) -> Option<Command> {
        loop {
            match self.continuation.pop()? {
                Pending::Leave(Exit { saved, delivery, is_call }) => {
                    self.active_calls -= usize::from(is_call);
                    let delivered = delivery.map(|(result, x)| (x, self.state.get(&result)));
                    self.state.variables.extend(saved.into_iter().chain(delivered));
                }
                Pending::Run(command) => match command.kind() {
                    Kind::Seq(parts) => parts.iter().rev().for_each(|part| self.push(part)),
                    Kind::Local(Block { variable, start, body }) => {
                        let saved = vec![(variable.clone(), self.state.get(variable))];
                        let exit = Exit { saved, delivery: None, is_call: false };
                        self.continuation.push(Pending::Leave(exit));
                        self.push(body);
                        self.push(start);
                    }
                    _ => return Some(command),
                },
            }
        }
    }

    pub(super) fn push(&mut self, command: &Command) {
        self.continuation.push(Pending::Run(command.clone()));
    }

    pub(super) fn enter(&mut self, call: &Call, arguments: Vec<Value>, body: &Command) {
        let parameters = &call.procedure.parameters;
        let delivery = call.procedure.result.clone().zip(call.target.clone());
        let hidden = parameters.iter().chain(delivery.iter().map(|(result, _)| result));
        let saved = hidden.map(|x| (x.clone(), self.state.get(x))).collect();
        self.continuation.push(Pending::Leave(Exit { saved, delivery, is_call: true }));
        self.active_calls += 1;
        self.state.set(parameters, arguments);
        self.push(body);
    }

    /// The height of the stack.
    pub fn depth(&self) -> usize {
        self.continuation.len()
    }

    /// The commands ahead, in their order. The end of a block stands as an assignment, and the
    /// return from a call is left out.
    pub fn commands(&self) -> Vec<Command> {
        let command = |pending: &Pending| match pending {
            Pending::Run(command) => Some(command.clone()),
            Pending::Leave(Exit { is_call: true, .. }) => None,
            Pending::Leave(Exit { saved, .. }) => {
                let (targets, values) =
                    saved.iter().map(|(x, old)| (x.clone(), old.literal())).unzip();
                let restore = Kind::Statement(Statement::assign(targets, values));
                Some(Command::new(restore, Default::default()))
            }
        };
        self.continuation.iter().rev().filter_map(command).collect()
    }

    /// The fingerprint of a run that has advanced to `current`.
    pub fn fingerprint(&self, current: &Command) -> Fingerprint {
        let mut fingerprint = Fingerprint::new(current, &self.state);
        for pending in &self.continuation {
            match pending {
                Pending::Run(command) => fingerprint.commands.push(Some(command.identity())),
                Pending::Leave(exit) => {
                    fingerprint.commands.push(None);
                    fingerprint.exits.push(exit.clone());
                }
            }
        }
        fingerprint
    }
}

impl Fingerprint {
    /// The fingerprint of the command alone, with nothing after it.
    pub fn new(command: &Command, state: &State) -> Fingerprint {
        let nonzero = state.variables.iter().filter(|(x, value)| **value != Value::zero(x.ty()));
        let mut values: Vec<_> = nonzero.map(|(x, value)| (x.clone(), value.clone())).collect();
        values.sort_by_key(|(x, _)| x.id());
        Fingerprint { values, commands: vec![Some(command.identity())], exits: Vec::new() }
    }

    /// About how many numbers it holds.
    pub fn size(&self) -> usize {
        self.commands.len() + self.values.iter().map(|(_, value)| value.size()).sum::<usize>()
    }
}
