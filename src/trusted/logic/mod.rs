//! What the paper talks about: formulas, traces, commands and judgements, with every abbreviation
//! expanded. Terms, statements and commands are checked when they are built.

mod command;
mod definedness;
mod dependencies;
mod judgement;
mod machine;
mod matching;
mod operator;
mod order;
mod statement;
mod substitute;
mod term;
#[cfg(test)]
mod tests;
mod trace;
mod variable;

pub use command::{Block, Command, Conditional, Kind, Loop, Notation};
pub use definedness::{defined, may};
pub use dependencies::{may_divide_by_zero, reached};
pub use judgement::{Assertion, Correctness, Judgement};
pub use machine::{Edge, Graph, Machine, StateId};
pub use matching::{normal, same_commands};
pub use operator::{Has, Op, Type};
pub use order::descends;
pub use statement::{Call, Form, Procedure, Specification, Statement};
pub use substitute::Substitution;
pub use term::{Term, term_count};
pub use trace::{Shape, Trace};
pub use variable::{Role, Var, are_distinct};

pub type Name = std::sync::Arc<str>;
pub type Map<K, V> = rustc_hash::FxHashMap<K, V>;
pub type Set<T> = rustc_hash::FxHashSet<T>;

/// A `fun` with a body. A `fun` without a body is just a name in `Op::Apply`.
#[derive(Clone)]
pub struct Function {
    pub name: Name,
    pub parameters: Vec<Var>,
    pub body: Term,
}

impl Function {
    pub fn applied_to(&self, arguments: &[Term]) -> Term {
        self.body.substitute(&Substitution::of(&self.parameters, arguments))
    }

    /// `f(parameters) = body`
    pub fn equation(&self) -> Term {
        let parameters: Vec<Term> = self.parameters.iter().map(Var::term).collect();
        Term::new(Op::Apply(self.name.clone(), self.body.ty()), parameters).equals(&self.body)
    }

    pub fn is_recursive(&self) -> bool {
        self.body.functions().contains(&self.name)
    }
}

pub type Functions = Map<Name, Function>;
