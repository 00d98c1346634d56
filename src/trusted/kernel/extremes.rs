//! The conditions under which a precondition is the weakest, and a postcondition the strongest.

use crate::text::limits;
use crate::trusted::logic::{
    Command, Judgement, Kind, Op, Role, Specification, Statement, Substitution, Term, Type, Var,
    defined, may,
};
use crate::trusted::solver::Condition;

/// Why there is no such condition.
#[derive(Clone, Copy, PartialEq)]
pub enum Unsuitable {
    LoopOrCall,
    Events,
    TooLarge,
}

type Formula = Result<Term, Unsuitable>;

/// The precondition holds wherever no run aborts or ends outside the postcondition.
pub fn is_weakest(judgement: &Judgement) -> Result<Condition, Unsuitable> {
    suitable(judgement)?;
    Ok(Condition::implies(
        &weakest(&judgement.command, &judgement.post.formula)?,
        &judgement.pre.formula,
    ))
}

/// Each state with the postcondition can be reached from one with the precondition, given that no such run aborts.
pub fn is_strongest(judgement: &Judgement) -> Result<Condition, Unsuitable> {
    suitable(judgement)?;
    Ok(Condition::implies(
        &judgement.post.formula,
        &strongest(&judgement.pre.formula, &judgement.command)?,
    ))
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

fn modest(formula: Term) -> Formula {
    let is_modest = formula.size() <= limits::EXPANSION && formula.height() <= limits::NESTING;
    if is_modest { Ok(formula) } else { Err(Unsuitable::TooLarge) }
}

fn implies(assumption: &Term, formula: &Term) -> Term {
    Term::binary(Op::Implies, assumption, formula)
}

fn stand_in(variable: &Var) -> Var {
    Var::fresh(variable.name(), variable.ty(), Role::Witness)
}

fn rename(formula: &Term, old: &Var, new: &Var) -> Term {
    formula.substitute(&Substitution(vec![(old.clone(), new.term())]))
}

/// The condition that no run aborts or ends outside `post`.
pub fn weakest(command: &Command, post: &Term) -> Formula {
    modest(match command.kind() {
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
            let outer = stand_in(&block.variable);
            let inside = weakest(&block.body, &rename(post, &block.variable, &outer))?;
            rename(&weakest(&block.start, &inside)?, &outer, &block.variable)
        }
        Kind::While(_) => return Err(Unsuitable::LoopOrCall),
    })
}

fn strongest(pre: &Term, command: &Command) -> Formula {
    modest(match command.kind() {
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
            let outer = stand_in(&block.variable);
            let started = strongest(&pre.and(&block.variable.equals(&outer)), &block.start)?;
            rename(
                &some(&block.variable, &strongest(&started, &block.body)?),
                &outer,
                &block.variable,
            )
        }
        Kind::While(_) => return Err(Unsuitable::LoopOrCall),
    })
}

fn some(variable: &Var, formula: &Term) -> Term {
    if formula.mentions(std::slice::from_ref(variable)) {
        Term::exists(variable, formula)
    } else {
        formula.clone()
    }
}

/// `exists k. (P && R)[x, x' := k, x]`
fn after_statement(pre: &Term, statement: &Statement) -> Term {
    let (mut earlier, mut unknowns) = (Substitution::default(), Vec::new());
    for (at, x) in statement.targets.iter().enumerate() {
        // After `a[i] := e` only one cell of the earlier array is unknown, and the solver does far better with that.
        let written_cell = statement.assignment().and_then(|assignment| {
            match (assignment.0[at].1.op(), assignment.0[at].1.args()) {
                (Op::Store, [array, index, _])
                    if *array == **x && !index.mentions(&statement.targets) =>
                {
                    Some(index.clone())
                }
                _ => None,
            }
        });
        let unknown = if written_cell.is_some() {
            Var::fresh(x.name(), Type::Int, Role::Witness)
        } else {
            stand_in(x)
        };
        let value = written_cell.map_or(unknown.term(), |index| {
            Term::new(Op::Store, [x.term(), index, unknown.term()])
        });
        earlier.0.push((x.clone(), value));
        unknowns.push(unknown);
    }
    let both_states =
        pre.and(&statement.relation).substitute(&earlier.and_unprime(&statement.targets));
    unknowns.iter().fold(both_states, |formula, unknown| some(unknown, &formula))
}
