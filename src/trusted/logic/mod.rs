//! What the paper talks about: formulas, traces, commands and judgements, with every abbreviation
//! expanded. Terms, statements and commands are checked when they are built.

mod command;
mod definedness;
mod judgement;
mod machine;
mod matching;
mod operator;
mod order;
mod statement;
mod substitute;
mod term;
mod trace;
mod variable;

pub use command::{Block, Command, Conditional, Kind, Loop, Notation};
pub use definedness::{defined, may};
pub use judgement::{Assertion, Correctness, Judgement};
pub use machine::{Edge, Graph, Machine, StateId};
pub use matching::{normal, same_commands};
pub use operator::{Has, Op, Type};
pub use order::descends;
pub use statement::{Call, Form, Procedure, Specification, Statement};
pub use substitute::Substitution;
pub use term::{Term, term_count};
pub use trace::{Shape, Trace};
pub use variable::{Role, Var};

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

    pub fn is_recursive(&self) -> bool {
        self.body.functions().contains(&self.name)
    }
}

pub type Functions = Map<Name, Function>;

/// Whether the variable stands in the terms, or in a function or an array's length that they lead to.
pub fn leads_to(terms: &[Term], variable: &Var, functions: &Functions) -> bool {
    let (mut pending, mut seen) = (Vec::from_iter(terms), Set::default());
    while let Some(term) = pending.pop() {
        if *term == **variable {
            return true;
        }
        if !seen.insert(term.id()) {
            continue;
        }
        match term.op() {
            Op::Var(found) => pending.extend(&found.length),
            Op::Apply(name, _) => {
                pending.extend(functions.get(name).map(|function| &function.body))
            }
            _ => {}
        }
        pending.extend(term.args());
    }
    false
}
