//! `@weakest` and `@strongest`: the conditions under which a precondition is the weakest, and a
//! postcondition the strongest.

use super::{Status, Theory};
use crate::text::limits;
use crate::trusted::logic::{
    Command, Judgement, Kind, Op, Role, Specification, Statement, Substitution, Term, Type, Var,
    defined, may,
};
use crate::trusted::solver::{Condition, Judge, Objection};

#[derive(Clone, Copy)]
pub enum Extreme {
    Weakest,
    Strongest,
}

/// Why a judgement is not shown to be extreme.
pub enum Inexact<O> {
    Unsuitable(Extreme, Unsuitable),
    Unmet { extreme: Extreme, condition: Condition, answer: O },
}

/// Why no condition can say whether a judgement is extreme.
#[derive(Clone, Copy, PartialEq)]
pub enum Unsuitable {
    LoopOrCall,
    Events,
    TooLarge,
}

type Formula = Result<Term, Unsuitable>;

impl Extreme {
    pub fn name(self) -> &'static str {
        match self {
            Extreme::Weakest => "weakest",
            Extreme::Strongest => "strongest",
        }
    }

    /// The weakest precondition holds wherever no run aborts or ends outside the postcondition.
    /// Each state with the strongest postcondition is reached from one with the precondition.
    fn condition(self, judgement: &Judgement) -> Result<Condition, Unsuitable> {
        suitable(judgement)?;
        let (pre, command, post) =
            (&judgement.pre.formula, &judgement.command, &judgement.post.formula);
        Ok(match self {
            Extreme::Weakest => Condition::implies(&weakest(command, post)?, pre),
            Extreme::Strongest => Condition::implies(post, &strongest(pre, command)?),
        })
    }

    pub(super) fn check<J: Judge>(
        self,
        judgement: &Judgement,
        theory: &Theory,
        judge: &mut J,
    ) -> Result<(), Box<Inexact<J::Objection>>> {
        let condition = self.condition(judgement).map_err(|why| Inexact::Unsuitable(self, why))?;
        let checked = condition.check(theory.facts(), judge);
        checked.map_err(|answer| Box::new(Inexact::Unmet { extreme: self, condition, answer }))
    }
}

impl<O: Objection> Inexact<O> {
    pub fn status(&self) -> Status {
        match self {
            Inexact::Unsuitable(_, Unsuitable::TooLarge) => Status::Unknown,
            Inexact::Unsuitable(..) => Status::Rejected,
            Inexact::Unmet { answer, .. } => Status::after(answer),
        }
    }
}

fn suitable(Judgement { pre, command, post, .. }: &Judgement) -> Result<(), Unsuitable> {
    let emitted = command
        .subcommands()
        .into_iter()
        .filter_map(Command::statement)
        .map(|statement| &statement.trace);
    if command.may_diverge() {
        Err(Unsuitable::LoopOrCall)
    } else if emitted.chain([&pre.trace, &post.trace]).any(|trace| !trace.normal().is_epsilon()) {
        Err(Unsuitable::Events)
    } else {
        Ok(())
    }
}

fn within_limits(formula: Term) -> Formula {
    let is_small = formula.size() <= limits::EXPANSION && formula.height() <= limits::NESTING;
    if is_small { Ok(formula) } else { Err(Unsuitable::TooLarge) }
}

fn implies(assumption: &Term, formula: &Term) -> Term {
    Term::binary(Op::Implies, assumption, formula)
}

fn fresh_copy(variable: &Var) -> Var {
    Var::fresh(variable.name(), variable.ty(), Role::Witness)
}

fn rename(formula: &Term, old: &Var, new: &Var) -> Term {
    formula.substitute(&Substitution(vec![(old.clone(), new.term())]))
}

