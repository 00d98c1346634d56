//! Free variables: the program's, their primed and old forms, constants and parameters.

use super::{Name, Op, Set, Term, Type};
use std::cell::Cell;
use std::ops::Deref;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Program,
    /// A program variable after a statement: `x'`.
    Primed,
    /// A program variable when the procedure was called: `old(x)`.
    Old,
    Constant,
    Parameter,
    /// A bound variable while its quantifier is taken off.
    Witness,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Variable {
    pub name: Name,
    pub ty: Type,
    pub role: Role,
    /// 0 for a variable that the user declared. A fresh variable has a number of its own.
    pub(in crate::trusted) serial: u32,
    /// The `N` of `array[N]`.
    pub length: Option<Term>,
}

/// A term that is a free variable.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Var(Term);

thread_local!(static LAST_SERIAL: Cell<u32> = const { Cell::new(0) });

impl Variable {
    pub fn is_declared(&self) -> bool {
        self.serial == 0
    }
}

impl Var {
    pub fn new(name: &Name, ty: Type, role: Role) -> Var {
        Var::from(Variable { name: name.clone(), ty, role, serial: 0, length: None })
    }

    pub fn fresh(name: &Name, ty: Type, role: Role) -> Var {
        LAST_SERIAL.set(LAST_SERIAL.get() + 1);
        Var::from(Variable {
            name: name.clone(),
            ty,
            role,
            serial: LAST_SERIAL.get(),
            length: None,
        })
    }

    pub fn of(term: &Term) -> Option<Var> {
        matches!(term.op(), Op::Var(_)).then(|| Var(term.clone()))
    }

    fn from(variable: Variable) -> Var {
        Var(Term::new(Op::Var(variable), []))
    }

    fn variable(&self) -> &Variable {
        let Op::Var(variable) = self.0.op() else {
            unreachable!("a Var is only built around Op::Var")
        };
        variable
    }

    pub fn name(&self) -> &Name {
        &self.variable().name
    }

    pub fn role(&self) -> Role {
        self.variable().role
    }

    pub fn is_declared(&self) -> bool {
        self.variable().is_declared()
    }

    pub fn with_role(&self, role: Role) -> Var {
        Var::from(Variable { role, ..self.variable().clone() })
    }

    pub fn with_length(&self, length: Term) -> Var {
        Var::from(Variable { length: Some(length), ..self.variable().clone() })
    }

    pub fn length(&self) -> Option<&Term> {
        self.variable().length.as_ref()
    }

    pub fn term(&self) -> Term {
        self.0.clone()
    }

    pub fn primed(&self) -> Term {
        self.with_role(Role::Primed).0
    }
}

/// Whether the variables all have this role, and none is listed twice.
pub fn are_distinct(variables: &[Var], role: Role) -> bool {
    let mut listed = Set::default();
    variables.iter().all(|x| x.role() == role && (variables.len() == 1 || listed.insert(x)))
}

impl Deref for Var {
    type Target = Term;

    fn deref(&self) -> &Term {
        &self.0
    }
}
