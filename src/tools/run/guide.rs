//! Lets a statement that chooses values look ahead, so that `x := *; assume x > 100` does not
//! block. What the later commands need is added to the statement's relation.

use crate::language::resolve::Module;
use crate::trusted::logic::{
    Block, Command, Conditional, Form, Kind, Loop, Map, Name, Role, Specification, Statement,
    Substitution, Term, Var, may,
};

/// A longer condition is dropped, and the choices before it are made blindly.
const CONDITION_SYMBOLS: u32 = 2_000;

/// A module's procedures, with implementations that look ahead.
pub(super) struct Guide<'m> {
    module: &'m Module,
    implementations: Map<Name, Command>,
    /// Each statement that was given a stronger relation, by its identity. The entry keeps that
    /// statement alive, beside the one that was written.
    narrowed: Map<usize, (Command, Command)>,
}

/// A command whose choices avoid blocking.
pub(super) struct Guided {
    pub command: Command,
    /// From a state in which this is false, each run blocks or misses what is needed afterwards.
    pub needs: Term,
}

impl<'m> Guide<'m> {
    /// Until `guide_implementations`, the implementations stay as they are written.
    pub fn new(module: &'m Module) -> Guide<'m> {
        Guide { module, implementations: Map::default(), narrowed: Map::default() }
    }

    pub fn guide_implementations(&mut self) {
        for claim in &self.module.claims {
            if let Some(body) = self.module.implementation(&claim.name) {
                let guided = self.guide(body, &Term::bool(true));
                self.implementations.insert(claim.name.clone(), guided.command);
            }
        }
    }

    pub fn implementation(&self, name: &str) -> Option<&Command> {
        self.implementations.get(name).or_else(|| self.module.implementation(name))
    }

    pub fn as_written<'c>(&'c self, command: &'c Command) -> &'c Command {
        self.narrowed.get(&command.identity()).map_or(command, |(_, written)| written)
    }

    pub fn guide(&mut self, command: &Command, after: &Term) -> Guided {
        let (kind, needs) = match command.kind() {
            Kind::Statement(statement) if !matches!(statement.form(), Form::Call(..)) => {
                return self.statement(command, statement, after);
            }
            Kind::Seq(parts) => {
                let (mut guided_parts, mut needs) = (Vec::new(), after.clone());
                for part in parts.iter().rev() {
                    let guided = self.guide(part, &needs);
                    guided_parts.push(guided.command);
                    needs = guided.needs;
                }
                guided_parts.reverse();
                (Kind::Seq(guided_parts), needs)
            }
            Kind::If(conditional) => {
                let then = self.guide(&conditional.then, after);
                let otherwise = self.guide(&conditional.otherwise, after);
                let needs = either(&conditional.test, &then.needs, &otherwise.needs);
                let (test, then, otherwise) =
                    (conditional.test.clone(), then.command, otherwise.command);
                (Kind::If(Conditional { test, then, otherwise, ..*conditional }), needs)
            }
            Kind::While(repeat) => {
                let body = self.guide(&repeat.body, &without(after, &command.changes()));
                let needs = either(&repeat.test, &body.needs, after);
                (Kind::While(Loop { body: body.command, ..repeat.clone() }), needs)
            }
            Kind::Local(block) => {
                let outside = without(after, std::slice::from_ref(&block.variable));
                let body = self.guide(&block.body, &outside);
                let start = self.guide(&block.start, &body.needs);
                (
                    Kind::Local(Block {
                        variable: block.variable.clone(),
                        start: start.command,
                        body: body.command,
                    }),
                    start.needs,
                )
            }
            Kind::Statement(_) | Kind::Annotation(_) => {
                return Guided {
                    command: command.clone(),
                    needs: without(after, &command.changes()),
                };
            }
        };
        Guided { command: command.with_kind(kind), needs: bounded(needs) }
    }

    fn statement(&mut self, command: &Command, statement: &Statement, after: &Term) -> Guided {
        if let Some(assignment) = statement.assignment() {
            return Guided {
                command: command.clone(),
                needs: bounded(after.substitute(&assignment)),
            };
        }
        let relation = statement.relation.and(&after.prime(&statement.targets));
        let mut needs = relation.clone();
        for x in &statement.targets {
            let value = Var::fresh(x.name(), x.ty(), Role::Witness);
            let to_value = Substitution::of(&[x.with_role(Role::Primed)], &[value.term()]);
            needs = Term::exists(&value, &needs.substitute(&to_value));
        }
        let mut guided = command.clone();
        if after.mentions(&statement.targets) {
            guided = Command::new(
                Kind::Statement(Statement::new(
                    Form::Spec,
                    Specification { relation, ..statement.specification().clone() },
                )),
                command.span(),
            );
            self.narrowed.insert(guided.identity(), (guided.clone(), command.clone()));
        }
        Guided { command: guided, needs: bounded(needs) }
    }
}

fn either(test: &Term, if_true: &Term, if_false: &Term) -> Term {
    if if_true == if_false {
        if_true.clone()
    } else {
        may(test, true).and(if_true).or(&may(test, false).and(if_false))
    }
}

/// The conjuncts that mention none of the variables.
fn without(formula: &Term, variables: &[Var]) -> Term {
    Term::all(formula.conjuncts().into_iter().filter(|conjunct| !conjunct.mentions(variables)))
}

fn bounded(formula: Term) -> Term {
    if formula.size() > CONDITION_SYMBOLS { Term::bool(true) } else { formula }
}
