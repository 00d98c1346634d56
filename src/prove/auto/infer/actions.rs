//! A loop's body as a list of simple actions, each with the variables that still matter after it.

use super::{Cases, given_invariant};
use crate::prove::auto::ghosts::Ghosts;
use crate::trusted::logic::{
    Command, Kind, Loop, Role, Set, Statement, Substitution, Term, Trace, Var, may,
};

pub enum Action {
    Assume(Term),
    Assign(Substitution),
    Emit(Trace),
    Either(Vec<Move>, Vec<Move>),
    /// Forgets the events so far, for a `history` that describes them anew.
    Restart,
    /// An inner loop whose invariant is inferred too, and values for what it changes.
    Infer(Command, Substitution),
}

pub struct Move {
    pub action: Action,
    /// The variables whose values can still decide a test, an event or a case.
    pub live: Set<Var>,
}

/// A value for the variable of which nothing is known.
pub fn unknown_like(x: &Var) -> Term {
    Var::fresh(x.name(), x.ty(), Role::Constant).term()
}

fn unknowns(variables: &[Var]) -> Substitution {
    Substitution(variables.iter().map(|x| (x.clone(), unknown_like(x))).collect())
}

/// `live` is what matters after the command, and becomes what matters before it.
pub fn moves_of(command: &Command, live: &mut Set<Var>) -> Vec<Move> {
    let mut backwards = Backwards { moves: Vec::new(), live };
    backwards.command(command);
    backwards.finish()
}

/// Lists moves from the last to the first.
struct Backwards<'l> {
    moves: Vec<Move>,
    live: &'l mut Set<Var>,
}

impl Backwards<'_> {
    fn finish(mut self) -> Vec<Move> {
        self.moves.reverse();
        self.moves
    }

    fn push(&mut self, action: Action) {
        self.moves.push(Move { action, live: self.live.clone() });
    }

    fn assume(&mut self, formula: &Term) {
        if !formula.is_true() {
            self.push(Action::Assume(formula.clone()));
            self.live.extend(formula.variables());
        }
    }

    fn emit(&mut self, trace: &Trace) {
        if !trace.is_epsilon() {
            self.push(Action::Emit(trace.clone()));
            self.live.extend(trace.term().variables());
        }
    }

    fn assign(&mut self, Substitution(mut values): Substitution) {
        values.retain(|(x, _)| self.live.contains(x));
        if values.is_empty() {
            return;
        }
        self.push(Action::Assign(Substitution(values.clone())));
        self.live.retain(|x| values.iter().all(|(target, _)| target != x));
        self.live.extend(values.iter().flat_map(|(_, value)| value.variables()));
    }

    fn havoc(&mut self, variables: &[Var]) {
        let values = unknowns(variables);
        self.assign(values.clone());
        // An unknown is a value, and no variable of the program.
        self.live.retain(|x| values.0.iter().all(|(_, unknown)| **x != *unknown));
    }

    fn command(&mut self, command: &Command) {
        match command.kind() {
            Kind::Annotation(_) => {}
            Kind::Statement(statement) => self.statement(statement),
            Kind::Seq(parts) => parts.iter().rev().for_each(|part| self.command(part)),
            Kind::If(conditional) => {
                let (mut for_then, mut for_otherwise) = (self.live.clone(), self.live.clone());
                let then = branch(&may(&conditional.test, true), &conditional.then, &mut for_then);
                let otherwise = branch(
                    &may(&conditional.test, false),
                    &conditional.otherwise,
                    &mut for_otherwise,
                );
                self.push(Action::Either(then, otherwise));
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
            self.push(Action::Infer(command.clone(), unknowns(&command.changes())));
            let annotations = command.annotations();
            let in_annotations =
                annotations.iter().flat_map(|a| [a.formula.clone(), a.trace.term().clone()]);
            self.live.extend(
                command.terms().into_iter().chain(in_annotations).flat_map(|term| term.variables()),
            );
            self.live.extend(command.changes());
            self.live.retain(|x| x.role() != Role::Primed);
            return;
        }
        self.emit(&written.trace);
        if repeat.has_history {
            self.push(Action::Restart);
        }
        self.havoc(&command.changes());
    }
}

fn branch(condition: &Term, command: &Command, live: &mut Set<Var>) -> Vec<Move> {
    let mut backwards = Backwards { moves: Vec::new(), live };
    backwards.command(command);
    backwards.assume(condition);
    backwards.finish()
}