/// The condition that no run aborts or ends outside `post`.
pub fn weakest(command: &Command, post: &Term) -> Formula {
    within_limits(match command.kind() {
        Kind::Annotation(_) => post.clone(),
        Kind::Statement(statement) if let Some(assignment) = statement.assignment() => {
            statement.guard.and(&post.substitute(&assignment))
        }
        Kind::Statement(statement) => {
            let Specification { targets, guard, relation, .. } = statement.specification();
            let mut each_successor = implies(relation, &post.prime(targets));
            for x in targets {
                each_successor = Term::forall(&x.with_role(Role::Primed), &each_successor);
            }
            guard.and(&each_successor)
        }
        Kind::Seq(parts) => {
            parts.iter().try_rfold(post.clone(), |post, part| weakest(part, &post))?
        }
        Kind::If(conditional) => Term::all([
            defined(&conditional.test),
            implies(&may(&conditional.test, true), &weakest(&conditional.then, post)?),
            implies(&may(&conditional.test, false), &weakest(&conditional.otherwise, post)?),
        ]),
        Kind::Local(block) => {
            let outer = fresh_copy(&block.variable);
            let inside = weakest(&block.body, &rename(post, &block.variable, &outer))?;
            rename(&weakest(&block.start, &inside)?, &outer, &block.variable)
        }
        Kind::While(_) => return Err(Unsuitable::LoopOrCall),
    })
}

fn strongest(pre: &Term, command: &Command) -> Formula {
    within_limits(match command.kind() {
        Kind::Annotation(_) => pre.clone(),
        Kind::Statement(statement) => after_statement(pre, statement),
        Kind::Seq(parts) => {
            parts.iter().try_fold(pre.clone(), |pre, part| strongest(&pre, part))?
        }
        Kind::If(conditional) => {
            let then = strongest(&pre.and(&may(&conditional.test, true)), &conditional.then)?;
            then.or(&strongest(&pre.and(&may(&conditional.test, false)), &conditional.otherwise)?)
        }
        Kind::Local(block) => {
            let outer = fresh_copy(&block.variable);
            let started = strongest(&pre.and(&block.variable.equals(&outer)), &block.start)?;
            rename(
                &exists(&block.variable, &strongest(&started, &block.body)?),
                &outer,
                &block.variable,
            )
        }
        Kind::While(_) => return Err(Unsuitable::LoopOrCall),
    })
}

fn exists(variable: &Var, formula: &Term) -> Term {
    if formula.mentions(std::slice::from_ref(variable)) {
        Term::exists(variable, formula)
    } else {
        formula.clone()
    }
}

/// The indices, if the statement assigns to `x` only at cells whose indices it does not change.
fn written_cells(x: &Var, statement: &Statement) -> Option<Vec<Term>> {
    let (_, mut value) = statement.assignment()?.0.into_iter().find(|(target, _)| target == x)?;
    let mut indices = Vec::new();
    while let (Op::Store, [array, index, _]) = (value.op(), value.args()) {
        indices.push(index.clone());
        value = array.clone();
    }
    let stay = indices.iter().all(|index| !index.mentions(&statement.targets));
    (value == **x && stay).then_some(indices)
}

/// `exists k. (P && R)[x, x' := k, x]`
fn after_statement(pre: &Term, statement: &Statement) -> Term {
    let (mut earlier, mut unknowns) = (Substitution::default(), Vec::new());
    for x in &statement.targets {
        let mut unknown = |ty: Type| {
            let fresh = Var::fresh(x.name(), ty, Role::Witness);
            unknowns.push(fresh.clone());
            fresh.term()
        };
        // After `a[i] := e`, only that cell of the earlier array is unknown. The solver does far
        // better with unknown integers than with an unknown array.
        let value = match written_cells(x, statement) {
            Some(indices) => indices.into_iter().fold(x.term(), |array, index| {
                Term::new(Op::Store, [array, index, unknown(Type::Int)])
            }),
            None => unknown(x.ty()),
        };
        earlier.0.push((x.clone(), value));
    }
    let both_states =
        pre.and(&statement.relation).substitute(&earlier.and_unprime(&statement.targets));
    unknowns.iter().fold(both_states, |formula, unknown| exists(unknown, &formula))
}
